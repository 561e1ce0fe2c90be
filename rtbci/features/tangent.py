"""Covariances mapped to the tangent space at their mean (Barachant et al. 2012)."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from rtbci.features.base import Extractor, Features, Layout
from rtbci.features.covariance import CovarianceExtractor
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

_MOST_FOR_MEAN = 200
"""Overlapping windows are so alike that more of them do not move the mean."""


@dataclass(frozen=True)
class Tangent(Features):
    """One tangent vector for each band, joined."""

    bands: tuple[tuple[float, float], ...] = ((8.0, 30.0),)
    shrinkage: float = 0.01

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < len(self.bands) <= 16, "bands", "1 to 16 bands", self.bands)
        require(0 < self.shrinkage < 1, "shrinkage", "between 0 and 1", self.shrinkage)

    def extractor(self, layout: Layout) -> Extractor:
        return CovarianceExtractor(layout, self.window, self.bands, self.shrinkage)

    def fit(self, frames: Array, targets: Targets, layout: Layout) -> Parameters:
        from pyriemann.geometry.base import invsqrtm
        from pyriemann.geometry.mean import mean_riemann

        some = frames[:: len(frames) // _MOST_FOR_MEAN + 1].astype(np.float64)
        means = [mean_riemann(some[:, band], tol=1e-3) for band in range(frames.shape[1])]
        return {"whitener": invsqrtm(np.array(means))}

    def transform(self, parameters: Parameters, frames: Array) -> Array:
        whitener = parameters["whitener"]
        return tangent_vectors(whitener @ frames @ whitener).reshape(len(frames), -1)


def tangent_vectors(whitened: Array) -> Array:
    """The matrix logarithms of (..., n, n) as (..., n(n+1)/2), weighted so that their norms are kept."""
    values, vectors = np.linalg.eigh(whitened)
    logarithm = (vectors * np.log(np.maximum(values, 1e-12))[..., np.newaxis, :]) @ vectors.mT
    places, weights = _upper_triangle(whitened.shape[-1])
    return logarithm.reshape(*whitened.shape[:-2], -1).take(places, axis=-1) * weights


@cache
def _upper_triangle(size: int) -> tuple[Array, Array]:
    rows, columns = np.triu_indices(size)
    return rows * size + columns, np.where(rows == columns, 1.0, np.sqrt(2.0))
