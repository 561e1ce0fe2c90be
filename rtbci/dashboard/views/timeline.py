"""The commands of the last half minute, under the cues that asked for them."""

import math

from PySide6.QtCore import QRectF

from rtbci.dashboard import theme
from rtbci.dashboard.scene import HISTORY, Scene, Span
from rtbci.dashboard.views.canvas import CENTRE, RIGHT, Canvas, Pen
from rtbci.recordings.trials import BARE_MARKER_SECONDS
from rtbci.signals.commands import COMMANDS, STOP

_NAME, _AXIS = 72, 16
_TICK = 5
_SLACK = 0.2


def cue_spans(scene: Scene) -> list[Span]:
    """Each cue lasts as its marker says, or until the next. One that is repeated goes on."""
    spans: list[Span] = []
    for marker in scene.markers:
        end = marker.time + (marker.duration or BARE_MARKER_SECONDS)
        if marker.label not in COMMANDS or end < scene.time - HISTORY:
            continue
        last = spans[-1] if spans else Span(-math.inf, -math.inf, "")
        if last.command == marker.label and marker.time <= last.end + _SLACK:
            last.end = end
        else:
            last.end = min(last.end, marker.time)
            spans.append(Span(marker.time, end, marker.label))
    return spans


class TimelineView(Canvas):
    def __init__(self, scene: Scene) -> None:
        super().__init__(66)
        self._scene = scene

    def animate(self) -> None:
        self.update_if_new(round(self._scene.time / HISTORY * self.width()))

    def draw(self, pen: Pen, area: QRectF) -> None:
        scene, width = self._scene, area.width() - _NAME
        height = (area.height() - _AXIS) / 2

        def x_of(time: float) -> float:
            return _NAME + width * min(1.0, max(0.0, 1 - (scene.time - time) / HISTORY))

        simulated = scene.status.source and scene.status.source.steerable
        scanning = scene.status.model and scene.status.model.switch
        cues = "Cue" if not simulated else "Imagery" if scanning else "Intention"
        lanes = ((cues, cue_spans(scene)), ("Command", scene.spans))
        for lane, (name, spans) in enumerate(lanes):
            top = lane * height
            pen.text(QRectF(0, top, _NAME - 4, height - 4), name, 12, theme.DIM)
            pen.box(QRectF(_NAME, top, width, height - 4), theme.GROUND, 4)
            for span in spans:
                block = QRectF(x_of(span.start), top, x_of(span.end) - x_of(span.start) - 1, height - 4)
                if block.width() <= 0:
                    continue
                colour, solid = theme.COMMAND_COLOURS[span.command], lane and span.command != STOP
                pen.box(block, theme.tint(colour, 1 if solid else 0.1 if span.command == STOP else 0.24), 4)
                if block.width() > 9 * len(span.command):
                    pen.text(block, span.command, 11, theme.ON_ACCENT if solid else colour, CENTRE, bold=True)
        for ago in range(0, int(HISTORY), _TICK):
            x = x_of(scene.time - ago)
            label = QRectF(x - (25 if ago else 50), area.bottom() - 14, 50, 14)
            pen.text(label, f"−{ago} s" if ago else "now", 11, theme.FAINT, CENTRE if ago else RIGHT)
