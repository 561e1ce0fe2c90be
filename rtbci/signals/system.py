"""What Windows does differently from the other systems, in processes, timers and pipes."""

import ctypes
import errno
import os
import signal
import sys
from functools import cache
from typing import Any

_NICE = 10
_THIS_PROCESS = ctypes.c_void_p(-1)
_BELOW_NORMAL_PRIORITY = 0x4000
_POWER_THROTTLING, _SPEED, _TIMER_RESOLUTION = 4, 1, 4


@cache
def windows_library(name: str) -> Any:
    """One of the system's DLLs, or None on other systems."""
    if sys.platform == "win32":
        return ctypes.WinDLL(name)
    return None


def under_wine() -> bool:
    return hasattr(windows_library("ntdll"), "wine_get_version")


def ignore_keyboard() -> None:
    """Leave Ctrl-C, and Windows' Ctrl-Break, to another process of this terminal."""
    for name in ("SIGINT", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)


def lower_priority() -> None:
    """Let this process take only the time that the live loop leaves."""
    if kernel := windows_library("kernel32"):
        kernel.SetPriorityClass(_THIS_PROCESS, _BELOW_NORMAL_PRIORITY)
    else:
        os.nice(_NICE)


def sharpen_timers() -> None:
    """Have timed waits end within 1 ms. On Windows they, and a thread's turn in Python, take 15.6 ms."""
    if kernel := windows_library("kernel32"):
        windows_library("winmm").timeBeginPeriod(1)
        # Windows 11 would take that back, and slow the process, once its window is hidden.
        version, chosen, throttled = 1, _SPEED | _TIMER_RESOLUTION, 0
        state = (ctypes.c_ulong * 3)(version, chosen, throttled)
        if choose := getattr(kernel, "SetProcessInformation", None):
            choose(_THIS_PROCESS, _POWER_THROTTLING, state, ctypes.sizeof(state))


def reader_has_gone(error: OSError) -> bool:
    """Whether a write failed because its pipe is closed, which Windows reports as an invalid argument."""
    on_windows = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or on_windows
