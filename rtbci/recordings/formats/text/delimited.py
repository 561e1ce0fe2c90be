"""Text with a column for each channel."""

import re
import unicodedata
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, no_rate
from rtbci.recordings.formats.labchart.text import BLOCK_START, read_labchart_text
from rtbci.recordings.formats.text.cells import Dialect, to_number
from rtbci.recordings.formats.text.columns import clock_of, describe
from rtbci.recordings.formats.text.layouts import recognise
from rtbci.recordings.formats.text.table import Column, Table, read_table
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting import timing
from rtbci.recordings.interpreting.codes import counter_jumps, held_events
from rtbci.signals.channel_kinds import channel_kind
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.markers import code_label
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array
from rtbci.signals.text import decode_text

MAX_BYTES = 1_000_000_000
_MISREAD_MICRO = re.compile("(?:Âµ|Î¼|æ|ƒÊ)(?=V)")
"""What µ turns into when UTF-8, a DOS code page or Shift JIS is taken for Windows-1252."""
_OPENVIBE_EVENTS = ("event id", "event date", "event duration")


def read_text_file(path: Path, hints: Hints) -> Contents:
    if path.stat().st_size > MAX_BYTES:
        raise RtbciError(f"{path} is above the limit for text, {MAX_BYTES:,} bytes. Export it as EDF or BDF.")
    # After a power cut, a file may end in zeros.
    text = decode_text(path.read_bytes()).rstrip("\0").replace("\u00a0", " ")
    text = _MISREAD_MICRO.sub("µ", text)
    if BLOCK_START.search(text, 0, 10_000):
        return read_labchart_text(path, text)
    return _read_delimited(path, read_table(path, text), hints)


def _read_delimited(path: Path, table: Table, hints: Hints) -> Contents:
    layout = recognise(table)
    channels = [
        describe(column, name, layout.unit) for column, name in zip(table.columns, layout.names, strict=True)
    ]
    pairs = list(zip(channels, table.columns, strict=True))
    clocks = (clock_of(column) for channel, column in pairs if channel.kind == "time")
    stamps = next((clock for clock in clocks if clock is not None), None)
    gaps = [] if stamps is None else timing.gaps(stamps, hints.sfreq or layout.sfreq)
    measured = None if stamps is None else timing.measured_rate(stamps, gaps)
    sfreq = hints.sfreq or layout.sfreq or measured
    if not sfreq:
        raise no_rate(path)
    if stamps is not None and any(channel.kind == "counter" and _wraps(column) for channel, column in pairs):
        # The amplifier's own counter knows of losses; the computer's clock only of long pauses.
        gaps = [at for at in gaps if abs(stamps[at] - stamps[at - 1]) > timing.RESET]
    doubts = [] if stamps is None else timing.doubts(stamps, gaps, sfreq)
    notes = [*table.notes, *doubts, *(() if hints.channels else layout.notes)]
    events = []
    dated = [column for name in _OPENVIBE_EVENTS for column in table.columns if column.name.lower() == name]
    one_hot = [column for channel, column in pairs if _is_flag(channel, column)]
    for row, (channel, column) in enumerate(pairs):
        if len(dated) == len(_OPENVIBE_EVENTS) and column is dated[0]:
            events += _dated_events(dated, stamps, sfreq)
        elif len(one_hot) > 1 and _is_flag(channel, column):
            events += [replace(e, label=channel.name) for e in held_events(column.values, sfreq)]
        elif channel.kind in ("trigger", "label") and column.texts:
            events += _worded_events(column, sfreq)
        else:
            if channel.kind == "eeg" and column.texts:
                words = listing(map(repr, dict.fromkeys(text[:20] for text in column.texts.values())), most=3)
                notes.append(
                    f"Column {channel.name or row + 1} has text among its numbers ({words}): missing."
                )
            continue
        channels[row] = replace(channel, kind="other")
    data = np.array([column.values for column in table.columns])
    joints = (*table.restarts, *gaps)
    return Contents.held(
        layout.format,
        sfreq,
        channels,
        data,
        events=tuple(events),
        joints=joints,
        notes=tuple(notes),
        stamps=stamps,
    )


def _wraps(column: Column) -> bool:
    """Whether this counter goes round, as an amplifier's does and a spreadsheet's row number does not."""
    return int(np.count_nonzero(np.diff(column.values) < 0)) > len(counter_jumps(column.values))


def _is_flag(channel: FileChannel, column: Column) -> bool:
    """Whether this could be one of several columns that are each 1 during their own class."""
    named_for_a_class = channel.name and channel_kind(channel.name) == "eeg"
    return bool(channel.kind == "trigger" and named_for_a_class and np.isin(column.values, (0, 1)).all())


def _cell(column: Column, row: int) -> str:
    value = column.values[row]
    return column.texts.get(row, code_label(value) if np.isfinite(value) else "")


def _worded_events(column: Column, sfreq: float) -> list[Event]:
    """The events of a column of labels in words. An empty cell, or 0, is none. Letter case is ignored."""
    cells = [unicodedata.normalize("NFKC", _cell(column, row)) for row in range(len(column.values))]
    spellings: dict[str, str] = {}
    cells = [spellings.setdefault(cell.casefold(), cell) for cell in cells]
    labels = list(dict.fromkeys(["", *cells]))
    codes = {label: code for code, label in enumerate(labels)} | {"0": 0}
    return held_events(np.array([codes[cell] for cell in cells]), sfreq, name=lambda code: labels[int(code)])


def _dated_events(columns: list[Column], stamps: Array | None, sfreq: float) -> list[Event]:
    """OpenViBE lists the events of a stretch on one row, apart by colons, each with its own time."""
    events = []
    for row in sorted({*columns[0].texts, *np.flatnonzero(np.isfinite(columns[0].values)).tolist()}):
        for code, date, duration in zip_longest(*(_parts(column, row) for column in columns), fillvalue=""):
            time, length = (to_number(text, Dialect(":")) for text in (date, duration))
            late = 0.0 if stamps is None or time is None or not np.isfinite(time) else time - stamps[row]
            if code:
                events.append(Event(row / sfreq + late, length if length and length > 0 else 0.0, code))
    return events


def _parts(column: Column, row: int) -> list[str]:
    return _cell(column, row).split(":")
