"""Whether a message is late. Its arrival alone does not tell, for a stalled link delivers its backlog."""

import math

from rtbci.signals.commands import VALID_FOR

_DRIFT = 0.001
"""How fast two clocks may part, in seconds a second."""


class Timing:
    """Judges the messages of one connection, by how far their stamps lag behind their arrival.

    Without a common clock, the least lag so far counts as none.
    """

    def __init__(self) -> None:
        self._least, self._before = math.inf, math.inf
        self._doubtful = False

    def is_late(self, arrival: float, stamp: float, max_age: float, age: float | None) -> bool:
        """`age` is the stamp's, where a common clock tells it."""
        silence, self._before = max(0.0, arrival - self._before), arrival
        self._least = min(arrival - stamp, self._least + _DRIFT * silence)
        lag = arrival - stamp - self._least
        # A bursty amplifier's allowance must not let in a backlog, which always follows a silence.
        self._doubtful = (self._doubtful or silence > VALID_FOR) and lag > VALID_FOR
        return self._doubtful or not abs(lag if age is None else age) <= max_age
