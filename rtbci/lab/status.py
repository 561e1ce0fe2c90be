"""The engine as a display sees it: small, immutable and fit to send to another process."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rtbci.control.evidence import OperatingPoint
from rtbci.control.gate import LONGEST_MOVEMENT
from rtbci.decoding.model import Model, Verdict
from rtbci.lab.course_drive import CourseState
from rtbci.lab.feed import Batch, Feed
from rtbci.lab.jobs import JobState
from rtbci.lab.people import Person
from rtbci.lab.run import RunState
from rtbci.lab.runs import Outcome
from rtbci.lab.seat import Today
from rtbci.live.session import Session
from rtbci.live.switchboard import objection
from rtbci.signals.commands import Reason
from rtbci.signals.stream import StreamInfo
from rtbci.sources.base import Source
from rtbci.sources.controls import measuring, paced, seekable, steerable
from rtbci.training.describing import model_rows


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
    impedances: dict[str, float] | None = None
    """In kΩ, as last measured. None if the board cannot."""
    measuring: bool = False

    @classmethod
    def of(cls, source: Source, number: int, address: str, feed: Feed) -> "SourceState":
        pace, played = paced(source), seekable(source)
        file = FileState(played.position, played.duration, played.paused) if played else None
        facts = steerable(source) is not None, feed.rate(), feed.lost, pace.speed if pace else None
        board = measuring(source)
        contact = (dict(board.impedances), board.is_measuring) if board else (None, False)
        return cls(number, address, source.info, *facts, file, *contact)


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
    switch: tuple[str, ...]
    origin: tuple[tuple[str, str], ...]
    """Its person, days, recordings and cap, each under a label."""

    @classmethod
    def of(cls, model: Model, name: str) -> "ModelCard":
        facts = (model.classes, model.ch_names, model.operating_point, model.verdict, model.figures)
        return cls(name, model.recipe.name, *facts, model.notes, model.switch, tuple(model_rows(model)))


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
    person: Person | None = None
    source: SourceState | None = None
    outputs: tuple[tuple[str, str], ...] = ()
    """The name and state of each."""
    hold: Reason | None = "disarmed"
    model: ModelCard | None = None
    decoding: bool = False
    """The model fits the source, and runs."""
    misfit: str = ""
    """Why it does not."""
    left_out: tuple[str, ...] = ()
    today: Today = field(default_factory=Today)
    needs_check: bool = False
    """Hardware cannot be armed until the model has been checked in this sitting."""
    hardware: HardwareState = HardwareState()
    recording: RecordingState | None = None
    run: RunState | None = None
    run_file: RecordingState | None = None
    coaching: str = ""
    """How the calibration under way is coming on."""
    outcome: Outcome | None = None
    job: JobState | None = None
    jobs_done: int = 0
    pooling: str = ""
    """What the last order for training would mix, which takes the operator's yes."""
    report: Path | None = None
    course: CourseState | None = None


@dataclass(frozen=True)
class Update:
    """One message from the engine to its display."""

    time: float = 0.0
    status: Status = field(default_factory=Status)
    batch: Batch = field(default_factory=Batch)
