"""Energy from the spectrum, by Parseval's theorem (Hema et al.)."""

from dataclasses import dataclass

import numpy as np

from rtbci.dsp.filters import check_band
from rtbci.features.bands import Band, require_bands
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class Parseval(Features):
    """For each channel, the sum of the squared samples, in µV², that falls to each band."""

    window: float = 0.5
    bands: tuple[Band, ...] = ((8.0, 30.0),)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_bands(self.bands)

    def extractor(self, layout: Layout) -> Extractor:
        for band in self.bands:
            check_band(band, layout.sfreq)
        size = layout.hops(self.window) * layout.hop
        # The bins nearest to the edges count, so that even a narrow band has one.
        first, last = np.round(np.array(self.bands).T * size / layout.sfreq)
        bins = np.abs(np.fft.fftfreq(size, 1 / size)).round()[:, np.newaxis]
        weights = ((first <= bins) & (bins <= last)) / size

        def energy(window: Array) -> Array:
            return np.abs(np.fft.fft(window)) ** 2 @ weights

        return WindowExtractor(layout, self.window, energy)
