"""The cap from above, with each electrode's quality as a colour. A click leaves one out, or undoes that."""

import math
from collections.abc import Callable
from itertools import combinations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from rtbci.dashboard import electrodes, theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen, polyline
from rtbci.signals.channels import position

_DIRECTIONS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1j, Qt.Key.Key_Down: 1j}
_ROOMY = 0.33
"""The least distance between electrodes, as a share of the head's radius, for large discs with words."""
_CELL = 44.0
"""The most pixels for an electrode that has no place on the head."""


def quality_colour(word: str) -> str:
    plain = {electrodes.GOOD: theme.GOOD, electrodes.UNKNOWN: theme.FAINT, electrodes.LEFT_OUT: theme.FAINT}
    return plain.get(word, theme.DANGER if word in electrodes.FATAL else theme.WARNING)


class HeadMap(Canvas):
    """The arrow keys choose an electrode, and Return does as a click."""

    def __init__(self, scene: Scene, clicked: Callable[[str], None]) -> None:
        super().__init__(150)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._scene, self._clicked = scene, clicked
        self._chosen = ""

    def refresh(self) -> None:
        source = self._scene.status.source
        self.update_if_new((self._scene.scope, self._scene.quality, source and source.impedances))

    def spots(self) -> dict[str, tuple[QPointF, float]]:
        """Each electrode's centre and radius. Those with no 10-10 name stand in rows below the head."""
        centre, unit, cell = self._geometry()
        placed = {name: place for name in self._names if (place := position(name))}
        radius = unit * (0.108 if self._dense else 0.16)
        spots = {name: (centre + QPointF(x, -y) * unit, radius) for name, (x, y) in placed.items()}
        across = max(1, int(self.width() // cell))
        for index, name in enumerate(name for name in self._names if name not in placed):
            line, step = divmod(index, across)
            top = centre.y() + 1.3 * unit
            spots[name] = QPointF((step + 0.5) * cell, top + (line + 0.5) * cell), 0.45 * cell
        return spots

    def mousePressEvent(self, event: QMouseEvent) -> None:
        near = {name: abs(_number(at - event.position())) / size for name, (at, size) in self.spots().items()}
        if near and near[name := min(near, key=near.__getitem__)] <= 1.2:
            self._clicked(name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        spots = {name: _number(at) for name, (at, _) in self.spots().items()}
        if spots and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._clicked(self._current)
        elif spots and (direction := _DIRECTIONS.get(Qt.Key(event.key()))):
            steps = {name: (at - spots[self._current]) / direction for name, at in spots.items()}
            ahead = {name: step.real + 2 * abs(step.imag) for name, step in steps.items() if step.real > 4}
            self._chosen = min(ahead, key=ahead.__getitem__, default=self._current)
            self.update()
        else:
            super().keyPressEvent(event)

    def draw(self, pen: Pen, area: QRectF) -> None:
        centre, unit, _ = self._geometry()
        if unit:
            _draw_head(pen, centre, unit)
        elif self._names:
            advice = "These have no place on the head. Name them under Connect."
            pen.text(area.adjusted(0, area.height() - 20, 0, 0), advice, 12, theme.DIM, CENTRE)
        spots, source = self.spots(), self._scene.status.source
        dense, impedances = self._dense, (source and source.impedances) or {}
        words = dict(zip(self._names, self._scene.quality, strict=True))
        for name, word in sorted(words.items(), key=lambda each: each[1] in electrodes.ADVICE):
            (spot, radius), colour, bad = spots[name], quality_colour(word), word in electrodes.ADVICE
            out = word == electrodes.LEFT_OUT
            pen.disc(spot, radius, theme.GROUND)
            pen.disc(spot, radius, colour if bad else "" if out else theme.tint(colour, 0.16), colour)
            if out:
                reach = 0.7 * radius
                pen.line(spot.x() - reach, spot.y() + reach, spot.x() + reach, spot.y() - reach, colour)
            if self.hasFocus() and name == self._current:
                pen.disc(spot, radius + 3, "", theme.TEXT, 2)
            size, ink = min(13, radius * 0.72), theme.ON_ACCENT if bad else theme.DIM if out else theme.TEXT
            label = QRectF(spot.x() - 1.3 * radius, spot.y() - 8, 2.6 * radius, 16)
            if name in impedances:
                below = label.translated(0, 0.5 * size)
                pen.text(below, f"{impedances[name]:.0f}k", 0.85 * size, ink, CENTRE)
                label.translate(0, -0.5 * size)
            pen.text(label, name, size, ink, CENTRE, bold=bad)
            if (bad or out) and position(name) and not dense:
                pen.text(
                    QRectF(spot.x() - 30, spot.y() + radius, 60, 14), word, 11, colour, CENTRE, bold=True
                )

    @property
    def _names(self) -> tuple[str, ...]:
        return self._scene.scope.info.ch_names if self._scene.scope else ()

    @property
    def _dense(self) -> bool:
        places = filter(None, map(position, self._names))
        return any(math.dist(*pair) < _ROOMY for pair in combinations(places, 2))

    @property
    def _current(self) -> str:
        return next(name for name in (self._chosen, "Cz", *self._names) if name in self._names)

    def _geometry(self) -> tuple[QPointF, float, float]:
        """The head's centre and unit, which is 0 if nothing has a place on it, and the size of a cell."""
        places = [position(name) for name in self._names]
        others, width = places.count(None), self.width()
        room = self.height() / (4 if any(places) else 1.2)
        cell = min(_CELL, math.sqrt(width * room / max(1, others)))
        if others and not any(places):
            return QPointF(0, 0), 0.0, cell
        height = self.height() - cell * math.ceil(others / max(1, width // cell))
        reach = max([1.0, *(abs(value) for place in places if place for value in place)])
        unit = min(width, height) / (2 * max(1.27, reach + 0.12))
        return QPointF(width / 2, height / 2), unit, cell


def _number(point: QPointF) -> complex:
    return complex(point.x(), point.y())


def _draw_head(pen: Pen, centre: QPointF, unit: float) -> None:
    x, y, rim = centre.x(), centre.y(), 1.16 * unit
    for side in (-1, 1):
        ear = QRectF(x + side * rim - 0.09 * unit, y - 0.22 * unit, 0.18 * unit, 0.44 * unit)
        pen.box(ear, theme.GROUND, 0.09 * unit, theme.LINE, 1.5)
    nose = polyline(x + unit * np.array([-0.14, 0, 0.14]), y - unit * np.array([1.15, 1.26, 1.15]))
    pen.stroke(nose, theme.FAINT, 1.5)
    pen.disc(centre, rim, theme.GROUND, theme.FAINT, 1.5)
    pen.disc(centre, unit, "", theme.RAISED)
    pen.line(x - rim, y, x + rim, y, theme.RAISED)
    pen.line(x, y - rim, x, y + rim, theme.RAISED)
