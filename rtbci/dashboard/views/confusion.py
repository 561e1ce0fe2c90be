"""The confusion matrix of a model's cross-validation."""

import numpy as np
from PySide6.QtCore import QRectF

from rtbci.dashboard import theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, RIGHT, Canvas, Pen

_NAME, _HEAD = 70, 40


class ConfusionView(Canvas):
    def __init__(self, scene: Scene) -> None:
        super().__init__(130)
        self._scene = scene

    def draw(self, pen: Pen, area: QRectF) -> None:
        model = self._scene.status.model
        if model is None or "confusion" not in model.figures:
            pen.text(area, "No figures yet", 13, theme.FAINT, CENTRE)
            return
        counts, classes = np.array(model.figures["confusion"]), model.classes
        shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        width = (area.width() - _NAME) / len(classes)
        height = min(width, (area.height() - _HEAD) / len(classes))
        pen.text(QRectF(_NAME, 0, width * len(classes), 16), "decoded as", 12, theme.FAINT, CENTRE)
        pen.text(QRectF(0, 18, _NAME - 10, 18), "cued", 12, theme.FAINT, RIGHT)
        for index, name in enumerate(classes):
            colour = theme.COMMAND_COLOURS[name]
            pen.text(QRectF(_NAME + index * width, 18, width, 18), name, min(13, width / 4.4), colour, CENTRE)
            pen.text(QRectF(0, _HEAD + index * height, _NAME - 10, height), name, 13, colour, RIGHT)
        for (cued, decoded), share in np.ndenumerate(shares):
            cell = QRectF(_NAME + decoded * width, _HEAD + cued * height, width - 3, height - 3)
            pen.box(cell, theme.GROUND, 5)
            pen.box(cell, theme.tint(theme.ACCENT if cued == decoded else theme.DANGER, 0.9 * share), 5)
            ink = theme.ON_ACCENT if share > 0.6 else theme.TEXT if share >= 0.005 else theme.FAINT
            pen.text(cell, f"{share:.0%}", min(22, height / 3.2), ink, CENTRE, bold=cued == decoded)
