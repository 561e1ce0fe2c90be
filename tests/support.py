"""Running the real command, and waiting for conditions rather than for time."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

RTBCI = [sys.executable, "-m", "rtbci"]


def wait_for(condition, timeout=30.0):
    """Return the first true value of `condition()`. The timeout only bounds a failing test."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {timeout:g} s"
        time.sleep(0.005)
    return value


class StillClock:
    """Takes the place of the module `time` in the modules named, where it moves only when the test says so.

    However long a thread is kept waiting, nothing there is late or expires by that.
    """

    def __init__(self, monkeypatch, *modules):
        self.now = time.monotonic()
        for module in modules:
            monkeypatch.setattr(f"{module}.time", self)

    def monotonic(self):
        return self.now

    def __getattr__(self, name):
        return getattr(time, name)


class _OnWindows(subprocess.Popen):
    """There `terminate` would kill, and Ctrl-C cannot be aimed. Ctrl-Break does for both."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, creationflags=subprocess.CREATE_NEW_PROCESS_GROUP, **options)

    def send_signal(self, number):
        super().send_signal(signal.CTRL_BREAK_EVENT)

    def terminate(self):
        self.send_signal(signal.SIGTERM)


@contextmanager
def rtbci_process(*arguments, **options):
    """`rtbci` in a process of its own, which is killed at the end if it still runs."""
    launch = _OnWindows if os.name == "nt" else subprocess.Popen
    with launch([*RTBCI, *map(str, arguments)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def call(capsys, *arguments):
    """Run a command in this process; return its exit status, stdout and stderr."""
    from rtbci.cli.main import main

    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()
