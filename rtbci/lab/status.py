"""The engine as a display sees it: small, immutable and fit to send to another process."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rtbci.control.evidence import OperatingPoint
from rtbci.control.gate import LONGEST_MOVEMENT
from rtbci.decoding.model import Model, Verdict
from rtbci.lab.course_drive import CourseState
from rtbci.lab.cued_run import CalibrationState
from rtbci.lab.feed import Batch, Feed
from rtbci.lab.jobs import JobState
from rtbci.live.session import Session
from rtbci.live.switchboard import objection
from rtbci.signals.commands import Reason
from rtbci.signals.stream import StreamInfo
from rtbci.sources.base import Source
from rtbci.sources.controls import paced, seekable, steerable


@dataclass(frozen=True)
class FileState:
    position: float
    duration: float
    paused: bool


@dataclass(frozen=True)
class SourceState:
    number: int
    """Counts the connections."""
    address: str
    info: StreamInfo
    steerable: bool
    """It is a stand-in for a person, who can be told what to imagine."""
    rate: float | None
    """As measured."""
    lost: int
    speed: float | None = None
    """Only a file and the simulated person have one."""
    file: FileState | None = None

    @classmethod
    def of(cls, source: Source, number: int, address: str, feed: Feed) -> "SourceState":
        pace, played = paced(source), seekable(source)
        file = FileState(played.position, played.duration, played.paused) if played else None
        facts = steerable(source) is not None, feed.rate(), feed.lost, pace.speed if pace else None
        return cls(number, address, source.info, *facts, file)


@dataclass(frozen=True)
class ModelCard:
    """A model without its parameters."""

    name: str
    recipe: str
    classes: tuple[str, ...]
    ch_names: tuple[str, ...]
    point: OperatingPoint
    verdict: Verdict
    figures: dict[str, Any]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, model: Model, name: str) -> "ModelCard":
        facts = (model.classes, model.ch_names, model.operating_point, model.verdict, model.figures)
        return cls(name, model.recipe.name, *facts, model.notes)


@dataclass(frozen=True)
class HardwareState:
    addresses: tuple[str, ...] = ()
    """Of all outputs, as they were given."""
    longest_movement: float = LONGEST_MOVEMENT
    names: tuple[str, ...] = ()
    """The outputs that may move something."""
    armed: bool = False
    waiting: bool = False
    """For the person to relax, before it may move."""
    objection: str = ""
    """Why arming takes an override."""

    @classmethod
    def of(cls, session: Session | None, addresses: tuple[str, ...], longest: float) -> "HardwareState":
        if session is None:
            return cls(longest_movement=longest)
        board, model = session.board, session.model
        why = objection(model, session.source.info) if model else ""
        return cls(
            addresses, longest, board.hardware, board.hardware_armed, bool(board.awaiting_neutral), why
        )


@dataclass(frozen=True)
class RecordingState:
    path: Path
    seconds: float
    problem: str


@dataclass(frozen=True)
class Status:
    busy: str = ""
    """What the engine is waiting for, if anything."""
    source: SourceState | None = None
    outputs: tuple[tuple[str, str], ...] = ()
    """The name and state of each."""
    hold: Reason | None = "disarmed"
    model: ModelCard | None = None
    decoding: bool = False
    """The model fits the source, and runs."""
    hardware: HardwareState = HardwareState()
    recording: RecordingState | None = None
    calibration: CalibrationState | None = None
    calibration_file: RecordingState | None = None
    calibrations: tuple[Path, ...] = ()
    """Those recorded since the engine started."""
    job: JobState | None = None
    reportable: bool = False
    """The model was trained here, so its recordings are known."""
    report: Path | None = None
    practice: CourseState | None = None


@dataclass(frozen=True)
class Update:
    """One message from the engine to its display."""

    time: float = 0.0
    status: Status = field(default_factory=Status)
    batch: Batch = field(default_factory=Batch)
