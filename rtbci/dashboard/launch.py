"""Starting the window in a process of its own, from one that has no Qt.

A window that draws, or hangs, in the engine's process would hold the interpreter lock against the loop.
"""

import ctypes
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from types import TracebackType

from rtbci.live.children import Child
from rtbci.live.engine import Engine
from rtbci.live.link import serve
from rtbci.signals.errors import RtbciError

_STARTING = 120.0
_CLOSING = 3.0
_PACKAGES = "libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4"
_PACKAGES += " libxcb-keysyms1 libxcb-shape0"


class NoWindow(RtbciError):
    """There is no display, or Qt cannot start."""


@dataclass(frozen=True)
class Opening:
    """How the window begins."""

    page: str = "Connect"
    cue_screen: int | None = None
    """Show cues full screen on this display, counted from 1."""
    screenshot: Path | None = None
    """Save a picture and close, after `screenshot_after` seconds or else at a telling moment."""
    screenshot_after: float | None = None


class Display:
    """A window that is ready but not yet shown. With `offscreen`, it is drawn only in memory."""

    def __init__(self, network: bool = False, offscreen: bool = False) -> None:
        if not (offscreen or _has_display()):
            raise NoWindow("There is no display for a window.")
        self._child = Child(_start_qt, network, offscreen)
        connection = self._child.connection
        try:
            problem = connection.recv() if connection.poll(_STARTING) else "it does not answer"
        except (EOFError, OSError):
            problem = "it crashed"
        except KeyboardInterrupt:
            self._child.end()
            raise
        if problem:
            self._child.end()
            raise NoWindow(f"Qt cannot open a window: {problem.rstrip('.')}.")

    def __enter__(self) -> "Display":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._child.end()

    def show(self, engine: Engine, opening: Opening, done: Callable[[], bool]) -> None:
        """Run until the window closes or `done` says so. The engine is closed by then, whatever happened."""
        self._child.connection.send(opening)
        serve(engine, self._child.connection, done)
        if not done() and (status := self._child.end(_CLOSING)):
            raise RtbciError(
                f"The window failed (status {status}). Stop was sent, and recordings were closed."
            )


def _explain_missing(error: Exception) -> str:
    return f"{error} (on Debian or Ubuntu, 'sudo apt install {_PACKAGES}' brings what Qt needs)"


def _has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def _start_qt(connection: Connection, network: bool, offscreen: bool) -> None:
    """In the child. It answers with why Qt cannot start, or with nothing, and then awaits its opening."""
    if offscreen:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        from PySide6 import QtCore, QtWidgets
    except ImportError as error:
        connection.send(_explain_missing(error))
        return
    said: list[str] = []

    def hear(kind: QtCore.QtMsgType, context: object, text: str) -> None:
        said.append(text)
        # Qt aborts after a fatal message, and never says which library its plugin lacks.
        if kind == QtCore.QtMsgType.QtFatalMsg:
            plugins = QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath)
            connection.send(_why_no_plugin(Path(plugins) / "platforms" / "libqxcb.so") or said[0].strip())
            os._exit(1)

    QtCore.qInstallMessageHandler(hear)
    application = QtWidgets.QApplication(["rtbci"])
    QtCore.qInstallMessageHandler(None)
    from rtbci.dashboard.application import run_window

    sys.exit(run_window(application, connection, network))


def _why_no_plugin(plugin: Path) -> str:
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        return _explain_missing(error)
    return ""
