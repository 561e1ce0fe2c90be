"""Functions of symmetric matrices, stacked as (..., n, n)."""

from collections.abc import Callable
from functools import cache

import numpy as np

from rtbci.signals.stream import Array

_SQUARINGS = 11
_SMALLEST, _LARGEST = 4.5 / 2**_SQUARINGS, 0.65
"""The eigenvalues between which the series holds."""
_FLOOR = np.float32(1e-9)
"""Added to some high powers, which would else die away through the denormal numbers. Those are slow."""
_FLOORED = (5, 7, 9)
_AT_ONCE = 50_000
"""Entries of the matrices that are worked on together, so that their powers stay in the cache."""


def by_eigenvalues(symmetric: Array, function: Callable[[Array], Array]) -> Array:
    values, vectors = np.linalg.eigh(symmetric)
    return (vectors * function(values)[..., np.newaxis, :]) @ vectors.mT


def logarithm(positive: Array) -> Array:
    """The logarithms of positive definite matrices, to about 1e-5. None depends on the others in the stack.

    log x is the integral of (exp(-t) - exp(-tx)) / t, which a sum over t = 1, 2, 4, ... gives very nearly.
    So log X is a weighted sum of the repeated squares of I - X, and those cost a third of an
    eigendecomposition. A matrix whose eigenvalues lie too far apart for the series gets that instead.
    """
    size = positive.shape[-1]
    stack, count = positive.reshape(-1, size, size), max(1, _AT_ONCE // size**2)
    result = np.empty(stack.shape, stack.dtype)
    for first in range(0, len(stack), count):
        _sum_series(stack[first : first + count], result[first : first + count])
    return result.reshape(positive.shape)


def _sum_series(stack: Array, out: Array) -> None:
    count, size, _ = stack.shape
    flat, diagonal = stack.reshape(count, -1), np.s_[:, :: size + 1]
    constant, weights, most_left = _series()
    powers = np.empty((_SQUARINGS + 1, count, size, size), np.float32)
    rows = powers.reshape(len(powers), count, -1)
    with np.errstate(all="ignore"):
        scale = np.sqrt(np.vecdot(flat, flat))[:, np.newaxis] / _LARGEST
        np.divide(flat, -scale, out=rows[0], casting="same_kind")
        rows[0][diagonal] += 1
        last = powers[0]
        for step, power in enumerate(powers[1:]):
            last = np.matmul(last, last, out=power)
            if step in _FLOORED:
                last += _FLOOR
        sums = out.reshape(count, -1)
        sums[:] = weights @ rows.swapaxes(0, 1)
        sums[diagonal] += constant + np.log(scale)
        # Only an eigenvalue below the smallest leaves much of the last power.
        served = rows[-1][diagonal].sum(axis=1) < most_left
    if not served.all():
        out[~served] = by_eigenvalues(stack[~served].astype(float), lambda x: np.log(np.maximum(x, 1e-12)))


@cache
def _series() -> tuple[float, Array, float]:
    """The constant and the powers' weights, by least squares; and the last power of the smallest value."""
    values = np.r_[np.geomspace(_SMALLEST, _LARGEST, 300), np.linspace(_LARGEST / 2, _LARGEST, 100)]
    terms = (1 - values[:, np.newaxis]) ** np.r_[0, 2 ** np.arange(_SQUARINGS + 1)]
    weights = np.linalg.lstsq(terms, np.log(values))[0]
    return float(weights[0]), weights[1:].astype(np.float32), float(terms[0, -1])
