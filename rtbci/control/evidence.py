"""Accumulating a classifier's estimates into a command."""

import math
from collections.abc import Mapping, Sequence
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
    rivalry: float = 1.0
    """How much one movement counts against another, where stop counts 1.

    At 1, evidence is the smoothed probability. Near 0 it is the odds against stop alone: doubt about the
    direction then holds nobody back, which wins more hits than it costs in wrong commands.
    """

    def __post_init__(self) -> None:
        require(0 <= self.smoothing <= 10, "smoothing", "0 to 10 s", self.smoothing)
        require(0 < self.enter <= 1, "enter", "above 0 and at most 1", self.enter)
        require(0 < self.leave <= self.enter, "leave", "above 0 and at most enter", self.leave)
        require(0 < self.rivalry <= 1, "rivalry", "above 0 and at most 1", self.rivalry)

    def next_command(self, command: str, levels: Mapping[str, float]) -> str:
        """The command that follows `command` on this evidence."""
        best = max(levels, key=levels.__getitem__)
        if levels[best] > self.enter:
            return best
        return STOP if command == STOP or levels[command] < self.leave else command


class Evidence:
    """Smoothed probabilities with hysteresis. It starts from nothing, so no single hop can move anyone."""

    def __init__(self, classes: Sequence[str], point: OperatingPoint, hop_seconds: float) -> None:
        self._classes = classes
        self._point = point
        self._gain = 1 - math.exp(-hop_seconds / point.smoothing) if point.smoothing else 1.0
        self.reset()

    def reset(self) -> None:
        self._smoothed = dict.fromkeys(self._classes, 0.0)
        self.levels = dict(self._smoothed)
        self._active = STOP

    def update(self, probabilities: Sequence[float]) -> tuple[str, float, Reason]:
        """Take one hop's estimate; give the command, the evidence for it and the reason."""
        self._smoothed = smoothed = {
            name: share + self._gain * (probability - share)
            for (name, share), probability in zip(self._smoothed.items(), probabilities, strict=True)
        }
        moving, spared = sum(smoothed.values()) - smoothed.get(STOP, 0.0), 1 - self._point.rivalry
        self.levels = levels = {
            name: share if name == STOP else min(1.0, share / (1 - spared * (moving - share)))
            for name, share in smoothed.items()
        }
        self._active = self._point.next_command(self._active, levels)
        sure = self._active != STOP or levels.get(STOP) == max(levels.values())
        return self._active, levels.get(self._active, 0.0), "decoded" if sure else "uncertain"
