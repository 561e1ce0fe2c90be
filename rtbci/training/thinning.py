"""Choosing among the electrodes of a dense cap whose names tell nothing of their places."""

from collections.abc import Sequence

import numpy as np

from rtbci.signals.channels import pick
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array

MOST_UNPLACED = 64
"""The cost of a covariance's logarithm grows with the cube of the channels."""
_BAND = (8.0, 30.0)
_PIECES = 60
"""Of a second each, spread over a recording."""
_EXPLAINED = 1e-3
"""A channel with this share of its variance left has nothing more to tell."""


def by_coverage(names: Sequence[str], recordings: Sequence[Recording]) -> list[str]:
    """The channels in an order in which the first few stand best for all. No event has a say in it.

    Each is the one that explains most of what those before it leave unexplained in the others. So they
    spread over the head, and one that has only noise of its own comes late.
    """
    covariance = np.sum([_covariance(names, recording) for recording in recordings], axis=0)
    spreads = np.sqrt(covariance.diagonal()) + 1e-30
    unexplained, waiting, order = covariance / np.outer(spreads, spreads), list(range(len(names))), []
    while waiting:
        own = unexplained.diagonal()
        worth = ((unexplained**2).sum(axis=0) - own**2) / (own + _EXPLAINED)
        best = waiting.pop(int(worth[waiting].argmax()))
        order.append(names[best])
        unexplained = unexplained - np.outer(unexplained[best], unexplained[best]) / (own[best] + _EXPLAINED)
    return order


def _covariance(names: Sequence[str], recording: Recording) -> Array:
    """In the band of the rhythms. Every piece counts alike, so that no artefact decides."""
    rows, length = pick(names, recording.ch_names), min(round(recording.sfreq), recording.n_samples)
    frequencies = np.fft.rfftfreq(length, 1 / recording.sfreq)
    inside, total = (frequencies >= _BAND[0]) & (frequencies <= _BAND[1]), np.zeros((len(names), len(names)))
    for start in np.linspace(0, recording.n_samples - length, _PIECES).astype(int).tolist():
        piece = recording.read(start, start + length)[rows].astype(float)
        piece[~np.isfinite(piece).all(axis=1)] = 0
        piece -= piece.mean(axis=1, keepdims=True)
        spectra = np.fft.rfft(piece * np.hanning(length))[:, inside]
        products = (spectra @ spectra.conj().T).real
        total += products / (products.trace() + 1e-30)
    return total
