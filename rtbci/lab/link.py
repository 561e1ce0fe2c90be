"""The pipe between an engine and its display: updates go one way, and requests the other."""

import contextlib
import logging
import queue
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, Concatenate, ParamSpec

from rtbci.lab.engine import Engine
from rtbci.lab.status import Update
from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now

log = logging.getLogger(__name__)

P = ParamSpec("P")
Request = tuple[Callable[..., None], tuple[Any, ...], dict[str, Any]]

UPDATES_PER_SECOND = 60
_URGENT = (Engine.emergency_stop, Engine.disarm, Engine.disarm_hardware, Engine.attend)
_OPENING = 5.0
"""Seconds that the display gets for its first answer."""


class Remote:
    """The display's end."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def ask(self, method: Callable[Concatenate[Any, P], None], *args: P.args, **kwargs: P.kwargs) -> None:
        """Have the engine call a method of one of its parts. What goes wrong comes back as a notice."""
        with contextlib.suppress(OSError):
            self._connection.send((method, args, kwargs))

    def updates(self) -> list[Update]:
        """Those that have come. Raises `EOFError` once the engine has gone."""
        found = []
        try:
            while self._connection.poll():
                found.append(self._connection.recv())
        except OSError as error:
            raise EOFError from error
        return found

    def close(self) -> None:
        self._connection.close()


def serve(engine: Engine, connection: Connection, done: Callable[[], bool] = lambda: False) -> None:
    """Run the engine on this thread until the display goes or `done` says so, and then close it."""
    # Not SimpleQueue: in Python 3.11 its timed get can wait for ever if a signal outlasts the timeout.
    requests: queue.Queue[Request] = queue.Queue()
    ended = threading.Event()

    def receive() -> None:
        # A stop is acted on here, because the engine's own thread may be waiting for an amplifier.
        with contextlib.suppress(EOFError, OSError):
            while True:
                request = connection.recv()
                _carry_out(engine, request) if request[0] in _URGENT else requests.put(request)
        ended.set()
        engine.disarm()

    def send() -> None:
        # Only this thread waits for a frozen display. Meanwhile the feed drops its oldest.
        with contextlib.suppress(OSError):
            while not ended.wait(1 / UPDATES_PER_SECOND):
                connection.send(Update(now(), engine.status, engine.feed.take()))

    root = logging.getLogger("rtbci")
    root.addHandler(engine.feed)
    try:
        engine.attend(_OPENING)
        engine.tick()
        for job in (receive, send):
            threading.Thread(target=job, name=f"display {job.__name__}", daemon=True).start()
        while not ended.is_set() and not done():
            with contextlib.suppress(queue.Empty):
                _carry_out(engine, requests.get(timeout=1 / UPDATES_PER_SECOND))
            _carry_out(engine, (Engine.tick, (), {}))
    finally:
        ended.set()
        engine.close()
        root.removeHandler(engine.feed)


def _carry_out(engine: Engine, request: Request) -> None:
    method, args, kwargs = request
    try:
        owner = method.__qualname__.partition(".")[0]
        method(next(part for part in engine.parts if type(part).__name__ == owner), *args, **kwargs)
    except RtbciError as error:
        log.error("%s", error)
    except Exception as error:  # the session and its recording must outlive a fault in one request
        engine.emergency_stop()
        log.error("Internal fault: %r. Stopped until armed again.", error)
