"""Measuring electrode impedances on the BrainFlow boards that have a mode for it."""

import logging
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from rtbci.signals.stream import Array
from rtbci.sources.base import Reconnecting, Source
from rtbci.sources.brainflow_quirks import ImpedanceMode

log = logging.getLogger(__name__)

SECONDS = 3.0
"""Some boards measure one electrode after another."""


class Meter:
    """Passes an operator's request to the thread that reads the board, and the readings back."""

    def __init__(self, mode: ImpedanceMode, rows: Mapping[str, int]) -> None:
        self.wanted = False
        self.kilohms: dict[str, float] = {}
        self._mode, self._rows = mode, rows
        self._until: float | None = None

    def occupies(self, board: Any) -> bool:
        """Begin or end a measurement if that is due, and say whether `board` is out of its EEG mode."""
        if self._until is None and self.wanted:
            log.info("Measuring impedances. There is no EEG for %g s.", SECONDS)
            self.kilohms = {}
            self._configure(board, self._mode.enter)
            self._until = time.monotonic() + SECONDS
        elif self._until is not None and time.monotonic() >= self._until:
            self.kilohms = self._readings(board.get_board_data())
            self._configure(board, self._mode.leave)
            board.get_board_data()  # What came meanwhile is no EEG.
            self.abandon()
        return self._until is not None

    def abandon(self) -> None:
        self._until, self.wanted = None, False

    def _configure(self, board: Any, words: tuple[str, ...]) -> None:
        if not self._mode.while_streaming:
            board.stop_stream()
        for word in words:
            board.config_board(word)
        if not self._mode.while_streaming:
            board.start_stream()

    def _readings(self, table: Array) -> dict[str, float]:
        """The latest of each channel. A board gives 0 until it has one."""
        found = {
            name: table[row][np.isfinite(table[row]) & (table[row] > 0)] for name, row in self._rows.items()
        }
        return {name: float(values[-1] * self._mode.kilohms) for name, values in found.items() if len(values)}


class MeasuringAmplifier(Reconnecting):
    """An amplifier with the control `Measuring`."""

    def __init__(self, connect: Callable[[], Source], retry: float, meter: Meter) -> None:
        super().__init__(connect(), connect, retry)
        self._meter = meter

    @property
    def impedances(self) -> Mapping[str, float]:
        return self._meter.kilohms

    @property
    def is_measuring(self) -> bool:
        return self._meter.wanted

    def measure_impedances(self) -> None:
        self._meter.wanted = self.connected

    def close(self) -> None:
        self._meter.abandon()
        super().close()
