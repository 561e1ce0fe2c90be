"""Band-passed, shrunk spatial covariances, kept up to date a hop at a time."""

from collections.abc import Sequence

import numpy as np

from rtbci.dsp.filters import CausalFilter
from rtbci.dsp.windows import SlidingCovariance
from rtbci.features.base import Layout
from rtbci.signals.stream import Array


def shrink(covariances: Array, amount: float) -> Array:
    """Blend (..., channels, channels) with a multiple of the identity.

    That keeps them invertible after an average reference or with a duplicated channel.
    """
    size = covariances.shape[-1]
    shrunk = (1 - amount) * covariances
    floor = amount * np.einsum("...ii", covariances) / size + 1e-12
    np.einsum("...ii->...i", shrunk)[...] += floor[..., np.newaxis]
    return shrunk


class CovarianceExtractor:
    """Frames of bands × channels × channels."""

    def __init__(
        self, layout: Layout, window: float, bands: Sequence[tuple[float, float]], shrinkage: float
    ) -> None:
        self._filters = [CausalFilter(band, layout.sfreq) for band in bands]
        self._sums = [SlidingCovariance(len(layout.ch_names), layout.hops(window)) for _ in bands]
        self._shrinkage = shrinkage

    def push(self, hop: Array) -> None:
        for band_pass, total in zip(self._filters, self._sums, strict=True):
            total.push(band_pass(hop))

    def frame(self) -> Array:
        return shrink(np.array([total.value() for total in self._sums]), self._shrinkage)

    def reset(self) -> None:
        for band_pass, total in zip(self._filters, self._sums, strict=True):
            band_pass.reset()
            total.reset()
