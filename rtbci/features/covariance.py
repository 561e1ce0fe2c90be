"""Band-passed spatial covariances, kept up to date a hop at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rtbci.dsp.filters import FilterBank
from rtbci.features.base import Extractor, Layout
from rtbci.signals.stream import Array


class BandWindow(NamedTuple):
    sections: Array
    """Of its filter."""
    weights: Array
    """For the hops of its window, oldest first. They add up to one."""
    shrinkage: float


def hop_weights(count: int, taper: bool) -> Array:
    """A taper falls to nothing with age. It lags a change by a third of its length, not by half."""
    weights = np.arange(1.0, count + 1) if taper else np.ones(count)
    return np.asarray(weights / weights.sum())


def shrink(covariances: Array, amount: float | Array) -> Array:
    """Blend (..., channels, channels) with a multiple of the identity, in place.

    That keeps them invertible after an average reference or with a duplicated channel.
    """
    share = np.asarray(amount)[..., np.newaxis]
    diagonal = np.einsum("...ii->...i", covariances)
    level = np.add.reduce(diagonal, axis=-1, keepdims=True) * (share / diagonal.shape[-1]) + 1e-12
    covariances *= 1 - share[..., np.newaxis]
    diagonal += level
    return covariances


class CovarianceExtractor(Extractor):
    """Frames of bands × channels × channels, shrunk.

    With a `delay` in samples, the channels are joined by their delayed selves.
    """

    def __init__(self, bands: Sequence[BandWindow], layout: Layout, delay: int) -> None:
        self._filters = FilterBank(np.array([band.sections for band in bands]), layout.hop)
        self._shrinkage = np.array([band.shrinkage for band in bands])
        n_channels, n_hops = len(layout.ch_names), max(len(band.weights) for band in bands)
        weights = np.array([np.pad(band.weights, (n_hops - len(band.weights), 0)) for band in bands])
        # Twice over, so that a slice of them fits each turn of the ring of products.
        self._weights = np.tile(weights / layout.hop, 2)[:, np.newaxis]
        self._size = size = n_channels * (2 if delay else 1)
        self._products = np.zeros((len(bands), n_hops, size, size))
        self._tail = np.zeros((len(bands), n_channels, delay))
        self._slot = 0

    def reset(self) -> None:
        self._filters.reset()
        self._products[:] = self._tail[:] = self._slot = 0

    def push(self, hop: Array) -> None:
        self.frames(hop[np.newaxis], ())

    def frame(self) -> Array:
        return shrink(self._weigh().reshape(-1, self._size, self._size), self._shrinkage)

    def frames(self, hops: Array, wanted: Sequence[int]) -> Array:
        n_bands, n_hops = self._products.shape[:2]
        sums = np.empty((len(wanted), n_bands, 1, self._size**2))
        places = dict(zip(wanted, sums, strict=True))
        for index, hop in enumerate(self._with_delayed(self._filters(hops))):
            np.matmul(hop, hop.mT, out=self._products[:, self._slot])
            self._slot = (self._slot + 1) % n_hops
            if index in places:
                self._weigh(places[index])
        return shrink(sums.reshape(-1, n_bands, self._size, self._size), self._shrinkage)

    def _weigh(self, out: Array | None = None) -> Array:
        n_bands, n_hops = self._products.shape[:2]
        weights = self._weights[..., n_hops - self._slot : 2 * n_hops - self._slot]
        return np.asarray(np.matmul(weights, self._products.reshape(n_bands, n_hops, -1), out=out))

    def _with_delayed(self, hops: Array) -> Array:
        count, n_bands, n_channels, length = hops.shape
        if not self._tail.size:
            return hops
        signal = np.concatenate((self._tail, *hops), axis=-1)
        self._tail = signal[..., count * length :]
        delayed = signal[..., : count * length].reshape(n_bands, n_channels, count, length)
        return np.concatenate((hops, delayed.transpose(2, 0, 1, 3)), axis=2)
