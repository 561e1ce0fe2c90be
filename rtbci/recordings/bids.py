"""Writing a person's recordings as a BIDS data set, by MNE-BIDS."""

import json
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import Any

from rtbci.recordings.copies import digest
from rtbci.recordings.export import as_raw
from rtbci.recordings.people import attributed
from rtbci.recordings.sittings import with_sittings
from rtbci.recordings.trials import trials
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SIMULATED

_DESCRIPTION = "dataset_description.json"
_TASKS = {
    "imagery": "Imagined movement on cue. The events left, right, forward and stop name the command meant.",
    "uncued": "EEG without cues.",
}


def export_bids(
    recordings: Sequence[Recording],
    root: str | Path,
    person: str = "",
    progress: Callable[[float, str], None] | None = None,
) -> list[Path]:
    """Add the recordings to the data set at `root`, a session for each sitting, and return the new files.

    Nothing is overwritten, and a recording that is there already is skipped.
    """
    root = Path(root).expanduser()
    named = sorted({recording.provenance.person for recording in recordings} - {""})
    if not recordings or (not person and len(named) != 1):
        raise RtbciError(f"Expected recordings of one person, and their code. These name: {listing(named)}.")
    runs = with_sittings([attributed(recording, person or named[0]) for recording in recordings])
    if empty := [run.info.name for run in runs if not run.ch_names]:
        raise RtbciError(f"There is no EEG to export in {listing(empty)}.")
    written = []
    try:
        _prepare(root)
        for index, run in enumerate(runs):
            written += _write(run, root)
            if progress:
                progress((index + 1) / len(runs), run.info.name)
    except OSError as error:
        raise RtbciError(f"Cannot export to {root}: {error.strerror or error}.") from error
    return written


def _prepare(root: Path) -> None:
    from mne_bids import make_dataset_description

    if (root / _DESCRIPTION).is_file():
        return
    if root.is_dir() and any(not path.name.startswith(".") for path in root.iterdir()):
        raise RtbciError(f"{root} holds other files and is no BIDS data set. Choose a new folder.")
    root.mkdir(parents=True, exist_ok=True)
    made_by = [{"Name": "rtbci"}]
    make_dataset_description(path=root, name=root.resolve().name, generated_by=made_by, verbose="error")


def _write(run: Recording, root: Path) -> list[Path]:
    from mne_bids import BIDSPath, update_sidecar_json, write_raw_bids

    own, kind = run.provenance, "imagery" if trials(run) else "uncued"
    task = "simulated" * run.info.simulated + kind
    session = "".join(letter for letter in own.sitting if letter.isascii() and letter.isalnum()) or "1"
    place = BIDSPath(own.person, session, task, run=1, datatype="eeg", suffix="eeg", root=root)

    mark = digest(run)
    while (sidecar := place.copy().update(extension=".json")).fpath.exists():
        if _read(sidecar.fpath).get("RtbciDigest") == mark:
            return []
        place.update(run=int(place.run or 0) + 1)
    raw, _ = as_raw(_with_durations(run))
    raw.set_meas_date(own.start and own.start.astimezone(UTC))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        path = write_raw_bids(raw, place, format="BrainVision", allow_preload=True, verbose="error")
        described = f"{SIMULATED} " * run.info.simulated + _TASKS[kind]
        update_sidecar_json(sidecar, {"TaskDescription": described, "RtbciDigest": mark}, verbose="error")
    return [Path(path.fpath)]


def _with_durations(run: Recording) -> Recording:
    """A reader elsewhere does not know how long rtbci takes a bare cue to last."""
    others = (event for event in run.events if event.label not in COMMANDS)
    tidy = (replace(event, label=" ".join(event.label.split()) or "unnamed") for event in others)
    return replace(run, events=tuple(sorted([*trials(run), *tidy])))


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_text(encoding="utf-8-sig")))
    except (ValueError, TypeError):
        return {}
