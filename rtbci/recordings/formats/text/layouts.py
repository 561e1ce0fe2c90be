"""The layouts in which known programs write delimited text. They are listed in layouts.toml."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from rtbci.recordings.formats.text.table import Table
from rtbci.signals.settings import build
from rtbci.signals.text import read_toml

_STATED_RATE = (
    r"\b(?:sampl\w* ?_?(?:rate|freq\w*)|sfreq|srate|fs)\b(?: ?[(\[]hz[)\]])?"
    r"[\s\":=;,]*(\d+(?:[.,]\d+)?) ?(khz)?"
)
_NEAR = 0.15


@dataclass(frozen=True)
class TableLayout:
    """How a program's tables are recognised, and what it is known to mean by them."""

    format: str = "delimited text"
    titles: str = ""
    """Found in the lines above the numbers."""
    columns: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    """Columns that it must have, and must not have."""
    names_in: str = ""
    """Its group holds the names of the columns, apart by spaces, where a title has them."""
    names: dict[str, str] = field(default_factory=dict)
    """What columns are to be called instead."""
    rate_in: str = ""
    """Its group is the rate, in a title or in the header."""
    rate_column: str = ""
    rates: tuple[float, ...] = ()
    """The rates that the device has. Of several, the clock chooses."""
    slow: str = ""
    """What to say if the clock is near none of them."""
    unit: str = ""
    skip: tuple[str, ...] = ()
    """Columns that are neither EEG, nor time, nor events, whatever they look like."""
    marker_inputs: tuple[str, ...] = ()
    """Columns that hold a sensor or, in another mode of the device, markers."""
    event_rows: str = ""
    """A row with text in this column is an event, and no sample."""
    notes: tuple[str, ...] = ()

    def fits(self, titles: str, names: Sequence[str]) -> bool:
        def has(column: str) -> bool:
            return any(is_among(name, [column]) for name in names)

        titled = re.search(self.titles, titles, re.IGNORECASE)
        return bool(titled) and all(map(has, self.columns)) and not any(map(has, self.without))

    def column_names(self, titles: str, names: Sequence[str]) -> list[str]:
        listed = self.names_in and re.search(self.names_in, titles, re.IGNORECASE)
        if listed and not any(is_among(name, listed[1].split()[:1], literally=True) for name in names):
            names = [*listed[1].split(), *[""] * len(names)][: len(names)]
        better = {old.casefold(): new for old, new in self.names.items()}
        return [better.get(name.casefold(), name) for name in names]

    def rate(self, table: Table, measured: float | None = None) -> float | None:
        """What the table states or the device has. `measured` is by its clock."""
        if len(self.rates) == 1:
            return self.rates[0]
        if self.rates and measured:
            nearest = min(self.rates, key=lambda rate: abs(rate - measured))
            # Lost samples only ever lower what is measured.
            usual = min((rate for rate in self.rates if rate > 0.98 * measured), default=nearest)
            return usual if abs(measured / usual - 1) < _NEAR else None
        for column in table.columns if self.rate_column else ():
            if is_among(column.name, [self.rate_column]) and column.values[0] > 0:
                return float(column.values[0])
        if self.rate_in and (match := re.search(self.rate_in, table.titles, re.IGNORECASE)):
            return float(match[1])
        match = re.search(_STATED_RATE, table.titles, re.IGNORECASE)
        return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) if match else None


def recognise(titles: str, names: Sequence[str]) -> TableLayout:
    return next((layout for layout in _layouts() if layout.fits(titles, names)), TableLayout())


def is_among(name: str, patterns: Sequence[str], literally: bool = False) -> bool:
    return any(re.fullmatch(re.escape(p) if literally else p, name, re.IGNORECASE) for p in patterns)


@cache
def _layouts() -> list[TableLayout]:
    path = Path(__file__).with_suffix(".toml")
    return [build(TableLayout, entry, str(path)) for entry in read_toml(path, "list of layouts")["layouts"]]
