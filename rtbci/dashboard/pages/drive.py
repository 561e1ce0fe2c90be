"""Drive."""

from statistics import median

from PySide6.QtWidgets import QStackedWidget

from rtbci.dashboard import theme
from rtbci.dashboard.console import Console
from rtbci.dashboard.pages.base import Page, Standing
from rtbci.dashboard.pages.hardware_card import HardwareCard
from rtbci.dashboard.parts import Button, Card, Text, Tick, clock, column, row
from rtbci.dashboard.views.command import CommandView
from rtbci.dashboard.views.course import CourseView
from rtbci.dashboard.views.evidence import EvidenceView
from rtbci.dashboard.views.offer import OfferView
from rtbci.dashboard.views.plots import PowerPlot, site_key
from rtbci.dashboard.views.timeline import TimelineView
from rtbci.dashboard.views.traces import TracesView
from rtbci.lab.engine import Engine
from rtbci.signals.errors import listing

_MOTOR = ("C3", "Cz", "C4")
_HOLDS = {"emergency_stop": "Emergency stop", "fault": "Fault"}


def _three_channels(names: tuple[str, ...]) -> list[int]:
    return [names.index(name) for name in _MOTOR if name in names] or list(range(min(3, len(names))))


class DrivePage(Page):
    title = "Drive"

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        scene = self.scene
        self._command, self._evidence, self._course = (
            CommandView(scene),
            EvidenceView(scene),
            CourseView(scene),
        )
        self._timeline, self._power = TimelineView(scene), PowerPlot(scene)
        self._traces = TracesView(scene, _three_channels, plain=True)
        self._offer = OfferView(scene)
        self.age, self.processing = Text(role="small"), Text(role="small")
        self.without = Button("", console.leave_out_dead)
        self.own_window = Button("Person's window", self._toggle_window, "small")
        self.sound = Tick("Sound", checked=console.stage.sound)
        self.sound.toggled.connect(console.stage.set_sound)
        self.hardware = HardwareCard(console)
        self.score, self._who = Text(role="strong"), Text(role="small")
        self.autopilot = Button(
            "Give back the steering", lambda: self.remote.ask(Engine.steer, None), "small"
        )
        self.restart = Button("Restart", lambda: self.remote.ask(Engine.restart_course), "small")
        self._direct = Card("Evidence", (self._evidence, 1), gap=4)
        self._scan = Card("On offer", (self._offer, 1), tools=(self.sound,), gap=4)
        self._scheme = QStackedWidget()
        self._scheme.addWidget(self._direct)
        self._scheme.addWidget(self._scan)
        self.without.hide()
        left = column((self._command, 5), self.without, (self._scheme, 4), self.hardware, gap=8)
        course = Card(
            "Practice course",
            (self._course, 1),
            self._who,
            tools=(self.score, self.autopilot, self.restart, self.own_window),
            gap=6,
        )
        signals = row(
            (Card("EEG", (self._traces, 1), gap=6), 1),
            (Card("Band power", (self._power, 1), unit="8–30 Hz, dB", tools=site_key(), gap=6), 1),
        )
        right = column(
            (course, 13),
            (Card("Timeline", (self._timeline, 1), tools=(self.age, self.processing), gap=6), 4),
            (signals, 6),
            gap=8,
        )
        self.setLayout(row((left, 3), (right, 8)))

    def standing(self) -> Standing:
        hold = self.scene.status.hold
        if hold in _HOLDS:
            return Standing(_HOLDS[hold], theme.DANGER)
        if self.scene.status.hardware.armed:
            return Standing("Hardware armed", theme.WARNING)
        return Standing("Disarmed") if hold else Standing("Practice armed", theme.GOOD)

    def animate(self) -> None:
        for view in (self._command, self._evidence, self._offer, self._course, self._traces, self._timeline):
            view.animate()

    def refresh(self) -> None:
        scene, status = self.scene, self.scene.status
        self._power.refresh()
        late = bool(scene.age and status.source and scene.age > status.source.info.burst)
        self.age.put(f"data age {_duration(scene.age)}  ·", theme.WARNING if late else "")
        processing = median(scene.processing) if scene.processing and status.decoding else None
        self.processing.put(f"processing {_duration(processing)}")
        self._scheme.setCurrentWidget(self._scan if status.model and status.model.switch else self._direct)
        stopped = status.model and scene.latest and scene.latest.decision and scene.detail
        dead = [name for name in scene.dead if stopped and status.model and name in status.model.ch_names]
        self.without.setVisible(bool(dead))
        self.without.setText(f"Go on without {listing(dead, 3)}")
        self.hardware.refresh()
        self._show_practice()

    def _toggle_window(self) -> None:
        stage = self.console.stage
        stage.window.hide() if stage.window.isVisible() else stage.open()

    def _show_practice(self) -> None:
        practice = self.scene.status.course
        self.autopilot.setVisible(bool(practice and practice.by_keys))
        self.restart.setEnabled(practice is not None)
        if practice is None:
            self.score.put("")
            self._who.put("This chair moves no hardware.")
            return
        chair = practice.chair
        best = f"  ·  best {clock(practice.best)}" if practice.best else ""
        self.score.put(
            f"{clock(chair.seconds)}  ·  {chair.collisions} collision{'s' * (chair.collisions != 1)}{best}  "
        )
        status = self.scene.status
        who = "simulated" if status.source and status.source.info.simulated else "recorded"
        if practice.intention is None:
            self._who.put("Arm practice, and drive to the goal. That moves no hardware.")
        elif not practice.by_keys:
            self._who.put(f"The {who} person steers through the EEG alone. ← ↑ → ↓ tell them what to want.")
        elif status.model and status.model.switch and practice.intention != "stop":
            self._who.put(f"The {who} person wants {practice.intention}, and answers its offer. ↓ relaxes.")
        else:
            self._who.put(
                f"The {who} person means {practice.intention}. That takes seconds to act. ↓ relaxes."
            )


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return "–"
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"
