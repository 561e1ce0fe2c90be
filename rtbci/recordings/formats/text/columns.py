"""What a column of text holds, judged by its name and, where that says nothing, by its values."""

import re
from datetime import UTC, datetime

import numpy as np

from rtbci.recordings.contents import FileChannel
from rtbci.recordings.formats.text.table import Column
from rtbci.recordings.interpreting.codes import runs
from rtbci.signals.channel_kinds import Kind, channel_kind, counts_up, is_electrode
from rtbci.signals.stream import Array
from rtbci.signals.units import microvolts_per

_WITH_UNIT = re.compile(r"(.*?) ?(?:[(\[]([^()\[\]]*)[)\]]|(?:[_ /]| in )([µμumn]V|V))", re.IGNORECASE)
_TIME_UNITS = {1e-3: r"ms|msec|millis\w*", 1e-6: r"[uµμ]s|usec|micros\w*", 1e-9: "ns", 1.0: r"s|sec\w*"}
_TIME_OF_DAY = re.compile(r"(?:.*[ T])?(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)")
_NUMBERED_CHANNEL = re.compile(r"(?i)(ch|chan|channel|eeg|exg|exg channel|[a-h])?[ _-]?\d+$")
_MOST_LABELS = 100
_MOST_CLASSES = 12
_LASTING = 150
"""Samples: longer than a pulse at any rate, and shorter than a trial."""


def describe(column: Column, name: str, default_unit: str) -> FileChannel:
    """The channel in a column that is headed `name`, such as `C3 (µV)`."""
    unit = column.unit
    kind = channel_kind(name)
    if kind in ("eeg", "body") and (match := _WITH_UNIT.fullmatch(name[:200])):
        if microvolts_per(match[2] or match[3]) and not (match[2] or "").lstrip("-").isdigit():
            name, unit = match[1], match[2] or match[3]
        elif not is_electrode(match[2] or ""):
            unit = match[2] or ""
    if kind == "eeg" and not is_electrode(name):
        kind = _kind_by_values(column, name)
    elif kind == "body" or name.lower() == "y":
        # A class may be called after a hand, and `y` is what programmers call the classes.
        by_values = _kind_by_values(column, name)
        varies = len(set(column.texts.values())) > 1 or np.any(np.diff(column.values) > 0)
        kind = by_values if by_values in ("trigger", "label") and varies and _has_few(column) else kind
    elif kind == "time" and clock_of(column) is None:
        kind = "other"
    # Numbers in a header only count the columns.
    return FileChannel(
        "" if name.isdecimal() else name, unit or (default_unit if kind == "eeg" else ""), kind
    )


def _kind_by_values(column: Column, name: str) -> Kind:
    known = column.values[np.isfinite(column.values)]
    if len(column.texts) > len(known):
        if clock_of(column) is not None:
            return "time"
        return "label" if len(set(column.texts.values())) <= _MOST_LABELS else "other"
    if not len(known):
        return "other"
    # A column that is mostly empty holds markers, or a slow sensor.
    if len(known) < len(column.values) / 4 and not _NUMBERED_CHANNEL.match(name):
        return "trigger" if np.all(known % 1 == 0) else "other"
    if counts_up(known) and known.min() < 1e9:
        return "counter"
    steps = np.diff(known)
    if len(steps) >= 8 and known[-1] > known[0] and np.mean(steps < 0) < 0.01 and np.mean(steps > 0) > 0.3:
        return "time"
    if np.median(known) > 1e9:
        return "time"
    # Whole numbers that seldom change are codes, unless the name is that of a channel, which is then dead.
    coded = len(steps) >= 50 and np.all(known % 1 == 0) and np.mean(steps != 0) < 0.1 and known.min() >= -1
    if coded and not _NUMBERED_CHANNEL.match(name) and (name or steps.any()):
        # Among classes that each last, 0 is one too. Between pulses it is none.
        lengths = [stop - start for start, stop, code in runs(known) if code]
        return "label" if len(lengths) > 1 and np.median(lengths) >= _LASTING else "trigger"
    return "eeg"


def _has_few(column: Column) -> bool:
    return len(np.unique(column.values)) <= _MOST_CLASSES


def holds_markers(column: Column) -> bool:
    """Whether a column rests at 0, and now and then has a whole number."""
    known = column.values[np.isfinite(column.values)]
    return bool(len(known) and 0 < np.mean(known != 0) < 0.1 and np.all(known % 1 == 0) and known.min() >= 0)


def clock_of(column: Column) -> Array | None:
    """A column of time as seconds, or None if it is none or its unit cannot be told."""
    is_text = len(column.texts) > len(column.values) / 2
    values = np.full(len(column.values), np.nan) if is_text else column.values
    for row, text in column.texts.items() if is_text else ():
        if (seconds := seconds_of(text)) is None and row < len(values) - 1:
            return None
        values[row] = np.nan if seconds is None else seconds
    known = np.flatnonzero(np.abs(values) < 1e20)
    if len(known) < max(2, len(values) / 2):
        return None
    scale = 1.0 if is_text else _time_scale(f"{column.name} {column.unit}", values[known])
    return None if scale is None else np.interp(np.arange(len(values)), known, values[known] * scale)


def _time_scale(name: str, values: Array) -> float | None:
    words = re.findall(r"[^\W\d_]+", name.lower())
    for scale, pattern in _TIME_UNITS.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return scale
    typical, steps = np.median(values), np.diff(values)
    if typical > 1e9:
        # Unix time, in whichever unit makes it a date of this century.
        return float(1000.0 ** -np.floor(np.log10(typical / 1e8) / 3))
    step = np.mean(np.sort(steps)[len(steps) // 100 : len(steps) - len(steps) // 100])
    if step < 0.2:
        return 1.0
    # No EEG is slower than 5 Hz, so these are milliseconds, unless they only count samples.
    return None if counts_up(values) and np.median(steps) == 1 else 1e-3 if step < 200 else 1e-6


def seconds_of(text: str) -> float | None:
    try:
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        match = _TIME_OF_DAY.fullmatch(text[:100])
        return (
            int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3].replace(",", ".")) if match else None
        )
