"""The window's process, from the moment Qt has started."""

import sys
import time
from multiprocessing.connection import Connection
from pathlib import Path

from PySide6.QtCore import QBuffer, QTimer
from PySide6.QtWidgets import QApplication

from rtbci.dashboard.opening import Opening
from rtbci.dashboard.theme import apply_theme
from rtbci.dashboard.window import Window
from rtbci.lab.link import Remote
from rtbci.signals import lsl
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError
from rtbci.signals.files import write_whole

PICTURE = (1440, 860)
_TELLING = (12.0, 20.0)
"""A picture is taken at the first movement within this span of seconds, or else at its end."""


def run_window(application: QApplication, connection: Connection, network: bool) -> int:
    lsl.library(network)
    apply_theme(application)
    connection.send("")
    try:
        opening: Opening = connection.recv()
    except EOFError:
        return 0
    window = Window(Remote(connection), opening)
    sys.excepthook = lambda kind, error, trace: window.console.complain(f"Internal fault: {error!r}.")
    room = application.primaryScreen().availableGeometry()
    if opening.screenshot:
        window.resize(*PICTURE)
        _photograph(window, opening.screenshot, opening.screenshot_after)
        window.show()
    else:
        window.setGeometry(room)
        window.showMaximized()
    return application.exec()


def _photograph(window: Window, path: Path, after: float | None) -> None:
    earliest, latest = (time.monotonic() + seconds for seconds in ((after, after) if after else _TELLING))

    def look() -> None:
        moving = window.console.scene.command[0] != STOP
        if time.monotonic() < (earliest if moving else latest):
            return
        timer.stop()
        picture = QBuffer()
        window.grab().save(picture, "PNG")
        try:
            write_whole(path, bytes(picture.data().data()))
        except RtbciError as error:
            print(f"rtbci: {error}", file=sys.stderr)
            QApplication.exit(2)
        else:
            window.close()

    timer = QTimer(window)
    timer.timeout.connect(look)
    timer.start(100)
