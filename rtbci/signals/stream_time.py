"""Whether a stream keeps time: fresh, paused or lost, and at what true rate. Files are judged alike.

All follows from the lag: how far the count of samples is behind their time stamps. A pause raises it until
the samples have caught up, a loss raises it for good, and a wrong rate moves it without end.
"""

import statistics
from collections import deque
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from rtbci.signals.stream import STALE_AFTER

FILLABLE = 0.03
"""Seconds of missing samples that are filled in. A longer loss empties the window."""
MOST_FILLED = 0.02
"""The share of samples that may be missing, however chance scatters them."""
RATE_TOLERANCE = 0.05
NOTICEABLE = 0.05
"""Seconds by which even a tidy stream's lag may stray: stamps taken on sending are no better."""
_GRACE = 0.1
"""Seconds for which it may stray further, since a sender that was held up soon sends what it owes."""
_PATIENCE = 0.5
"""Seconds for which a tidy stream must run on evenly, without catching up, before it has lost samples."""
_CREEP = 0.5
"""The share of its sway by which a lag may grow in a second."""
_SPANS = 30
_FEWEST_SPANS = 3
_SWAYS, _NEWEST_SWAYS = 120, 10

State = Literal["fresh", "paused", "lost"]


class Timeliness(NamedTuple):
    state: State
    """`paused` until the samples have caught up, or turn out `lost`, which is said once."""
    lost: int = 0
    places: tuple[int, ...] = ()
    """The samples before which they were lost, counted from the stream's first."""


_FRESH, _PAUSED = Timeliness("fresh"), Timeliness("paused")


@dataclass
class _Span:
    """The lag over about half a second."""

    start: float
    low: float
    low_at: float
    high: float
    rise: float = 0.0
    fall: float = 0.0


