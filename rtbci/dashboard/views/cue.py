"""What the person sees: cues, feedback, and while driving the movement on offer."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent

from rtbci.dashboard import theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen
from rtbci.dashboard.views.command import explain
from rtbci.lab.run import RunState
from rtbci.lab.schedule import BREAK, FIXATION, PAUSE, READY
from rtbci.lab.tasks import TASKS
from rtbci.signals.commands import MOVEMENTS, STOP

_SCREEN, _INK, _TRACK = "#05070a", "#dfe5ee", "#1a212c"


class CueView(Canvas):
    """Every cue is central and of one colour, so that neither a glance nor a hue tells the classes apart.

    Feedback is a ring that closes around it, the same for every class. `drawn` hears the number of a step
    as soon as it has been painted.
    """

    def __init__(self, scene: Scene, drawn: Callable[["CueView", int], None]) -> None:
        super().__init__(150)
        self._scene, self._drawn = scene, drawn
        self._number: int | None = None

    def follow(self) -> None:
        if not self.isVisible():
            return
        scene, run = self._scene, self._scene.status.run
        if run is None:
            self._number = None
            self.update_if_new(self.isWindow() and (explain(scene)[:3], scene.offer, scene.offer_level))
            return
        if run.number != self._number:
            self._number = run.number
            self.repaint()
        self.update_if_new((_countdown(run), run.feedback))
        self._drawn(self, run.number)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isWindow():
            self.close()

    def draw(self, pen: Pen, area: QRectF) -> None:
        pen.box(area, _SCREEN, 0 if self.isWindow() else 6)
        unit = min(area.height(), area.width() * 0.7) / 100
        if run := self._scene.status.run:
            _draw_step(pen, area, unit, run)
        elif self.isWindow():
            self._draw_driving(pen, area, unit)
        else:
            _draw_signs(pen, area)

    def _draw_driving(self, pen: Pen, area: QRectF, unit: float) -> None:
        scene = self._scene
        command, _, headline, _ = explain(scene)
        if scene.offer:
            draw_offer(pen, area.center(), 1.25 * unit, scene.offer, scene.offer_level, command != STOP)
            return
        pen.glyph(command, area.center(), 20 * unit, theme.FAINT if command == STOP else theme.GOOD)
        resting = scene.command[1] in ("decoded", "uncertain")
        _caption(pen, area.center(), unit, 28, command.title() if resting else headline)


def draw_offer(pen: Pen, centre: QPointF, unit: float, offer: str, level: float, taken: bool) -> None:
    """Only the sign changes, always in one place: nothing flashes or moves across the screen."""
    colour = theme.GOOD if taken else _INK
    pen.ring(centre, 24 * unit, level, _TRACK, theme.GOOD if taken else theme.ACCENT, 2 * unit)
    pen.glyph(offer, centre, 15 * unit, colour)
    words = QRectF(centre.x() - 50 * unit, centre.y() + 27 * unit, 100 * unit, 10 * unit)
    pen.text(words, offer.title() + "?" * (not taken), max(13, 7 * unit), colour, CENTRE, bold=True)


def _draw_step(pen: Pen, area: QRectF, unit: float, run: RunState) -> None:
    label, centre, feedback = run.step.label, area.center(), run.feedback
    if feedback and feedback.offer:
        draw_offer(pen, centre, unit, feedback.offer, feedback.level, feedback.command != STOP)
        wanted = "Relax, and let the offers pass" if label == STOP else f"Take {label}"
        _caption(pen, centre, 1.4 * unit, -32, wanted, _INK)
        _caption(pen, centre, unit, 38, "" if label == STOP else run.step.words)
        return
    ink = _INK
    if feedback:
        met = feedback.command == label
        ink = theme.GOOD if met and label != STOP else _INK
        colour = theme.GOOD if met else theme.ACCENT if feedback.command == STOP else theme.WARNING
        pen.ring(centre, 22 * unit, feedback.level, _TRACK, colour, 2 * unit)
    if label == FIXATION:
        _cross(pen, centre, 5 * unit)
    elif label in MOVEMENTS:
        pen.glyph(label, centre, 14 * unit, ink)
    elif label == STOP:
        pen.disc(centre, 11 * unit, "", ink, 2.5 * unit)
    elif label in TASKS:
        pen.text(area, TASKS[label].title, 10 * unit, ink, CENTRE, bold=True)
    elif label != PAUSE:
        pen.text(area, _countdown(run) or "II", 18 * unit, ink, CENTRE, bold=True)
    _caption(pen, centre, unit, 27, run.step.words)


def _caption(pen: Pen, centre: QPointF, unit: float, below: float, words: str, ink: str = theme.DIM) -> None:
    line = QRectF(0, centre.y() + below * unit, 2 * centre.x(), 10 * unit)
    pen.text(line, words, max(12, 4.5 * unit), ink, CENTRE)


def _countdown(run: RunState) -> str:
    return str(max(1, math.ceil(run.step_left))) if run.step.label in (READY, BREAK) else ""


def _draw_signs(pen: Pen, area: QRectF) -> None:
    """Before the start: the signs, to explain them to the person."""
    signs = {FIXATION: "Look here", "left": "Left hand", "right": "Right hand"}
    signs |= {"forward": "The chosen task", STOP: "Relax"}
    width, y = area.width() / (len(signs) + 0.5), area.center().y()
    radius = min(44.0, width / 5, area.height() / 9)
    lines = (
        ("Imagine the movement while its arrow shows", 70, 20, _INK),
        ("Feel it rather than see it, and do not move. Blink in the pauses.", 40, 14, theme.DIM),
    )
    for words, above, size, ink in lines:
        pen.text(QRectF(0, y - radius - above, area.width(), 26), words, size, ink, CENTRE, bold=ink == _INK)
    for index, (label, words) in enumerate(signs.items()):
        centre = QPointF(width * (index + 0.75), y + 20)
        if label == FIXATION:
            _cross(pen, centre, 0.6 * radius)
        elif label == STOP:
            pen.disc(centre, 0.8 * radius, "", _INK, radius / 5.5)
        else:
            pen.glyph(label, centre, radius, _INK)
        pen.text(QRectF(centre.x() - width / 2, y + radius + 36, width, 20), words, 13, theme.DIM, CENTRE)


def _cross(pen: Pen, centre: QPointF, arm: float) -> None:
    x, y = centre.x(), centre.y()
    pen.line(x - arm, y, x + arm, y, _INK, arm / 6)
    pen.line(x, y - arm, x, y + arm, _INK, arm / 6)
