"""What time stamps say of rate, gaps and the places of markers, although they jitter and come in bunches."""

from itertools import pairwise

import numpy as np

from rtbci.signals.stream import Array
from rtbci.signals.stream_time import (
    FILLABLE,
    MOST_FILLED,
    NOTICEABLE,
    RATE_TOLERANCE,
    StreamTime,
    rates_differ,
)

RESET = 1.0
"""Seconds by which stamps must leap to be more than jitter, whatever follows."""
_HINDSIGHT = 3.0
_PIECE, _STRETCH = 0.1, 4.0
_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 2000, 2048]
)


def gaps(stamps: Array, sfreq: float | None = None) -> list[int]:
    """The samples before which time was lost, or the clock was set back. `sfreq` is the declared rate."""
    steps = np.diff(stamps)
    if len(steps) < 2:
        return []
    if (long := _exact_losses(steps)) is not None:
        usual = float(np.median(steps))
        # The stamps are exact. As on a live stream, a few samples are no reason to start afresh.
        small = long & (steps - usual <= FILLABLE)
        if (steps[small] - usual).sum() <= MOST_FILLED * usual * len(steps):
            long &= ~small
        return (np.flatnonzero(long | (steps < -2 * NOTICEABLE)) + 1).tolist()
    ordinary = steps[np.abs(steps) <= RESET + 2 * abs(np.median(steps))]
    period = float(ordinary.mean()) if len(ordinary) else 0.0
    if not period > 0:
        return []
    period = _without_losses(stamps, period)
    # Steady loss lengthens every estimate, so the declared rate stands unless the samples outrun it.
    return _lasting_leaps(stamps, min(period, 1 / sfreq) if sfreq else period)


def _without_losses(stamps: Array, period: float) -> float:
    """Mend a mean step that a few losses have lengthened, by the least delay of each stretch."""
    size = max(4, round(_STRETCH / period))
    if (count := len(stamps) // size) < 4:
        return period
    delays = (stamps[: count * size] - period * np.arange(count * size)).reshape(count, size)
    places = delays.argmin(axis=1) + size * np.arange(count)
    mended = period + float(np.median(np.diff(delays.min(axis=1)) / np.diff(places)))
    return mended if mended > 0 else period


def _exact_losses(steps: Array) -> Array | None:
    """Which steps span lost samples; None unless the stamps are even enough to tell."""
    usual = np.median(steps)
    long = steps > 1.75 * usual
    even = usual > 0 and np.count_nonzero(steps < 0.6 * usual) <= 2
    return long if even and long.sum() <= max(2, len(steps) / 50) else None


def _lasting_leaps(stamps: Array, period: float) -> list[int]:
    """The stamps are put to the judge of live streams, in pieces that begin wherever they leap."""
    leaps = np.flatnonzero(np.abs(np.diff(stamps) - period) > max(NOTICEABLE, 2 * period)) + 1
    if not len(leaps):
        return []
    ticks = np.flatnonzero((np.diff(stamps // _PIECE) != 0) & (np.diff(stamps) > period / 2)) + 1
    ends = np.unique(np.r_[leaps, ticks, len(stamps)])
    judge = StreamTime(1 / period, hindsight=_HINDSIGHT)
    places: list[int] = []
    for count, stamp in zip(np.diff(ends, prepend=0).tolist(), stamps[ends - 1].tolist(), strict=True):
        places.extend(judge.hear(count, stamp).places)
    # Near the end, the stamps have had no time to catch up.
    places.extend(judge.settle(least=RESET).places)
    return np.intersect1d(leaps, places).tolist()


def smooth(stamps: Array, joints: list[int]) -> Array:
    """The stamps without jitter: a straight line through each stretch between joints."""
    result = stamps.astype(np.float64)
    for start, stop in pairwise([0, *joints, len(stamps)]):
        if stop - start > 2:
            places = np.arange(stop - start) - (stop - start - 1) / 2
            middle = result[start:stop].mean()
            result[start:stop] = middle + places * (places @ (result[start:stop] - middle)) / (
                places @ places
            )
    return result


def measured_rate(stamps: Array, joints: list[int]) -> float | None:
    """Samples a second by the stamps, rounded to the rate that was probably set; None if they stand still."""
    steps = np.delete(np.diff(smooth(stamps, joints)), np.array(joints, int) - 1)
    if not len(steps) or not 1e-9 < steps.mean() < np.inf:
        return None
    rate = float(1 / steps.mean())
    nearest = float(_USUAL_RATES[np.argmin(np.abs(_USUAL_RATES - rate))])
    if abs(rate - round(rate)) < 1e-4 * rate:
        return float(round(rate))
    return nearest if abs(rate - nearest) < 0.005 * rate else float(f"{rate:.6g}")


def doubts(stamps: Array, joints: list[int], stated: float) -> list[str]:
    """Notes on what the stamps say against the `stated` rate, and of samples that are not there."""
    measured = measured_rate(stamps, joints)
    if measured is None:
        return []
    if abs(measured - stated) > RATE_TOLERANCE * stated:
        return [f"{rates_differ('It', stated, measured)} If the stamps are right, give --sfreq {measured:g}."]
    steps = np.diff(stamps)
    holes = np.array(joints, int) - 1 if (long := _exact_losses(steps)) is None else np.flatnonzero(long)
    missing = (steps[holes] * stated - 1).round().clip(0)
    if not (lost := int(missing.sum())):
        return []
    count, share = int(np.count_nonzero(missing)), lost / (lost + len(stamps))
    where = f"in {count} gap{'s' * (count > 1)}"
    return [f"By its time stamps it lacks {lost} samples ({lost / stated:.2f} s, {share:.1%}), {where}."]


def places_of(times: Array, stamps: Array, sfreq: float) -> Array:
    """Where each time falls among the samples, in samples. Beyond the ends, time runs at `sfreq`."""
    rising = np.maximum.accumulate(stamps)
    outside = times - np.clip(times, rising[0], rising[-1])
    return np.interp(times, rising, np.arange(len(rising))) + outside * sfreq
