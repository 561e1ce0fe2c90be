"""All that the dashboard does, without the dashboard: it has no Qt, and never waits for a display."""

import logging
import math
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from rtbci.control.gate import LONGEST_MOVEMENT
from rtbci.decoding.model import Model
from rtbci.lab.course_drive import CourseDrive
from rtbci.lab.feed import Feed
from rtbci.lab.people import Person
from rtbci.lab.run import Run
from rtbci.lab.runs import Runs
from rtbci.lab.seat import Seat
from rtbci.lab.source_controls import SourceControls
from rtbci.lab.status import HardwareState, ModelCard, RecordingState, SourceState, Status
from rtbci.lab.workshop import Workshop
from rtbci.live.loop import OUT_OF_DATE
from rtbci.live.recorder import Recorder
from rtbci.live.session import Session
from rtbci.live.switchboard import Policy
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.sources.controls import seekable, steerable
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)

CONSENT_SECONDS = 2.0
"""How old the picture may be on which the operator decided to arm."""
ATTENTION = 1.5
"""Seconds for which the window may fail to answer."""
UNCHECKED = "The model is from another sitting. Check it today, or at least with 20 s of rest."
_LATE = 0.75
"""Seconds beyond an amplifier's longest normal silence, after which a cue is taken back."""


class Engine:
    """Holds the connection and its arming. The rest is done by its `parts`, which a display may ask too.

    One thread calls its methods and `tick`. Any thread may read `status`, and stop, disarm or attend.
    """

    def __init__(self, network: bool = False, longest_movement: float = LONGEST_MOVEMENT) -> None:
        self.feed = Feed()
        self.status = Status()
        self.incomplete = False
        """A recording was closed with a part missing."""
        self.seat = Seat(self._run_model)
        self.workshop = Workshop(self.seat)
        self.runs = Runs(self.seat, self.workshop, self._begin_run, self._end_run)
        self.parts = (
            self,
            self.seat,
            self.workshop,
            self.runs,
            SourceControls(lambda: self._connected().source),
        )
        self._network = network
        self._session: Session | None = None
        self._address, self._connections, self._started = "", 0, False
        self._course: CourseDrive | None = None
        self._card: ModelCard | None = None
        self._misfit = ""
        self._recorder: Recorder | None = None
        self._policy = Policy(latch=True, longest_movement=longest_movement)
        self._outputs: tuple[str, ...] = ()
        self._attended_until = math.inf

    def choose_person(self, person: Person | None) -> None:
        """Disarm, end all that was the other person's, and open this one's newest model."""
        self.disarm()
        self.runs.end()
        self.end_recording()
        self.workshop.cancel()
        self.runs.outcome = self.workshop.report = None
        self.seat.take(person)
        if self._course:
            self._course.forget()
        # Loose files may be anybody's.
        if person and person.code and (path := person.newest_model()):
            self.seat.open_model(path)

    def use_model(self, model: Model, name: str, known: bool = False) -> None:
        self.seat.use_model(model, name, known)

    def connect(self, address: str, outputs: Sequence[str] = ("lsl",), strict: bool = False) -> None:
        """Replace the source. A model that does not fit it is left idle, or with `strict` is an error."""
        self.disconnect()
        self.status = replace(self.status, busy="Connecting…", source=None, outputs=())
        source = open_source(address, self.seat.model.ch_names if self.seat.model else ())
        with ExitStack() as on_failure:
            on_failure.callback(source.close)
            if file := seekable(source):
                file.stays_open = True
            session = Session(
                source, self.seat.model if strict else None, outputs, self._network, self._policy
            )
            on_failure.pop_all()
        session.subscribe(self.feed.hear)
        self.seat.follow((address, source.info.origin))
        self._session, self._address, self._course = session, address, CourseDrive(session)
        self._connections += 1
        self._started, self._outputs = False, tuple(outputs)
        session.board.attended_until = self._attended_until
        if self.seat.model and not strict:
            self._run_model()

    def disconnect(self) -> None:
        """Send the final stop, and only then close the recordings, so that they hold it."""
        if self._session:
            self._session.close()
        self.runs.end()
        self.end_recording()
        self._session = self._course = None
        self._misfit = ""

    def close(self) -> None:
        self.disconnect()
        self.workshop.cancel()

    def set_outputs(self, outputs: Sequence[str]) -> None:
        """Send to these instead. This disarms hardware."""
        if self._session:
            self._outputs = ()
            self._session.set_outputs(outputs)
            self._outputs = tuple(outputs)

    def set_longest_movement(self, seconds: float) -> None:
        self._policy = replace(self._policy, longest_movement=seconds)
        if self._session:
            self._session.set_policy(self._policy)

    def arm(self, seen: float) -> None:
        """Arm the practice course. `seen` is the time of the update that the operator was looking at."""
        self._ready_to_arm(seen).arm(hardware=False, seen=seen)

    def arm_hardware(self, seen: float, override: bool = False, unchecked: bool = False) -> None:
        """`unchecked` lets a model from another sitting pass, which the window never asks for."""
        session = self._ready_to_arm(seen)
        self.seat.follow(None)
        if session.board.hardware and self._needs_check and not unchecked:
            raise RtbciError(f"Hardware is not armed. {UNCHECKED}")
        session.arm(override, seen=seen)

    def attend(self, seconds: float = ATTENTION) -> None:
        """The window answers. Hardware is disarmed unless it does so again within `seconds`."""
        self._attended_until = now() + seconds
        if session := self._session:
            session.board.attended_until = self._attended_until

    def disarm(self) -> None:
        if session := self._session:
            session.disarm()

    def disarm_hardware(self) -> None:
        if session := self._session:
            session.disarm_hardware()

    def emergency_stop(self) -> None:
        if session := self._session:
            session.emergency_stop()

    def record(self, path: Path) -> None:
        """The person may be driving, so the decoder goes on as it is."""
        if self._recorder is None:
            code = self.seat.person.code if self.seat.person else ""
            self._recorder = Recorder(
                self._connected(), path, code, self.seat.sitting, afresh=not self._started
            )

    def end_recording(self) -> None:
        recorder, self._recorder = self._recorder, None
        if recorder:
            recorder.close()
            self._report_closed(recorder, f"Recording saved in {recorder.path}.")

    def steer(self, intention: str | None) -> None:
        if self._course:
            self._course.steer(intention)

    def restart_course(self) -> None:
        if self._course:
            self._course.restart()

    def tick(self) -> None:
        """Move everything on that goes by the clock, and publish a new `status`."""
        session, seat, time = self._session, self.seat, now()
        if session and not self._started:
            # Not before now, so that a recording asked for with the connection has the very first sample.
            self._started = True
            self.feed.forget_source()
            session.start()
        if session:
            # A source that reconnects by itself may have found another amplifier.
            if (amplifier := (self._address, session.source.info.origin)) != seat.amplifier:
                seat.follow(amplifier)
            self.runs.advance(session, time, self._silent(session))
        self.workshop.advance()
        run, coach = self.runs.current, self.runs.coach
        source = (
            SourceState.of(session.source, self._connections, self._address, self.feed) if session else None
        )
        self.status = Status(
            person=seat.person,
            source=source,
            outputs=tuple((output.name, output.state) for output in session.outputs) if session else (),
            hold=session.hold if session else "disarmed",
            model=self._card,
            decoding=bool(session and session.model),
            misfit=seat.refusal or self._misfit,
            left_out=seat.left_out,
            today=seat.today,
            needs_check=self._needs_check,
            hardware=HardwareState.of(session, self._outputs, self._policy.longest_movement),
            recording=self._describe_recording(self._recorder),
            run=run.state(time) if run else None,
            run_file=self._describe_recording(run.recorder if run else None),
            coaching=coach.words if coach else "",
            outcome=self.runs.outcome,
            job=self.workshop.state,
            jobs_done=self.workshop.done,
            pooling=self.workshop.pooling,
            report=self.workshop.report,
            course=self._course.advance(time) if self._course and not run else None,
        )

    @property
    def _needs_check(self) -> bool:
        """A recording that is only played cannot be asked to rest. Arming on it takes an override anyway."""
        source = self._session and self._session.source
        played = source and source.info.replayed and not steerable(source)
        return bool(self.seat.model and not self.seat.today.known and not played)

    def _connected(self) -> Session:
        if self._session is None:
            raise RtbciError("No source is connected. Choose one under Connect.")
        return self._session

    def _silent(self, session: Session) -> bool:
        source = session.source
        late = not source.waits and self.feed.silence() > source.info.burst + _LATE
        return late or self.feed.rate() == 0

    def _run_model(self) -> None:
        seat, self._misfit = self.seat, ""
        shown = seat.model or seat.trained
        self._card = ModelCard.of(shown, seat.name) if shown else None
        self.runs.follow_model()
        if session := self._session:
            try:
                session.set_model(seat.model)
            except RtbciError as error:
                session.set_model(None)
                self._misfit = f"The model cannot run on this source. {error}"

    def _begin_run(self) -> Session:
        session = self._connected()
        self.disarm()
        self.seat.follow(None)
        if self._course:
            self._course.release()
        return session

    def _end_run(self, run: Run) -> None:
        self._report_closed(run.recorder, run.summary())
        if self._session and self._session.model is not self.seat.model:
            self._run_model()

    def _ready_to_arm(self, seen: float) -> Session:
        if self.runs.current:
            raise RtbciError("Not armed: a run is under way. Finish or end it first.")
        if seen < now() - CONSENT_SECONDS:
            raise RtbciError(OUT_OF_DATE)
        return self._connected()

    def _report_closed(self, recorder: Recorder, summary: str) -> None:
        self.incomplete |= bool(recorder.problem)
        if not recorder.problem:
            log.info("%s", summary)

    def _describe_recording(self, recorder: Recorder | None) -> RecordingState | None:
        if recorder is None:
            return None
        seconds = recorder.n_samples / self._connected().source.info.sfreq
        return RecordingState(recorder.path, seconds, recorder.problem)
