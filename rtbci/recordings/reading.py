"""Open a recording of any supported format."""

from dataclasses import replace
from pathlib import Path

from rtbci.recordings.formats.detection import read_file
from rtbci.recordings.hints import Hints
from rtbci.recordings.labels import parse_labels
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording


def read_recording(path: str | Path, labels: str | None = None, hints: Hints | None = None) -> Recording:
    """Read the EEG and events of a file. `labels` renames its events, as `--labels` does."""
    path = Path(path).expanduser()
    if not path.is_file():
        raise RtbciError(f"There is no recording at {path}. Check the path.")
    recording = read_file(path, hints or Hints())
    return replace(recording, events=parse_labels(labels).apply(recording, path))
