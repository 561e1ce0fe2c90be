"""Child processes that talk through a pipe, and end with their parent."""

import multiprocessing
import os
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, Literal

from rtbci.signals.system import ignore_keyboard

_GRACE = 2.0
_START: Literal["spawn"] = "spawn"


class Child:
    """Runs `job(connection, *arguments)` in a fresh interpreter; forking beside threads is unsafe."""

    def __init__(self, job: Callable[..., None], *arguments: Any) -> None:
        context = multiprocessing.get_context(_START)
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_run, args=(job, theirs, *arguments))
        with theirs:
            self._process.start()

    def end(self, patience: float = 0.0) -> int | None:
        """Give the child `patience` seconds to finish, end it if need be, and return its exit status."""
        self._process.join(patience)
        self._process.kill()
        self._process.join(_GRACE)
        return self._process.exitcode


def _run(job: Callable[..., None], connection: Connection, *arguments: Any) -> None:
    # Ctrl-C reaches every process of the terminal, and the parent ends them in order.
    ignore_keyboard()
    threading.Thread(target=_follow_parent, daemon=True).start()
    job(connection, *arguments)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
