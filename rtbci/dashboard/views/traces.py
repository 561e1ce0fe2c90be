"""Scrolling traces. The picture is shifted and only its new edge is drawn, so a frame costs little."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPaintEvent, QPixmap

from rtbci.dashboard import electrodes, theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.scope import Scope
from rtbci.dashboard.views.canvas import CENTRE, RIGHT, Canvas, Pen, polyline
from rtbci.dashboard.views.head_map import quality_colour
from rtbci.signals.channels import grid
from rtbci.signals.stream import Array

_NAME, _WORD, _AXIS, _SCALE = 40, 52, 18, 52
_INKS = ("#9fd8e6", "#7f9fc4")
_SWING = 1.5
"""Rows that a trace may stray from its own, so that one bad electrode does not cover the rest."""
_OVERLAP = 3
_MOST_MARKERS = 40
_SMALLEST_TYPE = 8


def every_channel(names: tuple[str, ...]) -> list[int]:
    return list(range(len(names)))


def motor_channels(names: tuple[str, ...]) -> list[int]:
    places = enumerate(map(grid, names))
    return [index for index, place in places if place and abs(place[0]) <= 1 and abs(place[1]) <= 3]


class TracesView(Canvas):
    """`choose` gives the rows to show among a stream's channels. `plain` leaves out quality and time."""

    def __init__(
        self, scene: Scene, choose: Callable[[tuple[str, ...]], list[int]], plain: bool = False
    ) -> None:
        super().__init__(70)
        self.choose = choose
        self.microvolts = 100.0
        """From one row to the next."""
        self.seconds = 5.0
        self._scene, self._plain = scene, plain
        self._sheet = QPixmap()
        self._layout: object = None
        self._rows: list[int] = []
        self._count, self._only_traces = 0, False
        self._edge = 0
        """The sheet's right edge, in pixels from the session's first sample."""

    def animate(self) -> None:
        """Names and words take longer to paint than the traces do, so they wait until they change."""
        scope = self._scene.scope
        self.update_if_new(scope and (self._settings(scope), self._scene.quality))
        if scope and scope.count != self._count:
            self._count = scope.count
            self.update(self._plot)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._only_traces = self._plot.contains(event.rect())
        super().paintEvent(event)

    def draw(self, pen: Pen, area: QRectF) -> None:
        scope, plot = self._scene.scope, QRectF(self._plot)
        if scope is None:
            pen.text(area, "No signal yet", 13, theme.FAINT, CENTRE)
            return
        self._advance(scope, plot)
        pen.drawPixmap(plot, self._sheet, QRectF(self._sheet.rect()))
        height = plot.height() / len(self._rows)
        if not self._only_traces:
            self._draw_names(pen, scope, plot, height)
        self._draw_markers(pen, scope, plot)
        self._draw_scales(pen, plot, height)

    @property
    def _plot(self) -> QRect:
        return self.rect().adjusted(_NAME, 0, *((-_SCALE, 0) if self._plain else (-_WORD, -_AXIS)))

    def _draw_names(self, pen: Pen, scope: Scope, plot: QRectF, height: float) -> None:
        size = min(12, max(_SMALLEST_TYPE, height))
        quality = self._scene.quality
        words, crowd = [quality[row] for row in self._rows], math.ceil(_SMALLEST_TYPE / height)
        for first in range(0, len(words), crowd):
            # Where rows are too narrow for a name each, a bad electrode is the one to be named.
            place = max(range(first, len(words))[:crowd], key=lambda each: words[each] in electrodes.ADVICE)
            row, top, word = self._rows[place], place * height, words[place]
            colour = quality_colour(word) if word in electrodes.ADVICE else theme.DIM
            pen.text(QRectF(0, top, _NAME - 6, height), scope.info.ch_names[row], size, colour, RIGHT)
            if not self._plain:
                beside = QRectF(plot.right() + 8, top, _WORD - 8, height)
                pen.text(beside, word, min(11, size), quality_colour(word))

    def _settings(self, scope: Scope) -> object:
        return scope, scope.version, self.choose, self.microvolts, self.seconds

    def _advance(self, scope: Scope, plot: QRectF) -> None:
        size = (plot.size() * self.devicePixelRatioF()).toSize()
        per_sample = size.width() / (self.seconds * scope.info.sfreq)
        edge = math.floor((scope.count - 1) * per_sample)
        shift, self._edge = edge - self._edge, edge
        if (layout := (size, self._settings(scope))) != self._layout:
            self._layout, self._sheet, shift = layout, QPixmap(size), size.width()
            self._rows = self.choose(scope.info.ch_names) or list(range(len(scope.info.ch_names)))
        if not shift:
            return
        self._sheet.scroll(-shift, 0, self._sheet.rect())
        fresh = min(size.width(), shift + _OVERLAP)
        strip = QRect(size.width() - fresh, 0, fresh, size.height())
        oldest = scope.count - scope.shown.shape[1]
        first = max(oldest, math.floor((edge - fresh - _OVERLAP) / per_sample))
        x, values = _thin(
            np.arange(first, scope.count) * per_sample, scope.shown[self._rows, first - oldest :]
        )
        x += size.width() - edge
        height = size.height() / len(self._rows)
        y = (
            np.arange(len(values))[:, np.newaxis] + 0.5 - np.clip(values / self.microvolts, -_SWING, _SWING)
        ) * height
        with Pen(self._sheet) as pen:
            pen.setClipRect(strip)
            pen.fillRect(strip, theme.GROUND)
            for place, trace in enumerate(y):
                # A width of 0 is Qt's fast hairline; any other is stroked as a polygon.
                pen.stroke(polyline(x, trace), _INKS[place % 2], 0)

    def _draw_markers(self, pen: Pen, scope: Scope, plot: QRectF) -> None:
        times = scope.times[-round(self.seconds * scope.info.sfreq) :]
        shown = [marker for marker in self._scene.markers if times[0] < marker.time <= times[-1]]
        for marker in shown[-_MOST_MARKERS:]:
            ago = (len(times) - times.searchsorted(marker.time)) / scope.info.sfreq
            x = plot.right() - plot.width() * ago / self.seconds
            colour = theme.COMMAND_COLOURS.get(marker.label, theme.ACCENT)
            pen.line(x, plot.top(), x, plot.bottom(), theme.tint(colour, 0.7))
            if not self._plain:
                label = marker.label[:40]
                flag = QRectF(x, plot.top(), min(14 + 7 * len(label), plot.right() - x), 16)
                pen.box(flag, colour)
                pen.text(flag, label, 11, theme.ON_ACCENT, CENTRE, bold=True)

    def _draw_scales(self, pen: Pen, plot: QRectF, height: float) -> None:
        rows = 1 if height > 16 else 2 if height > 8 else 5
        x, bottom = (
            (plot.right() + 7, plot.bottom()) if self._plain else (plot.left() + 12, plot.bottom() - 10)
        )
        top = bottom - rows * height
        if not self._plain:
            pen.box(
                QRectF(x - 7, top - 5, 72, bottom - top + 10), theme.tint(theme.PANEL, 0.92), 4, theme.LINE
            )
            for ago in range(0, math.ceil(self.seconds)):
                label = QRectF(
                    plot.right() - plot.width() * ago / self.seconds - 25, plot.bottom() + 4, 50, 14
                )
                pen.text(label, f"−{ago} s" if ago else "now", 11, theme.FAINT, CENTRE)
        pen.line(x, top, x, bottom - 1, theme.TEXT, 1.5)
        pen.text(QRectF(x + 5, top, 60, bottom - top), f"{rows * self.microvolts:g} µV", 11, theme.DIM)


def _thin(x: Array, values: Array) -> tuple[Array, Array]:
    """Where a pixel holds many samples, keep its least and greatest, so that no spike is lost."""
    columns = np.floor(x)
    starts = np.flatnonzero(np.diff(columns, prepend=-math.inf))
    if len(x) < 3 * len(starts):
        return x, values
    low, high = np.minimum.reduceat(values, starts, axis=1), np.maximum.reduceat(values, starts, axis=1)
    rising = values[:, starts] < values[:, np.append(starts[1:], len(x)) - 1]
    pairs = np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=2)
    return (columns[starts, np.newaxis] + (0.25, 0.75)).ravel(), pairs.reshape(len(values), -1)
