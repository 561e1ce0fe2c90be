"""The cap from above, with each electrode's quality as a colour and, where it is not good, a word."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from rtbci.dashboard import electrodes, theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen, polyline
from rtbci.signals.channels import position


def quality_colour(word: str) -> str:
    plain = {electrodes.GOOD: theme.GOOD, electrodes.UNKNOWN: theme.FAINT}
    return plain.get(word, theme.DANGER if word in electrodes.FATAL else theme.WARNING)


class HeadMap(Canvas):
    def __init__(self, scene: Scene) -> None:
        super().__init__(150)
        self._scene = scene

    def refresh(self) -> None:
        self.update_if_new((self._scene.scope, self._scene.quality))

    def draw(self, pen: Pen, area: QRectF) -> None:
        names = self._scene.scope.info.ch_names if self._scene.scope else ()
        placed = [(n, w, p) for n, w in zip(names, self._scene.quality, strict=True) if (p := position(n))]
        dense = len(placed) > 21
        reach = max([1.0, *(max(abs(x), abs(y)) for _, _, (x, y) in placed)])
        unit = min(area.width(), area.height()) / (2 * max(1.33, reach + 0.14))
        centre, rim = area.center() + QPointF(0, 0.04 * unit), 1.2 * unit
        for side in (-1, 1):
            pen.box(
                QRectF(
                    centre.x() + side * rim - 0.09 * unit, centre.y() - 0.22 * unit, 0.18 * unit, 0.44 * unit
                ),
                theme.GROUND,
                0.09 * unit,
                theme.LINE,
                1.5,
            )
        nose = polyline(
            centre.x() + unit * np.array([-0.16, 0, 0.16]), centre.y() - unit * np.array([1.18, 1.35, 1.18])
        )
        pen.stroke(nose, theme.FAINT, 1.5)
        pen.disc(centre, rim, theme.GROUND, theme.FAINT, 1.5)
        pen.disc(centre, unit, "", theme.RAISED)
        pen.line(centre.x() - rim, centre.y(), centre.x() + rim, centre.y(), theme.RAISED)
        pen.line(centre.x(), centre.y() - rim, centre.x(), centre.y() + rim, theme.RAISED)
        if names and not placed:
            pen.text(area, "No 10-10 names", 12, theme.DIM, CENTRE)
        radius = unit * (0.095 if dense else 0.155)
        for name, word, (x, y) in sorted(placed, key=lambda each: each[1] in electrodes.ADVICE):
            spot, colour, bad = (
                centre + QPointF(x, -y) * unit,
                quality_colour(word),
                word in electrodes.ADVICE,
            )
            pen.disc(spot, radius, theme.GROUND)
            pen.disc(spot, radius, colour if bad else theme.tint(colour, 0.16), theme.tint(colour, 0.8))
            label = QRectF(spot.x() - 30, spot.y() - 8, 60, 16)
            size = min(13, radius * (0.82 if dense else 0.75))
            pen.text(label, name, size, theme.ON_ACCENT if bad else theme.TEXT, CENTRE, bold=bad)
            if bad and not dense:
                pen.text(label.translated(0, radius + 7), word, 11, colour, CENTRE, bold=True)
