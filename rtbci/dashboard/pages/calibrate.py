"""Step 3: cue the person, and record."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QProgressBar

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.pages.schedule_form import ScheduleForm
from rtbci.dashboard.parts import Button, Card, Figure, Menu, Text, clock, column, field, row
from rtbci.dashboard.views.cue import CueView
from rtbci.lab.cued_run import CalibrationState
from rtbci.lab.engine import Engine
from rtbci.lab.schedule import PAUSED
from rtbci.lab.status import Status
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now

_HERE, _OWN_WINDOW = -1, 0
"""Where cues are shown, besides the displays, which count from 1."""


class CalibratePage(Page):
    title = "Calibrate"

    def __init__(self, console: Console, screen: int | None) -> None:
        super().__init__(console)
        self.form = ScheduleForm(console.preferences.protocol)
        places = {"This window": _HERE, "A window of their own": _OWN_WINDOW}
        places |= {f"Display {n}, full screen": n for n in range(1, len(QGuiApplication.screens()) + 1)}
        self.place = Menu(places, screen, lambda _: None)
        if screen and screen not in places.values():
            console.complain(f"There is no display {screen}, so the cues are shown here.")
        self.preview, self.cue_window = CueView(self._drawn), CueView(self._drawn)
        self.cue_window.setParent(self, Qt.WindowType.Window)
        self.cue_window.setWindowTitle("rtbci cues")
        self.cue_window.setCursor(Qt.CursorShape.BlankCursor)
        self._reported: int | None = None
        self.start = Button("Start calibration", self._start, "primary")
        self.pause = Button(
            "Pause", lambda: self.remote.ask(Engine.pause_calibration, self.pause.text() == "Pause")
        )
        self.abort = Button("Abort", lambda: self.remote.ask(Engine.end_calibration))
        self._plan, self._file = Text(role="dim", wrap=True), Text(role="small")
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self._run, self._left = Figure("run"), Figure("to go")
        self._counts = {name: Figure(f"{name} trials") for name in COMMANDS}
        settings = Card(
            "Protocol", self.form, field("Show the cues in", self.place), None, self._plan, self.start, gap=12
        )
        settings.setFixedWidth(330)
        figures = row(
            *((figure, 1) for figure in (self._run, self._left, *self._counts.values())),
            self.pause,
            self.abort,
        )
        progress = Card("Progress", self._bar, figures, tools=(self._file,), gap=10)
        self.setLayout(
            row(settings, (column((Card("What the person sees", (self.preview, 1)), 1), progress), 1))
        )

    @property
    def holds_the_screen(self) -> bool:
        """The person's cues are on this page, so it must not be left."""
        return self.scene.status.calibration is not None and not self.cue_window.isVisible()

    def standing(self) -> Standing:
        status = self.scene.status
        if state := status.calibration:
            return Standing(f"Run {state.step.run} of {state.protocol.runs}", theme.ACCENT)
        done = len(status.calibrations)
        return Standing(f"{done} recorded", theme.GOOD) if done else Standing("Record cued trials")

    def follow(self, before: Status, status: Status) -> None:
        state = status.calibration
        if state and not before.calibration:
            self._reported = None
            self.form.put(state.protocol)
            self._open_cue_window()
        if before.calibration and not state:
            self.cue_window.hide()
            self.console.go("Train")
        if self.holds_the_screen and not self.isVisible():
            self.console.go(self.title)
        for view in (self.cue_window, self.preview):
            view.put(state)

    def refresh(self) -> None:
        status = self.scene.status
        state = status.calibration
        for part in (self.form, self.place):
            part.setEnabled(state is None)
        for button in (self.pause, self.abort):
            button.setEnabled(state is not None)
        self.start.setEnabled(bool(status.source) and state is None)
        self.pause.setText("Resume" if state and state.pausing else "Pause")
        self._show_progress(state)
        try:
            protocol = self.form.protocol()
        except RtbciError as error:
            self._plan.put(str(error), theme.WARNING)
            return
        minutes = (
            protocol.seconds
            / 60
            / (status.source.speed or 1 if status.source and status.source.steerable else 1)
        )
        ready = "" if status.source else " Connect a source first."
        self._plan.put(f"{protocol.n_trials} trials in about {max(1, round(minutes))} min.{ready}")

    def _show_progress(self, state: CalibrationState | None) -> None:
        file = self.scene.status.calibration_file
        waiting = state and state.pausing and state.step.label != PAUSED
        self._file.put(
            "Pausing after this step"
            if waiting
            else f"Recording to {file.path.name}"
            if file
            else "Pause and abort keep what was recorded"
        )
        self._bar.setValue(round(1000 * sum(state.counts.values()) / state.protocol.n_trials) if state else 0)
        self._run.value.put(f"{state.step.run} of {state.protocol.runs}" if state else "–")
        self._left.value.put(clock(state.total_left) if state else "–")
        for name, figure in self._counts.items():
            cued = state and name in state.protocol.classes
            figure.value.put(
                str(state.counts.get(name, 0)) if state and cued else "–", theme.COMMAND_COLOURS[name]
            )

    def _start(self) -> None:
        self.console.clear_error()
        try:
            self.console.preferences.protocol = protocol = self.form.protocol()
        except RtbciError as error:
            self.console.complain(error)
            return
        if path := self.console.new_file("calibration.xdf"):
            self.remote.ask(Engine.calibrate, protocol, path)

    def _open_cue_window(self) -> None:
        screens = QGuiApplication.screens()
        if 0 < self.place.value <= len(screens):
            self.cue_window.setGeometry(screens[self.place.value - 1].geometry())
            self.cue_window.showFullScreen()
        elif self.place.value != _HERE:
            self.cue_window.resize(800, 600)
            self.cue_window.showNormal()

    def _drawn(self, view: CueView, number: int) -> None:
        """Only the view that the person looks at stamps a cue."""
        if number != self._reported and (view is self.cue_window or not self.cue_window.isVisible()):
            self._reported = number
            self.remote.ask(Engine.cue_shown, number, now())
