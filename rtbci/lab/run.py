"""What every run with a person has: a recording with its note, markers, and a state for the display."""

import logging
import uuid
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from rtbci.lab.run_note import TITLES, Kind, RunNote, RunScore, write_note
from rtbci.lab.schedule import Schedule, Step
from rtbci.lab.tasks import intention_for
from rtbci.lab.watch import SignalWatch
from rtbci.live.events import Issued, LoopEvent, Samples
from rtbci.live.publishing import MarkerOutlet
from rtbci.live.recorder import Recorder
from rtbci.live.session import Session
from rtbci.signals import lsl
from rtbci.signals.commands import STOP, Decision
from rtbci.signals.errors import RtbciError, listing
from rtbci.sources.controls import steerable

log = logging.getLogger(__name__)

CUE_STREAM = "rtbci-cues"
NO_SAMPLES = "No samples are arriving. The run goes on when they do."
NO_DISK = "Nothing can be recorded. The run goes on when it can."


@dataclass(frozen=True)
class Feedback:
    level: float
    """From 0 to 1, how near the person is to what is asked."""
    command: str
    offer: str | None = None


@dataclass(frozen=True)
class RunState:
    kind: Kind
    schedule: Schedule | None
    number: int
    """Counts the steps, so that a display can say which one it has drawn."""
    step: Step
    step_left: float
    total_left: float
    share: float
    """Of the whole that is done."""
    counts: dict[str, int]
    """The trials of each class so far."""
    pausing: bool
    held: str = ""
    """Why it waits, where that is not the operator's wish."""
    missing: float = 0.0
    feedback: Feedback | None = None
    score: RunScore | None = None


class Run:
    """Nothing is armed during a run: feedback and scores come from the decoder's own decisions."""

    def __init__(
        self, session: Session, note: RunNote, path: Path, person: str = "", sitting: str = ""
    ) -> None:
        self.recorder = Recorder(session, path, person=person, sitting=sitting)
        self.note = replace(
            note, simulated=session.source.info.simulated, replayed=session.source.info.replayed
        )
        self.counts = Counter[str]()
        self.score: RunScore | None = None
        self.pausing = False
        """Hold once the current step is over."""
        self.finished = False
        self.asks = False
        """Hold if it starts on dead electrodes. Otherwise that only brings a warning."""
        self._session, self._watch = session, SignalWatch()
        self._latest: Decision | None = None
        self._question = self._obstacle = ""
        # The source id keeps our own LSL source from recording each cue a second time.
        self._outlet = MarkerOutlet(CUE_STREAM, f"{lsl.OUTPUT_ID}:{uuid.uuid4().hex}")
        self._unsubscribe = session.subscribe(self._hear)
        self._intend(STOP)
        self._save_note()

    def state(self, now: float) -> RunState:
        raise NotImplementedError

    def shown(self, number: int, time: float) -> None:
        """Step `number` reached the person at `time`."""

    def advance(self, now: float, silent: bool = False, ignored: Collection[str] = ()) -> None:
        """`ignored` are the electrodes that do not matter."""
        if dead := self._watch.look(ignored):
            if self.asks:
                self.pausing = True
                self._question = (
                    f"No EEG from some electrodes ({dead}). Mend them or leave them out, and resume."
                )
            else:
                log.warning("No EEG from some electrodes (%s). A model cannot use them.", dead)
        obstacle = NO_SAMPLES if silent else NO_DISK if self.recorder.failing else ""
        if obstacle and obstacle != self._obstacle:
            log.warning("%s", obstacle)
        self._obstacle = obstacle
        self._question = self._question if self.pausing else ""

    def close(self) -> None:
        """End here, and keep what has been recorded."""
        self._outlet.close()
        self._unsubscribe()
        self._intend(STOP)
        self.recorder.close()
        self.note = replace(self.note, counts=dict(+self.counts), finished=self.finished, score=self.score)
        self._save_note()

    def summary(self) -> str:
        note = self.note
        names = note.schedule.cues if note.schedule else sorted(self.counts)
        outcome = self.score or listing(f"{self.counts[name]} {name}" for name in names)
        ending = "finished" if self.finished else "ended early"
        said = f": {outcome}" * (note.kind != "rest")
        return f"{TITLES[note.kind]} {ending}{said}. Saved in {self.recorder.path}."

    @property
    def _speed(self) -> float:
        """A simulated person who runs fast gets the cues as much faster."""
        person = steerable(self._session.source)
        return person.speed if person else 1.0

    def _feedback(self, wanted: str) -> Feedback | None:
        decision, model = self._latest, self._session.model
        if decision is None or model is None:
            return None
        level = (decision.evidence or {}).get(decision.offer or wanted, 0.0)
        if wanted != STOP and not model.switch:
            level = 1.0 if decision.command == wanted else min(1.0, level / model.operating_point.enter)
        return Feedback(level, decision.command, decision.offer)

    def _decided(self, decision: Decision, time: float) -> None:
        """Called on the decoder's thread."""

    def _hear(self, event: LoopEvent) -> None:
        if isinstance(event, Samples):
            self._watch.hear(event.chunk)
        elif isinstance(event, Issued) and event.decision:
            self._latest = event.decision
            self._decided(event.decision, event.command.time)

    def _intend(self, label: str) -> None:
        if person := steerable(self._session.source):
            person.intend(intention_for(label))

    def _save_note(self) -> None:
        try:
            write_note(self.recorder.path, self.note)
        except RtbciError as error:
            log.warning("%s The recording is whole without it.", error)
