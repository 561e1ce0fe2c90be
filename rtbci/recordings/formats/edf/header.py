"""What MNE passes over in EDF and BDF: the units as spelt, each channel's rate, and each record's time."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import damaged
from rtbci.signals.stream import Array

_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
_FIELDS = {"label": 16, "sensor": 80, "unit": 8, "low": 8, "high": 8, "digital": 16, "filter": 80, "count": 8}
_ONSET = re.compile(rb"[+-]\d+(\.\d*)?")


@dataclass(frozen=True)
class Signal:
    label: str
    unit: str
    limit: float
    """The largest magnitude that it is declared to reach."""
    per_record: int


@dataclass(frozen=True)
class EdfHeader:
    format: str
    signals: tuple[Signal, ...]
    """Without those that hold annotations."""
    record_seconds: float
    cut: bool
    padding: int
    """Records beyond those that it counts, if they hold nothing."""
    onsets: Array | None
    """When each record begins, if the file is declared to be discontinuous."""


def read_header(path: Path) -> EdfHeader:
    with path.open("rb") as file:
        head = file.read(256)
        what, width = ("BDF", 3) if head.startswith(b"\xff") else ("EDF", 2)
        try:
            n_signals, claimed, seconds = (
                int(_text(head[252:])),
                int(_text(head[236:244])),
                _number(head[244:252]),
            )
            signals = _signals(file.read(256 * max(0, n_signals)), n_signals)
        except ValueError as error:
            raise damaged(path, what, "its header is incomplete, or has text in place of a number") from error
        record_bytes = width * sum(signal.per_record for signal in signals)
        measured = tuple(signal for signal in signals if signal.label not in _ANNOTATIONS)
        if not measured or min(signal.per_record for signal in signals) < 1 or not 0 < seconds < np.inf:
            raise damaged(path, what, "its header declares no signal with a rate")
        data_start = file.tell()
        n_records, rest = divmod(path.stat().st_size - data_start, record_bytes)
        if not n_records:
            raise damaged(path, what, "it ends before its first whole record")
        # A recorder that crashes leaves an old count and good samples, which are kept.
        file.seek(data_start + record_bytes * min(max(0, claimed), n_records))
        is_blank = len(set(file.read(record_bytes))) <= 2
        padding = n_records - claimed if 0 < claimed < n_records and is_blank else 0
        n_records -= padding
        onsets = None
        if head[192:197] in (b"EDF+D", b"BDF+D") and len(measured) < len(signals):
            place = next(place for place, signal in enumerate(signals) if signal.label in _ANNOTATIONS)
            onsets = np.empty(n_records)
            for record in range(n_records):
                file.seek(
                    data_start + record * record_bytes + width * sum(s.per_record for s in signals[:place])
                )
                if not (match := _ONSET.match(file.read(40))):
                    raise damaged(path, what, f"record {record + 1} lacks its time")
                onsets[record] = float(match[0])
    cut = n_records < claimed or (claimed < 0 and rest > 0)
    return EdfHeader(what, measured, seconds, cut, padding, onsets)


def unit_text(raw: bytes) -> str:
    """A unit in any of the encodings in which headers spell µ: UTF-8, Latin-1, DOS or Shift JIS."""
    return _text(re.sub(rb"^(\xc2\xb5|\xce\xbc|\xe6|\x83\xca)", b"\xb5", raw.strip()))


def _signals(raw: bytes, count: int) -> list[Signal]:
    if len(raw) != 256 * count:
        raise ValueError
    cells, start = {}, 0
    for name, width in _FIELDS.items():
        cells[name] = [raw[start + width * row : start + width * (row + 1)] for row in range(count)]
        start += width * count
    return [
        Signal(_text(label), unit_text(unit), max(abs(_number(low)), abs(_number(high))), int(_text(samples)))
        for label, unit, low, high, samples in zip(
            *(cells[name] for name in ("label", "unit", "low", "high", "count")), strict=True
        )
    ]


def _text(raw: bytes) -> str:
    return raw.partition(b"\0")[0].decode("latin-1").strip()


def _number(raw: bytes) -> float:
    return float(_text(raw).replace(",", "."))
