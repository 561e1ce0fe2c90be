"""The practice course from above. The room is drawn once; only the chair and its trail move."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPixmap, QTransform

from rtbci.dashboard import theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen, polyline
from rtbci.driving import course
from rtbci.driving.course import Box, Chair

_FLOOR, _WALL = "#0d131b", "#46566f"
_MARGIN = 0.12


class CourseView(Canvas):
    def __init__(self, scene: Scene) -> None:
        super().__init__(150)
        self._scene = scene
        self._room = QPixmap()

    def animate(self) -> None:
        practice = self._scene.status.course
        chair = practice.chair if practice else Chair()
        self.update_if_new(
            (
                *(round(value, 2) for value in (chair.x / 2, chair.y / 2, chair.heading)),
                chair.touching,
                chair.arrived,
                self._scene.command[0],
            )
        )

    def draw(self, pen: Pen, area: QRectF) -> None:
        room = _rect(course.ROOM).adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN)
        scale = min(area.width() / room.width(), area.height() / room.height())
        corner = area.center() - room.center() * scale
        metres = QTransform(scale, 0, 0, scale, corner.x(), corner.y())
        if self._room.size() != self.size() * self.devicePixelRatioF():
            self._room = QPixmap(self.size() * self.devicePixelRatioF())
            self._room.setDevicePixelRatio(self.devicePixelRatioF())
            self._room.fill(theme.PANEL)
            with Pen(self._room) as background:
                _draw_room(background, metres)
        pen.drawPixmap(0, 0, self._room)
        practice = self._scene.status.course
        chair = practice.chair if practice else Chair()
        pen.setTransform(metres)
        if self._scene.trail:
            x, y = np.array([*self._scene.trail, (chair.x, chair.y)]).T
            pen.stroke(polyline(x, y), theme.tint(theme.ACCENT, 0.7), 0.06)
        _draw_chair(pen, chair, self._scene.command[0])
        pen.resetTransform()
        if chair.arrived:
            plate = QRectF(0, 0, 320, 48)
            plate.moveCenter(area.center())
            pen.box(plate, theme.PANEL, 8, theme.GOOD, 1.5)
            pen.text(plate, f"Arrived in {chair.seconds:.1f} s", 20, theme.GOOD, CENTRE, bold=True)


def _draw_room(pen: Pen, metres: QTransform) -> None:
    room = course.ROOM
    pen.setTransform(metres)
    pen.box(_rect(room), _FLOOR, 0.15)
    for x in range(1, math.ceil(room.right)):
        pen.line(x, room.top, x, room.bottom, "#161e2a", 0.02)
    for y in range(1, math.ceil(room.bottom)):
        pen.line(room.left, y, room.right, y, "#161e2a", 0.02)
    pen.stroke(polyline(*np.array(course.ROUTE).T), theme.FAINT, 0.06, dashed=True)
    pen.box(_rect(room), "", 0.15, _WALL, 0.07)
    for box in course.WALLS:
        pen.box(_rect(box), _WALL, 0.05)
    for box in course.FURNITURE:
        pen.box(_rect(box), theme.RAISED, 0.1, theme.LINE, 0.04)
        pen.box(_rect(box).adjusted(0.13, 0.13, -0.13, -0.13), "", 0.05, theme.LINE, 0.02)
    start, goal = QPointF(*course.ROUTE[0]), QPointF(*course.ROUTE[-1])
    pen.disc(start, 0.7, _FLOOR, theme.LINE, 0.04)
    pen.disc(goal, course.GOAL_RADIUS, _FLOOR)
    pen.disc(goal, course.GOAL_RADIUS, theme.tint(theme.GOOD, 0.1), theme.GOOD, 0.04)
    pen.resetTransform()
    for place, word, colour in ((start - QPointF(0, 1.0), "START", theme.FAINT), (goal, "GOAL", theme.GOOD)):
        label = QRectF(0, 0, 120, 30)
        label.moveCenter(metres.map(place))
        pen.text(label, word, max(9, 0.26 * metres.m11()), colour, CENTRE, bold=True)


def _draw_chair(pen: Pen, chair: Chair, command: str) -> None:
    """Drawn facing along x, in units of its radius."""
    colour = theme.DANGER if chair.touching else theme.COMMAND_COLOURS[command]
    pen.translate(chair.x, chair.y)
    pen.rotate(math.degrees(chair.heading))
    pen.scale(course.RADIUS, course.RADIUS)
    pen.disc(QPointF(), 1.45, theme.tint(colour, 0.13))
    pen.stroke(polyline(np.array([1.6, 1.95, 1.6]), np.array([-0.35, 0, 0.35])), colour, 0.14)
    for side in (-1, 1):
        pen.box(QRectF(-0.8, 0.72 * side - 0.11, 1.2, 0.22), theme.TEXT, 0.1)
        pen.box(QRectF(0.52, 0.52 * side - 0.07, 0.34, 0.14), theme.DIM, 0.07)
    pen.box(QRectF(-0.68, -0.54, 1.2, 1.08), "#34435a", 0.16)
    for side in (-1, 1):
        pen.line(-0.1, 0.2 * side, 0.85, 0.2 * side, colour, 0.28)
    pen.box(QRectF(-0.56, -0.5, 0.5, 1.0), colour, 0.25)
    pen.disc(QPointF(-0.24, 0), 0.27, theme.TEXT, _FLOOR, 0.06)


def _rect(box: Box) -> QRectF:
    return QRectF(QPointF(box.left, box.top), QPointF(box.right, box.bottom))
