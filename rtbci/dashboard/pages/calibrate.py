"""Cue the person, and record."""

from dataclasses import replace

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.pages.run_panel import RunPanel
from rtbci.dashboard.pages.schedule_form import ScheduleForm
from rtbci.dashboard.parts import Button, Card, Text, field, row
from rtbci.lab.runs import Runs
from rtbci.lab.status import Status
from rtbci.lab.tasks import TASKS, one_task
from rtbci.signals.errors import RtbciError


class CalibratePage(Page):
    title = "Calibrate"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self.form, self.place = ScheduleForm(console.preferences.schedule), console.stage.menu()
        self.start = Button("Start calibration", self._start, "primary")
        self.resume = Button("Resume", self._resume)
        self.best = Button("", self._use_best)
        self.plan, self.ranking = Text(role="dim", wrap=True), Text(role="small", wrap=True)
        self.run = RunPanel(console)
        settings = Card(
            "Calibration",
            self.form,
            field("Show the cues in", self.place),
            None,
            self.ranking,
            self.best,
            self.plan,
            row((self.start, 1), self.resume, gap=8),
        )
        settings.setFixedWidth(340)
        self.setLayout(row(settings, (self.run, 1)))

    def standing(self) -> Standing:
        run = self.scene.status.run
        if run and run.schedule and run.kind in ("calibration", "tasks"):
            return Standing(f"Run {run.step.run} of {run.schedule.runs}", theme.ACCENT)
        if self.console.shelf.unfinished():
            return Standing("One to resume", theme.WARNING)
        done = sum(entry.kind == "calibration" and entry.trainable for entry in self.console.shelf.entries)
        return Standing(f"{done} recorded", theme.GOOD) if done else Standing("Record cued trials")

    def follow(self, before: Status, status: Status) -> None:
        run, outcome = status.run, status.outcome
        if run and run.schedule and run.kind in ("calibration", "tasks"):
            if not before.run:
                self.form.put(run.schedule)
            if self.console.stage.holds_the_screen and not self.isVisible():
                self.console.go(self.title)
        if (
            outcome
            and outcome != before.outcome
            and outcome.note.kind == "calibration"
            and outcome.note.finished
        ):
            self.console.go("Train")

    def animate(self) -> None:
        self.run.traces.animate()

    def refresh(self) -> None:
        status, unfinished = self.scene.status, self.console.shelf.unfinished()
        for part in (self.form, self.place):
            part.setEnabled(status.run is None)
        for button in (self.start, self.resume):
            button.setEnabled(bool(status.source and status.person) and status.run is None)
        self.resume.setVisible(unfinished is not None)
        self.resume.setText(f"Resume ({unfinished.left} left)" if unfinished else "")
        best, outcome = self._best_task(), status.outcome
        ranking = status.job is not None and outcome is not None and outcome.note.kind == "tasks"
        self.ranking.put(
            outcome.note.summary if best and outcome else "Ranking the tasks…" if ranking else ""
        )
        self.best.setVisible(bool(best))
        self.best.setText(f"Set up a calibration of {TASKS[best].title.lower()}" if best else "")
        self.run.refresh()
        try:
            schedule = self.form.schedule()
        except RtbciError as error:
            self.plan.put(str(error), theme.WARNING)
            return
        speed = status.source.speed or 1 if status.source and status.source.steerable else 1
        lacks = " Connect a source first." * (not status.source) or " Choose a person first." * (
            not status.person
        )
        self.plan.put(
            f"{schedule.n_trials} trials in about {max(1, round(schedule.seconds / 60 / speed))} min.{lacks}"
        )

    def _best_task(self) -> str:
        outcome = self.scene.status.outcome
        return next(iter(outcome.note.ranking), "") if outcome and not self.scene.status.run else ""

    def _use_best(self) -> None:
        if (outcome := self.scene.status.outcome) and outcome.note.schedule and (best := self._best_task()):
            self.form.put(replace(outcome.note.schedule, **one_task(best), runs=3, trials=12))

    def _start(self) -> None:
        try:
            self.console.preferences.schedule = schedule = self.form.schedule()
        except RtbciError as error:
            self.console.complain(error)
        else:
            self.console.make("tasks.xdf" if schedule.tasks else "calibration.xdf", Runs.calibrate, schedule)

    def _resume(self) -> None:
        if entry := self.console.shelf.unfinished():
            self.console.make(f"{entry.kind}.xdf", Runs.resume, entry.path)
