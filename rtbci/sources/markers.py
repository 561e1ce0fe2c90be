"""Markers from a trigger channel, and markers that arrive twice."""

from collections import deque
from collections.abc import Hashable

import numpy as np

from rtbci.signals.markers import StatusBits, code_label
from rtbci.signals.stream import Array, Marker

_SAME_TIME = 0.01


class Triggers:
    """An event begins where a channel, rounded, changes to a value other than 0."""

    def __init__(self, mask: int | None = None) -> None:
        self._mask = mask
        self._previous = 0
        self._status_bits = StatusBits()

    def __call__(self, values: Array, times: Array) -> list[Marker]:
        codes = np.where(abs(values) < 2.0**53, values, 0).round().astype(np.int64)
        codes = codes & self._mask if self._mask else self._status_bits(codes)
        if not self._previous and not codes.any():
            return []
        onsets = np.flatnonzero((codes != np.concatenate(((self._previous,), codes[:-1]))) & (codes != 0))
        self._previous = int(codes[-1])
        return [Marker(float(times[index]), code_label(codes[index])) for index in onsets]


class Echoes:
    """Recognises an event that comes by a second way, such as a marker stream beside a trigger channel."""

    def __init__(self) -> None:
        self._recent: deque[tuple[Hashable, Marker]] = deque(maxlen=64)

    def is_new(self, way: Hashable, marker: Marker) -> bool:
        for other_way, other in self._recent:
            if (
                other_way != way
                and other.label == marker.label
                and abs(other.time - marker.time) < _SAME_TIME
            ):
                return False
        self._recent.append((way, marker))
        return True
