"""What both outputs for ROS share: commands as velocities, and the name of a topic."""

import math
import re
from dataclasses import dataclass

from rtbci.signals.commands import STOP, VALID_FOR
from rtbci.signals.settings import require

TYPES = {"twist": "Twist", "twiststamped": "TwistStamped"}
"""The messages of `geometry_msgs`, by their setting."""
FRAME = "base_link"
_TOPIC = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)
_LONGEST_TOPIC = 240


@dataclass(frozen=True)
class Speeds:
    speed: float = 0.2
    """m/s"""
    turn: float = 0.5
    """rad/s"""
    acceleration: float = 0.4
    """m/s²"""
    turn_acceleration: float = 1.0
    """rad/s²"""

    def __post_init__(self) -> None:
        for key, most in (("speed", 5), ("turn", 10), ("acceleration", 100), ("turn_acceleration", 100)):
            require(0 < getattr(self, key) <= most, key, f"above 0 and at most {most}", getattr(self, key))


def check_topic(topic: str) -> None:
    valid = len(topic) <= _LONGEST_TOPIC and bool(_TOPIC.fullmatch(topic))
    require(valid, "topic", "a ROS name such as /cmd_vel", topic)


class Ramp:
    """Turns commands into a linear and an angular velocity. Stop is never ramped."""

    def __init__(self, settings: Speeds) -> None:
        speed, turn = settings.speed, settings.turn
        self._goals = {"forward": (speed, 0.0), "left": (0.0, turn), "right": (0.0, -turn)}
        self._rates = (settings.acceleration, settings.turn_acceleration)
        self._velocity: tuple[float, ...] = (0.0, 0.0)
        self._before = -math.inf

    def __call__(self, command: str, now: float) -> tuple[float, ...]:
        elapsed, self._before = now - self._before, now
        # After a silence, the robot may have stopped by itself.
        if command == STOP or elapsed > VALID_FOR:
            self._velocity = (0.0, 0.0)
        else:
            self._velocity = tuple(
                min(max(goal, value - rate * elapsed), value + rate * elapsed)
                for value, goal, rate in zip(self._velocity, self._goals[command], self._rates, strict=True)
            )
        return self._velocity
