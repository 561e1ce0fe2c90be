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
SENDER_CATCH_UP = 5.0
_LONGEST_BLOCK, _LONGEST_PAUSE = 0.5, 10.0


class Pacer:
    """Says when the next block of samples is due, and stamps it.

    Over LSL a schedule that slips looks like a loss, so a sender passes `SENDER_CATCH_UP`.
    """

    def __init__(self, sfreq: float, speed: float = 1.0, catch_up: float = _CATCH_UP) -> None:
        self._sfreq, self._catch_up = sfreq, catch_up
        self._last: float | None = None
        self.set_speed(speed)

    def set_speed(self, speed: float) -> None:
        require(0.1 <= speed <= MAX_SPEED, "speed", f"0.1 to {MAX_SPEED:g}", speed)
        self.speed, self._period = speed, 1 / (self._sfreq * speed)
        # About 32 blocks a second of real time, but never more than two seconds of signal in one.
        self.block = max(1, round(hop_samples(self._sfreq) / 2 * min(speed, 64)))

    def block_at(self, sample: int) -> int:
        """The size of the block that begins at this sample, and for which `wait` is called next."""
        return self.block

    def wait(self, count: int, timeout: float) -> Array | None:
        """Sleep until `count` samples are due and return their stamps; None if `timeout` comes first."""
        return self._wait_for(self._period * np.arange(1, count + 1), timeout)

    def _wait_for(self, offsets: Array, timeout: float) -> Array | None:
        present, length = now(), float(offsets[-1])
        if self._last is None or present - (self._last + length) > self._catch_up:
            self._last = present - length
        remaining = self._last + length - present
        time.sleep(max(0.0, min(remaining, timeout)))
        if remaining > timeout:
            return None
        stamps = self._last + offsets
        self._last += length
        return stamps


class RecordedPacer(Pacer):
    """Hands out a recording's samples as they were stamped, with their pauses and bunches."""

    def __init__(self, sfreq: float, stamps: Array, speed: float = 1.0) -> None:
        super().__init__(sfreq, speed, SENDER_CATCH_UP)
        steps = np.diff(stamps, prepend=stamps[0] - 1 / sfreq) * sfreq
        # A clock that was set back is no part of the timing, and nobody wants to sit through a long break.
        self._steps = np.where(steps < -sfreq, 1.0, np.minimum(steps, _LONGEST_PAUSE * sfreq))
        self._starts = np.r_[np.flatnonzero(abs(steps - 1) > 0.01), len(stamps)]
        """A sender stamps each block's last sample, and LSL counts back from it at the declared rate."""
        self._next = 0

    def block_at(self, sample: int) -> int:
        self._next = sample
        size = int(self._starts[np.searchsorted(self._starts, sample, side="right")]) - sample
        return size if size <= _LONGEST_BLOCK * self._sfreq else self.block

    def wait(self, count: int, timeout: float) -> Array | None:
        offsets = np.cumsum(self._steps[self._next : self._next + count])
        return self._wait_for(offsets * self._period, timeout)


class PacedSource:
    """What the sources share that have no amplifier to wait for. Any thread may set their speed."""

    waits = connected = True
    _pacer: Pacer

    @property
    def speed(self) -> float:
        return self._pacer.speed

    def set_speed(self, speed: float) -> None:
        self._pacer.set_speed(speed)
