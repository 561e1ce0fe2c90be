"""Accumulating a classifier's estimates into a command."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rtbci.signals.commands import MOVEMENTS, STOP, Reason
from rtbci.signals.settings import require

WIDEST_MARGIN = 3.0
_FURTHEST_BEHIND = 3.5
"""A movement trails the leader by no more, so that a change of mind need not undo a long past."""
_LEAST_SHARE = 0.02
_FORGET_AT_REST, _FORGET_ALWAYS = 0.7, 6.0
"""Time constants of the race between the movements, in seconds."""


@dataclass(frozen=True)
class OperatingPoint:
    """How much evidence starts a movement, and how little ends it."""

    smoothing: float = 0.6
    """Time constant of the evidence, in seconds."""
    enter: float = 0.8
    leave: float = 0.65
    rivalry: float = 1.0
    """How much one movement counts against another, where stop counts 1.

    At 1, evidence is the smoothed probability. Near 0 it is the odds against stop alone, and doubt about
    the direction is left to `margin`.
    """
    margin: float = 0.0
    """The lead over every other movement that one needs to start, in log-odds × seconds."""
    left_out: tuple[str, ...] = ()
    """Movements that are never given. They remain rivals, so that imagining one gives no other."""

    def __post_init__(self) -> None:
        require(0 <= self.smoothing <= 10, "smoothing", "0 to 10 s", self.smoothing)
        require(0 < self.enter <= 1, "enter", "above 0 and at most 1", self.enter)
        require(0 < self.leave <= self.enter, "leave", "above 0 and at most enter", self.leave)
        require(0 < self.rivalry <= 1, "rivalry", "above 0 and at most 1", self.rivalry)
        require(0 <= self.margin <= WIDEST_MARGIN, "margin", f"0 to {WIDEST_MARGIN:g}", self.margin)
        require(set(self.left_out) <= set(MOVEMENTS), "left_out", "a list of movements", self.left_out)


class Race:
    """A sequential test between the movements. It goes on for as long as the person keeps imagining."""

    def __init__(self, classes: Sequence[str], hop_seconds: float) -> None:
        self._places = {name: index for index, name in enumerate(classes) if name != STOP}
        self._hop = hop_seconds
        self.reset()

    def reset(self) -> None:
        self._sums = dict.fromkeys(self._places, 0.0)

    def update(self, probabilities: Sequence[float]) -> None:
        moving = sum(probabilities[index] for index in self._places.values())
        kept = math.exp(-self._hop * ((1 - moving) / _FORGET_AT_REST + 1 / _FORGET_ALWAYS))
        least, weight = _LEAST_SHARE * moving + 1e-300, self._hop * moving
        sums = {
            name: kept * self._sums[name] + weight * math.log(max(probabilities[index], least))
            for name, index in self._places.items()
        }
        best = max(sums.values())
        self._sums = {name: max(value - best, -_FURTHEST_BEHIND) for name, value in sums.items()}

    def lead(self, name: str) -> float:
        """Over its nearest rival; negative if it trails."""
        rivals = (value for other, value in self._sums.items() if other != name)
        return self._sums[name] - max(rivals, default=-math.inf)


class Evidence:
    """Smoothed probabilities with hysteresis. It starts from nothing, so no single hop can move anyone."""

    def __init__(self, classes: Sequence[str], point: OperatingPoint, hop_seconds: float) -> None:
        self._classes = classes
        self._point = point
        self._gain = 1 - math.exp(-hop_seconds / point.smoothing) if point.smoothing else 1.0
        self._race = Race(classes, hop_seconds) if point.margin or point.left_out else None
        self.reset()

    def reset(self) -> None:
        if self._race:
            self._race.reset()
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
        if self._race:
            self._race.update(probabilities)
            levels.update({name: 0.0 for name in self._point.left_out if name in levels})
        self._active = self._next_command(levels)
        sure = self._active != STOP or levels.get(STOP) == max(levels.values())
        return self._active, levels.get(self._active, 0.0), "decoded" if sure else "uncertain"

    def _next_command(self, levels: Mapping[str, float]) -> str:
        point, best = self._point, max(levels, key=levels.__getitem__)
        if levels[best] > point.enter and (
            best == STOP or not self._race or self._race.lead(best) >= point.margin
        ):
            return best
        return STOP if levels.get(self._active, 0.0) < point.leave else self._active
