"""Cutting a stream into hops, and keeping its recent past."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from rtbci.signals.stream import Array

HOPS_PER_SECOND = 16


def hop_samples(sfreq: float) -> int:
    """The number of samples from one decision to the next."""
    return max(1, round(sfreq / HOPS_PER_SECOND))


class HopCutter:
    """Regroups chunks of any size into hops. All that follows sees hops only, and so ignores chunking.

    `length` is a fraction when the stream's rate is not the model's; hops then differ by a sample.
    """

    def __init__(self, length: Fraction) -> None:
        self._samples, self._per_hops = length.as_integer_ratio()
        self.reset()

    def reset(self) -> None:
        self._held: Array | None = None
        self._hops = 0
        self._done = 0

    def push(self, chunk: Array) -> Iterator[tuple[int, Array]]:
        """Yield each hop that `chunk` completes, with the index of its last sample."""
        data = chunk if self._held is None else np.concatenate((self._held, chunk), axis=1)
        while (size := -(-(self._hops + 1) * self._samples // self._per_hops) - self._done) <= data.shape[1]:
            self._hops += 1
            self._done += size
            yield self._done - 1, np.array(data[:, :size], dtype=np.float64, order="C")
            data = data[:, size:]
        self._held = data.copy() if data.shape[1] else None


class SlidingWindow:
    """The newest `length` samples."""

    def __init__(self, length: int) -> None:
        self._length = length
        self.reset()

    def reset(self) -> None:
        self._data: Array | None = None

    def push(self, block: Array) -> Array:
        """Add channels × samples, and return the window, which is shorter until it has filled."""
        joined = block if self._data is None else np.concatenate((self._data, block), axis=1)
        self._data = joined[:, -self._length :]
        return self._data
