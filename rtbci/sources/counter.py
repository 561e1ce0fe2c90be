"""Finding lost samples by an amplifier's own counter."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rtbci.signals.stream import Array

_RECENT = 4
"""The size of a packet is that of the smallest among so many."""
_STEADY = 3
"""A counter of packets is believed while it has counted up by one so many times for each leap."""
_LAST_EXACT = 2**24
"""From here on, float32 cannot count."""


class LossCounter:
    """Learns the counter's step, range and packet size as it goes, since boards count in many ways.

    Samples that share a number are one packet. Those beyond a packet's usual size take the places of
    numbers that are then skipped. A counter that holds anything but whole numbers, or has outgrown its
    type, is no longer believed.
    """

    def __init__(self) -> None:
        self._previous: float | None = None
        self._step, self._low, self._high = np.inf, np.inf, -np.inf
        self._sizes = np.full(_RECENT - 1, np.inf)
        self._held = 0
        """How many samples have had the latest number."""
        self._credit = 0
        self._trusted = True

    def __call__(self, counts: Array) -> Array:
        """How many samples are missing before each of these."""
        before = counts[:1] if self._previous is None else (self._previous,)
        values, missing = np.concatenate((before, counts), dtype=float), np.zeros(len(counts))
        first, self._previous = self._previous is None, values[-1]
        self._trusted &= bool((np.isfinite(values) & (values == values.round())).all())
        if not self._trusted:
            return missing
        steps = values[1:] - values[:-1]
        self._low, self._high = min(self._low, values.min()), max(self._high, values.max())
        self._trusted = self._high < _LAST_EXACT or bool(steps[int(first) :].all())
        starts = np.flatnonzero(steps)
        if not (self._trusted and len(starts)):
            self._held += len(counts)
            return missing
        sizes = starts - np.concatenate(((-self._held,), starts[:-1]))
        recent = np.concatenate((self._sizes, sizes))
        self._sizes, self._held = recent[1 - _RECENT :], len(counts) - starts[-1]
        steps = steps[starts]
        if (steps == self._step).all():
            self._credit += len(steps) * (self._step == 1)
            return missing
        self._step = steps[steps > 0].min(initial=self._step)
        skipped = np.where(steps < 0, (steps + self._high - self._low) / self._step, steps / self._step - 1)
        usual = sliding_window_view(recent, _RECENT).min(axis=1)
        # Numbers that a board shares with packets of other sensors leap all the time.
        credit = self._credit + np.cumsum(np.where(steps == 1, 1, -_STEADY * (skipped > 0)))
        self._credit = credit[-1]
        lost = np.maximum(skipped.round() * usual - (sizes - usual), 0)
        missing[starts] = lost * ((usual == 1) | (credit >= 0))
        return missing
