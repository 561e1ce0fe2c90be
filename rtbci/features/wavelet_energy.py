"""The difference in wavelet energy between the hemispheres (Garg et al.)."""

from dataclasses import dataclass

import numpy as np

from rtbci.dsp.wavelets import check_wavelet, detail_level, details
from rtbci.features.bands import Band, require_bands
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.features.hemispheres import opposite_pairs
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class WaveletEnergy(Features):
    """For the detail level nearest each band: the energy of each left channel minus that of its twin."""

    bands: tuple[Band, ...] = ((32.0, 64.0), (16.0, 32.0), (8.0, 16.0), (4.0, 8.0))
    wavelet: str = "db3"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_bands(self.bands)
        check_wavelet(self.wavelet)

    def extractor(self, layout: Layout) -> Extractor:
        size = layout.hops(self.window) * layout.hop
        levels = [detail_level(band, layout.sfreq, size) for band in self.bands]
        lefts, rights = opposite_pairs(layout.ch_names, mirrored=True)

        def differences(window: Array) -> Array:
            found = details(window, self.wavelet, max(levels))
            energies = np.array([(found[level] ** 2).sum(axis=1) for level in levels])
            return energies[:, lefts] - energies[:, rights]

        return WindowExtractor(layout, self.window, differences)
