"""Events and gaps that files express as the values of a channel."""

from collections.abc import Callable, Iterator

import numpy as np

from rtbci.signals.markers import StatusBits, code_label
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array

_SHORTEST_LABEL, _SHORTEST_TRIGGER = 0.5, 1.5
"""Seconds. A code held for less only marks an onset, and says nothing of how long its trial lasts."""
_LONGEST_ROUND = 260
"""A longer round, unless of a power of two, is a count that begins again with each trial."""


def runs(values: Array) -> Iterator[tuple[int, int, float]]:
    """Start, stop and value of each stretch of equal values."""
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]][: len(values)])
    return zip(starts.tolist(), [*starts[1:].tolist(), len(values)], values[starts].tolist(), strict=False)


def plain_codes(line: Array) -> Array:
    """A whole trigger line, without the amplifier's status."""
    return StatusBits()(line.astype(np.float64)) if np.all(line % 1 == 0) else line


def held_events(
    codes: Array,
    sfreq: float,
    idle: float | None = 0,
    name: Callable[[float], str] = code_label,
    shortest: float = _SHORTEST_LABEL,
) -> list[Event]:
    """An event for each stretch of one code, except the `idle` one."""
    return [
        Event(start / sfreq, (stop - start) / sfreq if stop - start >= shortest * sfreq else 0.0, name(code))
        for start, stop, code in runs(codes)
        if code != idle and np.isfinite(code)
    ]


def trigger_events(codes: Array, sfreq: float) -> list[Event]:
    """The events of a trigger channel. It rests at 0, or at its first value if its inputs float high."""
    codes = plain_codes(codes)
    rests_high = len(codes) > 0 and codes.all() and np.mean(codes == codes[0]) > 0.9
    return held_events(codes, sfreq, codes[0] if rests_high else 0, shortest=_SHORTEST_TRIGGER)


def label_events(codes: Array, sfreq: float) -> list[Event]:
    """The events of a label column. Where labels last, 0 is a class too; among pulses it is none."""
    pulses = held_events(codes, sfreq)
    return held_events(codes, sfreq, None) if any(event.duration for event in pulses) else pulses


def counter_jumps(counts: Array) -> list[int]:
    """The samples at which a counter skips. One that does not really count samples tells nothing."""
    places = np.flatnonzero(np.isfinite(counts))
    if len(places) < 3 or np.median(np.diff(places)) > 1:
        return []
    known = counts[places].astype(np.float64)
    step = float(np.median(np.diff(known)))
    if not 0 < step < np.inf:
        return []
    # Formats that scale their values give a counter back a little off, or in another unit.
    if abs(step - round(step)) < 0.1 * round(step):
        known, step = np.round(known), round(step)
    steps = np.round(np.diff(known) / step, 1)
    if np.mean(steps == 1) < 0.8:
        return []
    surplus = steps - np.diff(places)
    cycle = np.round((known.max() - known.min()) / step + 1, 1)
    if cycle <= _LONGEST_ROUND or np.log2(cycle).is_integer():
        surplus[np.abs(surplus + cycle) < 0.5] = 0
    jumps, wraps = places[1:][np.abs(surplus) >= 0.5], places[1:][steps < 0]
    # What happens at the same place of every round is the counter's way. Some send the battery's level there.
    if len(wraps) > 3 and (length := int(np.median(np.diff(wraps)))) <= _LONGEST_ROUND:
        habit = np.isin(jumps + length, jumps) | np.isin(jumps - length, jumps)
        jumps = jumps[~habit] if habit.sum() > len(wraps) / 2 else jumps
    return jumps.tolist()
