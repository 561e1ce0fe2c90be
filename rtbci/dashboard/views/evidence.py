"""The evidence for each class, against the thresholds that start and end a movement."""

from PySide6.QtCore import QPointF, QRectF

from rtbci.dashboard import theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, RIGHT, Canvas, Pen
from rtbci.signals.commands import STOP

_NAME, _NUMBER, _KEY = 80, 42, 18


class EvidenceView(Canvas):
    def __init__(self, scene: Scene) -> None:
        super().__init__(104)
        self._scene = scene

    def animate(self) -> None:
        self.update_if_new((self._scene.latest, self._scene.status.model))

    def draw(self, pen: Pen, area: QRectF) -> None:
        scene, model = self._scene, self._scene.status.model
        if model is None:
            pen.text(area, "No model yet", 13, theme.FAINT, CENTRE)
            return
        estimate = (scene.latest and scene.latest.command.probabilities) or {}
        height, width = (area.height() - _KEY) / len(model.classes), area.width() - _NAME - _NUMBER
        thick = min(20.0, max(10.0, height * 0.42))
        for index, name in enumerate(model.classes):
            colour, level = theme.COMMAND_COLOURS[name], scene.evidence.get(name, 0.0)
            y = height * (index + 0.5)
            pen.glyph(name, QPointF(7, y), 6, colour)
            pen.text(QRectF(21, y - 10, _NAME - 22, 20), name, 13)
            pen.text(QRectF(_NAME + width, y - 10, _NUMBER, 20), f"{level:.0%}", 13, theme.DIM, RIGHT)
            pen.box(QRectF(_NAME, y - thick / 2, width, thick), theme.GROUND, 3)
            fill = colour if name == scene.command[0] else theme.tint(colour, 0.55)
            pen.box(QRectF(_NAME, y - thick / 2, width * level, thick), fill, 3)
            if name in estimate:
                pen.disc(QPointF(_NAME + 3 + (width - 6) * estimate[name], y), 2.5, theme.TEXT, theme.GROUND)
            if name != STOP:
                for share, mark in ((model.point.leave, theme.FAINT), (model.point.enter, theme.TEXT)):
                    x = _NAME + width * share
                    pen.line(x, y - thick / 2 - 3, x, y + thick / 2 + 3, mark, 1.5)
        self._draw_key(pen, area.bottom() - 6, model.point.enter, model.point.leave)

    @staticmethod
    def _draw_key(pen: Pen, y: float, enter: float, leave: float) -> None:
        for x, mark, words in (
            (6, theme.TEXT, f"starts {enter:.0%}"),
            (92, theme.FAINT, f"ends {leave:.0%}"),
        ):
            pen.line(x, y - 5, x, y + 5, mark, 1.5)
            pen.text(QRectF(x + 7, y - 8, 78, 16), words, 11, theme.DIM)
        pen.disc(QPointF(174, y), 2.5, theme.TEXT)
        pen.text(QRectF(182, y - 8, 100, 16), "this estimate", 11, theme.DIM)
