"""Telling when two recordings are the same one, which would let a model be tested on what it learnt."""

import hashlib
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array

_PROBE_SECONDS = (0, 3, 10, 30, 100, 300)
_PROBE_SAMPLES = 128
_ALIKE = 0.999
"""Sample-to-sample changes correlate this well only in a copy, even one saved in another format or unit."""


def check_distinct(recordings: Sequence[Recording]) -> None:
    """Refuse a recording that is there twice, under whatever name."""
    probed = [(recording.info.name, _probes(recording)) for recording in recordings]
    for (name, probes), (other, others) in combinations(probed, 2):
        if _alike(probes, others):
            twice = f"{name} is given twice" if name == other else f"{name} and {other} hold the same EEG"
            raise RtbciError(
                f"{twice}, so the figures would count trials that were learnt from. Give each recording once."
            )


def digest(recording: Recording) -> str:
    """A short name for a recording's samples, whatever its file is called. It cannot be turned back."""
    rises = [probe > 0 for _, probe in sorted(_probes(recording).items())]
    return hashlib.sha256(np.array(rises).tobytes()).hexdigest()[:16]


def _probes(recording: Recording) -> dict[str, Array]:
    """For each channel, its changes from sample to sample at a few fixed times."""
    starts = [round(seconds * recording.sfreq) for seconds in _PROBE_SECONDS]
    pieces = [
        np.nan_to_num(recording.read(start, start + _PROBE_SAMPLES), posinf=0, neginf=0) for start in starts
    ]
    changes = np.hstack([np.diff(piece.astype(np.float64)) for piece in pieces])
    return dict(zip(recording.ch_names, changes, strict=True))


def _alike(first: dict[str, Array], second: dict[str, Array]) -> bool:
    """Every live channel that both have must agree, as far as the shorter recording goes."""
    alike = False
    for name in first.keys() & second.keys():
        length = min(len(first[name]), len(second[name]))
        one, other = first[name][:length], second[name][:length]
        if size := np.linalg.norm(one) * np.linalg.norm(other):
            if one @ other < _ALIKE * size:
                return False
            alike = True
    return alike
