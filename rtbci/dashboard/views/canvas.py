"""Drawing by hand: a widget that paints, and a painter with the dashboard's few shapes."""

import pyqtgraph
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintDevice, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from rtbci.dashboard import theme
from rtbci.signals.stream import Array

Colour = str | QColor
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter

_ARROW = ((0, -0.95), (0.85, 0), (0.3, 0), (0.3, 0.9), (-0.3, 0.9), (-0.3, 0), (-0.85, 0))
_OCTAGON = (
    (-0.37, -0.9),
    (0.37, -0.9),
    (0.9, -0.37),
    (0.9, 0.37),
    (0.37, 0.9),
    (-0.37, 0.9),
    (-0.9, 0.37),
    (-0.9, -0.37),
)
_DEGREES = {"left": -90, "right": 90, "forward": 0}


class Pen(QPainter):
    def __init__(self, device: QPaintDevice) -> None:
        super().__init__(device)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)

    def __enter__(self) -> "Pen":
        return self

    def text(
        self,
        area: QRectF,
        text: str,
        size: float,
        colour: Colour = theme.TEXT,
        align: Qt.AlignmentFlag = LEFT,
        *,
        bold: bool = False,
        wrap: bool = False,
    ) -> None:
        """One line, cut short to fit, or with `wrap` a paragraph."""
        self.setFont(theme.font(round(size), bold))
        self.setPen(QColor(colour))
        if wrap:
            self.drawText(area, align | Qt.TextFlag.TextWordWrap, text)
        else:
            line = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, round(area.width()))
            self.drawText(area, align | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip, line)

    def box(self, area: QRectF, fill: Colour, radius: float = 0, edge: Colour = "", width: float = 1) -> None:
        self._ink(fill, edge, width)
        self.drawRoundedRect(area, radius, radius)

    def disc(self, centre: QPointF, radius: float, fill: Colour, edge: Colour = "", width: float = 1) -> None:
        self._ink(fill, edge, width)
        self.drawEllipse(centre, radius, radius)

    def ring(
        self, centre: QPointF, radius: float, share: float, track: Colour, colour: Colour, width: float
    ) -> None:
        """It closes from the bottom up both sides at once, so that it draws the eye to neither."""
        self.disc(centre, radius, "", track, width)
        if sweep := round(360 * 16 * min(1.0, share)):
            self._ink("", colour, width)
            bounds = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
            self.drawArc(bounds, -90 * 16 - sweep // 2, sweep)

    def line(self, x1: float, y1: float, x2: float, y2: float, colour: Colour, width: float = 1) -> None:
        self._ink("", colour, width)
        self.drawLine(QPointF(x1, y1), QPointF(x2, y2))

    def stroke(self, path: QPainterPath, colour: Colour, width: float = 1, dashed: bool = False) -> None:
        pen = _outline(colour, width)
        if dashed:
            pen.setDashPattern([0.1, 4])
        self.strokePath(path, pen)

    def glyph(self, command: str, centre: QPointF, radius: float, colour: Colour) -> None:
        """An arrow for a movement and an octagon for stop, so that colour is never the only sign."""
        self.save()
        self.translate(centre)
        self.rotate(_DEGREES.get(command, 0))
        corners = _ARROW if command in _DEGREES else _OCTAGON
        self._ink(colour, colour, radius / 8)
        self.drawPolygon(QPolygonF([QPointF(x * radius, y * radius) for x, y in corners]))
        self.restore()

    def _ink(self, fill: Colour, edge: Colour, width: float) -> None:
        self.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        self.setPen(_outline(edge, width) if edge else Qt.PenStyle.NoPen)


class Canvas(QWidget):
    def __init__(self, least_height: int = 60) -> None:
        super().__init__()
        self.setMinimumHeight(least_height)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._shown: object = None

    def draw(self, pen: Pen, area: QRectF) -> None:
        raise NotImplementedError

    def update_if_new(self, content: object) -> None:
        """Paint again only if what the picture depends on has changed."""
        if content != self._shown:
            self._shown = content
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with Pen(self) as pen:
            self.draw(pen, QRectF(self.rect()))


def polyline(x: Array, y: Array) -> QPainterPath:
    path: QPainterPath = pyqtgraph.arrayToQPath(x, y, finiteCheck=False)
    return path


def _outline(colour: Colour, width: float) -> QPen:
    return QPen(
        QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    )
