"""The small file beside a recording that says what kind of run it was, and how it went."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from rtbci.decoding.model import Level
from rtbci.lab.schedule import Schedule
from rtbci.signals.errors import RtbciError
from rtbci.signals.files import write_whole
from rtbci.signals.settings import build

FORMAT = 2
REPEATS = "The EEG was replayed. A recorded person repeats their trials, which flatters these figures."
_LARGEST = 1_000_000

Kind = Literal["calibration", "tasks", "check", "rest", "practice", "test"]
TITLES: dict[str, str] = {
    "calibration": "Calibration",
    "tasks": "Trial of tasks",
    "check": "Check",
    "rest": "Rest check",
    "practice": "Practice",
    "test": "Command test",
}


@dataclass(frozen=True)
class RunScore:
    """How a person did with a model. `right` and `wrong` are shares of the movements that were asked for."""

    asked: int
    right: float
    wrong: float
    false_per_minute: float | None
    time: float | None
    stop: float | None
    in_control: bool | None = None
    """Only the command test can say."""

    def __str__(self) -> str:
        parts = [f"{self.right:.0%} right and {self.wrong:.0%} wrong, of {self.asked}"]
        known = (
            (self.false_per_minute, "false commands a minute"),
            (self.time, "s to a command"),
            (self.stop, "s to stop"),
        )
        parts += [f"{value:.1f} {unit}" for value, unit in known if value is not None]
        if self.in_control is not None:
            parts.append("in control" if self.in_control else "not in control")
        return "; ".join(parts)


@dataclass(frozen=True)
class RunNote:
    kind: Kind
    schedule: Schedule | None = None
    counts: dict[str, int] = field(default_factory=dict)
    """The trials of each class in this recording."""
    earlier: tuple[str, ...] = ()
    """The names of the recordings that this one resumes."""
    before: dict[str, int] = field(default_factory=dict)
    """Their trials."""
    finished: bool = False
    simulated: bool = False
    replayed: bool = False
    """Nobody was in the cap: the source was a recorded person, or a file."""
    score: RunScore | None = None
    level: Level | None = None
    accuracy: float | None = None
    ranking: dict[str, float] = field(default_factory=dict)
    """Each task's balanced accuracy against rest, the best first."""
    summary: str = ""
    model: str = ""
    """The identity of the model that a check has judged. Format 1 lacks it."""
    format: int = FORMAT

    @property
    def calibrates(self) -> bool:
        """It needs no model, and can be resumed."""
        return self.kind in ("calibration", "tasks")


def note_path(recording: Path) -> Path:
    return recording.with_suffix(".run.json")


def write_note(recording: Path, note: RunNote) -> None:
    write_whole(note_path(recording), json.dumps(asdict(note), indent=1).encode())


def read_note(recording: Path) -> RunNote | None:
    """None if it is missing, damaged or from a later release: the recording is whole without it."""
    try:
        with note_path(recording).open("rb") as file:
            note = build(RunNote, json.loads(file.read(_LARGEST)), "the note")
    except (OSError, RtbciError, ValueError, TypeError, AttributeError, RecursionError):
        return None
    return note if note.format <= FORMAT else None
