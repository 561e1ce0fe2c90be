"""Band-passed spatial covariances, kept up to date a hop at a time."""

from collections.abc import Sequence

import numpy as np

from rtbci.dsp.filters import CausalFilter
from rtbci.dsp.windows import SlidingCovariance, SlidingWindow, TaperedCovariance
from rtbci.signals.stream import Array


def shrink(covariances: Array, amount: float) -> Array:
    """Blend (..., channels, channels) with a multiple of the identity.

    That keeps them invertible after an average reference or with a duplicated channel.
    """
    size = covariances.shape[-1]
    shrunk = (1 - amount) * covariances
    diagonal = np.einsum("...ii->...i", shrunk)
    diagonal += diagonal.sum(axis=-1, keepdims=True) * (amount / (1 - amount) / size) + 1e-12
    return shrunk


class BandCovariance:
    """One band's covariance. With a `delay` in samples, the channels are joined by their delayed selves."""

    def __init__(
        self, band_pass: CausalFilter, total: SlidingCovariance | TaperedCovariance, hop: int, delay: int
    ) -> None:
        self._band_pass, self._total, self._delay = band_pass, total, delay
        self._recent = SlidingWindow(hop + delay)

    def push(self, hop: Array) -> None:
        filtered = self._band_pass(hop)
        if self._delay:
            recent = self._recent.push(filtered)
            if missing := hop.shape[1] + self._delay - recent.shape[1]:
                recent = np.pad(recent, ((0, 0), (missing, 0)))
            filtered = np.concatenate((filtered, recent[:, : hop.shape[1]]))
        self._total.push(filtered)

    def value(self) -> Array:
        return self._total.value()

    def reset(self) -> None:
        for part in (self._band_pass, self._total, self._recent):
            part.reset()


class CovarianceExtractor:
    """Frames of bands × channels × channels, shrunk."""

    def __init__(self, bands: Sequence[BandCovariance], shrinkage: float) -> None:
        self._bands, self._shrinkage = bands, shrinkage

    def push(self, hop: Array) -> None:
        for band in self._bands:
            band.push(hop)

    def frame(self) -> Array:
        return shrink(np.array([band.value() for band in self._bands]), self._shrinkage)

    def reset(self) -> None:
        for band in self._bands:
            band.reset()
