"""Any board that BrainFlow supports."""

import contextlib
import time
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from brainflow.exit_codes import BrainFlowError

from rtbci.signals import lsl
from rtbci.signals.errors import RtbciError, unknown
from rtbci.signals.settings import build
from rtbci.signals.stream import Marker
from rtbci.sources.amplifier import open_amplifier
from rtbci.sources.base import Source
from rtbci.sources.device import PATIENCE, Block, Channel, Header, poll
from rtbci.sources.markers import code_label
from rtbci.sources.wiring import AmplifierSettings, wire

_POLL = 0.004
_CONNECTION = "serial_port mac_address ip_address ip_port ip_protocol serial_number other_info timeout file"


@dataclass(frozen=True)
class BrainFlowSettings(AmplifierSettings):
    """BrainFlow's connection settings, under its own names."""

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


def boards() -> dict[str, int]:
    """Board ids by name. The streaming board is left out: it multicasts."""
    hidden = (BoardIds.NO_BOARD, BoardIds.STREAMING_BOARD)
    return {_plain(board.name): int(board) for board in BoardIds if board not in hidden}


def eeg_boards() -> dict[str, dict[str, Any]]:
    """BrainFlow's description of each board that has EEG channels."""
    described = {name: _describe(number) for name, number in boards().items()}
    return {name: rows for name, rows in described.items() if rows.get("eeg_channels")}


def board_id(name: str) -> int:
    known = boards()
    number = (known | {str(number): number for number in known.values()}).get(_plain(name))
    if number is None:
        raise RtbciError(f"{unknown('BrainFlow board', name, known)} 'rtbci devices' lists them all.")
    return number


def open_brainflow(target: str, options: Mapping[str, Any]) -> Source:
    settings = build(BrainFlowSettings, options, "the BrainFlow source")
    board = board_id(target)
    if board == BoardIds.PLAYBACK_FILE_BOARD:
        if not (settings.file and settings.master_board):
            raise RtbciError(
                "Expected 'brainflow:playback,file=PATH,master_board=BOARD', with both settings."
            )
        if not Path(settings.file).is_file():
            raise RtbciError(f"There is no BrainFlow recording at {settings.file}. Check the path.")
    return open_amplifier(lambda: Board(board, settings), settings, retry=2.0)


class Board:
    """One session with one board. Its channels are BrainFlow's EEG rows, followed by its "other" rows."""

    patience = PATIENCE

    def __init__(self, board: int, settings: BrainFlowSettings) -> None:
        parameters = BrainFlowInputParams()
        for key in _CONNECTION.split():
            setattr(parameters, key, getattr(settings, key))
        layout = board
        if settings.master_board:
            parameters.master_board = layout = board_id(settings.master_board)
        self._layout = _describe(layout)
        self._rows, self.header = _channels(
            self._layout, settings if board == BoardIds.SYNTHETIC_BOARD else None
        )
        self.header = replace(
            self.header,
            simulated=board == BoardIds.SYNTHETIC_BOARD,
            replayed=board == BoardIds.PLAYBACK_FILE_BOARD,
        )
        # A board can take many seconds to connect, so a missing name is reported first.
        wire(self.header, settings)
        self._board = BoardShim(board, parameters)
        try:
            self._board.prepare_session()
        except BrainFlowError as error:
            raise self._refusal(error) from error
        try:
            self._board.start_stream()
        except BrainFlowError as error:
            self.close()
            raise self._refusal(error) from error

    def read(self, timeout: float) -> Block | None:
        try:
            if not poll(self._board.get_board_data_count, timeout, _POLL):
                return None
            table = self._board.get_board_data()
        except BrainFlowError as error:
            raise ConnectionError(str(error)) from error
        # BrainFlow stamps with the wall clock.
        times = table[self._layout["timestamp_channel"]] + (lsl.now() - time.time())
        codes = table[self._layout["marker_channel"]]
        markers = tuple(Marker(float(times[at]), code_label(codes[at])) for at in np.flatnonzero(codes))
        return Block(table[self._rows].T, times, markers, table[self._layout["package_num_channel"]])

    def close(self) -> None:
        with contextlib.suppress(BrainFlowError):
            self._board.release_session()

    def _refusal(self, error: BrainFlowError) -> RtbciError:
        return RtbciError(
            f"BrainFlow cannot open the {self.header.name} board ({error}). Check that it is on and not in "
            "use, and give its connection, such as ',serial_port=/dev/ttyUSB0'."
        )


def _plain(name: str) -> str:
    plain = name.strip().lower()
    return plain[:1] + plain[1:].replace("-", "_").replace("_board", "").removesuffix("_file")


def _describe(board: int) -> dict[str, Any]:
    with warnings.catch_warnings():
        # BrainFlow's first call imports pkg_resources, whose complaint is nothing that a user can mend.
        warnings.filterwarnings("ignore", "pkg_resources is deprecated")
        BoardShim.disable_board_logger()
    return dict(BoardShim.get_board_descr(board))


def _channels(layout: dict[str, Any], synthetic: AmplifierSettings | None) -> tuple[list[int], Header]:
    eeg, others = layout.get("eeg_channels", []), layout.get("other_channels", [])
    if not eeg:
        raise RtbciError(f"The {layout['name']} board has no EEG channels. See 'rtbci devices'.")
    names = layout.get("eeg_names", "").split(",")
    if synthetic and synthetic.channels:
        # Its sine waves belong to no electrode, so it can stand in for any cap.
        eeg = np.resize(eeg, len(synthetic.channels)).tolist()
    channels = [Channel(name, "uV") for name in (names if len(names) == len(eeg) else [""] * len(eeg))]
    channels += [Channel(kind="other")] * len(others)
    return eeg + others, Header(layout["name"], layout["sampling_rate"], tuple(channels))
