"""Delimiters and numbers, as programs and spreadsheets in any country write them."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rtbci.recordings.contents import damaged

_NO_VALUE = {"na", "n/a", "#n/a", "null", "none", "-", "--", "?", "#num!", "#value!", "#div/0!"}
_TIDY = str.maketrans({"\u2212": "-", "\u202f": None, "\u2009": None, "'": None, "’": None})
_DEBIT = re.compile(r"\( ?([\d.,][\d., ]*?(?:[eE][-+]?\d+)?) ?\)|([\d.,][\d., ]*?) ?-")
"""`(1.5)` and `1.5-`, as spreadsheets can write a negative number."""
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+([^\d{mark}]\d*)?") for mark in ",. "
}


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    """A space stands for any run of white space."""
    thousands: str = ""
    """The mark that may group digits, because the file has the other for its decimal mark."""


def find_dialect(path: Path, lines: Sequence[str]) -> Dialect:
    """The dialect of some typical lines of data."""

    def common(mark: str) -> bool:
        return sum(mark in line for line in lines) > 0.6 * len(lines)

    def share_of_numbers(delimiter: str) -> float:
        cells = [cell for row in split_rows(path, lines, Dialect(delimiter)) for cell in row if cell]
        return sum(to_number(cell, Dialect(delimiter)) is not None for cell in cells) / max(1, len(cells))

    delimiter = next((mark for mark in "\t;|" if common(mark)), None)
    if delimiter is None:
        # In "1,5, 2,5" and "1,5 2,5" the commas between digits are decimal, as nothing has a point.
        pointless = not any(re.search(r"(?<![:\d])\d+\.\d", line) for line in lines)
        if pointless and common(", ") and any(re.search(r"\d,\d+, -?\d+,\d", line) for line in lines):
            delimiter = ", "
        else:
            delimiter = max([mark for mark in ", " if common(mark)] or [","], key=share_of_numbers)
    cells = [cell for row in split_rows(path, lines, Dialect(delimiter)) for cell in row]
    return Dialect(delimiter, _thousands(cells))


def _thousands(cells: Sequence[str]) -> str:
    """1,234 is a thousand only if the file has decimal points and no decimal commas; likewise 1.234."""
    decimal = _decimal_marks(_bare_numbers(cells))
    return {",": ".", ".": ","}[decimal.pop()] if len(decimal) == 1 else ""


def column_dialect(cells: Iterable[str], dialect: Dialect) -> Dialect:
    """A column's own cells say best whether its 6.433 is six or six thousand, for files mix their marks."""
    numbers = _bare_numbers(cells)
    decimal = _decimal_marks(numbers)
    for mark in {",", "."} - decimal:
        if any(sum(map(cell.count, ",.")) > 1 and _GROUPED[mark].fullmatch(cell) for cell in numbers):
            return replace(dialect, thousands=mark)
    # Among fractions it is one too, and beside 7500 nothing is grouped.
    ungrouped = decimal or any(re.match(r"\+?[1-9]\d{3}", cell) for cell in numbers)
    return replace(dialect, thousands="") if ungrouped else dialect


def _bare_numbers(cells: Iterable[str]) -> list[str]:
    return [bare for cell in cells if re.fullmatch(r"\+?[\d.,]+", bare := cell.strip("()-\u2212"))]


def _decimal_marks(numbers: Sequence[str]) -> set[str]:
    """Those that stand where no mark for thousands could."""
    return {
        mark
        for mark in ",."
        if any(cell.count(mark) == 1 and not _GROUPED[mark].fullmatch(cell) for cell in numbers)
    }


def split_rows(path: Path, lines: Iterable[str], dialect: Dialect) -> Iterator[list[str]]:
    """The cells of each line, without padding, quotes, or empty cells at the end."""
    for line in lines:
        if dialect.delimiter == " ":
            line = " ".join(line.split())
        if '"' in line and len(dialect.delimiter) == 1:
            try:
                cells = next(csv.reader([line], delimiter=dialect.delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise damaged(path, "delimited text", error) from error
        else:
            cells = line.split(dialect.delimiter)
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def to_number(cell: str, dialect: Dialect) -> float | None:
    """The value of a cell: NaN if it is empty or says that it has none, and None if it is other text."""
    if not cell or cell.lower() in _NO_VALUE:
        return math.nan
    plain = (
        cell if cell.isascii() and "'" not in cell else unicodedata.normalize("NFKC", cell.translate(_TIDY))
    )
    if plain[-1:] in ")-" and (debit := _DEBIT.fullmatch(plain)):
        plain = "-" + (debit[1] or debit[2])
    both = "," in plain and "." in plain
    for mark in (" ", min(",.", key=plain.find) if both else dialect.thousands):
        if mark and mark in plain and _GROUPED[mark].fullmatch(plain):
            plain = plain.replace(mark, "")
    try:
        return None if "_" in plain else float(plain.replace(",", "."))
    except ValueError:
        return None
