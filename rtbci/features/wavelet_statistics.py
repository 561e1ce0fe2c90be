"""Eight statistics of a wavelet band (Hossain, Rahman and Riheen 2015)."""

from dataclasses import dataclass

import numpy as np

from rtbci.dsp.entropy import approximate_entropy
from rtbci.dsp.wavelets import check_wavelet, detail_level, details
from rtbci.features.bands import Band, require_bands
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

_ROLL_OFF = 0.85
_ENTROPY_RUN = 2
_ENTROPY_TOLERANCE = 0.15


@dataclass(frozen=True)
class WaveletStatistics(Features):
    """`statistics` of each channel's detail coefficients at the level nearest each band."""

    bands: tuple[Band, ...] = ((16.0, 31.0),)
    wavelet: str = "db4"
    threshold: float = 0.1
    """The smallest step that counts as a zero crossing, in units of the coefficients' RMS."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_bands(self.bands)
        check_wavelet(self.wavelet)
        require(self.threshold >= 0, "threshold", "0 or more", self.threshold)

    def extractor(self, layout: Layout) -> Extractor:
        size = layout.hops(self.window) * layout.hop
        levels = [detail_level(band, layout.sfreq, size) for band in self.bands]

        def summarise(window: Array) -> Array:
            found = details(window, self.wavelet, max(levels))
            return np.hstack([statistics(found[n], layout.sfreq / 2**n, self.threshold) for n in levels])

        return WindowExtractor(layout, self.window, summarise)


def statistics(detail: Array, rate: float, threshold: float) -> Array:
    """From channels × detail coefficients, `rate` of them a second, to channels × 8.

    They are energy, log2 variance, RMS, roll-off in Hz, variance, approximate entropy, zero crossings and
    modified mean absolute value. As in the paper, the variance takes the mean to be zero.
    """
    size = detail.shape[1]
    energy = (detail**2).sum(axis=1)
    variance, rms = energy / (size - 1), np.sqrt(energy / size)
    # Details hold the octave below their rate, mirrored: their last bin is its lowest frequency.
    frequencies = rate - np.fft.rfftfreq(size, 1 / rate)[::-1]
    below = np.abs(np.fft.rfft(detail))[:, ::-1].cumsum(axis=1)
    roll_off = frequencies[(below >= _ROLL_OFF * below[:, -1:]).argmax(axis=1)]
    entropy = approximate_entropy(detail, _ENTROPY_RUN, _ENTROPY_TOLERANCE)
    large = np.abs(np.diff(detail)) >= threshold * rms[:, np.newaxis]
    crossings = ((detail[:, 1:] * detail[:, :-1] < 0) & large).sum(axis=1)
    places = np.arange(1, size + 1) / size
    weighted = np.abs(detail) @ np.where((places >= 0.25) & (places <= 0.75), 1.0, 0.5) / size
    return np.column_stack(
        [energy, np.log2(variance + 1e-12), rms, roll_off, variance, entropy, crossings, weighted]
    )
