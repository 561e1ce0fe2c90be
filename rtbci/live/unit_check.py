"""Judging a live stream's unit by its first samples."""

import numpy as np

from rtbci.signals.stream import Array, StreamInfo
from rtbci.signals.units import check_amplitude

_SECONDS = 1.5
"""The median over this much signal outlasts an amplifier's settling."""


class UnitCheck:
    """Raises `RtbciError`, once, if the amplitudes are not those of EEG in µV."""

    def __init__(self) -> None:
        self.done = False
        self._held: list[Array] = []

    def push(self, data: Array, info: StreamInfo) -> None:
        """Take channels × samples. Those of another montage than before start the judging afresh."""
        if self.done:
            return
        self._held = [*(part for part in self._held if len(part) == len(data)), data]
        if sum(part.shape[1] for part in self._held) >= _SECONDS * info.sfreq:
            held, self._held, self.done = self._held, [], True
            check_amplitude(np.hstack(held), info.sfreq, info.name)
