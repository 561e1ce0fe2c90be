"""Handing out stored or simulated samples at the pace of an amplifier."""

import time

import numpy as np

from rtbci.dsp.windows import hop_samples
from rtbci.signals.lsl import now
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

MAX_SPEED = 1000.0
_CATCH_UP = 0.1
"""After a longer hold-up the schedule slips, as if paused, so that no backlog builds up."""


class Pacer:
    """Says when the next block of samples is due, and stamps it."""

    def __init__(self, sfreq: float, speed: float = 1.0) -> None:
        self._sfreq = sfreq
        self._last: float | None = None
        self.set_speed(speed)

    def set_speed(self, speed: float) -> None:
        require(0.1 <= speed <= MAX_SPEED, "speed", f"0.1 to {MAX_SPEED:g}", speed)
        self._period = 1 / (self._sfreq * speed)
        # About 32 blocks a second of real time, but never more than two seconds of signal in one.
        self.block = max(1, round(hop_samples(self._sfreq) / 2 * min(speed, 64)))

    def wait(self, count: int, timeout: float) -> Array | None:
        """Sleep until `count` samples are due and return their stamps; None if `timeout` comes first."""
        present, length = now(), count * self._period
        if self._last is None or present - (self._last + length) > _CATCH_UP:
            self._last = present - length
        remaining = self._last + length - present
        time.sleep(max(0.0, min(remaining, timeout)))
        if remaining > timeout:
            return None
        stamps = self._last + self._period * np.arange(1, count + 1)
        self._last += length
        return stamps
