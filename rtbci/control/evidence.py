"""Accumulating a classifier's estimates into a command."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rtbci.signals.commands import STOP, Reason
from rtbci.signals.settings import require


@dataclass(frozen=True)
class OperatingPoint:
    """How much evidence starts a movement, and how little ends it."""

    smoothing: float = 0.6
    """Time constant of the evidence, in seconds."""
    enter: float = 0.8
    leave: float = 0.65

    def __post_init__(self) -> None:
        require(0 <= self.smoothing <= 10, "smoothing", "0 to 10 s", self.smoothing)
        require(0 < self.enter <= 1, "enter", "above 0 and at most 1", self.enter)
        require(0 < self.leave <= self.enter, "leave", "above 0 and at most enter", self.leave)


class Evidence:
    """Smoothed probabilities with hysteresis. It starts from nothing, so no single hop can move anyone."""

    def __init__(self, classes: Sequence[str], point: OperatingPoint, hop_seconds: float) -> None:
        self._classes = classes
        self._point = point
        self._gain = 1 - math.exp(-hop_seconds / point.smoothing) if point.smoothing else 1.0
        self.reset()

    def reset(self) -> None:
        self.levels = dict.fromkeys(self._classes, 0.0)
        self._active = STOP

    def update(self, probabilities: Sequence[float]) -> tuple[str, float, Reason]:
        """Take one hop's estimate; give the command, the evidence for it and the reason."""
        self.levels = levels = {
            name: level + self._gain * (probability - level)
            for (name, level), probability in zip(self.levels.items(), probabilities, strict=True)
        }
        if self._active != STOP and levels[self._active] < self._point.leave:
            self._active = STOP
        best = max(levels, key=levels.__getitem__)
        if levels[best] > self._point.enter:
            self._active = best
        sure = self._active != STOP or best == STOP
        return self._active, levels.get(self._active, 0.0), "decoded" if sure else "uncertain"
