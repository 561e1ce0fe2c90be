"""Move the mouse pointer by thought: left, right, and forward for up. Ctrl-C ends it.

    python examples/mouse.py [ADDRESS]

ADDRESS is as for `rtbci listen`. Wayland lets no program move the pointer; X11, Windows and macOS do.
The client stops for late commands, and says on stderr when the sender changes.
"""

import sys
import time

from PySide6.QtCore import QPoint
from PySide6.QtGui import QCursor, QGuiApplication

from rtbci import RtbciError
from rtbci.client import commands

PIXELS_A_SECOND = 200
LONGEST_STEP = 0.25
DIRECTIONS = {"left": QPoint(-1, 0), "right": QPoint(1, 0), "forward": QPoint(0, -1)}


def steer(address: str = "lsl") -> None:
    application = QGuiApplication([])
    before = time.monotonic()
    for command in commands(address):
        now = time.monotonic()
        if command in DIRECTIONS:
            pixels = round(PIXELS_A_SECOND * min(now - before, LONGEST_STEP))
            QCursor.setPos(QCursor.pos() + DIRECTIONS[command] * pixels)
        before = now
        application.processEvents()


if __name__ == "__main__":
    try:
        steer(*sys.argv[1:2])
    except RtbciError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        pass
