"""Statistics of the wavelet packets of the theta, mu and beta bands (Jirasuwanpong 2011, Appendix B)."""

from dataclasses import dataclass

import numpy as np

from rtbci.dsp.filters import check_band
from rtbci.dsp.packets import decompose, packet_depth, packet_edges
from rtbci.dsp.wavelets import check_wavelet
from rtbci.features.bands import Band, require_bands, require_packet_width
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class PacketStatistics(Features):
    """For each channel and band: mean, SD, energy, and that energy over the adjacent bands' in the list."""

    bands: tuple[Band, ...] = ((4.0, 7.0), (8.0, 12.0), (18.0, 25.0))
    wavelet: str = "db4"
    width: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_bands(self.bands, fewest=2)
        check_wavelet(self.wavelet)
        require_packet_width(self.width)

    def extractor(self, layout: Layout) -> Extractor:
        for band in self.bands:
            check_band(band, layout.sfreq)
        depth = packet_depth(layout.sfreq, self.width)
        chosen = [_packets_in(band, packet_edges(layout.sfreq, depth)) for band in self.bands]
        adjacent = np.eye(len(chosen), k=1) + np.eye(len(chosen), k=-1)

        def summarise(window: Array) -> Array:
            # The transform joins the window's ends, where an offset or a drift would make a step.
            level = window - np.linspace(window[:, 0], window[:, -1], window.shape[1], axis=1)
            packets = decompose(level, self.wavelet, depth)[-1]
            parts = [packets[:, own].reshape(len(window), -1) for own in chosen]
            mean, deviation, energy = np.transpose(
                [(part.mean(axis=1), part.std(axis=1), (part**2).sum(axis=1)) for part in parts], (1, 2, 0)
            )
            return np.stack([mean, deviation, energy, energy / (energy @ adjacent + 1e-12)], axis=2)

        return WindowExtractor(layout, self.window, summarise)


def _packets_in(band: Band, edges: Array) -> Array:
    """The packets whose centres lie in the band, or else the nearest one."""
    distances = np.abs((edges[1:] + edges[:-1]) / 2 - np.mean(band))
    return np.flatnonzero(distances <= max((band[1] - band[0]) / 2, distances.min()))
