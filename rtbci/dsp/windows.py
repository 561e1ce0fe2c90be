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


class SlidingCovariance:
    """The covariance of the newest hops of a band-passed signal, at the cost of one hop an update."""

    def __init__(self, n_channels: int, n_hops: int) -> None:
        self._parts = np.zeros((n_hops, n_channels, n_channels))
        self._total = np.zeros((n_channels, n_channels))
        self._count = 0

    def reset(self) -> None:
        self._parts[:] = 0
        self._total[:] = 0
        self._count = 0

    def push(self, hop: Array) -> None:
        """Add channels × samples; every hop has the same length."""
        slot = self._count % len(self._parts)
        part = self._parts[slot]
        self._total -= part
        np.matmul(hop, hop.T / hop.shape[1], out=part)
        self._total += part
        # Rounding would otherwise build up over hours, so the sum is renewed, a row at a time.
        row = self._count % len(part)
        self._total[row] = self._total[:, row] = self._parts[:, row].sum(axis=0)
        self._count += 1

    def value(self) -> Array:
        return self._total / min(self._count, len(self._parts))


class TaperedCovariance:
    """The covariance of the newest hops, each weighing less the older it is, down to nothing.

    It lags a change by a third of its length, where an even window lags by half.
    """

    def __init__(self, n_channels: int, n_hops: int) -> None:
        self._parts = np.zeros((n_hops, n_channels, n_channels))
        ramp = np.arange(1, n_hops + 1) / (n_hops * (n_hops + 1) / 2)
        self._weights = np.tile(ramp, 2)
        self._slot = 0

    def reset(self) -> None:
        self._parts[:] = 0
        self._slot = 0

    def push(self, hop: Array) -> None:
        """Add channels × samples; every hop has the same length."""
        np.matmul(hop, hop.T / hop.shape[1], out=self._parts[self._slot])
        self._slot = (self._slot + 1) % len(self._parts)

    def value(self) -> Array:
        n_hops, size, _ = self._parts.shape
        weights = self._weights[n_hops - self._slot : 2 * n_hops - self._slot]
        return (weights @ self._parts.reshape(n_hops, -1)).reshape(size, size)
