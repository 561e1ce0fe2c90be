"""Covariances mapped to the tangent space at their mean (Barachant et al. 2012)."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import cast

import numpy as np

from rtbci.dsp.filters import butterworth
from rtbci.dsp.matrices import by_eigenvalues, logarithm
from rtbci.features.base import Extractor, Features, Layout
from rtbci.features.covariance import BandWindow, CovarianceExtractor, hop_weights
from rtbci.signals.channels import grid, mirror_order
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

_MOST_FOR_MEAN = 150
"""Overlapping windows are so alike that more of them do not move the mean."""
_MEAN_STEPS = 2
_NOISE_FLOOR = 0.5


@dataclass(frozen=True)
class Tangent(Features):
    """One tangent vector for each band, joined."""

    bands: tuple[tuple[float, float], ...] = ((8.0, 30.0),)
    order: int = 4
    """Of the Butterworth filters."""
    shrinkage: float = 0.01
    taper: bool = False
    """Weigh the newest samples most."""
    delay: float = 0.0
    """Seconds by which a second copy of each channel lags. It shows frequency and phase within the band."""
    reach: float = 0.0
    """Weigh pairs of electrodes down by e for this many steps on the 10-10 cap; 0 weighs all alike."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < len(self.bands) <= 16, "bands", "1 to 16 bands", self.bands)
        require(1 <= self.order <= 8, "order", "1 to 8", self.order)
        require(0 < self.shrinkage < 1, "shrinkage", "between 0 and 1", self.shrinkage)
        require(0 <= self.delay <= 0.5, "delay", "0 to 0.5 s", self.delay)
        require(self.reach >= 0, "reach", "0 or more", self.reach)

    def extractor(self, layout: Layout) -> Extractor:
        return CovarianceExtractor(self._windows(layout, {}), layout, self._lag(layout))

    def fit(self, frames: Array, targets: Targets, layout: Layout) -> Parameters:
        mean = geometric_mean(frames[:: len(frames) // _MOST_FOR_MEAN + 1].astype(np.float64))
        return {
            "sections": butterworth(self.bands, layout.sfreq, self.order),
            "whitener": by_eigenvalues(mean, lambda values: values**-0.5),
            "weights": self._weights(layout),
        }

    def joins(self, parameters: Parameters) -> Hashable:
        return type(self), self.order, self.delay, self.reach, _whiteners(parameters).shape[1:]

    def joined(
        self, layout: Layout, fitted: Sequence[tuple[Features, Parameters]]
    ) -> tuple[Extractor, Callable[[Array], Array]]:
        bands = [band for own, learnt in fitted for band in cast(Tangent, own)._windows(layout, learnt)]
        whiteners = np.concatenate([_whiteners(learnt) for _, learnt in fitted])
        shared = {"weights": fitted[0][1]["weights"]}
        if "basis" in fitted[0][1]:
            shared["basis"] = np.concatenate([learnt["basis"] for _, learnt in fitted])
        return CovarianceExtractor(bands, layout, self._lag(layout), whiteners), partial(_vectors, shared)

    def transform(self, parameters: Parameters, frames: Array) -> Array:
        whiteners = _whiteners(parameters)
        return _vectors(parameters, whiteners @ frames @ whiteners.mT)

    def mirror(self, layout: Layout) -> Array | None:
        order = np.array(mirror_order(layout.ch_names))
        if (order == np.arange(len(order))).all():
            return None
        twins = np.concatenate([order + copy * len(order) for copy in range(self._copies)])
        rows, columns = np.triu_indices(len(twins))
        one_band = _places(len(twins))[twins[rows], twins[columns]]
        return np.concatenate([one_band + band * len(rows) for band in range(len(self.bands))])

    def denoise(self, layout: Layout, differences: Array) -> Array:
        """Few sources differ between classes, as CSP assumes too, so small eigenvalues are damped."""

        def damp(values: Array) -> Array:
            return values**3 / (values**2 + _NOISE_FLOOR * (values**2).mean(axis=-1, keepdims=True) + 1e-30)

        weights, size = self._weights(layout), self._copies * len(layout.ch_names)
        matrices = (differences.reshape(-1, len(weights)) / weights)[:, _places(size)]
        damped = by_eigenvalues(matrices, damp).reshape(len(matrices), -1)[:, _upper_triangle(size)]
        return (damped * weights).reshape(differences.shape)

    def gain_direction(self, layout: Layout) -> Array | None:
        rows, columns = np.triu_indices(self._copies * len(layout.ch_names))
        return np.tile(rows == columns, len(self.bands)).astype(float)

    def mean_covariance(self, parameters: Parameters, layout: Layout) -> Array | None:
        size = len(layout.ch_names)
        mean = by_eigenvalues(parameters["whitener"], lambda values: values**-2.0)[:, :size, :size].sum(
            axis=0
        )
        # Shrinkage has lifted every eigenvalue alike, and a bridge leaves the smallest little else.
        smallest = np.linalg.eigvalsh(mean)[0]
        return mean - smallest * np.eye(size) * (smallest < 2 * self.shrinkage * np.trace(mean) / size)

    def ignoring(self, parameters: Parameters, spoilt: Array) -> Parameters:
        """Adds `filters`, which whiten all that is still known, and `basis`, where that lay in training."""
        patterns = np.kron(np.eye(self._copies), spoilt)
        filters, roots = [], by_eigenvalues(parameters["whitener"], np.reciprocal)
        for known, root in zip(_whiteners(parameters), roots, strict=True):
            blind = _null_space((known @ patterns).T) @ known
            filters.append(by_eigenvalues(blind @ root @ root @ blind.T, lambda values: values**-0.5) @ blind)
        stacked = np.array(filters)
        return parameters | {"filters": stacked, "basis": stacked @ roots}

    def spread(self, parameters: Parameters, sums: Array) -> Array:
        size = parameters["whitener"].shape[-1]
        matrices = (
            sums.reshape(len(sums), -1, len(self.bands), size * (size + 1) // 2) * parameters["weights"]
        )
        # An entry off the diagonal is shared by its two places.
        matrices = matrices[..., _places(size)] * (1 + np.eye(size)) / 2
        if "basis" in parameters:
            matrices = parameters["basis"] @ matrices @ parameters["basis"].mT
        return np.asarray(np.linalg.norm(matrices.reshape(len(sums), -1), axis=-1))

    @property
    def _copies(self) -> int:
        return 2 if self.delay else 1

    def _lag(self, layout: Layout) -> int:
        return max(1, round(self.delay * layout.sfreq)) if self.delay else 0

    def _windows(self, layout: Layout, parameters: Parameters) -> list[BandWindow]:
        """A model of format 1 holds no filters."""
        stored, weights = parameters.get("sections"), hop_weights(layout.hops(self.window), self.taper)
        sections = butterworth(self.bands, layout.sfreq, self.order) if stored is None else stored
        return [BandWindow(band, weights, self.shrinkage) for band in sections]

    def _weights(self, layout: Layout) -> Array:
        """For the upper triangle. Each entry off the diagonal stands for two."""
        places = np.array([grid(name) or (0, 0) for name in layout.ch_names] * self._copies)
        rows, columns = np.triu_indices(len(places))
        apart = np.linalg.norm(places[rows] - places[columns], axis=1)
        return np.where(rows == columns, 1.0, np.sqrt(2.0)) * np.exp(-apart / (self.reach or np.inf)).clip(
            1e-6
        )


def geometric_mean(covariances: Array) -> Array:
    """The Riemannian mean along the first axis, near enough for a reference point.

    pyRiemann's runs to convergence, and would take most of the time that training is allowed.
    """
    mean = covariances.mean(axis=0)
    for _ in range(_MEAN_STEPS):
        root, whitener = by_eigenvalues(mean, np.sqrt), by_eigenvalues(mean, lambda values: values**-0.5)
        mean = root @ by_eigenvalues(logarithm(whitener @ covariances @ whitener).mean(axis=0), np.exp) @ root
    return mean


def _whiteners(parameters: Parameters) -> Array:
    return parameters.get("filters", parameters["whitener"])


def _vectors(parameters: Parameters, whitened: Array) -> Array:
    matrices = logarithm(whitened)
    if "basis" in parameters:
        matrices = _completed(parameters["basis"], matrices)
    entries = matrices.reshape(*matrices.shape[:2], -1).take(_upper_triangle(matrices.shape[-1]), axis=-1)
    return np.multiply(entries, parameters["weights"], dtype=np.float64).reshape(len(matrices), -1)


def _completed(basis: Array, known: Array) -> Array:
    """The logarithms of whitened covariances of which only a part is known.

    The rest is taken to be as in training, but for the common level, so that a gain moves all alike.
    """
    level = np.einsum("...ii->...i", known).mean(axis=-1)[..., np.newaxis, np.newaxis]
    return np.asarray(basis.mT @ known @ basis + level * (np.eye(basis.shape[-1]) - basis.mT @ basis))


def _null_space(matrix: Array) -> Array:
    """Rows that span it. scipy has this too, but a headless run does not load scipy."""
    return np.asarray(np.linalg.svd(matrix)[2][np.linalg.matrix_rank(matrix, rtol=1e-9) :])


@cache
def _upper_triangle(size: int) -> Array:
    rows, columns = np.triu_indices(size)
    return rows * size + columns


def _places(size: int) -> Array:
    """For each entry of a symmetric matrix, where it stands in the upper triangle."""
    rows, columns = np.triu_indices(size)
    places = np.zeros((size, size), int)
    places[rows, columns] = places[columns, rows] = np.arange(len(rows))
    return places
