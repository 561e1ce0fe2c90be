"""Starting each kind of run, and what follows from it when it ends."""

import logging
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from rtbci.decoding.model import Model, Verdict
from rtbci.lab import works
from rtbci.lab.coach import Coach
from rtbci.lab.cued_run import CuedRun
from rtbci.lab.history import cued_so_far, forward_task
from rtbci.lab.order_run import OrderRun
from rtbci.lab.run import Run
from rtbci.lab.run_note import Kind, RunNote, read_note, write_note
from rtbci.lab.schedule import ORDERS, READY, Schedule, Step
from rtbci.lab.seat import Seat, Today
from rtbci.lab.tasks import TASKS
from rtbci.lab.workshop import Workshop
from rtbci.live.session import Session
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.sources.controls import seekable

log = logging.getLogger(__name__)

_REST = (Step.of(READY, 3.0), Step.of(STOP, 20.0))
_CHECK = Schedule(runs=1, trials=12, fixation=0.0, cue=4.5, pause=0.7)
"""Twelve trials leave the ten that a verdict needs, and enough rest to count false commands."""


@dataclass(frozen=True)
class Outcome:
    """The last run that ended."""

    number: int
    path: Path
    note: RunNote


class Runs:
    """`begin` disarms and gives the session. `ended` is told of each run that was closed."""

    def __init__(
        self, seat: Seat, workshop: Workshop, begin: Callable[[], Session], ended: Callable[[Run], None]
    ) -> None:
        self.current: Run | None = None
        self.outcome: Outcome | None = None
        self.coach: Coach | None = None
        self.asks = True
        """An operator is there to say whether a run should go on with dead electrodes."""
        self._seat, self._workshop, self._begin, self._ended = seat, workshop, begin, ended
        self._count = 0
        self._parts: list[Path] = []

    def calibrate(self, schedule: Schedule, path: Path) -> None:
        self._start_calibration(RunNote("tasks" if schedule.tasks else "calibration", schedule), [], path)

    def resume(self, earlier: Path, path: Path, schedule: Schedule | None = None) -> None:
        """Record what an unfinished calibration lacks. `schedule` is for one that has no note of its own."""
        found = read_note(earlier)
        note = found or RunNote("calibration", schedule)
        done = dict(Counter(note.before) + Counter(cued_so_far(earlier, found)))
        if not note.calibrates or not note.schedule or not note.schedule.left_after(done):
            raise RtbciError(f"{earlier.name} is no unfinished calibration, so there is nothing to resume.")
        known = [*(self._seat.person.files() if self._seat.person else []), *earlier.parent.iterdir()]
        parts = [*dict.fromkeys(file for file in known if file.name in note.earlier), earlier]
        resumed = RunNote(note.kind, note.schedule, earlier=(*note.earlier, earlier.name), before=done)
        self._start_calibration(resumed, parts, path)

    def check(self, path: Path) -> None:
        model = self._seat.needed_model()
        used = (*model.switch, STOP) if model.switch else model.classes
        self._start_cued("check", replace(_CHECK, classes=used, forward=self._forward(model)), path)

    def rest(self, path: Path) -> None:
        self._seat.needed_model()
        self._start(
            lambda session, *marks: CuedRun(session, RunNote("rest"), list(_REST), path, *marks), True
        )

    def practise(self, path: Path, count: int = ORDERS) -> None:
        """About `count` movements. Under scanning the skill is to answer an offer, so they are orders."""
        model = self._seat.needed_model()
        if model.switch:
            self._start_orders("practice", path, count)
            return
        trials = math.ceil(count / sum(name != STOP for name in model.classes))
        schedule = Schedule(model.classes, self._forward(model), 1, trials, 1.0, 5.0, 2.0, feedback=True)
        self._start_cued("practice", schedule, path)

    def test(self, path: Path, count: int = ORDERS) -> None:
        self._start_orders("test", path, count)

    def shown(self, number: int, time: float) -> None:
        if self.current:
            self.current.shown(number, time)

    def pause(self, paused: bool) -> None:
        if self.current:
            self.current.pausing = paused

    def end(self) -> None:
        run, coach, self.current, self.coach = self.current, self.coach, None, None
        if coach:
            coach.close()
        if run:
            run.close()
            self._count += 1
            self.outcome = Outcome(self._count, run.recorder.path, run.note)
            self._ended(run)
            if run.finished:
                self._judge(self.outcome)

    def follow_model(self) -> None:
        """A score must be of one model. Until its first trial, a run can still go on with another."""
        run = self.current
        if run and not run.note.calibrates and (run.counts or self._seat.model is None):
            self.end()

    def advance(self, session: Session, time: float, silent: bool) -> None:
        run, seat = self.current, self._seat
        if run is None:
            return
        unused = set(seat.left_out)
        if not run.note.calibrates and seat.model:
            unused = set(session.source.info.ch_names) - set(seat.model.ch_names)
        run.advance(time, silent, unused)
        if self.coach and isinstance(run, CuedRun):
            self.coach.advance(run.step.run, seat.left_out)
            # A new model empties the decoder's window, which must not cost a trial.
            fed_back = run.note.schedule and run.note.schedule.feedback and not run.step.is_cue
            if fed_back and session.model is not self.coach.model:
                session.set_model(self.coach.model)
        file = seekable(session.source)
        if run.finished or (file and file.position >= file.duration):
            self.end()

    def _forward(self, model: Model) -> str:
        return forward_task(self._seat.person, model)

    def _start_calibration(self, note: RunNote, earlier: list[Path], path: Path) -> None:
        assert note.schedule
        steps = note.schedule.steps(done=note.before)
        self._start(lambda session, *marks: CuedRun(session, note, steps, path, *marks), False)
        self._parts = [*earlier, path]
        # With under four runs, the learning curve could say nothing before the end.
        if note.kind == "calibration" and (note.schedule.feedback or note.schedule.runs > 3):
            self.coach = Coach(self._parts, steps[0].run)

    def _start_cued(self, kind: Kind, schedule: Schedule, path: Path) -> None:
        note = RunNote(kind, schedule)
        self._start(lambda session, *marks: CuedRun(session, note, schedule.steps(), path, *marks), True)

    def _start_orders(self, kind: Kind, path: Path, count: int) -> None:
        model = self._seat.needed_model()
        plan = RunNote(kind), model, count, self._forward(model), path
        self._start(lambda session, *marks: OrderRun(session, *plan, *marks), True)

    def _start(self, make: Callable[..., Run], decoded: bool) -> None:
        if self.current:
            raise RtbciError("A run is under way. Finish or end it first.")
        session, seat = self._begin(), self._seat
        if decoded and session.model is None:
            raise RtbciError("The model cannot run on this source. Train or open one that fits it.")
        self.current = make(session, seat.person.code if seat.person else "", seat.sitting)
        self.current.asks = self.asks

    def _judge(self, outcome: Outcome) -> None:
        seat, path, schedule = self._seat, outcome.path, outcome.note.schedule
        start, model, sitting = self._workshop.start, seat.identity, seat.sitting

        def conclude(note: RunNote, today: Today | None = None) -> None:
            """A finding holds for the model and sitting that it was made in."""
            if today and (seat.identity, seat.sitting) == (model, sitting):
                seat.learn(today)
            if self.outcome is outcome:
                self.outcome = replace(outcome, note=note)
            log.info("%s", note.summary)
            write_note(path, note)

        def checked(found: tuple[Verdict, float | None]) -> None:
            verdict, accuracy = found
            note = replace(outcome.note, level=verdict.level, accuracy=accuracy, summary=verdict.summary)
            conclude(replace(note, model=model), Today(True, verdict, path))

        def rested(failure: str) -> None:
            summary = f"The rest did not pass: {failure}" if failure else "The model stayed stopped at rest"
            note = replace(outcome.note, summary=summary.rstrip(".") + ".")
            conclude(note, replace(seat.today, known=not failure, failure=failure))

        def ranked(ranking: dict[str, float]) -> None:
            ranks = listing(f"{TASKS[task].title.lower()} {value:.0%}" for task, value in ranking.items())
            summary = f"Balanced accuracy against rest, where chance is 50%: {ranks}."
            conclude(replace(outcome.note, ranking=ranking, summary=summary))

        if schedule and schedule.tasks:
            work = partial(works.rank_tasks, self._parts, schedule.tasks, seat.left_out)
            start("Ranking the tasks", work, ranked)
        elif outcome.note.kind == "check" and seat.model:
            start("Judging today's check", partial(works.judge_today, seat.model, path), checked)
        elif outcome.note.kind == "rest" and seat.model:
            start("Judging the rest", partial(works.judge_rest, seat.model, path), rested)
