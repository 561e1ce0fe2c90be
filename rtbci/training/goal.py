"""What the user asks of training. Imports nothing heavy, as the command line shows its defaults."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from rtbci.signals.errors import unknown
from rtbci.signals.settings import require

SCHEMES = ("direct", "scan", "best")
ORDERS = 60
"""Of the command test, in an evaluation."""
MOST_ORDERS = 10_000

Progress = Callable[[float, str], None]
"""Told the share of the work that is done, and what is being done now."""


@dataclass(frozen=True)
class Goal:
    scheme: str = "direct"
    """How imagery becomes commands. `best` is whichever of the other two suits the person."""
    false_per_minute: float = 1.0
    wrong_share: float = 0.05
    """Of the cued movements, under `direct`."""

    def __post_init__(self) -> None:
        if self.scheme not in SCHEMES:
            raise unknown("scheme", self.scheme, SCHEMES)
        require(0 <= self.false_per_minute < math.inf, "false_per_minute", "0 or more", self.false_per_minute)
        require(0 <= self.wrong_share <= 1, "wrong_share", "0 to 1", self.wrong_share)
