"""Expiry. A thread notes when each message arrives, so that a slow reader still knows its age."""

import threading
import time
from collections import deque
from collections.abc import Generator
from contextlib import closing
from typing import Any

from rtbci.client._links import NOTHING, Link
from rtbci.signals.commands import COMMANDS, STOP, VALID_FOR

Message = dict[str, Any]

_BLANK: Message = {
    "seq": None,
    "time": None,
    "command": STOP,
    "confidence": None,
    "reason": None,
    "valid_for": VALID_FOR,
    "probabilities": None,
}
_LONGEST_VALIDITY = 1.0
_SKIP_AFTER = 1 / 16
"""A message that has waited longer gives way to a newer one."""
_MOST_WAITING = 256
_RETRY = 0.1
_GOODBYE = 2.0


def receive(link: Link) -> Generator[Message, None, None]:
    """Yield what comes over `link` while it is valid, and stop whenever nothing is."""
    inbox = _Inbox(link)
    try:
        expiry = time.monotonic() + VALID_FOR
        while not inbox.error:
            arrival, message = inbox.take(expiry)
            expiry = arrival + message["valid_for"]
            yield message
        yield _own_stop()
        raise inbox.error
    finally:
        inbox.close()


class _Inbox:
    def __init__(self, link: Link) -> None:
        self.error: Exception | None = None
        self._waiting: deque[tuple[float, Message]] = deque(maxlen=_MOST_WAITING)
        self._news, self._closing = threading.Condition(), threading.Event()
        self._thread = threading.Thread(target=self._work, args=(link,), name="rtbci client", daemon=True)
        self._thread.start()

    def take(self, deadline: float) -> tuple[float, Message]:
        """The next message worth acting on, with its arrival; a stop if none comes by `deadline`."""
        with self._news:
            while self._news.wait_for(lambda: self._waiting, deadline - time.monotonic()):
                arrival, message = self._waiting.popleft()
                if time.monotonic() - arrival < (_SKIP_AFTER if self._waiting else message["valid_for"]):
                    return arrival, message
        return time.monotonic(), _own_stop()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_GOODBYE)

    def _work(self, link: Link) -> None:
        try:
            while not self._closing.is_set():
                self._follow(link)
                self._closing.wait(_RETRY)
        except Exception as error:  # raised in the reader's loop, after a stop
            self.error = error

    def _follow(self, link: Link) -> None:
        awake, moving = None, False
        with closing(link()) as connection:
            for received in connection:
                present = time.monotonic()
                # If this process was suspended, what waits in the connection is of unknown age.
                if self._closing.is_set() or (awake is not None and present - awake > VALID_FOR):
                    break
                awake = present
                if received is not NOTHING:
                    message = _checked(received)
                    moving = message["command"] != STOP
                    self._put(message)
        if moving:
            self._put(_own_stop())

    def _put(self, message: Message) -> None:
        with self._news:
            self._waiting.append((time.monotonic(), message))
            self._news.notify()


def _checked(received: object) -> Message:
    """Whatever is not understood is stop."""
    if not isinstance(received, dict) or received.get("command") not in COMMANDS:
        return _own_stop()
    message = _BLANK | received
    validity = message["valid_for"]
    if not isinstance(validity, int | float) or not validity > 0:
        return _own_stop()
    return message | {"valid_for": min(validity, _LONGEST_VALIDITY)}


def _own_stop() -> Message:
    return _BLANK | {"reason": "stale"}
