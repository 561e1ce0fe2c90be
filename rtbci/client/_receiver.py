"""Expiry. A thread notes when each message arrives, so that a slow reader still knows its age."""

import logging
import math
import threading
import time
from collections.abc import Generator
from contextlib import closing
from typing import Any

from rtbci.client._following import Following
from rtbci.client._links import Link, Received
from rtbci.client._timing import Timing
from rtbci.signals.commands import COMMANDS, STOP, VALID_FOR
from rtbci.signals.mailbox import Mailbox

log = logging.getLogger("rtbci.client")

Message = dict[str, Any]

_BLANK: Message = {
    "seq": None,
    "time": None,
    "command": STOP,
    "confidence": None,
    "reason": None,
    "valid_for": VALID_FOR,
    "probabilities": None,
    "offer": None,
    "sender": None,
    "simulated": None,
}
_LONGEST_VALIDITY = 1.0
_SKIP_AFTER = 1 / 16
"""A message that has waited longer gives way to a newer one."""
_GIVE_UP = 2.0
"""A connection that has been late for so long is dropped, with whatever it still holds."""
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
        self._waiting: Mailbox[Message] = Mailbox(_SKIP_AFTER)
        self._following, self._warned = Following(), False
        self._news, self._closing = threading.Condition(), threading.Event()
        self._thread = threading.Thread(target=self._work, args=(link,), name="rtbci client", daemon=True)
        self._thread.start()

    def take(self, deadline: float) -> tuple[float, Message]:
        """The next message worth acting on, with its arrival; a stop if none comes by `deadline`."""
        with self._news:
            while self._news.wait_for(lambda: self._waiting, deadline - time.monotonic()):
                present = time.monotonic()
                arrival, message = self._waiting.take(present)
                if present - arrival < message["valid_for"]:
                    return arrival, message
                # An expired stop is still a stop, which no later movement may hide.
                if message["command"] == STOP:
                    break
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
        timing, awake, late_since, moving = Timing(), math.inf, math.inf, False
        with closing(link()) as connection:
            for received in connection:
                present = time.monotonic()
                # If this process was suspended, what waits in the connection is of unknown age.
                if self._closing.is_set() or present - awake > VALID_FOR or present - late_since > _GIVE_UP:
                    break
                awake = present
                if received:
                    message, late = self._judge(received, timing, present)
                    late_since = min(late_since, present) if late else math.inf
                    moving = message["command"] != STOP
                    self._put(message)
        self._following.disconnected()
        if moving:
            self._put(_own_stop())

    def _judge(self, received: Received, timing: Timing, arrival: float) -> tuple[Message, bool]:
        """What to pass on, and whether it came late. Whatever is not understood is stop."""
        message = _checked(received.content)
        if message is None:
            return _own_stop(), False
        stamp = message["time"]
        if stamp is None or not timing.is_late(arrival, stamp, received.max_age, received.age):
            return self._following.admit(message, arrival), False
        if message["command"] == STOP:
            return message, True
        if not self._warned:
            log.warning("Commands arrive too long after their time stamps. Late ones are taken as stop.")
            self._warned = True
        return _own_stop(), True

    def _put(self, message: Message) -> None:
        with self._news:
            self._waiting.put(message, message["command"], message["reason"], time.monotonic())
            self._news.notify()


def _checked(received: object) -> Message | None:
    if not isinstance(received, dict) or received.get("command") not in COMMANDS:
        return None
    message = _BLANK | received
    validity, stamp = message["valid_for"], message["time"]
    if not isinstance(validity, int | float) or not validity > 0:
        return None
    if stamp is not None and not (isinstance(stamp, int | float) and abs(stamp) < 1e18):
        return None
    return message | {"valid_for": min(validity, _LONGEST_VALIDITY)}


def _own_stop() -> Message:
    return _BLANK | {"reason": "stale"}
