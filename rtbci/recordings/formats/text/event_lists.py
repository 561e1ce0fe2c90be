"""Tables with a row for each event, as BIDS, experiment programs and people write them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents
from rtbci.recordings.formats.companions import read_text
from rtbci.recordings.formats.text.cells import Dialect, column_dialect, find_dialect, split_rows, to_number
from rtbci.recordings.formats.text.columns import seconds_of
from rtbci.recordings.interpreting.timing import places_of
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array

# For each role, the names of columns in the order in which they are preferred.
_ONSETS = ("onset", "start", "begin", "time", "timestamps?", "latency", "sec(ond)?s?", "t")
_SAMPLES = ("samples?", "pos(ition)?", "index", "frame")
_DURATIONS = ("duration", "dur", "length")
_ENDS = ("end", "offset", "stop")
_LABELS = (
    *("trial type", "labels?", "class", "condition", "cue", "task", "command", "description", "annotations?"),
    *("(marker|event) (value|name|type|code|id)", "value", "markers?", "events?", "stim\\w*", "triggers?"),
    *("type", "code", "identifier", "name", "y"),
)
_NO_LABEL = ("", "n/a", "nan")
_COUNT = re.compile(r"\d*|[1-9]\d{0,2}([.,]\d{3})+")
_MOST_TITLES = 30
_FORM = "Expected a row for each event, under a header such as 'onset,duration,label' or 'sample,label'"


@dataclass(frozen=True)
class EventList:
    events: tuple[Event, ...] = ()
    spare: tuple[Event, ...] = ()
    """The same events under the names that other columns give them."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Columns:
    names: list[str]
    onset: int
    labels: list[int]
    duration: int | None = None
    end: int | None = None


def is_event_list(names: Sequence[str]) -> bool:
    """Whether a header has nothing but the times and the labels of events, or begins as that of BIDS."""
    words = [_words(name) for name in names]
    roles = _find(words, (*_ONSETS, *_SAMPLES, *_DURATIONS, *_ENDS, *_LABELS))
    return words[:2] == ["onset", "duration"] or (len(roles) == len(words) and _by_names(names) is not None)


def read_rows(path: Path) -> list[list[str]]:
    return _read_table(path)[0]


def read_event_list(path: Path, contents: Contents, sfreq: float) -> EventList:
    """The events in seconds at the rate that `contents` states. `sfreq` is its true one."""
    rows, dialect = _read_table(path)
    first, columns = _find_columns(path, rows, dialect)
    width = len(columns.names)
    body = [row + [""] * (width - len(row)) for row in rows[first:] if row != rows[first - 1] or not first]

    def numbers(place: int) -> Array:
        cells = [row[place] for row in body]
        # Samples are whole, so in 1,024 and 1.024 the mark can only group digits.
        if _find([columns.names[place]], _SAMPLES) and all(map(_COUNT.fullmatch, cells)):
            cells = [re.sub("[.,]", "", cell) for cell in cells]
        own = column_dialect(cells, dialect)
        return np.array([_number(cell, own) for cell in cells], float)

    times, notes = numbers(columns.onset), []
    if not np.isfinite(times).any():
        raise RtbciError(f"{path} has no event with a time. {_FORM}.")
    scale, by_stamps, guess = _unit(columns.names[columns.onset], times[np.isfinite(times)], contents, sfreq)
    lengths = np.zeros(len(times))
    if columns.duration is not None:
        lengths = numbers(columns.duration)
        # Beside onsets in samples, a duration may be in either.
        like_onsets = scale if (np.nan_to_num(lengths) > 60).any() else 1.0
        lengths = lengths * (_stated_unit(columns.names[columns.duration], sfreq) or like_onsets)
    elif columns.end is not None:
        lengths = (numbers(columns.end) - times) * scale
    places = times * scale * sfreq
    if by_stamps and contents.stamps is not None:
        places = places_of(times * scale, contents.stamps, sfreq)
    lengths = np.nan_to_num(lengths, posinf=0).clip(min=0) * sfreq / contents.sfreq
    found: tuple[list[Event], list[Event]] = ([], [])
    skipped = []
    for row, place, length in zip(body, places.tolist(), lengths.tolist(), strict=True):
        labels = dict.fromkeys(row[at] for at in columns.labels if row[at].lower() not in _NO_LABEL)
        if not labels or not math.isfinite(place):
            skipped.append(repr(" ".join(row).strip()[:40]))
            continue
        for rank, label in enumerate(labels):
            found[rank > 0].append(Event(place / contents.sfreq, length, label))
    if not found[0]:
        raise RtbciError(f"{path} has no event with both a time and a label. {_FORM}.")
    if guess:
        notes.append(f"The times in {path.name} go beyond the recording, so they are taken for {guess}.")
    if skipped:
        notes.append(f"Rows of {path.name} without a time or a label are left out: {listing(skipped, 3)}.")
    return EventList(tuple(found[0]), tuple(found[1]), tuple(notes))


