"""The keys that work wherever the focus is."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QListWidget, QWidget

from rtbci.dashboard.console import Console
from rtbci.lab.engine import Engine

_ARROWS = {
    Qt.Key.Key_Left: "left",
    Qt.Key.Key_Right: "right",
    Qt.Key.Key_Up: "forward",
    Qt.Key.Key_Down: "stop",
}


class Keys(QObject):
    """Space and Escape stop, so Return ticks. Over the course, the arrow keys steer a stand-in person."""

    def __init__(self, console: Console, course: QWidget) -> None:
        super().__init__(course)
        self._console, self._course = console, course
        if application := QApplication.instance():
            application.installEventFilter(self)

    def release(self) -> None:
        if application := QApplication.instance():
            application.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if not isinstance(watched, QWidget):
            return False
        status, key = self._console.scene.status, event.key()
        if key in (Qt.Key.Key_Space, Qt.Key.Key_Escape):
            typing = key == Qt.Key.Key_Space and isinstance(watched, QLineEdit)
            if not (typing and status.hold):
                self._console.remote.ask(Engine.emergency_stop)
            # Space must never press the button in focus, which may be Arm. Escape goes on to close a dialog.
            return key == Qt.Key.Key_Space and not typing
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat() and _tick(watched):
            return True
        steerable = status.source and status.source.steerable and self._course.isVisible()
        windows = (self._course.window(), self._console.stage.window)
        if key in _ARROWS and steerable and watched.window() in windows:
            self._console.remote.ask(Engine.steer, _ARROWS[Qt.Key(key)])
            return True
        return False


def _tick(widget: QWidget) -> bool:
    if isinstance(widget, QCheckBox):
        widget.click()
        return True
    item = widget.currentItem() if isinstance(widget, QListWidget) else None
    if item is None or item.data(Qt.ItemDataRole.CheckStateRole) is None:
        return False
    ticked = item.checkState() == Qt.CheckState.Checked
    item.setCheckState(Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked)
    return True
