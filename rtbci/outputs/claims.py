"""Names that only one sender on this machine may hold. The system frees them when a process dies."""

import contextlib
import errno
import hashlib
import os
import socket
import sys
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path

from rtbci.signals.errors import RtbciError


class NameInUse(RtbciError):
    def __init__(self, what: str, holder: str = "another rtbci") -> None:
        super().__init__(
            f"{what} is in use by {holder}, and a receiver must have one sender. "
            "End the other, or give this one another address with --output."
        )


class Claim:
    """Holds `what`, which is worded for the user, until `release`. Equal names in two scopes do not meet."""

    def __init__(self, what: str, scope: str = "") -> None:
        key = "rtbci-" + hashlib.sha256(os.fsencode(f"{scope}\n{what}")).hexdigest()[:32]
        free = _bind(key) if sys.platform == "linux" else _lock(key)
        if free is None:
            raise NameInUse(what)
        self.release = weakref.finalize(self, free)


def _bind(key: str) -> Callable[[], None] | None:
    """An abstract socket reaches as far as loopback does: across users, and not into other containers."""
    with socket.socket(socket.AF_UNIX) as holder:
        try:
            holder.bind("\0" + key)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
            return None
        descriptor = holder.detach()
    return lambda: os.close(descriptor)


def _lock(key: str) -> Callable[[], None] | None:
    from filelock import FileLock, Timeout

    lock = FileLock(Path(tempfile.gettempdir(), f"{key}.lock"), timeout=0, thread_local=False)
    with contextlib.suppress(Timeout):
        lock.acquire()
        return lock.release
    return None
