"""Common spatial patterns of the bands that suit each channel of one person (Jirasuwanpong 2011)."""

import math
from dataclasses import dataclass

import numpy as np

from rtbci.dsp.packets import decompose, packet_depth, packet_edges, reconstruct
from rtbci.dsp.wavelets import check_wavelet
from rtbci.features.bands import MAX_BANDS, require_packet_width
from rtbci.features.base import Extractor, Layout, WindowExtractor
from rtbci.features.csp import Csp, covariances, log_variance_ratios, spatial_filters
from rtbci.features.discriminant_bases import best_basis, discriminant_power
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

_COUNTS = (1, 2, 3, 4, 6)
_FOLDS = 3
_MOST_SAMPLES = 3_000_000
"""Beyond this many in all, training skips windows; they overlap anyway."""


@dataclass(frozen=True)
class PacketCsp(Csp):
    """`Csp` of a signal that is rebuilt from each channel's most discriminant wavelet packets."""

    wavelet: str = "db4"
    width: float = 2.0
    keep: int = 0
    """Bands kept for each channel; 0 chooses the number by cross-validation within the training trials."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_wavelet(self.wavelet)
        require_packet_width(self.width)
        require(0 <= self.keep <= MAX_BANDS, "keep", f"0 to {MAX_BANDS}", self.keep)

    def extractor(self, layout: Layout) -> Extractor:
        band_pass, step = self._band_pass(layout), self._decimation(layout)
        return WindowExtractor(layout, self.window, lambda window: band_pass(window)[:, ::step].copy())

    def fit(self, frames: Array, targets: Targets, layout: Layout) -> Parameters:
        step = frames.size // _MOST_SAMPLES + 1
        some = np.concatenate([np.flatnonzero(targets.labels == c)[::step] for c in range(targets.n_classes)])
        labels, trials = targets.labels[some], targets.trials[some]
        sfreq = layout.sfreq / self._decimation(layout)
        depth = packet_depth(sfreq, self.width)
        tree, edges = decompose(frames[some], self.wavelet, depth), packet_edges(sfreq, depth)
        count = self.keep or self._best_count(tree, labels, trials, edges)
        kept = self._ranks(tree, labels, edges) < count
        filters = spatial_filters(self._covariances(tree[-1], kept), labels, self.pairs)
        return {"kept": kept, "edges": edges, "filters": filters}

    def transform(self, parameters: Parameters, frames: Array) -> Array:
        kept = parameters["kept"]
        packets = decompose(frames, self.wavelet, round(math.log2(kept.shape[1])))[-1]
        return super().transform(parameters, self._covariances(packets, kept))

    def describe(self, parameters: Parameters, layout: Layout) -> list[str]:
        lines = []
        for name, kept in zip(layout.ch_names, parameters["kept"], strict=True):
            bands = parameters["edges"][np.diff(kept, prepend=False, append=False)].reshape(-1, 2)
            lines.append(f"Bands chosen at {name}: {', '.join(f'{a:.3g}-{b:.3g} Hz' for a, b in bands)}.")
        return lines

    def _decimation(self, layout: Layout) -> int:
        """Halving the rate of the band-passed signal keeps the packets' edges, and saves time and memory."""
        return 2 ** max(0, math.floor(math.log2(layout.sfreq / (3 * self.band[1]))))

    def _covariances(self, packets: Array, kept: Array) -> Array:
        return covariances(reconstruct(packets * kept[..., np.newaxis], self.wavelet))

    def _ranks(self, tree: list[Array], labels: Array, edges: Array) -> Array:
        """Channels × deepest packets: the rank of the band that each is part of, from 0 for the best."""
        powers = discriminant_power(tree, labels)
        ranks = np.full(powers[-1].shape, np.inf)
        low, high = self.band
        for channel, own in enumerate(ranks):
            basis = best_basis([level[channel] for level in powers])
            passed = [band for band in basis if edges[band.start] < high and edges[band.stop] > low]
            for rank, band in enumerate(passed):
                own[band] = rank
        return ranks

    def _best_count(self, tree: list[Array], labels: Array, trials: Array, edges: Array) -> int:
        """The number of bands with which a Gaussian Bayes classifier does best on trials held out."""
        from sklearn.naive_bayes import GaussianNB

        folds = np.empty(len(labels), int)
        for label in np.unique(labels):
            folds[labels == label] = np.unique(trials[labels == label], return_inverse=True)[1] % _FOLDS
        weights = 1 / np.bincount(labels)[labels]
        scores = np.zeros(len(_COUNTS))
        for held in (folds == fold for fold in np.unique(folds)):
            known = labels[~held]
            if set(known) != set(labels):
                continue
            ranks = self._ranks([level[~held] for level in tree], known, edges)
            for index, count in enumerate(_COUNTS):
                matrices = self._covariances(tree[-1], ranks < count)
                vectors = log_variance_ratios(spatial_filters(matrices[~held], known, self.pairs), matrices)
                bayes = GaussianNB().fit(vectors[~held], known, sample_weight=weights[~held])
                scores[index] += weights[held] @ (bayes.predict(vectors[held]) == labels[held])
        return _COUNTS[scores.argmax()]
