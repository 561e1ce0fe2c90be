"""Delimited text as a table: the titles above it, its header, and its columns."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import CUT_SHORT
from rtbci.recordings.formats.text.cells import Dialect, column_dialect, find_dialect, split_rows, to_number
from rtbci.signals.channel_kinds import channel_kind, is_electrode
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.stream import MAX_CHANNELS, Array
from rtbci.signals.units import microvolts_per

_COMMENT = re.compile(r'\s*"?(%|//|#(?!N/A|[A-Z/0]+[!?]))')
"""A spreadsheet's error, such as #DIV/0!, is a cell and no comment."""
_SUMMARY = re.compile(r'(?i)[\s",;|]*(grand )?(totals?|sum|summe|mean|average)\b')
_SAMPLE_LINES = 200
_BATCH = 5000
_MOST_BROKEN = 0.05
_TWO_MEANINGS = "If commas are both its decimal mark and its delimiter, export it with semicolons or tabs."


@dataclass(frozen=True)
class Column:
    name: str
    unit: str
    values: Array
    """NaN where a cell is empty or holds text."""
    texts: dict[int, str] = field(default_factory=dict)
    """The cells that hold text, by row."""


@dataclass(frozen=True)
class Table:
    titles: str
    columns: list[Column]
    lines: Array
    """Where each row stands in the file, from 1; 0 for one that is broken."""
    restarts: tuple[int, ...] = ()
    """Rows before which the header was repeated."""
    notes: tuple[str, ...] = ()

    @property
    def n_rows(self) -> int:
        return len(self.lines)

    def select(self, kept: Array) -> "Table":
        """The rows for which `kept` is true."""
        places = np.cumsum(kept) - kept
        columns = [
            Column(c.name, c.unit, c.values[kept], {int(places[r]): t for r, t in c.texts.items() if kept[r]})
            for c in self.columns
        ]
        restarts = tuple(int(places[row]) for row in self.restarts if row < self.n_rows)
        return Table(self.titles, columns, self.lines[kept], restarts, self.notes)


