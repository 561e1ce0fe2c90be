"""Events and gaps that files express as the values of a channel."""

from collections.abc import Callable, Iterator

import numpy as np

from rtbci.signals.recording import Event
from rtbci.signals.stream import Array

_SHORTEST_LABEL, _SHORTEST_TRIGGER = 0.5, 1.5
"""Seconds. A code held for less only marks an onset, and says nothing of how long its trial lasts."""


def runs(values: Array) -> Iterator[tuple[int, int, float]]:
    """Start, stop and value of each stretch of equal values."""
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]][: len(values)])
    return zip(starts.tolist(), [*starts[1:].tolist(), len(values)], values[starts].tolist(), strict=False)


def code_label(code: float) -> str:
    """A number as users write it in `--labels`: 769, and never 769.0."""
    return f"{code:.0f}" if float(code).is_integer() else f"{code:.12g}"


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
    rests_high = len(codes) > 0 and codes.all() and np.mean(codes == codes[0]) > 0.9
    return held_events(codes, sfreq, codes[0] if rests_high else 0, shortest=_SHORTEST_TRIGGER)


def label_events(codes: Array, sfreq: float) -> list[Event]:
    """The events of a label column. Where labels last, 0 is a class too; among pulses it is none."""
    pulses = held_events(codes, sfreq)
    return held_events(codes, sfreq, None) if any(event.duration for event in pulses) else pulses


def counter_jumps(counts: Array) -> list[int]:
    """The samples at which a counter skips, other than by wrapping. An unsteady counter tells nothing."""
    places = np.flatnonzero(np.isfinite(counts))
    known = counts[places].astype(np.float64)
    if len(known) < 3:
        return []
    steps = np.diff(known)
    step = np.median(steps)
    if step <= 0 or np.mean(steps == step) < 0.8:
        return []
    surplus = steps - step * np.diff(places)
    cycle = known.max() - known.min() + step
    if cycle <= 256 or np.log2(cycle).is_integer():
        surplus[surplus == -cycle] = 0
    return places[1:][surplus != 0].tolist()
