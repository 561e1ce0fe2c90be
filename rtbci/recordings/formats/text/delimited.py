"""Text with a column for each channel."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, no_rate
from rtbci.recordings.formats.labchart.text import BLOCK_START, read_labchart_text
from rtbci.recordings.formats.text.columns import clock_of, describe, holds_markers
from rtbci.recordings.formats.text.event_lists import is_event_list
from rtbci.recordings.formats.text.events import events_in_text
from rtbci.recordings.formats.text.headless import name_columns
from rtbci.recordings.formats.text.layouts import TableLayout, is_among, recognise
from rtbci.recordings.formats.text.table import Column, Table, read_table
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting import timing
from rtbci.recordings.interpreting.codes import counter_jumps
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array
from rtbci.signals.text import GUESSED_ENCODING, decode_text, is_encoding_guessed

MAX_BYTES = 1_000_000_000
_MISREAD_MICRO = re.compile("(?:Âµ|Î¼|æ|ƒÊ)(?=V)")
"""What µ turns into when UTF-8, a DOS code page or Shift JIS is taken for Windows-1252."""
_TRIAL_COLUMN = (r"(trial|epoch|segment)s?[ _.-]?(no|nr|num|number|id|idx|index)?",)
_SHORTEST_TRIAL = 1.5
"""Seconds. OpenViBE's epochs are shorter, and only count its buffers."""
_MOST_CELLS = 3


def read_text_file(path: Path, hints: Hints) -> Contents:
    if path.stat().st_size > MAX_BYTES:
        raise RtbciError(f"{path} is above the limit for text, {MAX_BYTES:,} bytes. Export it as EDF or BDF.")
    text, guessed = _read_text(path)
    if BLOCK_START.search(text, 0, 10_000):
        contents = read_labchart_text(path, text)
    else:
        contents = _read_delimited(path, read_table(path, text), hints)
    return replace(contents, notes=(*contents.notes, *[GUESSED_ENCODING] * guessed))


def _read_text(path: Path) -> tuple[str, bool]:
    raw = path.read_bytes()
    # After a power cut, a file may end in zeros.
    text = decode_text(raw).rstrip("\0").replace("\u00a0", " ")
    return _MISREAD_MICRO.sub("µ", text), is_encoding_guessed(raw)


def _read_delimited(path: Path, table: Table, hints: Hints) -> Contents:
    if is_event_list([column.name for column in table.columns]) and not hints.channels:
        raise RtbciError(
            f"{path} is a list of events, and holds no EEG. Name the recording, and add '--events {path}'."
        )
    names, layout = name_columns(table)
    layout = layout or recognise(table.titles, names)
    names = layout.column_names(table.titles, names)
    table, row_events = _without_event_rows(table, layout)
    channels = [_channel(column, name, layout) for column, name in zip(table.columns, names, strict=True)]
    pairs = list(zip(channels, table.columns, strict=True))
    clocks = (clock_of(column) for channel, column in pairs if channel.kind == "time")
    stamps = next((clock for clock in clocks if clock is not None), None)
    counted = any(channel.kind == "counter" and _wraps(column) for channel, column in pairs)
    sfreq, gaps, doubts = _keep_time(path, table, layout, stamps, counted, hints)
    events, spare, used = events_in_text(channels, table.columns, stamps, sfreq)
    trial_starts = _trial_starts(table, sfreq)
    # Without a clock, nothing says that one trial follows on from the other.
    joints = (*table.restarts, *(trial_starts if stamps is None and not counted else gaps))
    leaps = [at for at in gaps if stamps is not None and not 0 <= stamps[at] - stamps[at - 1] <= timing.RESET]
    return Contents.held(
        layout.format,
        sfreq,
        [replace(c, kind="other") if place in used else c for place, c in enumerate(channels)],
        np.array([column.values for column in table.columns]),
        events=(*events, *(Event(row / sfreq, 0.0, label) for row, label in row_events)),
        joints=joints,
        notes=(*table.notes, *doubts, *(() if hints.channels else layout.notes), *_flaws(table, channels)),
        stamps=stamps,
        spare_events=tuple(spare),
        trial_starts=(*trial_starts, *table.restarts, *leaps),
    )


def _channel(column: Column, name: str, layout: TableLayout) -> FileChannel:
    if is_among(name, layout.skip):
        return FileChannel(name, column.unit, "other")
    if is_among(name, layout.marker_inputs) and holds_markers(column):
        return FileChannel(name, "", "trigger")
    return describe(column, name, layout.unit)


def _without_event_rows(table: Table, layout: TableLayout) -> tuple[Table, list[tuple[int, str]]]:
    """The rows that are samples, and the text of each other row with the sample that follows it."""
    named = [c for c in table.columns if layout.event_rows and is_among(c.name, [layout.event_rows])]
    if not named or not 0 < len(named[0].texts) < table.n_rows:
        return table, []
    marked = sorted(named[0].texts.items())
    kept = np.ones(table.n_rows, bool)
    kept[[row for row, _ in marked]] = False
    return table.select(kept), [(row - before, text) for before, (row, text) in enumerate(marked)]


def _keep_time(
    path: Path, table: Table, layout: TableLayout, stamps: Array | None, counted: bool, hints: Hints
) -> tuple[float, list[int], list[str]]:
    """The rate, the gaps, and what the clock says against them."""
    stated = hints.sfreq or layout.rate(table)
    measured = None if stamps is None or stated else timing.measured_rate(stamps, timing.gaps(stamps))
    known = stated or layout.rate(table, measured)
    if not (sfreq := known or measured):
        raise no_rate(path)
    if stamps is None:
        return sfreq, [], []
    gaps = timing.gaps(stamps, known)
    if counted:
        # The amplifier's own counter knows of losses; the computer's clock only of long pauses.
        gaps = [at for at in gaps if abs(stamps[at] - stamps[at - 1]) > timing.RESET]
    return (
        sfreq,
        gaps,
        [*timing.doubts(stamps, gaps, sfreq), *[layout.slow] * bool(layout.slow and not known)],
    )


def _wraps(column: Column) -> bool:
    """Whether this counter goes round, as an amplifier's does and a spreadsheet's row number does not."""
    return int(np.count_nonzero(np.diff(column.values) < 0)) > len(counter_jumps(column.values))


def _trial_starts(table: Table, sfreq: float) -> list[int]:
    """Where a column that numbers the trials changes."""
    for column in table.columns:
        if is_among(column.name, _TRIAL_COLUMN):
            starts = np.flatnonzero(np.abs(np.diff(column.values)) > 0) + 1
            if len(starts) and np.median(np.diff(starts, prepend=0)) >= _SHORTEST_TRIAL * sfreq:
                return starts.tolist()
    return []


def _flaws(table: Table, channels: Sequence[FileChannel]) -> list[str]:
    """A note on the cells of EEG that hold no number."""
    count, first = 0, []
    for place, (channel, column) in enumerate(zip(channels, table.columns, strict=True)):
        if channel.kind == "eeg":
            rows = np.flatnonzero(~np.isfinite(column.values) & (table.lines > 0))
            count += len(rows)
            first += [(row, place) for row in rows[:_MOST_CELLS].tolist()]
    cells = [
        f"row {table.lines[row]}, column {channels[place].name or place + 1}"
        + (f" ({text[:20]!r})" if (text := table.columns[place].texts.get(row)) else "")
        for row, place in sorted(first)[:_MOST_CELLS]
    ]
    more = f"; and {count - len(cells)} more cells" if count > len(cells) else ""
    return [f"No number, and so a missing sample, in {'; '.join(cells)}{more}."] if cells else []
