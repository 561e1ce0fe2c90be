"""Neutral, as far as the commands alone show it. A receiver that joins a stream waits for this."""

from rtbci.signals.commands import STOP

INTERRUPTION = 1.0
"""A receiver that has had nothing for longer counts as connected anew."""
STOPS = 8
"""Half a second of hops."""
_BLIND = ("stale", "bad_signal", "warming_up")
"""A stop for one of these reasons says nothing of what the person wants."""


class Rest:
    """Whether a stream of commands has been at stop for half a second."""

    def __init__(self, reached: bool) -> None:
        self._stops = STOPS if reached else 0

    def hear(self, command: str, reason: object) -> bool:
        if command != STOP:
            self._stops = 0
        elif reason not in _BLIND:
            self._stops += 1
        return self._stops >= STOPS
