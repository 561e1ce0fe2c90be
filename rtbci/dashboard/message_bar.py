"""Messages, in a strip of their own that never changes its size, so that no control moves."""

import logging
import time
from collections import deque
from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QFrame, QPlainTextEdit

from rtbci.dashboard import theme
from rtbci.dashboard.parts import Button, row
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.views.canvas import LEFT, Canvas, Pen
from rtbci.dashboard.wording import in_window
from rtbci.lab.feed import Notice
from rtbci.lab.run import NO_SAMPLES

_LONGEST, _TWO_LINES, _KEPT = 2000, 260, 200
_SECONDS = {logging.INFO: 10.0, logging.WARNING: 20.0, logging.ERROR: 45.0}
_UNDISTURBED = 4.0
"""Seconds for which a message is not displaced by a lesser one."""
_LOOKS = {
    logging.INFO: ("#12303a", theme.ACCENT),
    logging.WARNING: ("#332a14", theme.WARNING),
    logging.ERROR: ("#3a171c", theme.DANGER),
    logging.CRITICAL: (theme.ALARM, theme.DANGER),
}


class MessageBar(QFrame):
    """An event is shown until the next, or for a while. A condition is shown for just as long as it holds."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self.setObjectName("transport")
        self.setFixedHeight(42)
        self._clock = clock
        self._events: list[tuple[Notice, float]] = []
        self._conditions: list[Notice] = []
        self._past: deque[str] = deque(maxlen=_KEPT)
        self._line = _Line()
        self.log = QPlainTextEdit(readOnly=True)
        self.log.setParent(self, Qt.WindowType.Window)
        self.log.setWindowTitle("rtbci messages")
        self.log.resize(760, 420)
        layout = row((self._line, 1), Button("All messages", self._open_log, "small"))
        layout.setContentsMargins(12, 3, 12, 2)
        self.setLayout(layout)

    @property
    def texts(self) -> list[str]:
        return [notice.text for notice in self._current()]

    def say(self, notice: Notice) -> None:
        level = max(level for level in _SECONDS if level <= max(notice.level, logging.INFO))
        notice = Notice(level, in_window(notice.text[:_LONGEST]))
        self._events = [*(event for event in self._events if event[0].level > level), (notice, self._clock())]
        self._past.appendleft(f"{time.strftime('%H:%M:%S')}   {notice.text}")
        if self.log.isVisible():
            self.log.setPlainText("\n\n".join(self._past))
        self._show()

    def clear(self) -> None:
        """The operator tries again, or turns to something else."""
        self._events = []
        self._show()

    def refresh(self, scene: Scene) -> None:
        status = scene.status
        alarms = [file.problem for file in (status.recording, status.run_file) if file and file.problem]
        if scene.silent:
            alarms.append("The decoder's process does not answer. This picture is out of date.")
        silent = status.source and status.source.rate == 0 and not status.source.file
        lasting = [status.run.held if status.run else "No samples are arriving." if silent else ""]
        conditions = [Notice(logging.CRITICAL, text) for text in alarms]
        conditions += [Notice(logging.WARNING, text) for text in lasting if text]
        # What was announced as it began goes when it ends.
        ended = {notice.text for notice in self._conditions} - {notice.text for notice in conditions}
        ended |= set() if status.run and status.run.held else {NO_SAMPLES}
        self._conditions = conditions
        self._events = [event for event in self._events if event[0].text not in ended]
        self._show()

    def _current(self) -> list[Notice]:
        """The one to show comes first."""
        now, last = self._clock(), len(self._events) - 1
        events = [
            notice
            for index, (notice, said) in enumerate(self._events)
            if now - said < (_SECONDS[notice.level] if index == last else _UNDISTURBED)
        ]
        return sorted([*events, *self._conditions], key=lambda notice: -notice.level)

    def _show(self) -> None:
        self._line.notice = next(iter(self._current()), None)
        self._line.update_if_new(self._line.notice)

    def _open_log(self) -> None:
        self.log.setPlainText("\n\n".join(self._past) or "There have been no messages.")
        self.log.show()
        self.log.activateWindow()


class _Line(Canvas):
    def __init__(self) -> None:
        super().__init__(20)
        self.notice: Notice | None = None

    def draw(self, pen: Pen, area: QRectF) -> None:
        if self.notice is None:
            return
        ground, edge = _LOOKS[self.notice.level]
        pen.box(area.adjusted(0.5, 0.5, -0.5, -0.5), ground, 6, edge)
        text = " ".join(self.notice.text.split())
        text = text if len(text) <= _TWO_LINES else text[:_TWO_LINES] + "…"
        bold = self.notice.level == logging.CRITICAL
        pen.text(area.adjusted(12, 0, -8, 0), text, 12, theme.TEXT, LEFT, bold=bold, wrap=True)
