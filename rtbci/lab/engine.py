"""All that the dashboard does, without the dashboard: it has no Qt, and never waits for a display."""

import logging
import math
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from rtbci.control.gate import LONGEST_MOVEMENT
from rtbci.decoding.model import Model
from rtbci.decoding.model_file import load_model
from rtbci.lab.course_drive import CourseDrive
from rtbci.lab.cued_run import CuedRun
from rtbci.lab.feed import Feed
from rtbci.lab.folder import new_file
from rtbci.lab.jobs import Job, Order, make_model, make_report
from rtbci.lab.schedule import Schedule
from rtbci.lab.status import HardwareState, ModelCard, RecordingState, SourceState, Status
from rtbci.live.loop import OUT_OF_DATE
from rtbci.live.recorder import Recorder
from rtbci.live.session import Session
from rtbci.live.switchboard import Policy
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.sources.controls import paced, seekable
from rtbci.sources.opening import open_source

log = logging.getLogger(__name__)

CONSENT_SECONDS = 2.0
"""How old the picture may be on which the operator decided to arm."""
ATTENTION = 1.5
"""Seconds for which the window may fail to answer."""


class Engine:
    """One thread calls its methods and `tick`. Any thread may read `status`, and stop, disarm or attend."""

    def __init__(self, network: bool = False, longest_movement: float = LONGEST_MOVEMENT) -> None:
        self.feed = Feed()
        self.status = Status()
        self.incomplete = False
        """A recording was closed with a part missing."""
        self._network = network
        self._session: Session | None = None
        self._address, self._connections, self._started = "", 0, False
        self._practice: CourseDrive | None = None
        self._model: Model | None = None
        self._recorder: Recorder | None = None
        self._calibration: CuedRun | None = None
        self._job: Job | None = None
        self._trained: Order | None = None
        self._policy = Policy(latch=True, longest_movement=longest_movement)
        self._outputs: tuple[str, ...] = ()
        self._attended_until = math.inf

    def connect(self, address: str, outputs: Sequence[str] = ("lsl",), strict: bool = False) -> None:
        """Replace the source. A model that does not fit it is left idle, or with `strict` is an error."""
        self.disconnect()
        self.status = replace(self.status, busy="Connecting…", source=None, outputs=())
        source = open_source(address)
        with ExitStack() as on_failure:
            on_failure.callback(source.close)
            if file := seekable(source):
                file.stays_open = True
            session = Session(source, self._model if strict else None, outputs, self._network, self._policy)
            on_failure.pop_all()
        session.subscribe(self.feed.hear)
        self._session, self._address, self._practice = session, address, CourseDrive(session)
        self._connections += 1
        self._started, self._outputs = False, tuple(outputs)
        session.board.attended_until = self._attended_until
        if self._model and not strict:
            self._try_model()

    def disconnect(self) -> None:
        """Send the final stop, and only then close the recordings, so that they hold it."""
        if self._session:
            self._session.close()
        self.end_calibration()
        self.end_recording()
        self._session = self._practice = None

    def close(self) -> None:
        self.disconnect()
        self.cancel_job()

    def open_model(self, path: Path) -> None:
        self.status = replace(self.status, busy="Opening the model…")
        self.use_model(load_model(path), path.name)

    def use_model(self, model: Model, name: str) -> None:
        self._model, self._trained = model, None
        self.status = replace(self.status, model=ModelCard.of(model, name), report=None)
        if self._session:
            self._try_model()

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

    def arm_hardware(self, seen: float, override: bool = False) -> None:
        self._ready_to_arm(seen).arm(override, seen=seen)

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
        self._recorder = self._recorder or Recorder(self._connected(), path)

    def end_recording(self) -> None:
        recorder, self._recorder = self._recorder, None
        if recorder:
            recorder.close()
            self._report_closed(recorder, f"Recording saved in {recorder.path}.")

    def calibrate(self, protocol: Schedule, path: Path) -> None:
        if self._calibration is None:
            session = self._connected()
            self.disarm()
            self.steer(None)
            self._calibration = CuedRun(session, protocol, path)

    def cue_shown(self, number: int, time: float) -> None:
        if self._calibration:
            self._calibration.shown(number, time)

    def pause_calibration(self, paused: bool) -> None:
        if self._calibration:
            self._calibration.pausing = paused

    def end_calibration(self) -> None:
        calibration, self._calibration = self._calibration, None
        if calibration:
            calibration.close()
            done = (*self.status.calibrations, calibration.recorder.path)
            self.status = replace(self.status, calibrations=done)
            self._report_closed(calibration.recorder, calibration.summary())

    def train(self, order: Order, folder: Path) -> None:
        self._job = self._job or Job(make_model, order, new_file(folder, "model.rtbci"))

    def write_report(self, folder: Path) -> None:
        if self._trained is None:
            raise RtbciError(
                "The report needs the recordings that a model was trained on. Train it here first."
            )
        self._job = self._job or Job(make_report, self._trained, new_file(folder, "report.html"))

    def cancel_job(self) -> None:
        job, self._job = self._job, None
        if job:
            job.cancel()

    def set_speed(self, speed: float) -> None:
        if source := paced(self._connected().source):
            source.set_speed(speed)

    def pause(self, paused: bool) -> None:
        if file := seekable(self._connected().source):
            file.pause(paused)

    def seek(self, seconds: float) -> None:
        if file := seekable(self._connected().source):
            file.seek(seconds)

    def steer(self, intention: str | None) -> None:
        if self._practice:
            self._practice.steer(intention)

    def restart_course(self) -> None:
        if self._practice:
            self._practice.restart()

    def tick(self) -> None:
        """Move everything on that goes by the clock, and publish a new `status`."""
        session, time = self._session, now()
        if session and not self._started:
            # Not before now, so that a recording asked for with the connection has the very first sample.
            self._started = True
            self.feed.forget_source()
            session.start()
        if session and self._calibration:
            self._calibration.advance(time, silent=self.feed.rate() == 0)
            file = seekable(session.source)
            if self._calibration.finished or (file and file.position >= file.duration):
                self.end_calibration()
        self._follow_job()
        calibration = self._calibration
        source = (
            SourceState.of(session.source, self._connections, self._address, self.feed) if session else None
        )
        self.status = replace(
            self.status,
            busy="",
            source=source,
            outputs=tuple((output.name, output.state) for output in session.outputs) if session else (),
            hold=session.hold if session else "disarmed",
            decoding=bool(session and session.model),
            hardware=HardwareState.of(session, self._outputs, self._policy.longest_movement),
            recording=self._describe_recording(self._recorder),
            calibration=calibration.state(time) if calibration else None,
            calibration_file=self._describe_recording(calibration.recorder if calibration else None),
            job=self._job.state if self._job else None,
            reportable=self._trained is not None,
            practice=self._practice.advance(time) if self._practice and not calibration else None,
        )

    def _connected(self) -> Session:
        if self._session is None:
            raise RtbciError("No source is connected. Choose one under Connect.")
        return self._session

    def _try_model(self) -> None:
        session = self._connected()
        try:
            session.set_model(self._model)
        except RtbciError as error:
            session.set_model(None)
            log.warning("The model cannot run on this source. %s", error)

    def _ready_to_arm(self, seen: float) -> Session:
        if self._calibration:
            raise RtbciError("Not armed: a calibration is running. Finish or abort it first.")
        if seen < now() - CONSENT_SECONDS:
            raise RtbciError(OUT_OF_DATE)
        return self._connected()

    def _follow_job(self) -> None:
        job, self._job = self._job, None
        if job is None or not job.poll():
            self._job = job
            return
        for note in job.notes:
            log.warning("%s", note)
        if job.work is make_report:
            self.status = replace(self.status, report=job.path)
            log.info("Report saved in %s.", job.path)
        else:
            log.info("Model saved in %s.", job.path)
            self.open_model(job.path)
            self._trained = job.order

    def _report_closed(self, recorder: Recorder, summary: str) -> None:
        self.incomplete |= bool(recorder.problem)
        if not recorder.problem:
            log.info("%s", summary)

    def _describe_recording(self, recorder: Recorder | None) -> RecordingState | None:
        if recorder is None:
            return None
        seconds = recorder.n_samples / self._connected().source.info.sfreq
        return RecordingState(recorder.path, seconds, recorder.problem)
