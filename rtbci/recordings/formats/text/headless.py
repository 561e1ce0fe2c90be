"""Tables without a header, whose columns are known by their number and their values."""

import re
import warnings
from typing import Any

import numpy as np

from rtbci.recordings.formats.text.columns import clock_of
from rtbci.recordings.formats.text.layouts import TableLayout
from rtbci.recordings.formats.text.table import Table
from rtbci.recordings.interpreting.timing import gaps, measured_rate
from rtbci.signals.channel_kinds import UNICORN, counts_up


def name_columns(table: Table) -> tuple[list[str], TableLayout | None]:
    """The names of the columns, and the layout if it follows from more than those and the titles."""
    names = [column.name for column in table.columns]
    if any(names):
        return names, None
    if "openbci" in table.titles.lower():
        return _old_openbci(table), None
    if found := _brainflow(table, names):
        return found
    if len(names) in (17, 18, 19) and _has_unicorn_tail(table):
        names = [*UNICORN, *{17: [], 18: ["Trigger"], 19: ["Other", "Trigger"]}[len(names)]]
    return names, None


def _old_openbci(table: Table) -> list[str]:
    """Up to version 4 there is an index, the EEG, three more sensors, and perhaps clocks."""
    stated = re.search(r"(?i)number of channels\W+(\d{1,2})\b", table.titles)
    measured = sum(not column.texts and not np.any(column.values > 1e9) for column in table.columns[1:])
    count = int(stated[1]) if stated else next((n for n in (16, 8, 4) if n <= measured), measured)
    width = len(table.columns)
    others = (f"Aux {number}" for number in range(1, width))
    return ["Sample Index", *(f"EXG Channel {number}" for number in range(count)), *others][:width]


def _has_unicorn_tail(table: Table) -> bool:
    counter, validity = (table.columns[UNICORN.index(name)].values for name in UNICORN[-2:])
    return counts_up(counter) and set(np.unique(validity[np.isfinite(validity)])) <= {0, 1}


def _brainflow(table: Table, names: list[str]) -> tuple[list[str], TableLayout] | None:
    """BrainFlow writes no header, so the board is told by the number of columns and the rate of its clock."""
    clocks = [
        at for at, column in enumerate(table.columns) if np.mean(np.abs(column.values - 2e9) < 1e9) > 0.9
    ]
    if len(names) - 2 not in clocks:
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
    rates = (board["sampling_rate"],) if abs(rate / board["sampling_rate"] - 1) < 0.2 else ()
    notes = (note,) if any(electrodes) else ()
    return names, TableLayout(f"BrainFlow ({board['name']})", rates=rates, unit="µV", notes=notes)


def _counts(table: Table, board: dict[str, Any]) -> bool:
    """Whether the board's column for the package number holds whole numbers, as no EEG does."""
    values = table.columns[board["package_num_channel"]].values
    return bool(np.all(values[np.isfinite(values)] % 1 == 0))


def _boards() -> list[dict[str, Any]]:
    with warnings.catch_warnings(action="ignore"):
        from brainflow import BoardIds, BoardShim

        real = (BoardShim.get_board_descr(board) for board in BoardIds if board >= BoardIds.SYNTHETIC_BOARD)
        return [board for board in real if "eeg_channels" in board]
