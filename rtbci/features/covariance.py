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


class CovarianceExtractor(Extractor):
    """Frames of bands × channels × channels, each blended with a multiple of the identity.

    That keeps them invertible after an average reference or with a duplicated channel. With a `delay` in
    samples, the channels are joined by their delayed selves. With `whiteners`, one for each band, a frame C
    comes as W C W'. That costs less on the samples than on the frame, and then single precision is enough.
    """

    def __init__(
        self, bands: Sequence[BandWindow], layout: Layout, delay: int, whiteners: Array | None = None
    ) -> None:
        self._filters = FilterBank(np.array([band.sections for band in bands]), layout.hop)
        self._tail = np.zeros((len(bands), len(layout.ch_names), delay))
        n_older = max(1, *(len(band.weights) - 1 for band in bands))
        weights = np.array([np.pad(band.weights, (n_older + 1 - len(band.weights), 0)) for band in bands])
        shrinkage, newest = np.array([band.shrinkage for band in bands]), weights[:, -1]
        size, precision = len(layout.ch_names) * (2 if delay else 1), "float32"
        if whiteners is None:
            whiteners, precision = np.tile(np.eye(size), (len(bands), 1, 1)), "float64"
        # A hop's product is kept with the weight that it has while it is the newest.
        self._whiteners = (
            whiteners * np.sqrt(newest * (1 - shrinkage) / layout.hop)[:, np.newaxis, np.newaxis]
        )
        self._identity = (whiteners @ whiteners.mT).astype(precision)
        self._blend, self._least = newest * shrinkage / size / layout.hop, newest * 1e-12
        # Twice over, so that a slice of them fits each turn of the ring of older products.
        self._weights = np.tile(weights[:, :-1] / weights[:, -1:], 2)[:, np.newaxis].astype(precision)
        self._ring = np.zeros((len(bands), n_older, whiteners.shape[1] ** 2), precision)
        self._slot = 0
        self._prepared: Array | None = None

    def reset(self) -> None:
        self._filters.reset()
        self._ring[:] = self._tail[:] = self._slot = 0
        self._prepared = None

    def push(self, hop: Array) -> None:
        self._newest: Array = self.frames(hop[np.newaxis], [0])[0]

    def frame(self) -> Array:
        return self._newest

    def prepare(self) -> None:
        self._prepared = self._older()

    def frames(self, hops: Array, wanted: Sequence[int]) -> Array:
        signal, precision = self._with_delayed(self._filters(hops)), self._ring.dtype
        samples = signal.reshape(*signal.shape[:2], -1)
        levels = (np.vecdot(samples, samples) * self._blend + self._least).astype(precision)
        white = (self._whiteners @ signal).astype(precision, copy=False)
        products = white @ white.mT
        products += levels[..., np.newaxis, np.newaxis] * self._identity
        places = set(wanted)
        for index, product in enumerate(products.reshape(*products.shape[:2], -1)):
            older = self._older() if index in places else None
            self._ring[:, self._slot] = product
            self._slot, self._prepared = (self._slot + 1) % self._ring.shape[1], None
            if older is not None:
                product += older
        return products if len(wanted) == len(hops) else products[list(wanted)]

    def _older(self) -> Array:
        """The part of the next frame that is known before its hop has come."""
        if self._prepared is not None:
            return self._prepared
        first = self._ring.shape[1] - self._slot
        return (self._weights[..., first : first + self._ring.shape[1]] @ self._ring)[:, 0]

    def _with_delayed(self, hops: Array) -> Array:
        count, n_bands, n_channels, length = hops.shape
        if not self._tail.size:
            return hops
        signal = np.concatenate((self._tail, *hops), axis=-1)
        self._tail = signal[..., count * length :]
        delayed = signal[..., : count * length].reshape(n_bands, n_channels, count, length)
        return np.concatenate((hops, delayed.transpose(2, 0, 1, 3)), axis=2)
