"""Telling lost samples, late samples and a faulty clock apart, from time stamps alone."""

import logging

import numpy as np

from rtbci.signals.stream import Array, StreamInfo

log = logging.getLogger(__name__)

_ANOTHER_CLOCK = 600.0
"""No inlet queues this long, so stamps that are older are not on the LSL clock."""


class StampCheck:
    """Raw stamps come in bunches and jitter; only a jump beyond the tolerated burst is a gap.

    Stamps that run on evenly but arrive late are left alone, so that the loop sees them as late. After a
    step back, or with stamps from the future, the clock is at fault, and is set anew by the arrival.
    """

    def __init__(self, info: StreamInfo) -> None:
        self._info = info
        self._previous: float | None = None
        self._shift = 0.0

    def __call__(self, stamps: Array, arrival: float) -> tuple[Array, bool, int]:
        """Give the mended stamps, whether there is a gap, and how many samples it swallowed."""
        period, burst = 1 / self._info.sfreq, self._info.burst
        if not np.isfinite(stamps[-1]):
            stamps = arrival - self._shift - period * np.arange(len(stamps))[::-1]
        first = stamps[0] - period if self._previous is None else self._previous
        steps = np.concatenate(((stamps[0] - first,), stamps[1:] - stamps[:-1])) - period
        self._previous = float(stamps[-1])
        age = arrival - self._previous - self._shift
        back, forward = steps.min() < -burst, steps.max() > burst
        if back or not -burst < age < _ANOTHER_CLOCK:
            log.warning("The time stamps of %s are off by %.1f s; going by arrival.", self._info.name, -age)
            self._shift += age
            return stamps + self._shift, True, 0
        lost = round(steps[steps > burst].sum() / period) if forward else 0
        return stamps + self._shift, bool(forward), lost
