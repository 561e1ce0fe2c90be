"""The buffer between a thread that has commands and one that may be slow to take them."""

from collections import deque
from typing import Generic, TypeVar

from rtbci.signals.commands import STOP

Item = TypeVar("Item")

_LONGEST_BURST = 256
_URGENT = ("emergency_stop", "fault", "disarmed")
"""A stop for one of these reasons waits behind no movement."""


class Mailbox(Generic[Item]):
    """A burst passes whole while it is taken promptly. For a taker that is late, it holds one message.

    That is the newest stop if one is waiting, and else the newest movement. The caller holds the lock.
    """

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._waiting: deque[tuple[float, Item, bool]] = deque()
        self._late = False

    def __len__(self) -> int:
        return len(self._waiting)

    def put(self, item: Item, command: str, reason: object, now: float) -> None:
        if reason in _URGENT:
            self._waiting = deque(entry for entry in self._waiting if entry[2])
        self._waiting.append((now, item, command == STOP))
        self._thin(now)

    def take(self, now: float) -> tuple[float, Item]:
        """The next message, and when it was put."""
        self._thin(now)
        self._late = False
        return self._waiting.popleft()[:2]

    def _thin(self, now: float) -> None:
        if self._late or now - self._waiting[0][0] > self._patience or len(self) > _LONGEST_BURST:
            self._late = True
            stops = [entry for entry in self._waiting if entry[2]]
            self._waiting = deque([(stops or self._waiting)[-1]])
