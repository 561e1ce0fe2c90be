"""Writing a recording as FIF, EDF or BDF, with its events, joints and missing samples."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.edf_writer import write_edf
from rtbci.recordings.interpreting.recording import JOINT
from rtbci.signals.errors import RtbciError
from rtbci.signals.files import check_writable, drafts_beside
from rtbci.signals.recording import Event, Recording

_SUFFIXES = (".fif", ".edf", ".bdf")


def check_destination(path: Path) -> None:
    """Refuse a name of another format, or one that is taken."""
    if path.suffix.lower() not in _SUFFIXES:
        raise RtbciError(f"Expected a name that ends in .fif, .edf or .bdf, got {path.name!r}.")
    check_writable(path)
    if os.path.lexists(path):
        raise RtbciError(f"{path} exists, and a recording is never overwritten. Choose a new name.")


def export(recording: Recording, path: Path) -> list[str]:
    """Write the file whole or not at all, and return notes on whatever it could not hold."""
    check_destination(path)
    if not recording.ch_names:
        raise RtbciError(f"{recording.info.name} holds no EEG to convert.")
    annotations, notes = _annotations(recording)
    try:
        with drafts_beside(path) as folder:
            draft = Path(folder, path.stem + path.suffix.lower())
            if draft.suffix == ".fif":
                as_raw(recording)[0].save(draft, verbose="error")
            else:
                notes += write_edf(recording, annotations, draft)
            # FIF goes on in further files every 2 GB.
            places = {
                part: path if part == draft else path.with_name(part.name) for part in draft.parent.iterdir()
            }
            for place in places.values():
                check_destination(place)
            for part, place in places.items():
                part.rename(place)
    except OSError as error:
        raise RtbciError(f"Cannot write {path}: {error.strerror or error}.") from error
    return notes


def _annotations(recording: Recording) -> tuple[list[Event], list[str]]:
    period = 1 / recording.sfreq
    end = recording.duration
    inside = []
    for event in recording.events:
        if -period <= event.onset <= end + period:
            onset = min(max(0.0, event.onset), end - period)
            inside.append(Event(onset, min(event.duration, end - onset), event.label))
    outside = len(recording.events) - len(inside)
    notes = [f"{outside} events lie before the first sample or after the last, and are left out."]
    joints = [Event(start * period, 0.0, JOINT) for start, _ in recording.segments()[1:]]
    return sorted(inside + joints), notes if outside else []


def as_raw(recording: Recording) -> tuple[Any, list[str]]:
    """MNE's Raw with the events and joints, and notes on whatever it could not hold."""
    import mne

    annotations, notes = _annotations(recording)
    volts = np.concatenate(list(recording.blocks(0, recording.n_samples)), axis=1, dtype=np.float64)
    volts *= 1e-6
    with mne.use_log_level("error"):
        raw = mne.io.RawArray(volts, mne.create_info(list(recording.ch_names), recording.sfreq, "eeg"))
        raw.info["line_freq"] = recording.info.mains
        columns = ([getattr(event, name) for event in annotations] for name in ("onset", "duration", "label"))
        raw.set_annotations(mne.Annotations(*columns))
    return raw, notes
