"""What time stamps say of rate, gaps and the places of markers, although they jitter and come in bunches."""

from itertools import pairwise
from typing import NamedTuple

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
_FEWEST_PACKETS = 30
_MOST_HIDDEN_LOSS = 0.12
_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 2000, 2048]
)


def gaps(stamps: Array, sfreq: float | None = None) -> list[int]:
    """The samples before which time was lost, or the clock was set back. `sfreq` is the declared rate."""
    steps = np.diff(stamps)
    if len(steps) < 3:
        return []
    if (losses := _exact_losses(steps)) is not None:
        # The stamps are exact. As on a live stream, a few samples are no reason to start afresh.
        long, small = losses.lost > 0, losses.lost <= FILLABLE
        if losses.lost[small].sum() <= MOST_FILLED * losses.period * len(steps):
            long &= ~small
        return (np.flatnonzero(long | (steps < -2 * NOTICEABLE)) + 1).tolist()
    ordinary = steps[np.abs(steps) <= RESET + 2 * abs(np.median(steps))]
    period = float(ordinary.mean()) if len(ordinary) else 0.0
    if not period > 0:
        return []
    period = _without_losses(stamps, period)
    # Steady loss lengthens every estimate, so the declared rate stands unless the samples outrun it.
    leaps = _lasting_leaps(stamps, min(period, 1 / sfreq) if sfreq else period)
    # A clock that is set back for each trial outruns that judge. One wild stamp is no reset.
    around = np.convolve(steps, np.ones(3), "same")
    return sorted({*leaps, *(np.flatnonzero((steps < -RESET) & (around < -RESET)) + 1).tolist()})


def _without_losses(stamps: Array, period: float) -> float:
    """Mend a mean step that a few losses have lengthened, by the least delay of each stretch."""
    size = max(4, round(_STRETCH / period))
    if (count := len(stamps) // size) < 4:
        return period
    delays = (stamps[: count * size] - period * np.arange(count * size)).reshape(count, size)
    places = delays.argmin(axis=1) + size * np.arange(count)
    mended = period + float(np.median(np.diff(delays.min(axis=1)) / np.diff(places)))
    return mended if mended > 0 else period


class _Losses(NamedTuple):
    period: float
    lost: Array
    """Seconds, in each step."""


def _exact_losses(steps: Array) -> _Losses | None:
    """What the steps lack; None unless samples, or packets of them, come evenly enough to tell."""
    usual = float(np.median(steps))
    long = steps > 1.75 * usual
    even = usual > 0 and np.count_nonzero((steps < 0.6 * usual) & (steps > -RESET)) <= 2
    if even and long.sum() <= max(2, len(steps) / 50):
        return _Losses(usual, np.where(long, steps - usual, 0.0))
    starts = _packet_starts(steps)
    if len(starts) < _FEWEST_PACKETS:
        return None
    spans, counts = np.diff(np.cumsum(steps)[starts]), np.diff(starts)
    periods = spans / counts
    usual = float(np.median(periods))
    long = (periods > 1.6 * usual) & (spans > 1.6 * np.median(spans))
    # Stamps rounded to milliseconds cannot tell a hole from the rounding.
    tidy = np.median(spans) > 0.002 and usual > 0 and np.mean(np.abs(periods[~long] / usual - 1) < 0.4) > 0.98
    # A packet that is only late is followed by an early one, and leaves the least delay where it was.
    delays = np.pad(np.r_[0, np.cumsum(spans - usual * counts)], 2, "edge")
    least = np.lib.stride_tricks.sliding_window_view(delays, 3).min(axis=1)
    long &= least[3:] - least[:-3] > 0.6 * np.median(spans)
    # Where each sample has a stamp of its own, a late piece is made up for little by little.
    tidy &= counts.max() > 1 or delays[-1] > 0.75 * (spans - usual)[long].sum()
    # Holes at every nth place are a wrong rate.
    if not tidy or long.sum() < 3 or np.bincount(np.diff(np.flatnonzero(long))).max() > long.sum() / 2:
        return None
    period, lost = float(spans[~long].sum() / counts[~long].sum()), np.zeros(len(steps))
    lost[starts[1:][long]] = (spans - period * counts)[long]
    return _Losses(period, lost)


def _packet_starts(steps: Array) -> Array:
    """The steps that lead to a new packet. Within one, samples are stamped all but together."""
    mean = steps[np.abs(steps) <= RESET].mean() if np.any(np.abs(steps) <= RESET) else 0.0
    return np.flatnonzero(steps > (mean if np.median(steps) < mean / 2 else -np.inf))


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
    if (rate := _arrival_rate(stamps, joints)) is None:
        return None
    steps = np.diff(stamps)
    losses = _exact_losses(steps) if len(steps) > 1 else None
    nearest = float(_USUAL_RATES[np.argmin(np.abs(_USUAL_RATES - rate))])
    if losses is not None and losses.lost.any() and abs(rate - nearest) < 0.01 * rate:
        return nearest
    if losses is None and len(_packet_starts(steps)) < len(steps) / 2 and rate > _USUAL_RATES[0]:
        # Packets come from an amplifier with a crystal. A rate just below a usual one is that, less a loss.
        above = float(min(_USUAL_RATES[rate < _USUAL_RATES], default=np.inf))
        is_round = abs(rate - round(rate / 20) * 20) < 0.002 * rate or abs(rate - nearest) < 0.005 * rate
        if not is_round and MOST_FILLED < 1 - rate / above < _MOST_HIDDEN_LOSS:
            return above
    if abs(rate - round(rate)) < 1e-4 * rate:
        return float(round(rate))
    return nearest if abs(rate - nearest) < 0.005 * rate else float(f"{rate:.6g}")


def _arrival_rate(stamps: Array, joints: list[int]) -> float | None:
    """Samples a second, where none are known to be lost."""
    steps = np.diff(stamps)
    if len(steps) > 1 and (losses := _exact_losses(steps)) is not None:
        if np.median(steps) < losses.period / 2:
            # A line through a few packets has the slope of none.
            return 1 / losses.period
        joints = np.union1d(joints, np.flatnonzero(losses.lost) + 1).astype(int).tolist()
    steps = np.delete(np.diff(smooth(stamps, joints)), np.array(joints, int) - 1)
    return float(1 / steps.mean()) if len(steps) and 1e-9 < steps.mean() < np.inf else None


def doubts(stamps: Array, joints: list[int], stated: float) -> list[str]:
    """Notes on what the stamps say against the `stated` rate, and of samples that are not there."""
    measured = measured_rate(stamps, joints)
    if measured is None:
        return []
    if abs(measured - stated) > RATE_TOLERANCE * stated:
        return [f"{rates_differ('It', stated, measured)} If the stamps are right, give --sfreq {measured:g}."]
    steps = np.diff(stamps)
    if (losses := _exact_losses(steps)) is not None:
        missing = (losses.lost * stated).round()
    else:
        missing = (steps[np.array(joints, int) - 1] * stated - 1).round().clip(0)
        # Losses too short to show in uneven stamps still add up.
        hidden = 1 - (_arrival_rate(stamps, joints) or measured) / measured
        if hidden > MOST_FILLED:
            share = hidden + missing.sum() / (missing.sum() + len(stamps))
            return [f"By its time stamps it lacks {share:.0%} of its samples, if its rate is {stated:g} Hz."]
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
