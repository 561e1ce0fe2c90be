"""The events in a table of samples: in words, in a column for each class, or with times of their own."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from rtbci.recordings.contents import FileChannel
from rtbci.recordings.event_names import plain
from rtbci.recordings.formats.text.cells import Dialect, to_number
from rtbci.recordings.formats.text.table import Column
from rtbci.recordings.interpreting.codes import held_events
from rtbci.signals.channel_kinds import channel_kind
from rtbci.signals.commands import COMMANDS
from rtbci.signals.markers import code_label
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array

_OPENVIBE = ("event id", "event date", "event duration")


def events_in_text(
    channels: Sequence[FileChannel], columns: Sequence[Column], stamps: Array | None, sfreq: float
) -> tuple[list[Event], list[Event], list[int]]:
    """Events, spare events, and the columns that they came from. Plain codes are read as in any format."""
    pairs = list(zip(channels, columns, strict=True))
    dated = [column for name in _OPENVIBE for column in columns if column.name.lower() == name]
    flags = [place for place, pair in enumerate(pairs) if _is_flag(*pair)]
    # Classes take turns, so a column that is always 1 beside another that ever is, is some other flag.
    if sum(columns[place].values.any() for place in flags) > 1:
        flags = [place for place in flags if not columns[place].values.all()]
    events: list[Event] = []
    spare: list[Event] = []
    used = []
    for place, (channel, column) in enumerate(pairs):
        if len(dated) == len(_OPENVIBE) and column is dated[0]:
            events += _dated_events(dated, stamps, sfreq)
        elif len(flags) > 1 and place in flags:
            events += [replace(e, label=channel.name) for e in held_events(column.values, sfreq)]
        elif channel.kind in ("trigger", "label") and column.texts:
            worded = _worded_events(column, sfreq)
            # One text in every row names the device, the person or the day; or else the task of the file.
            constant = len(worded) == 1 and len(column.texts) >= len(column.values) - 1
            (spare if constant and plain(worded[0].label) not in COMMANDS else events).extend(worded)
        else:
            continue
        used.append(place)
    return events, spare, used


def _is_flag(channel: FileChannel, column: Column) -> bool:
    """Whether this could be one of several columns that are each 1 during their own class."""
    named_for_a_class = channel.name and channel_kind(channel.name) in ("eeg", "body")
    coded = channel.kind in ("trigger", "label") and np.isin(column.values, (0, 1)).all()
    return bool(named_for_a_class and coded)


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
        parts = (_cell(column, row).split(":") for column in columns)
        for code, date, duration in zip_longest(*parts, fillvalue=""):
            time, length = (to_number(text, Dialect(":")) for text in (date, duration))
            late = 0.0 if stamps is None or time is None or not np.isfinite(time) else time - stamps[row]
            if code:
                events.append(Event(row / sfreq + late, length if length and length > 0 else 0.0, code))
    return events
