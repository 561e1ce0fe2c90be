"""The first moments of the window's process: start Qt, or say why it cannot be started."""

import ctypes
import os
from multiprocessing.connection import Connection
from pathlib import Path

from rtbci.signals.system import under_wine

_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 "
    "libxcb-icccm4 libxcb-keysyms1 libxcb-shape0"
)


def boot(connection: Connection, network: bool, offscreen: bool) -> None:
    """Answers with the problem, or with nothing and before the slow imports, so that the parent can go on."""
    if offscreen:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        from PySide6 import QtCore, QtWidgets
    except ImportError as error:
        connection.send(_advise(error))
        return
    said: list[str] = []

    def hear(kind: QtCore.QtMsgType, context: object, text: str) -> None:
        said.append(text)
        # Qt aborts after a fatal message, and never says which library its plugin lacks.
        if kind == QtCore.QtMsgType.QtFatalMsg:
            plugins = QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath)
            connection.send(why_not_loaded(Path(plugins) / "platforms" / "libqxcb.so") or said[0].strip())
            os._exit(1)

    QtCore.qInstallMessageHandler(hear)
    if under_wine():  # Qt would abort on asking for the desktop's colours
        QtWidgets.QApplication.setDesktopSettingsAware(False)
    application = QtWidgets.QApplication(["rtbci"])
    # Offscreen, Qt remarks on everything that a real screen could do.
    QtCore.qInstallMessageHandler((lambda *message: None) if offscreen else None)
    connection.send("")
    from rtbci.dashboard.application import run_window

    # Nothing here needs saving, and an orderly exit would wait for a search for streams to end.
    os._exit(run_window(application, connection, network))


def why_not_loaded(plugin: Path) -> str:
    """The system's own complaint about a plugin, which names the missing library; empty if it has none."""
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        return _advise(error)
    return ""


def _advise(error: Exception) -> str:
    return f"{error} (on Debian or Ubuntu, 'sudo apt install {_PACKAGES}' brings what Qt needs)"
