"""Running the real command, and waiting for conditions rather than for time."""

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


@contextmanager
def rtbci_process(*arguments, **options):
    """`rtbci` in a process of its own, which is killed at the end if it still runs."""
    with subprocess.Popen([*RTBCI, *map(str, arguments)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def call(capsys, *arguments):
    """Run a command in this process; return its exit status, stdout and stderr."""
    from rtbci.cli.main import main

    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()
