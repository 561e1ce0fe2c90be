"""Band powers and their asymmetry between the hemispheres (Palaniappan 2006)."""

from dataclasses import dataclass

import numpy as np

from rtbci.dsp.zero_phase import EllipticFilter
from rtbci.features.bands import Band, require_bands
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.features.hemispheres import opposite_pairs
from rtbci.signals.settings import require
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class Asymmetry(Features):
    """For each band: every channel's power, then (L − R) / (L + R) for every left and right channel."""

    window: float = 0.5
    bands: tuple[Band, ...] = ((0.0, 3.0), (4.0, 7.0), (8.0, 13.0), (14.0, 20.0), (24.0, 37.0))
    order: int = 5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_bands(self.bands)
        require(1 <= self.order <= 10, "order", "1 to 10", self.order)

    def extractor(self, layout: Layout) -> Extractor:
        filters = [EllipticFilter(band, layout.sfreq, self.order) for band in self.bands]
        lefts, rights = opposite_pairs(layout.ch_names, mirrored=False)

        def powers_and_ratios(window: Array) -> Array:
            powers = np.array([band_pass(window) for band_pass in filters]).var(axis=2)
            left, right = powers[:, lefts], powers[:, rights]
            return np.hstack([powers, (left - right) / (left + right + 1e-12)])

        return WindowExtractor(layout, self.window, powers_and_ratios)
