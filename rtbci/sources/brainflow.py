"""Any board that BrainFlow supports."""

import contextlib
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from brainflow.exit_codes import BrainFlowError

from rtbci.signals import lsl
from rtbci.signals.channels import normalise_all
from rtbci.signals.errors import RtbciError, unknown
from rtbci.signals.settings import build
from rtbci.signals.stream import SAMPLE_TYPE, STALE_AFTER, Array, Chunk, Marker, StreamInfo
from rtbci.sources.base import Reconnecting, Source

_POLL = 0.004
_CONNECTION = "serial_port mac_address ip_address ip_port ip_protocol serial_number other_info timeout file"


@dataclass(frozen=True)
class BrainFlowSettings:
    """BrainFlow's connection settings under its own names, and then ours."""

    serial_port: str = ""
    mac_address: str = ""
    ip_address: str = ""
    ip_port: int = 0
    ip_protocol: int = 0
    serial_number: str = ""
    other_info: str = ""
    timeout: int = 0
    file: str = ""
    master_board: str = ""
    channels: tuple[str, ...] | None = None
    burst: float = STALE_AFTER


def boards() -> dict[str, int]:
    """Board ids by name. The streaming board is left out: it multicasts."""
    hidden = (BoardIds.NO_BOARD, BoardIds.STREAMING_BOARD)
    names = {b.name.lower().removesuffix("_board"): int(b) for b in BoardIds if b not in hidden}
    return {name.removesuffix("_file"): number for name, number in names.items()}


def board_id(name: str) -> int:
    known = boards()
    key = name.strip().lower().replace("-", "_").removesuffix("_board").removesuffix("_file")
    by_number = {str(number): number for number in known.values()}
    if key not in known | by_number:
        raise unknown("BrainFlow board", name, known)
    return (known | by_number)[key]


def open_brainflow(target: str, options: Mapping[str, str]) -> Source:
    settings = build(BrainFlowSettings, options, "the BrainFlow source")
    board = board_id(target)
    if board == BoardIds.PLAYBACK_FILE_BOARD and not (settings.file and settings.master_board):
        raise RtbciError("Expected 'brainflow:playback,file=PATH,master_board=BOARD', with both settings.")
    return Reconnecting(lambda: BrainFlowSource(board, settings), retry=2.0)


class BrainFlowSource:
    """One session with one board. Losses are found by the package counter."""

    waits = False

    def __init__(self, board: int, settings: BrainFlowSettings) -> None:
        BoardShim.disable_board_logger()
        parameters = BrainFlowInputParams()
        for key in _CONNECTION.split():
            setattr(parameters, key, getattr(settings, key))
        layout = board
        if settings.master_board:
            parameters.master_board = layout = board_id(settings.master_board)
        self._rows: dict[str, Any] = BoardShim.get_board_descr(layout)
        self.info = _describe(self._rows, settings)
        self._previous: float | None = None
        self._board = BoardShim(board, parameters)
        try:
            self._board.prepare_session()
            self._board.start_stream()
        except BrainFlowError as error:
            self.close()
            raise RtbciError(
                f"BrainFlow cannot open the {self.info.name} board ({error}). Check that it is on, and give "
                "its connection, such as 'brainflow:cyton,serial_port=/dev/ttyUSB0'."
            ) from error

    def read(self, timeout: float) -> Chunk | None:
        deadline = time.monotonic() + timeout
        try:
            while not self._board.get_board_data_count():
                if time.monotonic() >= deadline:
                    return None
                time.sleep(_POLL)
            table = self._board.get_board_data()
        except BrainFlowError as error:
            raise ConnectionError(str(error)) from error
        # BrainFlow stamps with the wall clock.
        times = table[self._rows["timestamp_channel"]] + (lsl.now() - time.time())
        codes = table[self._rows["marker_channel"]]
        markers = tuple(Marker(float(times[index]), f"{codes[index]:g}") for index in np.flatnonzero(codes))
        lost = self._count_lost(table[self._rows["package_num_channel"]])
        data = table[self._rows["eeg_channels"]].astype(SAMPLE_TYPE)
        return Chunk(self.info, data, times, markers, lost > self.info.sfreq / 16, lost)

    def close(self) -> None:
        with contextlib.suppress(BrainFlowError):
            self._board.release_session()

    def _count_lost(self, counter: Array) -> int:
        steps = np.diff(counter, prepend=counter[0] if self._previous is None else self._previous)
        self._previous = counter[-1]
        return int(np.maximum(steps % 256 - 1, 0).sum())


def _describe(rows: dict[str, Any], settings: BrainFlowSettings) -> StreamInfo:
    count = len(rows.get("eeg_channels", ()))
    names = settings.channels or tuple(filter(None, rows.get("eeg_names", "").split(",")))
    if not count:
        raise RtbciError(f"The {rows['name']} board has no EEG channels.")
    if len(names) != count:
        raise RtbciError(
            f"The {rows['name']} board needs a name for each of its {count} EEG channels; got {len(names)}. "
            "Give them in order, such as ',channels=C3+Cz+C4+Pz'."
        )
    return StreamInfo(rows["name"], rows["sampling_rate"], normalise_all(names), burst=settings.burst)
