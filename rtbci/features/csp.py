"""Common spatial patterns of one fixed band (Ramoser et al. 2000, as in Jirasuwanpong 2011)."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from rtbci.dsp.zero_phase import FilterWindow, FirFilter
from rtbci.features.bands import Band
from rtbci.features.base import Extractor, Features, Layout, WindowExtractor
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

_SHRINKAGE = 1e-6


@dataclass(frozen=True)
class Csp(Features):
    """The log of each spatial filter's share of the variance, after an FIR band-pass."""

    band: Band = (8.0, 30.0)
    filter_window: FilterWindow = "kaiser"
    filter_length: float = 0.5
    pairs: int = 2
    """Filters kept from each end of the spectrum, if there are channels enough."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0.05 <= self.filter_length <= 4, "filter_length", "0.05 to 4 s", self.filter_length)
        require(self.pairs >= 1, "pairs", "1 or more", self.pairs)

    def extractor(self, layout: Layout) -> Extractor:
        band_pass = self._band_pass(layout)
        return WindowExtractor(layout, self.window, lambda window: covariances(band_pass(window)))

    def fit(self, frames: Array, targets: Targets, layout: Layout) -> Parameters:
        return {"filters": spatial_filters(frames, targets.labels, self.pairs)}

    def transform(self, parameters: Parameters, frames: Array) -> Array:
        return log_variance_ratios(parameters["filters"], frames)

    def _band_pass(self, layout: Layout) -> FirFilter:
        if len(layout.ch_names) < 2:
            raise RtbciError(
                f"Spatial patterns need at least two channels, got {listing(layout.ch_names)}. "
                "Change the recipe's channels."
            )
        return FirFilter(self.band, layout.sfreq, self.filter_window, self.filter_length)


def covariances(windows: Array) -> Array:
    """From band-passed (..., channels, samples) to (..., channels, channels), each with a trace of one."""
    products = windows @ windows.mT
    # So that they stay invertible after an average reference or with a duplicated channel.
    diagonal = np.einsum("...ii->...i", products)
    diagonal += _SHRINKAGE * diagonal.mean(axis=-1, keepdims=True) + 1e-12
    return products / np.einsum("...ii", products)[..., np.newaxis, np.newaxis]


def spatial_filters(matrices: Array, labels: Array, pairs: int) -> Array:
    """Contrasts × channels × filters: one contrast for two classes, else each class against the rest."""
    means = np.array([matrices[labels == label].mean(axis=0) for label in np.unique(labels)])
    pairs = min(pairs, means.shape[1] // 2)
    contrasts = []
    for own in means if len(means) > 2 else means[:1]:
        others = (means.sum(axis=0) - own) / (len(means) - 1)
        contrasts.append(linalg.eigh(own, own + others)[1][:, np.r_[:pairs, -pairs:0]])
    return np.array(contrasts)


def log_variance_ratios(filters: Array, matrices: Array) -> Array:
    """From examples × channels × channels to examples × (contrasts · filters)."""
    variances = (filters * (matrices[:, np.newaxis] @ filters)).sum(axis=2)
    return np.log(variances / variances.sum(axis=2, keepdims=True)).reshape(len(matrices), -1)
