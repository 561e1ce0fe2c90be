"""The command, large enough to read across the room, and why it is stop when it is."""

from PySide6.QtCore import QPointF, QRectF, Qt

from rtbci.dashboard import theme
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import CENTRE, Canvas, Pen
from rtbci.signals.commands import STOP

_WHY = {
    None: ("No source", "Connect one first."),
    "decoded": ("At rest", "No movement is imagined."),
    "uncertain": ("Uncertain", "Too little evidence to move."),
    "warming_up": ("Warming up", "Waiting for a clean window of signal."),
    "bad_signal": ("Bad signal", "Check the electrodes."),
    "stale": ("No fresh data", "Decoding resumes when samples do."),
    "disarmed": ("Disarmed", "Arm practice to allow movement."),
    "emergency_stop": ("Emergency stop", "Latched until you arm again."),
    "fault": ("Fault", "Latched until you arm again."),
    "shutdown": ("Shut down", "The session has ended."),
}
_ALARMING = {
    "bad_signal": theme.WARNING,
    "stale": theme.WARNING,
    "emergency_stop": theme.DANGER,
    "fault": theme.DANGER,
}


def explain(scene: Scene) -> tuple[str, str, str, str]:
    """The command, its colour, and a headline and a sentence on why."""
    command, reason = scene.command
    colour = _ALARMING.get(reason or "", theme.COMMAND_COLOURS[command])
    if command != STOP and scene.latest:
        return command, colour, "Moving", f"Evidence {scene.latest.command.confidence:.0%}"
    if reason in ("stale", "disarmed") and not scene.status.decoding:
        job = scene.status.job
        sentence = f"{job.title}: {job.share:.0%}" if job else "Train or open one that fits this source."
        return command, theme.COMMAND_COLOURS[STOP], "No model", sentence
    if reason == "disarmed" and scene.status.run:
        return command, colour, "Disarmed", "Nothing moves during a run."
    headline, sentence = _WHY[reason]
    if scene.detail and reason in ("bad_signal", "uncertain", "decoded"):
        sentence = scene.detail[0].upper() + scene.detail[1:]
    return command, colour, headline, sentence


class CommandView(Canvas):
    def __init__(self, scene: Scene) -> None:
        super().__init__(140)
        self._scene = scene

    def animate(self) -> None:
        self.update_if_new(explain(self._scene))

    def draw(self, pen: Pen, area: QRectF) -> None:
        command, colour, headline, sentence = explain(self._scene)
        quiet = colour == theme.COMMAND_COLOURS[STOP]
        inside = area.adjusted(1, 1, -1, -1)
        pen.box(inside, theme.PANEL, 10)
        pen.box(inside, theme.tint(colour, 0.02 if quiet else 0.12), 10, theme.LINE if quiet else colour, 1.5)
        unit = min(area.height() / 100, area.width() / 115)
        top, width = area.center().y() - 50 * unit, area.width() - 16
        pen.glyph(command, QPointF(area.center().x(), top + 29 * unit), 20 * unit, colour)
        word = QRectF(8, top + 53 * unit, width, 22 * unit)
        pen.text(word, command.upper(), 17.5 * unit, colour, CENTRE, bold=True)
        pen.text(
            QRectF(8, top + 76 * unit, width, 9 * unit),
            headline,
            max(13, 6.5 * unit),
            align=CENTRE,
            bold=True,
        )
        below = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop
        pen.text(
            QRectF(8, top + 86 * unit, width, 14 * unit),
            sentence,
            max(12, 4.6 * unit),
            theme.DIM,
            below,
            wrap=True,
        )


class CommandChip(Canvas):
    """The same in small, for the header."""

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.setFixedSize(164, 44)
        self._scene = scene

    def animate(self) -> None:
        self.update_if_new(explain(self._scene)[:3])

    def draw(self, pen: Pen, area: QRectF) -> None:
        command, colour, headline, _ = explain(self._scene)
        pen.box(area, theme.GROUND, 6)
        pen.glyph(command, QPointF(24, 22), 11, colour)
        pen.text(QRectF(46, 5, 114, 18), command.upper(), 14, colour, bold=True)
        pen.text(QRectF(46, 23, 114, 16), headline, 12, theme.DIM)
