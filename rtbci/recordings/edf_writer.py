"""Writing EDF+ and BDF+, whose whole numbers, whole records and short labels all need care."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.interpreting.codes import runs
from rtbci.recordings.interpreting.recording import MISSING
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import Array

_LABEL_LENGTH = 16
_LARGEST = 9_999_990
"""µV. The header has eight characters for a limit, with its sign."""
_COARSE = 0.5
"""µV between neighbouring values, beyond which rounding rivals an amplifier's noise."""
_MOST_RECORDS = 50_000


def write_edf(recording: Recording, annotations: list[Event], path: Path) -> list[str]:
    """Write EDF or BDF, as `path` says, and return notes on what was lost."""
    import edfio

    is_bdf = path.suffix == ".bdf"
    per_record, seconds = _record(recording.sfreq, recording.n_samples)
    labels = _labels(recording.ch_names)
    data = _whole_records(recording, per_record)
    # The mark for missing samples covers all channels, so one that is missing throughout is written flat.
    known = np.isfinite(data)
    missing = np.logical_not(known[known.any(axis=1)].all(axis=0))
    signals: list[Any] = []
    coarse = {}
    for label, values in zip(labels, data, strict=True):
        values = _filled(values)
        low, high = math.floor(values.min()), math.floor(values.max()) + 1
        if max(-low, high) > _LARGEST:
            raise RtbciError(f"{label} reaches {max(-low, high):.3g} µV, which no EEG does. Check --unit.")
        if (step := (high - low) / 2 ** (24 if is_bdf else 16)) > _COARSE:
            coarse[label] = step
        signals.append(
            (edfio.BdfSignal if is_bdf else edfio.EdfSignal)(
                values, per_record / seconds, label=label, physical_dimension="uV", physical_range=(low, high)
            )
        )
    spans = [
        Event(a / recording.sfreq, (b - a) / recording.sfreq, MISSING) for a, b, bad in runs(missing) if bad
    ]
    marks = [
        edfio.EdfAnnotation(
            round(e.onset, 7), round(e.duration, 7) or None, re.sub(r"[\0-\x1f]", " ", e.label)
        )
        for e in (*annotations, *spans)
    ]
    (edfio.Bdf if is_bdf else edfio.Edf)(signals, data_record_duration=seconds, annotations=marks).write(path)
    notes = []
    if coarse:
        notes.append(
            f"The range of {listing(coarse, most=6)} is so wide that values are rounded to steps of up to "
            f"{max(coarse.values()):.2g} µV. {'FIF keeps' if is_bdf else 'BDF and FIF keep'} more."
        )
    if renamed := [
        f"{old} is now {new}" for old, new in zip(recording.ch_names, labels, strict=True) if old != new
    ]:
        notes.append(f"Labels have at most {_LABEL_LENGTH} ASCII characters: {listing(renamed, most=6)}.")
    return notes


def _record(sfreq: float, n_samples: int) -> tuple[int, float]:
    """Samples and seconds of a record: the rate must come out exact, and if possible no filling be needed."""

    def seconds(count: int) -> float:
        return float(f"{count / sfreq:.7f}"[:8])

    def flaws(count: int) -> tuple[float, bool, float]:
        fits = n_samples % count == 0 and (n_samples / count <= _MOST_RECORDS or count >= sfreq)
        return abs(count / seconds(count) - sfreq), not fits, abs(math.log(count / sfreq))

    # Shorter than this, the time would be written with an exponent.
    best = min(range(math.ceil(sfreq / 1000), math.ceil(min(10 * sfreq, 20_000 + sfreq)) + 1), key=flaws)
    return best, seconds(best)


def _labels(names: tuple[str, ...]) -> list[str]:
    labels = [re.sub(r"[^ -~]", "_", name)[:_LABEL_LENGTH].strip() for name in names]
    return [
        label if labels.count(label) == 1 else f"{label[: _LABEL_LENGTH - 5]}-{number}"
        for number, label in enumerate(labels, 1)
    ]


def _whole_records(recording: Recording, per_record: int) -> Array:
    """Channels × samples, filled up with NaN."""
    length = recording.n_samples + -recording.n_samples % per_record
    data = np.full((len(recording.ch_names), length), np.nan, np.float32)
    start = 0
    for block in recording.blocks(0, recording.n_samples):
        data[:, start : start + block.shape[1]] = block
        start += block.shape[1]
    return data


def _filled(values: Array) -> Array:
    """Missing samples bridged by straight lines, since the format has no NaN. An annotation marks them."""
    known = np.isfinite(values)
    if known.all() or not known.any():
        return np.where(known, values, 0).astype(np.float64)
    return np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])
