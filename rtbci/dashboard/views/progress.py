"""A person's results over the days."""

from itertools import groupby

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from rtbci.dashboard import theme
from rtbci.dashboard.shelf import Shelf
from rtbci.dashboard.views.canvas import CENTRE, RIGHT, Canvas, Pen, polyline

SERIES = {
    "accuracy": ("balanced accuracy of models and checks", theme.ACCENT),
    "right": ("right in practice and tests", theme.WARNING),
}
_LEFT, _BELOW, _ABOVE, _LABEL = 40, 20, 8, 64


class ProgressView(Canvas):
    """Each day has a column, with its results in their order. A result on simulated EEG is hollow."""

    def __init__(self, shelf: Shelf) -> None:
        super().__init__(130)
        self._shelf = shelf

    def draw(self, pen: Pen, area: QRectF) -> None:
        results = [e for e in self._shelf.entries if e.accuracy is not None or e.right is not None]
        if not results:
            pen.text(area, "Models, checks and practice will be plotted here", 13, theme.FAINT, CENTRE)
            return
        plot = area.adjusted(_LEFT, _ABOVE, 0, -_BELOW)
        for share in (0, 0.5, 1):
            y = plot.bottom() - share * plot.height()
            pen.line(plot.left(), y, plot.right(), y, theme.LINE)
            pen.text(QRectF(0, y - 8, _LEFT - 6, 16), f"{share:.0%}", 11, theme.DIM, RIGHT)
        days = [list(own) for _, own in groupby(results, lambda entry: entry.day)]
        width, places = plot.width() / len(days), []
        for index, own in enumerate(days):
            left = plot.left() + index * width
            places += [left + width * (place + 1) / (len(own) + 1) for place in range(len(own))]
            if index % max(1, round(_LABEL / width + 0.5)) == 0:
                pen.line(left, plot.top(), left, plot.bottom(), theme.RAISED)
                label = QRectF(left + (width - _LABEL) / 2, plot.bottom() + 4, _LABEL, 16)
                pen.text(label, f"{own[0].day:%d %b}", 11, theme.DIM, CENTRE)
        for key, (_, colour) in SERIES.items():
            known = [(x, e) for x, e in zip(places, results, strict=True) if getattr(e, key) is not None]
            points = [(x, plot.bottom() - getattr(entry, key) * plot.height()) for x, entry in known]
            if len(points) > 1:
                pen.stroke(polyline(*np.array(points).T), theme.tint(colour, 0.6), 1.5)
            for point, (_, entry) in zip(points, known, strict=True):
                pen.disc(QPointF(*point), 4, theme.PANEL if entry.simulated else colour, colour, 1.5)
