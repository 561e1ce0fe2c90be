"""Log band power (Hema et al.)."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from rtbci.dsp.filters import check_band
from rtbci.features.bands import Band, require_bands
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.signals.stream import Array

_PADDING = 4
"""The bands are as narrow as a short window's bins, so the spectrum is sampled this much more finely."""


@dataclass(frozen=True)
class BandPower(Features):
    """For each channel, the natural logarithm of each band's power in µV², from a Hann periodogram."""

    window: float = 0.5
    bands: tuple[Band, ...] = ((8.0, 10.0), (10.0, 12.0), (13.0, 15.0), (16.0, 18.0), (19.0, 30.0))

    def __post_init__(self) -> None:
        super().__post_init__()
        require_bands(self.bands)

    def extractor(self, layout: Layout) -> Extractor:
        for band in self.bands:
            check_band(band, layout.sfreq)
        taper = signal.get_window("hann", layout.hops(self.window) * layout.hop)
        size = fft.next_fast_len(_PADDING * len(taper), real=True)
        low, high = np.array(self.bands).T * size / layout.sfreq
        bins = np.arange(size // 2 + 1)[:, np.newaxis]
        shares = np.maximum(0, np.minimum(bins + 0.5, high) - np.maximum(bins - 0.5, low))
        weights = 2 * shares / (size * taper @ taper)

        def log_power(window: Array) -> Array:
            spectrum = fft.rfft((window - window.mean(axis=1, keepdims=True)) * taper, size)
            return np.log(np.abs(spectrum) ** 2 @ weights + 1e-12)

        return WindowExtractor(layout, self.window, log_power)
