"""Approximate entropy (Pincus 1991)."""

import numpy as np

from rtbci.signals.stream import Array

_MOST_PAIRS = 100_000
"""Series are compared in groups of about this many pairs of samples, which stay in the cache."""


def approximate_entropy(series: Array, length: int, tolerance: float) -> Array:
    """How seldom runs of `length` samples that are alike stay alike for one more, in series × samples.

    Samples are alike within `tolerance` standard deviations of their series.
    """
    size = max(1, _MOST_PAIRS // series.shape[1] ** 2)
    groups = (series[first : first + size] for first in range(0, len(series), size))
    return np.concatenate([_entropy(group, length, tolerance) for group in groups])


def _entropy(series: Array, length: int, tolerance: float) -> Array:
    distances = series[:, :, np.newaxis] - series[:, np.newaxis, :]
    close = np.abs(distances, out=distances) <= tolerance * series.std(axis=1).reshape(-1, 1, 1)
    shorter = longer = close
    for shift in range(1, length + 1):
        shorter, longer = longer, longer[:, :-1, :-1] & close[:, shift:, shift:]
    return _mean_log_share(shorter) - _mean_log_share(longer)


def _mean_log_share(alike: Array) -> Array:
    return np.log(alike.sum(axis=1, dtype=np.int32) / alike.shape[1]).mean(axis=1)
