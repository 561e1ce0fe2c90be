"""LabChart's text export: a header before every block, and comments that trail their rows."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import CUT_SHORT, Contents, FileChannel, damaged
from rtbci.recordings.formats.labchart.blocks import SamplingBlock, join_blocks
from rtbci.recordings.formats.text.cells import Dialect, split_rows, to_number
from rtbci.signals.recording import Event

_WHAT = "LabChart text"
BLOCK_START = re.compile(r'(?im)^[ "]*Interval=[ "]*?([\t;,]?)')
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "min": 60.0, "": 1.0}
_QUANTITY = re.compile(r"([-+±]?[\d.,]*(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_COMMENT = re.compile(r"#(?:\*|\d+)\s*")


def read_labchart_text(path: Path, text: str) -> Contents:
    starts = list(BLOCK_START.finditer(text))
    dialect = Dialect(starts[0][1] or "\t")
    blocks, notes = [], []
    for start, stop in zip(starts, [*(match.start() for match in starts[1:]), len(text)], strict=True):
        header, rows, comments = _sort_lines(path, text[start.start() : stop], dialect)
        width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
        if stop == len(text) and (not rows or len(rows[-1]) < width):
            rows, notes = rows[:-1], [CUT_SHORT]
        if rows:
            blocks.append(_block(path, header, rows, comments, dialect))
    return join_blocks(path, _WHAT, blocks, notes)


def _sort_lines(
    path: Path, text: str, dialect: Dialect
) -> tuple[dict[str, list[str]], list[list[str]], list[tuple[int, str]]]:
    """A block's header, its rows of samples, and each comment with the index of its row."""
    header: dict[str, list[str]] = {}
    rows: list[list[str]] = []
    comments = []
    for cells in split_rows(path, text.split("\n"), dialect):
        if not cells:
            continue
        key, is_header, rest = cells[0].partition("=")
        if is_header:
            header[key.casefold()] = [rest.strip()] * bool(rest.strip()) + cells[1:]
            continue
        end = next((place for place, cell in enumerate(cells) if cell.startswith("#")), len(cells))
        if any(to_number(cell, dialect) is not None for cell in cells[:end]):
            rows.append(cells[:end])
        remarks = _COMMENT.split(dialect.delimiter.join(cells[end:]))[1:]
        comments += [(len(rows) - 1, remark.strip(" \t;,")) for remark in remarks if remark.strip()]
    return header, rows, comments


def _block(
    path: Path,
    header: dict[str, list[str]],
    rows: list[list[str]],
    comments: list[tuple[int, str]],
    dialect: Dialect,
) -> SamplingBlock:
    stated = next(iter(header.get("interval", [])), "")
    number, unit = _quantity(stated)
    interval = (to_number(number, dialect) or 0.0) * _SECONDS.get(unit.lower(), 0.0)
    if not 1e-9 < interval < np.inf:
        raise damaged(path, _WHAT, f"expected an interval such as 0.001 s, got {stated!r}")
    # A rate such as 256 Hz has no exact interval in the few digits that are written.
    sfreq = float(round(1 / interval)) if abs(round(1 / interval) * interval - 1) < 1e-4 else 1 / interval
    titles, ranges, units = (header.get(key, []) for key in ("channeltitle", "range", "unitname"))
    count = len(titles or ranges or units)
    # Columns for time and date may come first.
    skip = Counter(map(len, rows)).most_common(1)[0][0] - count
    if not count or not 0 <= skip <= 2:
        raise damaged(
            path, _WHAT, f"its header describes {count} channels, but rows have {count + skip} values"
        )
    channels = []
    for row in range(count):
        title, span, name = (cells[row] if row < len(cells) else "" for cells in (titles, ranges, units))
        channels.append(FileChannel.named(title, _quantity(span)[1] if name in ("", "*") else name))
    data = np.full((len(rows), count), np.nan)
    for line, cells in zip(data, rows, strict=True):
        if len(cells) == skip + count:
            line[:] = np.array([to_number(cell, dialect) for cell in cells[skip:]], float)
    return SamplingBlock(
        sfreq, channels, data.T, [Event(max(0, row) / sfreq, 0.0, text) for row, text in comments]
    )


def _quantity(text: str) -> tuple[str, str]:
    match = _QUANTITY.match(text)
    return (match[1], match[2]) if match else ("", "")
