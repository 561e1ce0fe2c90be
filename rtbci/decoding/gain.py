"""Following a change of the amplifier's gain, which would else pass for imagery: both weaken the rhythms."""

import statistics
from collections.abc import Sequence

_SUDDEN = -0.62
"""A level that falls by more than this is a change of gain at once: 0.73 times the amplitude."""
_LASTING = (-0.48, 0.85)
"""So is one that stays beyond these: 0.79 and 1.5 times. Within them, the person's own state moves it."""
_LATELY, _WARY, _MEMORY = 80, 160, 480
"""Hops: 5, 10 and 30 s."""
_MARGIN = 0.15
"""The level that a corrected signal is left with: rest lies a little above the mean of a calibration."""


class Gain:
    """Levels are logarithms of power, over that of the calibration. A gain moves them in every band alike."""

    def __init__(self) -> None:
        self._recent: tuple[float, ...] = ()
        self._mean, self._count = 0.0, 0
        self._first, self._hops = 0.0, 0

    @property
    def changing(self) -> bool:
        """The gain has just changed, and with it perhaps what rest looks like."""
        return 0 < self._count <= _WARY

    def copy(self) -> "Gain":
        twin = Gain()
        vars(twin).update(vars(self))
        return twin

    def update(self, levels: Sequence[float]) -> float:
        """Take each member's level, and give the part to take off. It is 0 unless the gain has changed."""
        self._hops += 1
        if self._hops <= _WARY and not self._count:
            self._first += (min(levels) - self._first) / self._hops
        # A signal that is loud from the start is left so, and to the distrust of the unknown. Only a weak one
        # passes for imagery. Later changes are undone either way.
        if self._first > _LASTING[1] / 2:
            levels = [each - self._first for each in levels]
        # Imagery and drowsiness favour some bands, so the band that has moved least tells the gain.
        level = self._mean + min((each - self._mean for each in levels), key=abs)
        self._recent = (*self._recent[1 - _LATELY :], level)
        lasting = statistics.median(self._recent)
        if level - self._mean < _SUDDEN:
            self._restart(level)
        elif len(self._recent) > _LATELY // 2 and not _LASTING[0] < lasting - self._mean < _LASTING[1]:
            self._restart(lasting)
        elif self._count:
            self._count = min(self._count + 1, _MEMORY)
            self._mean += (statistics.fmean(levels) - self._mean) / self._count
            if not self.changing and _LASTING[0] / 2 < self._mean < _LASTING[1] / 2:
                self._mean, self._count = 0.0, 0
        return self._mean - _MARGIN if self._count else 0.0

    def _restart(self, level: float) -> None:
        self._recent = ()
        self._mean, self._count = level, 1
