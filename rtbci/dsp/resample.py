"""Causal conversion between sampling rates."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from rtbci.signals.stream import Array

_HALF_WIDTH = 10
"""The filter's delay, in samples of the lower rate."""


def rate_ratio(source: float, target: float) -> Fraction:
    """Source samples for each target sample, as a fraction with small terms."""
    return Fraction(source / target).limit_denominator(1000)


def load_designer() -> Callable[..., Array]:
    """The first call takes a second or more, which a stream at the model's own rate is spared."""
    from scipy.signal import firwin

    return firwin


class Resampler:
    """A polyphase FIR resampler that uses no sample later than the one it produces."""

    def __init__(self, ratio: Fraction) -> None:
        self._down, self._up = ratio.numerator, ratio.denominator
        widest = max(self._up, self._down)
        taps = load_designer()(2 * _HALF_WIDTH * widest + 1, 0.9 / widest, window=("kaiser", 7.0))
        phases = np.pad(taps, (0, -len(taps) % self._up)).reshape(-1, self._up).T[:, ::-1]
        # With unequal gains, the phases would turn an electrode's large offset into a tone.
        self._phases = phases / phases.sum(axis=1, keepdims=True)
        self.reset()

    def reset(self) -> None:
        self._past: Array | None = None
        self._next = 0

    def forget(self) -> None:
        """Drop the past samples but keep count, so that later output stays on the same grid."""
        self._past = None

    def __call__(self, block: Array, count: int) -> Array:
        """Take channels × samples and give the next `count` samples, which `block` must complete."""
        n_taps = self._phases.shape[1]
        if self._past is None:
            self._past = np.repeat(block[:, :1], n_taps, axis=1)
        data = np.concatenate((self._past, block), axis=1)
        self._past = data[:, block.shape[1] :]
        # Each output sits at the end of its interval, on the grid that both rates share.
        places = self._next + self._down * np.arange(1, count + 1) - 1
        self._next += count * self._down - block.shape[1] * self._up
        newest, phase = np.divmod(places, self._up)
        windows = np.lib.stride_tricks.sliding_window_view(data, n_taps, axis=1)[:, newest + 1]
        return np.einsum("cst,st->cs", windows, self._phases[phase])