def _read_table(path: Path) -> tuple[list[list[str]], Dialect]:
    lines = [line for line in read_text(path).replace("\u00a0", " ").split("\n") if line.strip(' \t,;|"')]
    dialect = find_dialect(path, [line[:10_000] for line in lines[len(lines) // 2 :][:200]])
    return [row for row in split_rows(path, lines, dialect) if row], dialect


def _find_columns(path: Path, rows: list[list[str]], dialect: Dialect) -> tuple[int, _Columns]:
    """The first row of events, and what its cells hold."""
    for number, row in enumerate(rows[:_MOST_TITLES]):
        if columns := _by_names(row):
            return number + 1, columns
    for number, row in enumerate(rows[:_MOST_TITLES]):
        timed = [math.isfinite(_number(cell, dialect)) for cell in row]
        if _find([_words(row[-1])], (*_DURATIONS, *_ENDS)) and not timed[0] and len(row) > 1:
            break  # a header that ends in a time, and names no label
        if len(row) in (2, 3) and timed[0] and (len(row) == 2 or timed[1]):
            # MNE lists the sample, the code before it, and the code.
            is_mne = len(row) == 3 and all(r[1:2] == ["0"] and "".join(r).isdecimal() for r in rows[number:])
            names = ["sample" if is_mne else "", *[""] * (len(row) - 1)]
            return number, _Columns(names, 0, [len(row) - 1], 1 if len(row) == 3 else None)
    found = listing(cell[:30] for cell in rows[0]) if rows else "nothing"
    raise RtbciError(f"{path} is no list of events. {_FORM}; it begins with: {found}.")


def _by_names(names: Sequence[str]) -> _Columns | None:
    words = [_words(name) for name in names]
    durations, ends = _find(words, _DURATIONS), _find(words, _ENDS)
    onsets = [at for at in _find(words, (*_ONSETS, *_SAMPLES)) if at not in (*durations, *ends)]
    labels = [at for at in _find(words, _LABELS) if at not in (*onsets, *durations)]
    if not onsets or not labels:
        return None
    ends = [at for at in ends if at not in labels]
    return _Columns(words, onsets[0], labels, next(iter(durations), None), next(iter(ends), None))


def _find(words: Sequence[str], patterns: Sequence[str]) -> list[int]:
    """The columns with one of these names: first those that have no other word in theirs."""
    forms = [form.format(pattern) for form in (r"^({})$", r"\b({})\b") for pattern in patterns]
    return list(dict.fromkeys(at for form in forms for at, name in enumerate(words) if re.search(form, name)))


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100]).lower()))


def _number(cell: str, dialect: Dialect) -> float:
    number = to_number(cell, dialect)
    number = seconds_of(cell) if number is None else number
    return number if number is not None and abs(number) < 1e20 else math.nan


def _stated_unit(name: str, sfreq: float) -> float | None:
    """Seconds in one unit, if the name of the column tells."""
    units = {("ms", "msec", "millis\\w*"): 1e-3, ("s", "secs?", "seconds?"): 1.0, _SAMPLES: 1 / sfreq}
    return next((scale for patterns, scale in units.items() if _find([name], patterns)), None)


def _unit(name: str, times: Array, contents: Contents, sfreq: float) -> tuple[float, bool, str]:
    """Seconds in one unit, whether the times are on the recording's clock, and the unit if it is a guess."""
    stated, stamps = _stated_unit(name, sfreq), contents.stamps
    if name == "onset" and times.max() <= contents.n_samples / sfreq:
        return 1.0, False, ""
    if (
        stamps is not None
        and not _find([name], _SAMPLES)
        and stamps[-1] - stamps[0] > 0.9 * len(stamps) / sfreq
    ):
        for scale in (stated,) if stated else (1.0, 1e-3) if stamps[0] > 1e9 else (1.0,):
            if np.mean((stamps[0] <= times * scale) & (times * scale <= stamps[-1])) > 0.9:
                return scale, True, ""
    if stated or np.median(times) <= contents.n_samples / sfreq or np.any(times % 1):
        return stated or 1.0, False, ""
    if times.max() <= contents.n_samples:
        return 1 / sfreq, False, "samples"
    return (1e-3, False, "ms") if times.max() <= 1000 * contents.n_samples / sfreq else (1.0, False, "")
