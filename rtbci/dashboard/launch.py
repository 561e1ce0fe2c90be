"""Starting the window in a process of its own, from one that has no Qt.

A window that draws, or hangs, in the engine's process would hold the interpreter lock against the loop.
"""

import contextlib
import os
import sys
from collections.abc import Callable
from types import TracebackType

from rtbci.dashboard.boot import boot
from rtbci.dashboard.opening import Opening
from rtbci.lab.children import Child
from rtbci.lab.engine import Engine
from rtbci.lab.link import serve
from rtbci.signals.errors import RtbciError

_STARTING = 120.0
_CLOSING = 3.0


class NoWindow(RtbciError):
    """There is no display, or Qt cannot start."""


class Display:
    """Qt, started but showing nothing yet. With `offscreen`, the window is drawn only in memory."""

    def __init__(self, network: bool = False, offscreen: bool = False) -> None:
        if not (offscreen or _has_display()):
            raise NoWindow("There is no display for a window.")
        self._child = Child(boot, network, offscreen)
        self._await_answer()

    def __enter__(self) -> "Display":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._child.end()

    def prepare(self) -> None:
        """Wait for the window's imports, so that nothing runs for long before it can be seen."""
        self._await_answer()

    def show(self, engine: Engine, opening: Opening, done: Callable[[], bool]) -> None:
        """Run until the window closes or `done` says so. The engine is closed by then, whatever happened."""
        with contextlib.suppress(OSError):
            self._child.connection.send(opening)
        serve(engine, self._child.connection, done)
        if not done() and (status := self._child.end(_CLOSING)):
            raise RtbciError(
                f"The window failed (status {status}). Stop was sent, and recordings were closed."
            )

    def _await_answer(self) -> None:
        connection, problem = self._child.connection, "it crashed"
        try:
            with contextlib.suppress(EOFError, OSError):
                problem = connection.recv() if connection.poll(_STARTING) else "it does not answer"
        finally:
            if problem:
                self._child.end()
        if problem:
            raise NoWindow(f"Qt cannot open a window: {problem.rstrip('.')}.")


def _has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)
