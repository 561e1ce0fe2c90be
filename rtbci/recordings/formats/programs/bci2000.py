"""BCI2000's .dat. MNE's reader ignores gains, offsets, channel names and TargetCode, so it is not used."""

import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from rtbci.recordings.contents import CUT_SHORT, Contents, FileChannel, damaged
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting.codes import held_events
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array
from rtbci.signals.units import microvolts_per

_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_CUES = ("TargetCode", "StimulusCode")
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(\w*)")
_BLOCK = 50_000


def read_bci2000(path: Path, hints: Hints) -> Contents:
    try:
        return _read(path, hints)
    except (ValueError, LookupError, OverflowError) as error:
        raise damaged(path, "BCI2000", f"its header is incomplete or broken ({error})") from error


def _read(path: Path, hints: Hints) -> Contents:
    size = path.stat().st_size
    with path.open("rb") as file:
        sizes = dict(re.findall(r"(\w+)=\s*(\S+)", file.readline(500).decode("latin-1").lower()))
        start, count, state_bytes = (int(sizes[key]) for key in ("headerlen", "sourcech", "statevectorlen"))
        if not (file.tell() < start <= size and 0 < count < size and 0 <= state_bytes < size):
            raise ValueError("impossible sizes")
        header = file.read(start - file.tell()).decode("latin-1")
    frame = np.dtype(
        [("signal", _TYPES[sizes.get("dataformat", "int16")], (count,)), ("state", "u1", (state_bytes,))]
    )
    n_samples, rest = divmod(size - start, frame.itemsize)

    def frames(first: int, stop: int) -> Array:
        return np.fromfile(path, frame, stop - first, offset=start + first * frame.itemsize)

    rate, rate_unit = _quantity(_parameter(header, "SamplingRate")[0])
    sfreq = rate * (1000 if rate_unit.lower() == "khz" else 1)
    if not sfreq > 0:
        raise ValueError("no sampling rate")
    gains = np.array([_in_microvolts(gain) for gain in _list(header, "SourceChGain", count, "1")])
    offsets = np.array([_quantity(offset)[0] for offset in _list(header, "SourceChOffset", count, "0")])
    unit = "µV" if _parameter(header, "SourceChGain") else ""
    names = ["" if name == "%" else unquote(name) for name in _list(header, "ChannelNames", count, "%")]

    def fetch(rows: list[int], first: int, stop: int) -> Array:
        return ((frames(first, stop)["signal"][:, rows] - offsets[rows]) * gains[rows]).T

    events: list[Event] = []
    for state in _CUES:
        if n_samples and (match := re.search(rf"(?m)^{state} (\d+) \d+ (\d+) (\d+)", header)):
            blocks = (frames(a, min(a + _BLOCK, n_samples))["state"] for a in range(0, n_samples, _BLOCK))
            found = held_events(np.concatenate([_state(b, *map(int, match.groups())) for b in blocks]), sfreq)
            # Where both states are in use, their codes must not be confused.
            events += [replace(event, label=f"{state} {event.label}") for event in found] if events else found
    channels = tuple(FileChannel.named(name, unit) for name in names)
    return Contents(
        "BCI2000", sfreq, channels, n_samples, fetch, tuple(events), notes=(CUT_SHORT,) * (rest > 0)
    )


def _parameter(header: str, name: str) -> list[str]:
    match = re.search(rf"\s{name}=(.*)", header)
    return match[1].partition("//")[0].split() if match else []


def _list(header: str, name: str, count: int, default: str) -> list[str]:
    """A list is preceded by its length, or by labels in brackets, and followed by its default and range."""
    words = _parameter(header, name) or ["0"]
    if words[0] in ("{", "["):
        close = words.index("}" if words[0] == "{" else "]")
        words = [str(close - 1), *words[close + 1 :]]
    return (words[1 : 1 + int(words[0])] + [default] * count)[:count]


def _quantity(text: str) -> tuple[float, str]:
    if not (match := _QUANTITY.fullmatch(text)):
        raise ValueError(f"{text!r} is no number")
    return float(match[1]), match[2]


def _in_microvolts(gain: str) -> float:
    number, unit = _quantity(gain)
    return number * (microvolts_per(unit) or 1.0)


def _state(vectors: Array, length: int, byte: int, bit: int) -> Array:
    """One state's value in each of samples × bytes."""
    if length > 32 or bit > 7:
        raise ValueError("impossible state")
    part = vectors[:, byte : byte + (bit + length + 7) // 8].astype(np.int64)
    return (part @ 256 ** np.arange(part.shape[1]) >> bit) % 2**length
