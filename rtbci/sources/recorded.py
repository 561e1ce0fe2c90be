"""A recorded person as a live source: real EEG that follows the arrow keys."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rtbci.recordings.hints import Hints, events_for
from rtbci.recordings.labels import labels_in_address
from rtbci.recordings.leftovers import unmatched_labels
from rtbci.recordings.reading import read_recording
from rtbci.recordings.recorded_person import RecordedPerson
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.errors import RtbciError, unknown
from rtbci.signals.recording import Recording
from rtbci.signals.settings import build, require
from rtbci.signals.stream import Chunk, StreamInfo
from rtbci.sources.pacing import PacedSource, Pacer

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RecordedSettings(Hints):
    speed: float = 1.0
    labels: str | None = None
    seed: int | None = None
    """Draws the same trials again. Without it every session is new."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require((self.seed or 0) >= 0, "seed", "0 or more", self.seed)


def open_recorded(target: str, options: Mapping[str, Any]) -> "RecordedSource":
    settings = build(RecordedSettings, options, "the recorded person")
    paths = _paths(target)
    if not paths:
        raise RtbciError("Expected one person's recordings after 'person:', such as 'person:a.xdf+b.xdf'.")
    labels, lists = labels_in_address(settings.labels), events_for(_paths(settings.events or ""), len(paths))
    recordings = [
        read_recording(path, labels, replace(settings, events=events))
        for path, events in zip(paths, lists, strict=True)
    ]
    notes = [note for recording in recordings for note in recording.notes]
    for note in dict.fromkeys([*notes, *unmatched_labels(recordings)]):
        log.warning("%s", note)
    return RecordedSource(recordings, settings.speed, settings.seed)


def _paths(target: str) -> list[str]:
    """Split at each +, except within the name of a file that exists."""
    parts, paths = target.split("+"), []
    while parts:
        joined = ("+".join(parts[:count]).strip() for count in range(1, len(parts) + 1))
        path = next((name for name in joined if Path(name).expanduser().is_file()), parts[0].strip())
        paths.append(path)
        parts = parts[path.count("+") + 1 :]
    return list(filter(None, paths))


class RecordedSource(PacedSource):
    """Rests until someone calls `intend`."""

    def __init__(self, recordings: Sequence[Recording], speed: float = 1.0, seed: int | None = None) -> None:
        first = recordings[0]
        names = tuple(name for name in first.ch_names if all(name in run.ch_names for run in recordings))
        if not names:
            raise RtbciError("The recordings have no EEG channel in common. Give files from one cap.")
        sfreq, simulated = min(run.sfreq for run in recordings), any(run.info.simulated for run in recordings)
        self.info = StreamInfo(
            "Recorded person", sfreq, names, mains=first.info.mains, simulated=simulated, replayed=True
        )
        self._person = RecordedPerson(recordings, names, sfreq, seed)
        self._pacer = Pacer(sfreq, speed)
        self.intention = STOP
        self._lacking = set(COMMANDS) - self._person.classes

    def intend(self, command: str) -> None:
        """May be called from any thread."""
        if command not in COMMANDS:
            raise unknown("intention", command, COMMANDS)
        if command in self._lacking:
            self._lacking.discard(command)
            log.warning("The recordings have no trial of %s, so the recorded person rests instead.", command)
        self.intention = command

    def read(self, timeout: float) -> Chunk | None:
        stamps = self._pacer.wait(self._pacer.block, timeout)
        if stamps is None:
            return None
        self._person.imagine([self.intention])
        return Chunk(self.info, self._person.generate(len(stamps)), stamps)

    def close(self) -> None:
        self.intention = STOP