class StreamTime:
    """Has no clock: `hear` is told of each delivery.

    `burst` is the longest silence that is normal. `hindsight` multiplies the time that an uneven stream
    gets for catching up, which costs nothing in a file.
    """

    def __init__(self, sfreq: float, burst: float = STALE_AFTER, hindsight: float = 1.0) -> None:
        self.sfreq = self.rate = sfreq
        """As declared, and as measured."""
        self.wrong_rate = False
        self._burst, self._hindsight = burst, hindsight
        self._heard = self._skipped = 0
        self._time = self._stamp = self._lag = self._usual = self._creep = 0.0
        self._spans: deque[_Span] = deque(maxlen=_SPANS)
        self._sways: deque[float] = deque(maxlen=_SWAYS)
        self._sway = self._wary_sway = burst
        """By how much the lag usually rises and falls again. A loss never falls, so it is not learnt."""
        self._astray: _Straying | None = None

    @property
    def drift(self) -> float:
        """The share by which the samples come faster than declared."""
        return self.rate / self.sfreq - 1

    def skip(self, count: int) -> None:
        """So many samples are known to be lost, as by a counter, and are no longer waited for."""
        self._skipped += count

    def hear(self, count: int, stamp: float) -> Timeliness:
        """Take the next `count` samples, the last of which has this `stamp`."""
        first, self._heard = self._heard, self._heard + count
        lag = stamp - (self._heard + self._skipped) / self.sfreq
        if not first:
            self._stamp, self._lag, self._usual = stamp, lag, lag
        elapsed, step = max(0.0, stamp - self._stamp), lag - self._lag
        self._time, self._stamp, self._lag = self._time + elapsed, stamp, lag
        was_wrong = self.wrong_rate
        self._follow(lag)
        if was_wrong and not self.wrong_rate:
            # What came at the wrong rate must not stay in anybody's window.
            return self.settle()._replace(state="lost")
        if not self.wrong_rate and (self._astray or elapsed > self._burst):
            self._usual -= self.drift * elapsed
        excess = lag - self._usual
        # An uneven sender also falls behind bit by bit and then makes up for it. Heavy loss is far steeper.
        allowed = self._creep if self._astray else self._creep + _CREEP * self._sway * elapsed
        self._creep = max(0.0, min(allowed, excess, self._sway))
        bound = NOTICEABLE + 0.6 * self._sway
        if -bound - self._sway / 2 <= excess <= bound + self._creep:
            most = RATE_TOLERANCE * min(elapsed, self._burst)
            self._usual += min(max(excess, -most), most)
            self._astray = None
            return _PAUSED if self.wrong_rate else _FRESH
        astray = self._astray = self._astray or _Straying(self._time, first, lag)
        astray.note(self._time, first, lag, step, NOTICEABLE / 2 + 1.3 * self._sway)
        patience = _PATIENCE + 8 * self._wary_sway * self._hindsight
        if self._time - astray.even_since >= patience:
            return self.settle(evenly=not self.wrong_rate)
        if self._time - astray.since >= 8 * patience and self._time - astray.gained_at >= patience:
            return self.settle()
        brief = self._time - astray.since < _GRACE and abs(excess) <= self._burst + self._sway
        return _FRESH if brief and not self.wrong_rate else _PAUSED

    def settle(self, evenly: bool = False, least: float = 0.0) -> Timeliness:
        """Stop waiting for what is outstanding. Less than `least` seconds of it is forgiven.

        Samples that only came slowly, with no hole among them, count as lost once the stream runs `evenly`
        again. Until then it is the rate that is wrong.
        """
        astray, excess = self._astray, self._lag - self._usual
        self._astray, self._usual = None, self._lag
        if astray is None or abs(excess) < least:
            return _FRESH
        places = astray.holes_for(excess)
        if not places and not (evenly and excess > 0):
            return _PAUSED
        return Timeliness("lost", max(0, round(excess * self.sfreq)), places or (astray.first,))

    def _follow(self, lag: float) -> None:
        spans = self._spans
        if not spans or self._time - spans[-1].start >= 2 * self._burst:
            if len(spans) >= 2:
                self._review()
            spans.append(_Span(self._time, lag, self._time, lag))
        span, before = spans[-1], spans[-min(2, len(spans))]
        if lag < span.low:
            span.low, span.low_at = lag, self._time
        span.high = max(span.high, lag)
        span.rise = max(span.rise, lag - min(span.low, before.low))
        span.fall = max(span.fall, max(span.high, before.high) - lag)

    def _review(self) -> None:
        """Samples are never early, so the least lag of each span gives the rate. Medians ignore a pause."""
        spans = list(self._spans)
        self._sways.extend(min(span.rise, span.fall) for span in (spans[-1:] if self._sways else spans))
        sways = list(self._sways)
        self._sway = min(
            self._burst, max(statistics.median(sways), statistics.median(sways[-_NEWEST_SWAYS:]))
        )
        # Senders are often uneven while they start, before the median can know of it.
        self._wary_sway = min(self._burst, max(sways)) if len(sways) < _SPANS else self._sway
        slopes = [
            (after.low - before.low) / (after.low_at - before.low_at)
            for before, after in pairwise(spans)
            if after.low_at - before.low_at > self._burst / 4
        ]
        if len(slopes) < _FEWEST_SPANS:
            return
        # A rate has gone wrong, or is right again, once the newest few spans all say so.
        newest, doubt = slopes[-2 * _FEWEST_SPANS :], self._wary_sway / self._burst / 2
        if self.wrong_rate:
            newest = newest[-_FEWEST_SPANS:]
            changed = max(map(abs, newest)) < RATE_TOLERANCE / 2
        else:
            changed = min(newest) > RATE_TOLERANCE + doubt or max(newest) < -RATE_TOLERANCE - doubt
        if changed:
            self._spans, slopes = deque(spans[-len(newest) - 1 :], maxlen=_SPANS), newest
        slope = statistics.median(slopes)
        margin = 0.0 if self.wrong_rate else 4 * doubt / len(slopes)
        self.wrong_rate = abs(slope) > RATE_TOLERANCE + margin
        # An uneven stream's spans are too noisy to tell a drift by.
        self.rate = self.sfreq * (1 - slope) if self.wrong_rate or doubt < 0.05 else self.sfreq


class _Straying:
    """A time in which the lag is far from the usual."""

    def __init__(self, time: float, first: int, lag: float) -> None:
        self.since = self.even_since = self.gained_at = time
        self.first = first
        self._level = self._peak = lag
        self._steps: list[tuple[float, int]] = []

    def note(self, time: float, first: int, lag: float, step: float, sway: float) -> None:
        if abs(step) > NOTICEABLE:
            self._steps.append((step, first))
        if abs(lag - self._level) > sway:
            self.even_since, self._level = time, lag
        if lag < self._peak - 2 * sway and self._steps and max(self._steps)[0] > 0:
            self.gained_at, self._peak = time, lag
        self._peak = max(self._peak, lag)

    def holes_for(self, excess: float) -> tuple[int, ...]:
        """The places of the largest leaps in the stamps, if together they explain half of `excess`."""
        places, share = [], 0.0
        for step, place in sorted(self._steps, reverse=bool(excess > 0)):
            if share >= 0.9 or step * excess <= 0:
                break
            places.append(place)
            share += step / excess
        return tuple(sorted(places)) if share >= 0.5 else ()


def rates_differ(name: str, declared: float, measured: float) -> str:
    """The words for a wrong rate, wherever it is met."""
    if measured < declared:
        cause = "Its rate is set wrongly, or it loses samples"
    else:
        cause = "Its samples are repeated" if measured > 1.8 * declared else "Its rate is set wrongly"
    return f"{name} declares {declared:g} Hz, but its samples come at {measured:.0f} Hz. {cause}."
