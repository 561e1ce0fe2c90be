"""The layouts in which known programs write delimited text."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rtbci.recordings.formats.text.columns import clock_of
from rtbci.recordings.formats.text.table import Table
from rtbci.recordings.interpreting.timing import gaps, measured_rate
from rtbci.signals.channel_kinds import UNICORN, counts_up

_UNICORN_PLACES = {f"eeg {number}": name for number, name in enumerate(UNICORN[:8], 1)}
_STATED_RATE = re.compile(
    r"(?i)\b(?:sampl\w* ?_?(?:rate|freq\w*)|sfreq|srate|fs)\b(?: ?[(\[]hz[)\]])?"
    r"[\s\":=;,]*(\d+(?:[.,]\d+)?) ?(khz)?"
)


@dataclass(frozen=True)
class Layout:
    """What the program that wrote a table is known to mean by it."""

    format: str
    names: list[str]
    sfreq: float | None = None
    unit: str = ""
    notes: tuple[str, ...] = ()


def recognise(table: Table) -> Layout:
    names = [column.name for column in table.columns]
    known = (layout for guess in _GUESSES if (layout := guess(table, names)))
    return next(known, None) or Layout("delimited text", names, _stated_rate(table))


def _stated_rate(table: Table) -> float | None:
    match = _STATED_RATE.search(table.titles)
    return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) if match else None


def _openbci(table: Table, names: list[str]) -> Layout | None:
    if "openbci" not in table.titles.lower() and "exg channel 0" not in map(str.lower, names):
        return None
    if not any(names):
        # Up to version 4 there is no header: an index, the EEG, three more sensors, and perhaps clocks.
        stated = re.search(r"(?i)number of channels\W+(\d{1,2})\b", table.titles)
        measured = sum(not column.texts and not np.any(column.values > 1e9) for column in table.columns[1:])
        count = int(stated[1]) if stated else next((n for n in (16, 8, 4) if n <= measured), measured)
        names = ["Sample Index", *(f"EXG Channel {number}" for number in range(count)), *["Aux"] * len(names)]
    return Layout("OpenBCI GUI", names[: len(table.columns)], _stated_rate(table), "µV")


def _unicorn(table: Table, names: list[str]) -> Layout | None:
    lower = [name.lower() for name in names]
    if not any(names) and len(names) in (17, 18, 19) and _has_unicorn_tail(table):
        names = [*UNICORN, *{17: [], 18: ["Trigger"], 19: ["Other", "Trigger"]}[len(names)]]
    elif set(_UNICORN_PLACES) <= set(lower) and "eeg 9" not in lower:
        if not {"validation indicator", "battery level", "gyroscope x"} & set(lower):
            return None
        names = [_UNICORN_PLACES.get(name.lower(), name) for name in names]
    elif not ({"po7", "po8"} <= set(lower) and {"valid", "validation indicator"} & set(lower)):
        return None
    return Layout("Unicorn Recorder", names, 250.0, "µV")


def _has_unicorn_tail(table: Table) -> bool:
    counter, validity = (table.columns[UNICORN.index(name)].values for name in UNICORN[-2:])
    return counts_up(counter) and set(np.unique(validity[np.isfinite(validity)])) <= {0, 1}


def _openvibe(table: Table, names: list[str]) -> Layout | None:
    if match := re.fullmatch(r"(?i)time: ?(\d+(?:\.\d+)?) ?hz", names[0]):
        return Layout("OpenViBE", names, float(match[1]))
    if names[-1].lower() == "sampling rate" and table.columns[-1].values[0] > 0:
        return Layout("OpenViBE", names, float(table.columns[-1].values[0]))
    return None


def _muse(table: Table, names: list[str]) -> Layout | None:
    if [name.lower() for name in names[:5]] != ["timestamps", "tp9", "af7", "af8", "tp10"]:
        return None
    return Layout("muse-lsl", names, 256.0, "µV")


def _brainflow(table: Table, names: list[str]) -> Layout | None:
    """BrainFlow writes no header, so the board is told by the number of columns and the rate of its clock."""
    clocks = [
        at for at, column in enumerate(table.columns) if np.mean(np.abs(column.values - 2e9) < 1e9) > 0.9
    ]
    if any(names) or len(names) - 2 not in clocks:
        return None
    boards = [b for b in _boards() if (b["num_rows"], b["timestamp_channel"]) == (len(names), len(names) - 2)]
    stamps = clock_of(table.columns[-2])
    rate = None if stamps is None else measured_rate(stamps, gaps(stamps))
    boards = [board for board in boards if _counts(table, board)]
    if not boards or not rate:
        return None
    board = min(boards, key=lambda board: abs(np.log(board["sampling_rate"] / rate)))
    alike = [other for other in boards if other["sampling_rate"] == board["sampling_rate"]]
    montages = {other.get("eeg_names", "") for other in alike}
    electrodes = montages.pop().split(",") if len(montages) == 1 else []
    names = ["Other"] * len(names)
    for row in set.intersection(*(set(other["eeg_channels"]) for other in alike)):
        place = board["eeg_channels"].index(row)
        names[row] = electrodes[place] if place < len(electrodes) else ""
    names[board["package_num_channel"]], names[-2], names[-1] = "Counter", "Timestamp", "Marker"
    if board["name"] == "Unicorn":
        names[board["other_channels"][0]] = UNICORN[-1]
    note = (
        f"The channels have BrainFlow's default names for the {board['name']}. Give others with --channels."
    )
    # Many boards can be set to another rate than their usual one.
    sfreq = board["sampling_rate"] if abs(rate / board["sampling_rate"] - 1) < 0.2 else None
    return Layout(f"BrainFlow ({board['name']})", names, sfreq, "µV", (note,) if any(electrodes) else ())


def _counts(table: Table, board: dict[str, Any]) -> bool:
    """Whether the board's column for the package number holds whole numbers, as no EEG does."""
    values = table.columns[board["package_num_channel"]].values
    return bool(np.all(values[np.isfinite(values)] % 1 == 0))


def _boards() -> list[dict[str, Any]]:
    with warnings.catch_warnings(action="ignore"):
        from brainflow import BoardIds, BoardShim

        real = (BoardShim.get_board_descr(board) for board in BoardIds if board >= BoardIds.SYNTHETIC_BOARD)
        return [board for board in real if "eeg_channels" in board]


_GUESSES: tuple[Callable[[Table, list[str]], Layout | None], ...] = (
    _openbci,
    _openvibe,
    _muse,
    _brainflow,
    _unicorn,
)
