"""LabChart's export for MATLAB."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, damaged
from rtbci.recordings.formats.labchart.blocks import SamplingBlock, join_blocks
from rtbci.recordings.hints import Hints
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Event

_WHAT = "LabChart MAT"
_NEEDED = ("data", "datastart", "dataend", "samplerate", "titles")


def is_labchart(path: Path) -> bool:
    from scipy.io import whosmat

    try:
        with warnings.catch_warnings(action="ignore"):
            return any(name in ("datastart", "dataend") for name, _, _ in whosmat(str(path)))
    except Exception:  # scipy raises many kinds for a damaged file, and for version 7.3
        return False


def read_labchart_mat(path: Path, hints: Hints) -> Contents:
    from scipy.io import loadmat

    try:
        with warnings.catch_warnings(action="ignore"):
            table = loadmat(path)
    except Exception as error:  # scipy raises many kinds for a damaged file
        raise damaged(path, "a MAT file up to version 7", error) from error
    if any(name not in table for name in _NEEDED):
        found = listing(name for name in table if name.isidentifier() and not name.startswith("_"))
        raise RtbciError(
            f"{path} holds {found}, where an export "
            f"from LabChart has {listing(_NEEDED)}. Save the signal as EDF or as delimited text."
        )
    try:
        blocks = [_block(table, number) for number in range(table["datastart"].shape[1])]
    except (ValueError, LookupError, TypeError, ArithmeticError) as error:
        raise damaged(path, _WHAT, f"its tables do not fit together ({error})") from error
    return join_blocks(path, _WHAT, [block for block in blocks if block])


def _block(table: dict[str, Any], number: int) -> SamplingBlock | None:
    def cell(name: str, row: int) -> float:
        return float(table[name][row, number])

    titles, units = _texts(table["titles"]), _texts(table.get("unittext", []))
    present = [row for row in range(len(titles)) if cell("datastart", row) > 0]
    if not present:
        return None
    sfreq = max(cell("samplerate", row) for row in present)
    channels, signals = [], []
    for row in present:
        first, last = int(cell("datastart", row)) - 1, int(cell("dataend", row))
        values = table["data"].reshape(-1)[first:last].astype(np.float64)
        if len(values) != last - first or not len(values):
            raise ValueError("samples are missing")
        if "scaleunits" in table:
            values = (values + cell("scaleoffset", row)) * cell("scaleunits", row)
        unit = int(cell("unittextmap", row)) if units else 0
        name = (titles[row], units[unit - 1] if unit > 0 else "")
        channels.append(
            FileChannel.named(*name) if cell("samplerate", row) == sfreq else FileChannel(*name, "other")
        )
        signals.append(values)
    data = np.full((len(signals), max(map(len, signals))), np.nan)
    for line, values in zip(data, signals, strict=True):
        line[: len(values)] = values
    texts = _texts(table.get("comtext", []))
    events = [
        Event(float(tick) / float(table["tickrate"].ravel()[number]), 0.0, texts[int(text) - 1])
        for _, block, tick, _, text in np.reshape(table.get("com", []), (-1, 5))
        if block == number + 1
    ]
    return SamplingBlock(sfreq, channels, data, events)


def _texts(rows: Any) -> list[str]:
    return [str(np.squeeze(row)).strip(" \0") for row in np.ravel(rows)]
