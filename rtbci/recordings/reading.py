"""Open a recording of any supported format, and give its events their meanings."""

from dataclasses import replace
from pathlib import Path

from rtbci.recordings.datasets.readers import read_data_set
from rtbci.recordings.datasets.recognition import recognise
from rtbci.recordings.description import Description, load_description
from rtbci.recordings.hints import Hints
from rtbci.recordings.labels import parse_labels
from rtbci.recordings.meanings import apply_labels
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording


def read_recording(
    path: str | Path, labels: str | None = None, hints: Hints | None = None, *, tasks: bool = False
) -> Recording:
    """Read the EEG and events of a file. `labels` renames its events, as `--labels` does.

    With `tasks`, events are named after the tasks themselves, and not the commands that a data set offers.
    """
    path = Path(path).expanduser()
    if not path.is_file():
        raise RtbciError(f"There is no recording at {path}. Check the path.")
    asked = parse_labels(labels or "", tasks)
    name = recognise(path)
    known = load_description(name) if name else Description()
    # Which task is to mean which command is a choice, so only a description that the user names makes it.
    description = asked.description or (replace(known, commands={}) if labels or tasks else Description())
    description = replace(description, **asked.timing)  # type: ignore[arg-type]
    hints = hints or Hints()
    if asked.description and asked.description != known:
        hints = asked.description.complete(hints)
    recording = read_data_set(name, path, known, hints, asked.options)
    if name and not labels:
        advice = f" '--labels {name}' makes commands of its tasks." if known.commands and not tasks else ""
        note = f"{path.name}: Taken to be from {known.title}.{advice}"
        recording = replace(recording, notes=(*recording.notes, note))
    return apply_labels(_trimmed(recording, description.trim_end), path, description, asked.pairs, tasks)


def _trimmed(recording: Recording, seconds: float) -> Recording:
    if seconds >= recording.duration > 0:
        raise RtbciError(
            f"{recording.info.name} lasts {recording.duration:g} s, and its description cuts off the last "
            f"{seconds:g} s. Check that it is the right description."
        )
    return recording.crop(0, recording.n_samples - round(seconds * recording.sfreq)) if seconds else recording
