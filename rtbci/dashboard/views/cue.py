"""What the person sees during calibration."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent

from rtbci.dashboard import theme
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen
from rtbci.lab.cued_run import CalibrationState
from rtbci.lab.schedule import BREAK, FIXATION, PAUSE, READY
from rtbci.signals.commands import MOVEMENTS, STOP

_SCREEN, _INK = "#05070a", "#dfe5ee"


class CueView(Canvas):
    """Every cue is central and of one colour, so that neither a glance nor a hue tells the classes apart.

    `drawn` hears the number of a step as soon as it has been painted.
    """

    def __init__(self, drawn: Callable[["CueView", int], None]) -> None:
        super().__init__(200)
        self._drawn = drawn
        self._state: CalibrationState | None = None
        self._content: object = None

    def put(self, state: CalibrationState | None) -> None:
        self._state = state
        content = state and (state.number, self._countdown(state))
        if content != self._content:
            self._content = content
            self.repaint()
        if state and self.isVisible():
            self._drawn(self, state.number)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isWindow():
            self.close()

    def draw(self, pen: Pen, area: QRectF) -> None:
        pen.box(area, _SCREEN, 0 if self.isWindow() else 6)
        state, centre = self._state, area.center()
        unit = min(area.height(), area.width() * 0.7) / 100
        if state is None:
            self._draw_sequence(pen, area)
            return
        label, below = state.step.label, QRectF(0, centre.y() + 20 * unit, area.width(), 10 * unit)
        if label == FIXATION:
            _cross(pen, centre, 5 * unit)
        elif label in MOVEMENTS:
            pen.glyph(label, centre, 14 * unit, _INK)
        elif label == STOP:
            pen.disc(centre, 11 * unit, "", _INK, 2.5 * unit)
        elif label != PAUSE:
            pen.text(area, self._countdown(state) or "II", 18 * unit, _INK, CENTRE, bold=True)
        pen.text(below, state.step.words, 4.5 * unit, theme.DIM, CENTRE)

    @staticmethod
    def _countdown(state: CalibrationState) -> str:
        return str(max(1, math.ceil(state.step_left))) if state.step.label in (READY, BREAK) else ""

    @staticmethod
    def _draw_sequence(pen: Pen, area: QRectF) -> None:
        """Before the start: the signs, to explain them to the person."""
        signs = {FIXATION: "Look here", "left": "Left hand", "right": "Right hand"}
        signs |= {"forward": "Feet, or both hands", STOP: "Relax"}
        width, y = area.width() / (len(signs) + 0.5), area.center().y()
        radius = min(44.0, width / 5)
        pen.text(
            QRectF(0, y - radius - 96, area.width(), 30),
            "Imagine the movement while its arrow shows",
            20,
            _INK,
            CENTRE,
            bold=True,
        )
        pen.text(
            QRectF(0, y - radius - 64, area.width(), 22),
            "Feel it rather than see it, and do not move. Blink in the pauses.",
            14,
            theme.DIM,
            CENTRE,
        )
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
