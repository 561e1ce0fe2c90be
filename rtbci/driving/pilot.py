"""What the simulated person means to do on the course. It steers only through the EEG."""

import math

from rtbci.driving.course import ROUTE, Chair, Point, drive
from rtbci.signals.commands import STOP

_LAG = 1.5
"""Seconds by which the person expects a command to outlast the intention."""
_OFF_COURSE = math.radians(28)
"""A turn cannot be much shorter than the lag, so a smaller error is not worth mending."""
_ON_COURSE = math.radians(4)
_PATIENCE = 9.0
_BREATHER = 1.5
_SETTLING = 3.0
"""A decoder takes the first seconds of a stream for rest."""
_NEAR = 1.4


class Pilot:
    """Turns to the next point of the route and drives there. If nothing moves, relaxes and tries again."""

    def __init__(self) -> None:
        self._intention = STOP
        self._fruitless = 0.0
        self._resting = _SETTLING

    def decide(self, chair: Chair, command: str, seconds: float) -> str:
        """The intention, `seconds` after the last one, while the chair is under `command`."""
        self._fruitless = 0.0 if command == self._intention else self._fruitless + seconds
        if self._fruitless > _PATIENCE:
            self._resting = _BREATHER
        self._resting -= seconds
        wish = STOP if chair.arrived or self._resting > 0 else self._steer(chair, command)
        if wish != self._intention:
            self._intention, self._fruitless = wish, 0.0
        return wish

    def _steer(self, chair: Chair, command: str) -> str:
        ahead = drive(chair, command, max(0.0, _LAG - self._fruitless))
        x, y = _target(chair)
        error = math.remainder(math.atan2(y - ahead.y, x - ahead.x) - ahead.heading, math.tau)
        turn = "right" if error > 0 else "left"
        allowed = _ON_COURSE if self._intention == turn else _OFF_COURSE
        return turn if abs(error) > allowed else "forward"


def _target(chair: Chair) -> Point:
    """The route runs from left to right, so the next point is the first one not yet reached or passed."""
    here = (chair.x, chair.y)
    return next((p for p in ROUTE[1:-1] if p[0] > chair.x and math.dist(p, here) > _NEAR), ROUTE[-1])
