"""What all the formats that MNE reads have in common."""

import contextlib
import io
import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.contents import CUT_SHORT, Contents, FileChannel, damaged
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance, read_time
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array

_SIGNS_OF_A_CUT = re.compile(r"Invalid tag|truncated|Split raw file")
_TYPES = {"eeg": "eeg", "ecog": "eeg", "seeg": "eeg", "dbs": "eeg", "stim": "trigger"}
_TYPES |= {kind: kind for kind in ("eog", "ecg", "emg")}


def call_mne(
    path: Path, what: str, reader: Callable[..., Any], source: Any, **options: Any
) -> tuple[Any, bool]:
    """What one of MNE's readers gives for `source`, and whether it found the file cut short."""
    # MNE logs to stdout, which is for results.
    with warnings.catch_warnings(record=True) as heard, contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("always")
        try:
            result = reader(source, verbose="warning", **options)
        except Exception as error:  # MNE's readers raise nearly every kind for a damaged file
            raise damaged(path, what, error) from error
    return result, any(_SIGNS_OF_A_CUT.search(str(warning.message)) for warning in heard)


def channels_of(raw: Any, units: Sequence[str]) -> list[FileChannel]:
    return [
        FileChannel.named(name, unit, _TYPES.get(kind, "other"))
        for name, unit, kind in zip(raw.ch_names, units, raw.get_channel_types(), strict=True)
    ]


def events_of(annotations: Any, start: float = 0.0) -> tuple[Event, ...]:
    durations = np.nan_to_num(annotations.duration).clip(min=0)
    return tuple(
        Event(float(onset - start), float(duration), str(label))
        for onset, duration, label in zip(annotations.onset, durations, annotations.description, strict=True)
    )


def contents_of(
    path: Path, what: str, raw: Any, channels: Sequence[FileChannel], applied: Array, cut: bool = False
) -> Contents:
    """Contents that are read on demand. `applied` holds the factor by which MNE scales each channel.

    That scaling is undone, because MNE takes every unit that it does not know for volts.
    """

    def fetch(rows: list[int], start: int, stop: int) -> Array:
        try:
            with np.errstate(all="ignore"):
                return raw.get_data(rows, start, stop, verbose="error") / applied[rows, np.newaxis]
        except Exception as error:
            raise damaged(path, what, f"sample {start} or one soon after is unreadable ({error})") from error

    n_samples = _readable_length(fetch, int(raw.n_times))
    events = events_of(raw.annotations, raw.first_time)
    notes = (CUT_SHORT,) if cut or n_samples < raw.n_times else ()
    sfreq, provenance = float(raw.info["sfreq"]), Provenance(start=read_time(raw.info["meas_date"]))
    return Contents(
        what, sfreq, tuple(channels), n_samples, fetch, events, notes=notes, provenance=provenance
    )


def _readable_length(fetch: Callable[[list[int], int, int], Array], claimed: int) -> int:
    """How many samples there really are. After a crash, a header may promise more."""
    good, bad, trial = 0, claimed + 1, claimed
    while bad - good > 1:
        try:
            fetch([0], trial - 1, trial)
            good = trial
        except RtbciError:
            bad = trial
        trial = (good + bad) // 2
    return good
