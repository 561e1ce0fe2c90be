"""Time stamps: putting a sender's on our clock, and making them where it has none that can be used."""

import logging
import math

import numpy as np

from rtbci.signals.stream import Array, StreamInfo
from rtbci.signals.stream_time import NOTICEABLE

log = logging.getLogger(__name__)

ANOTHER_CLOCK = 120.0
"""No inlet queues this long, so stamps that are older are not on the LSL clock."""
_MOST_DRIFT = 0.025
_REVIEW = 1.0
_EXACT = 0.002
"""The share of a period to which counted stamps are even. Stamps taken on sending never are."""
_ON_THE_DOT = 2e-6
"""Seconds. A sender that sleeps for a whole number of periods between its blocks is further off."""
_EXACT_BLOCKS = 4


class ArrivalClock:
    """Stamps samples by their arrival. The stamps always rise, so those of a backlog lie close together."""

    def __init__(self, sfreq: float) -> None:
        self._period, self._last = 1 / sfreq, -math.inf

    def __call__(self, count: int, arrival: float) -> Array:
        """The stamps of the next `count` samples."""
        step, self._last = min(self._period, (arrival - self._last) / count), arrival
        return arrival - step * np.arange(count - 1, -1, -1)


class SenderStamps:
    """Believes stamps for as long as they may be on our clock, so that late samples are seen to be late.

    Stamps that are counted from a crystal drift away, which is followed. Stamps in another unit or epoch,
    and those of a clock that was set, give way to the arrivals for good.
    """

    def __init__(self, info: StreamInfo, began: float | None = None, believed: bool = True) -> None:
        self._info, self._began, self._believed = info, began, believed
        self._arrivals = ArrivalClock(info.sfreq * info.speed)
        self._previous = -math.inf
        self._shift = 0.0
        self._delay: _Delay | None = None

    def __call__(self, stamps: Array, arrival: float) -> tuple[Array, bool]:
        """The stamps on our clock, and whether the sender's clock was set just before them."""
        if not self._believed:
            return self._arrivals(len(stamps), arrival), False
        burst, newest = self._info.burst, float(stamps[-1])
        previous, self._previous = self._previous, newest
        age = arrival - newest - self._shift
        set_back = age > burst and np.diff(stamps, prepend=previous).min() < -burst
        if set_back or not (-burst < age < ANOTHER_CLOCK and math.isfinite(stamps.sum())):
            log.warning("The time stamps of %s are off by %.1f s; going by arrival.", self._info.name, -age)
            self._believed = False
            return self._arrivals(len(stamps), arrival), previous > -math.inf
        self._delay = self._delay or _Delay(arrival - newest, arrival, self._began)
        self._shift = self._delay.drifted(arrival - newest, arrival)
        return stamps + self._shift, False


class _Delay:
    """Splits the time from stamp to arrival into drift, which creeps, and lateness, which leaps or stands."""

    def __init__(self, delay: float, arrival: float, began: float | None) -> None:
        self._first = self._floor = self._least = self._lateness = delay
        self._start = self._reviewed = self._followed = self._least_at = arrival
        self._before = 0.0 if began is None else max(0.0, arrival - began)
        """For how long the sender's crystal had been drifting when we came."""

    def drifted(self, delay: float, arrival: float) -> float:
        if delay <= self._least:
            self._least, self._least_at = delay, arrival
        if delay < self._floor:
            self._floor, self._followed = delay, arrival
            self._first = delay if arrival - self._start < _REVIEW else self._first
        if arrival - self._reviewed >= _REVIEW:
            self._review()
            self._reviewed, self._least = arrival, math.inf
        self._lateness = max(0.0, min(self._lateness, self._floor))
        return self._floor - self._lateness

    def _review(self) -> None:
        span = self._followed - self._start
        # Less the noise in the delay, which must not pass for drift.
        drift = min(_MOST_DRIFT, max(0.0, self._floor - self._first - 0.005) / span) if span > 0 else 0.0
        waited = self._least_at - self._followed
        if self._least - self._floor <= 3 * _REVIEW * _MOST_DRIFT + 1.5 * drift * waited:
            self._floor, self._followed = self._least, self._least_at
        if self._lateness <= 1.5 * drift * self._before:
            self._lateness = 0.0


class Skips:
    """Finds a few lost samples by stamps that are exact. A longer leap may be a pause, which time tells."""

    def __init__(self, sfreq: float) -> None:
        self._period = self._nominal = 1 / sfreq
        self._previous: float | None = None
        self._exact_blocks = 0

    @property
    def exact(self) -> bool:
        return self._exact_blocks > _EXACT_BLOCKS

    def __call__(self, stamps: Array) -> Array | None:
        """How many samples are missing before each of these; None if none is known to be."""
        previous, self._previous = self._previous, float(stamps[-1])
        if previous is None or not math.isfinite(previous + stamps.sum()):
            return None
        mean = (self._previous - previous) / len(stamps)
        if abs(mean / self._period - 1) < _EXACT / len(stamps):
            self._exact_blocks += 1
            return None
        steps = np.diff(stamps, prepend=previous) / self._period
        whole = steps.round()
        if whole.min() < 1 or (abs(steps - whole) * self._period > _ON_THE_DOT).any():
            self._period = mean if abs(mean / self._nominal - 1) < 2 * _MOST_DRIFT else self._nominal
            self._exact_blocks = 0
            return None
        self._exact_blocks += whole.min() == 1
        missing = np.where((whole - 1) * self._period <= 1.2 * NOTICEABLE, whole - 1, 0)
        return missing if self.exact else None