def read_table(path: Path, text: str) -> Table:
    lines = text.split("\n")
    filled = [at for at, line in enumerate(lines) if line.strip(' \t,;|"')]
    plain = [at for at in filled if not _COMMENT.match(lines[at])]
    # The later lines are data, whatever stands above.
    later = plain[len(plain) // 2 : -1] or plain[-1:]
    sample = [lines[at][:100_000] for at in later[:: 1 + len(later) // _SAMPLE_LINES]]
    dialect = find_dialect(path, sample)
    numeric = _numeric_places(list(split_rows(path, sample, dialect)), dialect)
    if not numeric:
        raise RtbciError(
            f"{path} has no columns of numbers, and is in no other format that rtbci reads. "
            "Export the recording as EDF, or as text with one row for each sample."
        )
    rows = zip(plain, split_rows(path, (lines[at] for at in plain), dialect), strict=True)
    first = next((at for at, row in rows if _is_data(row, numeric, dialect)), later[0])
    above = [lines[at] for at in filled if at < first]
    body = [at for at in plain if at >= first]
    start = next(split_rows(path, [lines[first]], dialect))
    if len(start) > max(len(body), MAX_CHANNELS // 4) and len(body) <= MAX_CHANNELS:
        columns = _transposed(path, [lines[at] for at in body], dialect)
        return Table("\n".join(above), columns, np.arange(1, len(columns[0].values) + 1))
    names, units = _header(path, above, numeric, dialect)
    if not names and _only_numbers_columns(start):
        body = body[1:] or body
    if names and len(names) == numeric[-1] and start[0] == "1":
        names = ["", *names]  # R gives the column of row numbers no header
    wide = (lines[at] for at in body if lines[at].count(dialect.delimiter) >= len(names))
    if names and _has_unnamed_markers(split_rows(path, wide, dialect), len(names)):
        names, numeric = [*names, "Marker"], [place for place in numeric if place < len(names)] or numeric
    if names and len(names) <= numeric[-1]:
        raise RtbciError(
            f"The header of {path} has {len(names)} names, but its rows have {numeric[-1] + 1} values. "
            + _TWO_MEANINGS
        )
    values, texts, numbers, restarts, notes = _read_body(path, lines, body, names, numeric, dialect)
    columns = [
        Column(name or "", unit or "", column, words)
        for name, unit, column, words in zip_longest(names, units[: len(values)], values, texts)
    ]
    return Table("\n".join(above), columns, np.array(numbers), tuple(restarts), tuple(notes))


def _numeric_places(rows: Sequence[list[str]], dialect: Dialect) -> list[int]:
    """The columns that have a number in most rows."""
    counts = Counter(
        place
        for row in rows
        for place, cell in enumerate(row)
        if cell and to_number(cell, dialect) is not None
    )
    return sorted(place for place, count in counts.items() if count > len(rows) / 2)


def _is_data(row: list[str], numeric: list[int], dialect: Dialect) -> bool:
    found = [
        to_number(row[place], dialect) for place in numeric if place < len(row) and row[place].strip("-")
    ]
    numbers = [number for number in found if number is not None]
    # Beside words, whole numbers are the names of columns, and fractions are a row with a flaw.
    return len(numbers) > len(numeric) / 2 and (None not in found or any(number % 1 for number in numbers))


def _has_unnamed_markers(rows: Iterable[list[str]], n_names: int) -> bool:
    """Whether codes follow the named columns, as where a recorder adds them once the first has come.

    The cell before must have a decimal mark, or they could be what a decimal comma has cut off.
    """
    longer = list(islice((row for row in rows if len(row) > n_names), _SAMPLE_LINES))
    return len(longer) > 1 and all(
        len(row) == n_names + 1 and re.search("[.,]", row[-2]) and not re.search(r"[.,]0*[1-9]", row[-1])
        for row in longer
    )


def _only_numbers_columns(row: list[str]) -> bool:
    """Whether this is the header that pandas gives a table without names: 0, 1, 2 and so on."""
    cells = row if row and row[0] else row[1:]
    return len(cells) > 2 and any(cells == [str(n + base) for n in range(len(cells))] for base in (0, 1))


def _header(
    path: Path, above: list[str], numeric: list[int], dialect: Dialect
) -> tuple[list[str], list[str]]:
    """The names, and the units if they have a row of their own."""
    units: list[str] = []
    # Rows that hold just a time and an event may come before the first sample.
    sparse = re.compile(rf"\d[^{dialect.delimiter}]*{re.escape(dialect.delimiter) * 5}")
    for line in reversed([line for line in above[-_SAMPLE_LINES:] if not sparse.match(line)][-4:]):
        bare = re.sub(r"^\s*(#|%|//)+ *", "", line) if _COMMENT.match(line) else line
        row = next(split_rows(path, [bare], dialect))
        if bare != line and (
            len(row) <= numeric[-1] or "=" in line or (dialect.delimiter == " " and ":" in line)
        ):
            continue
        delimited = 0 if dialect.delimiter == " " else bare.count(dialect.delimiter) + 1
        cells = [cell.strip("[]()-") for cell in row]
        if (
            row.count("-") > len(row) / 3
            or not any(cells)
            or any(microvolts_per(cell) for cell in cells if not cell.isdigit())
        ):
            units = cells if any(cells) else units
        elif sum(map(bool, row)) > len(numeric) / 2 and max(len(row), delimited) > numeric[-1]:
            return row + [""] * (numeric[-1] + 1 - len(row)), units
        elif row and sum(map(is_electrode, row)) >= len(row) / 2:
            return row, units
    return [], units


def _read_body(
    path: Path, lines: list[str], body: list[int], names: list[str], numeric: list[int], dialect: Dialect
) -> tuple[list[Array], list[dict[int, str]], list[int], list[int], list[str]]:
    """Each column's numbers and texts, `Table.lines`, the rows after a repeated header, and notes."""
    batches: list[Array] = []
    texts: dict[int, dict[int, str]] = {}
    restarts, broken, notes, numbers, n_rows = [], [], [], [], 0
    width = max(len(names), numeric[-1] + 1)
    if len(body) > 1 and _SUMMARY.match(lines[body[-1]]):
        body, notes = body[:-1], [f"Line {body[-1] + 1} sums up the others, and is left out."]
    last = next(split_rows(path, [lines[body[-1]]], dialect))
    # A last row whose final cells are empty is whole, unless the file ends where the EEG should go on.
    ended = body[-1] < len(lines) - 1 or (names and channel_kind(names[numeric[-1]]) != "eeg")
    whole_row = ended and dialect.delimiter != " " and lines[body[-1]].count(dialect.delimiter) >= numeric[-1]
    if len(last) <= numeric[-1] and len(body) > 1 and not (whole_row and len(last) > 1):
        body, notes = body[:-1], [CUT_SHORT] if last and to_number(last[0], dialect) is not None else []
    # Of equal sizes, since a few rows that were left over could not show how their numbers are written.
    size = math.ceil(len(body) / math.ceil(len(body) / _BATCH))
    for begin in range(0, len(body), size):
        part, rows = body[begin : begin + size], []
        for at, row in zip(part, split_rows(path, (lines[at] for at in part), dialect), strict=True):
            if row and row == names[: len(row)] and len(row) >= len(names) - 1:
                restarts.append(n_rows)
                continue
            if len(row) <= numeric[-1] and all(to_number(cell, dialect) is None for cell in row):
                continue  # a remark between the rows
            # With a cell too many or too few, values may stand in the wrong columns.
            short = len(row) <= numeric[-1] and lines[at].count(dialect.delimiter) < numeric[-1]
            if short or (names and len(row) > width) or len(row) > 2 * MAX_CHANNELS:
                broken.append(at + 1)
                row = []
            rows.append(row)
            numbers.append(at + 1 if row else 0)
            n_rows += 1
        batches.append(_convert(rows, n_rows - len(rows), texts, dialect))
    if len(broken) > max(1, _MOST_BROKEN * n_rows) or len(broken) == n_rows:
        raise RtbciError(
            f"Expected {width} values in each row of {path}, but line {listing(broken, most=3)} has more or "
            f"fewer. {_TWO_MEANINGS}"
        )
    if broken:
        notes.append(
            f"Line {listing(broken, most=5)} has too many or too few values, and is treated as missing."
        )
    width = max(width, *map(len, batches))
    whole = np.hstack([np.pad(b, ((0, width - len(b)), (0, 0)), constant_values=np.nan) for b in batches])
    return list(whole), [texts.get(place, {}) for place in range(width)], numbers, restarts, notes


def _convert(rows: list[list[str]], first: int, texts: dict[int, dict[int, str]], dialect: Dialect) -> Array:
    """Columns × rows of numbers. Cells with text are added to `texts`."""
    data = np.empty((max(map(len, rows), default=0), len(rows)))
    for place, cells in enumerate(zip_longest(*rows, fillvalue="")):
        joined = "\n".join(cells)
        try:
            if "_" in joined or (dialect.thousands and dialect.thousands in joined):
                raise ValueError
            data[place] = list(map(float, joined.replace(",", ".").split("\n")))
        except ValueError:
            known = _numbers(cells, dialect)
            data[place] = np.array([known[cell] for cell in cells], float)
            words = {first + row: cell for row, cell in enumerate(cells) if known[cell] is None}
            texts.setdefault(place, {}).update(words)
    return data


def _numbers(column: Sequence[str], dialect: Dialect) -> dict[str, float | None]:
    cells = set(column)
    own = column_dialect(cells, dialect)
    return {cell: to_number(cell, own) for cell in cells}


def _transposed(path: Path, lines: list[str], dialect: Dialect) -> list[Column]:
    """A file with one long row for each channel, perhaps after its name."""
    rows = list(split_rows(path, lines, dialect))
    names = [row.pop(0) if row and to_number(row[0], dialect) is None else "" for row in rows]
    if len(set(map(len, rows))) > 1:
        raise RtbciError(
            f"{path} seems to have a row for each channel, but their lengths differ. Export it again."
        )
    return [
        Column(name, "", np.array(list(map(_numbers(row, dialect).get, row)), float))
        for name, row in zip(names, rows, strict=True)
    ]
