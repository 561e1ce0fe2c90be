"""A calibration under way: cues out, markers and signal into one recording."""

import logging
import math
import uuid
from collections import Counter, deque
from dataclasses import dataclass
from pathlib import Path

from rtbci.lab.schedule import PAUSED, Schedule, Step
from rtbci.live.publishing import MarkerOutlet
from rtbci.live.recorder import Recorder
from rtbci.live.session import Session
from rtbci.signals import lsl
from rtbci.signals.commands import COMMANDS, STOP
from rtbci.signals.stream import Marker
from rtbci.sources.controls import steerable

log = logging.getLogger(__name__)

CUE_STREAM = "rtbci-cues"


@dataclass(frozen=True)
class CalibrationState:
    protocol: Schedule
    number: int
    """Counts the steps, so that a display can say which one it has drawn."""
    step: Step
    step_left: float
    total_left: float
    counts: dict[str, int]
    """The trials of each class that have been cued."""
    pausing: bool


class CuedRun:
    """Has no thread or clock. A step begins only when a display says that it has drawn it."""

    def __init__(self, session: Session, protocol: Schedule, path: Path) -> None:
        self.recorder = Recorder(session, path)
        self.counts = Counter[str]()
        self.pausing = False
        """Hold once the current step is over. A cue is never cut short: its marker says how long it is."""
        self.finished = False
        self._session, self._protocol = session, protocol
        # The source id keeps our own LSL source from recording each cue a second time.
        self._outlet = MarkerOutlet(CUE_STREAM, f"{lsl.OUTPUT_ID}:{uuid.uuid4().hex}")
        self._steps = deque(protocol.steps())
        self._to_come = sum(step.seconds for step in self._steps)
        self._number = 0
        self._end: float | None = None
        self._step = self._next_step()
        self._intend(STOP)

    def state(self, now: float) -> CalibrationState:
        left = self._step.seconds / self._speed if self._end is None else max(0.0, self._end - now)
        total = left + self._to_come / self._speed
        return CalibrationState(
            self._protocol, self._number, self._step, left, total, dict(self.counts), self.pausing
        )

    def shown(self, number: int, time: float) -> None:
        """Step `number` reached the person at `time`."""
        if number != self._number or self._end is not None:
            return
        label, seconds = self._step.label, self._step.seconds / self._speed
        self._end = time + seconds
        marker = Marker(time, label, seconds)
        self._session.mark(marker)
        self._outlet.push(marker)
        self._intend(label if label in COMMANDS else STOP)
        if label in COMMANDS:
            self.counts[label] += 1

    def advance(self, now: float, silent: bool = False) -> None:
        """Move on if the current step is over. While nothing is recorded, no cue is wasted."""
        hold = self.pausing or silent or self.recorder.failing
        over = now >= (math.inf if self._end is None else self._end)
        if not over or (hold and self._step.label == PAUSED):
            return
        if not self._steps:
            self.finished = True
            return
        if silent:
            log.warning("No samples are arriving. The calibration goes on when they do.")
        elif self.recorder.failing:
            log.warning("Nothing can be recorded. The calibration goes on when it can.")
        self._step = self._protocol.step(PAUSED, 0.0, self._step.run) if hold else self._next_step()
        self._number += 1
        self._end = None

    def close(self) -> None:
        """End here, and keep what has been recorded."""
        self._intend(STOP)
        self.recorder.close()

    def summary(self) -> str:
        trials = ", ".join(f"{self.counts[name]} {name}" for name in self._protocol.classes)
        return (
            f"Calibration {'finished' if self.finished else 'ended early'}: {trials} in {self.recorder.path}."
        )

    @property
    def _speed(self) -> float:
        """A simulated person who runs fast gets the cues as much faster."""
        person = steerable(self._session.source)
        return person.speed if person else 1.0

    def _next_step(self) -> Step:
        step = self._steps.popleft()
        self._to_come -= step.seconds
        return step

    def _intend(self, command: str) -> None:
        if person := steerable(self._session.source):
            person.intend(command)
