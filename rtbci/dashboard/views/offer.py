"""Scanning as the operator sees it: the movements in their turn, and how near the offer is to being taken."""

from PySide6.QtCore import QPointF, QRectF

from rtbci.dashboard import theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen
from rtbci.signals.commands import MOVEMENTS

_WORDS = 18


class OfferView(Canvas):
    def __init__(self, scene: Scene) -> None:
        super().__init__(104)
        self._scene = scene

    def animate(self) -> None:
        self.update_if_new((self._scene.offer, self._scene.offer_level, self._scene.status.model))

    def draw(self, pen: Pen, area: QRectF) -> None:
        scene, model = self._scene, self._scene.status.model
        width, height = area.width() / len(MOVEMENTS), area.height() - 2 * _WORDS
        radius = min(width, height) / 2 - 4
        for index, name in enumerate(MOVEMENTS):
            centre, offered = QPointF(width * (index + 0.5), height / 2), name == scene.offer
            colour = theme.COMMAND_COLOURS[name] if offered else theme.LINE
            if offered:
                pen.ring(centre, radius, scene.offer_level, theme.LINE, colour, 5)
            pen.glyph(name, centre, radius * (0.6 if offered else 0.4), colour)
            below = QRectF(width * index, height / 2 + radius + 4, width, _WORDS)
            pen.text(below, name, 13, theme.TEXT if offered else theme.FAINT, CENTRE, bold=offered)
        switch = f"Taken by the imagery of {' or '.join(model.switch)}" if model else ""
        pen.text(QRectF(0, area.bottom() - 14, area.width(), 14), switch, 11, theme.DIM, CENTRE)
