"""What a Unix shell and terminal do for a command, and those of Windows leave to it."""

import ctypes
import glob
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rtbci.signals.system import windows_library

_INPUT = -10
_QUICK_EDIT, _EXTENDED_FLAGS = 0x40, 0x80
_CLOSED = 2
"""The first of the events after which Windows ends the process. Log-off and shut-down follow it."""
_ALLOWED = 4.5
"""Of the 5 s that Windows waits for that."""


def expand_wildcards(paths: list[Path]) -> list[Path]:
    """A pattern that matches nothing stays, to be named in the error. Brackets are part of a name."""
    found = []
    for path in paths:
        pattern = str(path.expanduser()).replace("[", "[[]")
        found += sorted(map(Path, glob.glob(pattern))) or [path]  # noqa: PTH207
    return found


@contextmanager
def attended_console(on_closing: Callable[[], None]) -> Iterator[None]:
    """Meanwhile, a click in the console holds up no thread, and closing it leaves time to end in order."""
    if sys.platform != "win32":
        yield
        return
    kernel, ended = windows_library("kernel32"), threading.Event()

    @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)
    def handle(event: int) -> bool:
        if event >= _CLOSED:
            on_closing()
            # The process ends as soon as this returns.
            ended.wait(_ALLOWED)
        return event >= _CLOSED

    console, mode = ctypes.c_void_p(kernel.GetStdHandle(_INPUT)), ctypes.c_ulong()
    # A click would begin a selection, and until a key ends that, whichever thread writes a message waits.
    if has_mode := kernel.GetConsoleMode(console, ctypes.byref(mode)):
        kernel.SetConsoleMode(console, mode.value & ~_QUICK_EDIT | _EXTENDED_FLAGS)
    kernel.SetConsoleCtrlHandler(handle, True)
    try:
        yield
    finally:
        ended.set()
        kernel.SetConsoleCtrlHandler(handle, False)
        if has_mode:
            kernel.SetConsoleMode(console, mode.value | _EXTENDED_FLAGS)
