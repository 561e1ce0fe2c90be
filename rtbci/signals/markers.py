"""What trigger lines and streams of markers say. Files and live streams both ask here."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from rtbci.signals.channel_kinds import channel_kind
from rtbci.signals.commands import COMMANDS
from rtbci.signals.stream import Array

_WHOLE = re.compile(r"[-+]?\d{1,15}[.,]0*|[-+]?\d\.\d{1,30}[eE]\+?\d\d?")
_CODES = 2**16
"""Bits above these tell of the amplifier, such as its battery and speed."""
_UNIX_TIME = 1e9
_ONE_HOT = "annotations"
"""The type of MNE-LSL's events: a channel for each label, whose value is the duration, or -1 for none."""


def code_label(code: float) -> str:
    """A number as users write it in `--labels`: 769, and never 769.0."""
    return f"{code + 0.0:.0f}" if float(code).is_integer() else f"{code:.12g}"


def tidy_label(label: str) -> str:
    """`1`, `1.0` and `1.000e+00` are one label. Other text only loses its padding."""
    label = label.replace("\0", "").strip()
    if _WHOLE.fullmatch(label) and (number := float(label.replace(",", "."))).is_integer():
        return code_label(number)
    return label


class StatusBits:
    """Takes the plain codes from a trigger line that carries an amplifier's status too, and so is never 0."""

    def __init__(self) -> None:
        self._rest: int | None = _CODES

    def __call__(self, codes: Array) -> Array:
        """The next whole numbers of the line, less the least that it has shown."""
        if self._rest is None or not len(codes) or np.abs(codes).min() < _CODES:
            self._rest = None if len(codes) else self._rest
            return codes
        low = codes % _CODES
        self._rest = min(self._rest, int(low.min()))
        return low - self._rest


class MarkerLayout:
    """Where the samples of a marker stream have their label and duration, by its type and channel names."""

    def __init__(self, kind: str, names: Sequence[str], is_text: bool) -> None:
        folded = [name.casefold() for name in names]
        self._names, self._timed_values = names, kind.casefold() == _ONE_HOT
        by_class = self._timed_values or sum(name in COMMANDS for name in folded) > 1
        self.one_hot = by_class and not is_text and all(names)
        self._duration = folded.index("duration") if "duration" in folded[1:] else None
        # Some programs send times beside the code.
        places = [at for at, name in enumerate(folded) if "time" not in name and at != self._duration] or [0]
        valued = [at for at in places if "value" in folded[at] and channel_kind(names[at]) == "trigger"]
        self._places = valued or places

    @property
    def line(self) -> int:
        """The channel of the codes, where the stream is sampled as a trigger line is."""
        return self._places[0]

    def read(self, sample: Sequence[Any]) -> list[tuple[str, float]]:
        """The label and the duration of whatever one sample of text or numbers marks."""
        if self.one_hot:
            marked = [
                (name, value) for name, value in zip(self._names, sample, strict=True) if abs(value) > 0
            ]
            return [(tidy_label(name), seconds(value) * self._timed_values) for name, value in marked]
        values = [sample[at] for at in self._places]
        value = next((v for v in values if isinstance(v, str) or abs(v) < _UNIX_TIME), values[0])
        label = tidy_label(value) if isinstance(value, str) else code_label(float(value))
        return [(label, 0.0 if self._duration is None else seconds(sample[self._duration]))] if label else []


def seconds(value: Any) -> float:
    """A duration from text or a number; 0 if it is none."""
    try:
        return float(value) if 0 < float(value) < _UNIX_TIME else 0.0
    except ValueError:
        return 0.0
