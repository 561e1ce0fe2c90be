"""Time stamps: making them for amplifiers that send none, and checking those that arrive."""

import logging
import math

import numpy as np

from rtbci.signals.stream import STALE_AFTER, Array, StreamInfo

log = logging.getLogger(__name__)

ANOTHER_CLOCK = 120.0
"""No inlet queues this long, so stamps that are older are not on the LSL clock."""
_REVIEW = 1.0


class SampleClock:
    """Stamps samples by counting them, so that a backlog is seen as late however it arrives.

    The count is held to the arrivals: no stamp lies in the future, and a lag that stays for a second is
    drift or a pause rather than a backlog, and is dropped.
    """

    def __init__(self, sfreq: float) -> None:
        self._period = 1 / sfreq
        self._last: float | None = None
        self._since = self._first_lag = self._least_lag = 0.0

    def __call__(self, count: int, arrival: float) -> Array:
        """The stamps of the next `count` samples."""
        return self.place(np.arange(1, count + 1), arrival)

    def place(self, offsets: Array, arrival: float) -> Array:
        """The stamps of samples that follow the last one by these rising numbers of periods."""
        span = offsets[-1] * self._period
        start = arrival - span if self._last is None else self._last
        start += self._lasting(arrival - start - span, arrival)
        self._last = min(start + span, arrival)
        return self._last - (self._last - start) * (1 - offsets / offsets[-1])

    def _lasting(self, lag: float, arrival: float) -> float:
        """The part of `lag` that has lasted long enough to be dropped."""
        dropped = 0.0
        self._least_lag = min(self._least_lag, lag)
        if arrival - self._since >= _REVIEW:
            if self._first_lag - self._least_lag < STALE_AFTER:
                dropped = max(0.0, self._least_lag)
            self._since, self._first_lag, self._least_lag = arrival, lag - dropped, lag - dropped
        return dropped


class StampCheck:
    """Raw stamps come in bunches and jitter; only a jump beyond the tolerated burst is a gap.

    Stamps that run on evenly but arrive late are left alone, so that the loop sees them as late. After a
    step back, or with stamps from the future, the clock is at fault, and is set anew by the arrival.
    """

    def __init__(self, info: StreamInfo) -> None:
        self._info = info
        self._previous: float | None = None
        self._shift = 0.0
        self._warned = False

    def __call__(self, stamps: Array, arrival: float) -> tuple[Array, Array | None]:
        """The mended stamps and, if there is a gap, the samples missing before each (NaN if unknown)."""
        period, burst = 1 / self._info.sfreq, self._info.burst
        if not math.isfinite(stamps.sum()):
            stamps = self._by_arrival(len(stamps), arrival) - self._shift
        before = stamps[0] - period if self._previous is None else self._previous
        steps = stamps - np.concatenate(((before + period,), stamps[:-1] + period))
        self._previous = float(stamps[-1])
        age = arrival - self._previous - self._shift
        timely = -burst < age < ANOTHER_CLOCK
        if timely and abs(steps).max() <= burst:
            return stamps + self._shift, None
        if timely and steps.min() >= -burst:
            return stamps + self._shift, np.where(steps > burst, (steps / period).round(), 0)
        if not self._warned:
            log.warning("The time stamps of %s are off by %.1f s; going by arrival.", self._info.name, -age)
        self._shift, self._warned = self._shift + age, True
        breaks = np.where(abs(steps) > burst, np.nan, 0)
        breaks[0] = np.nan
        return self._by_arrival(len(stamps), arrival), breaks

    def _by_arrival(self, count: int, arrival: float) -> Array:
        return arrival - np.arange(count - 1, -1, -1) / self._info.sfreq
