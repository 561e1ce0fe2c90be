"""Any board that BrainFlow supports."""

import contextlib
import time
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from brainflow.exit_codes import BrainFlowError

from rtbci.signals import lsl
from rtbci.signals.errors import RtbciError, unknown
from rtbci.signals.markers import code_label
from rtbci.signals.settings import build
from rtbci.signals.stream import Array, Marker
from rtbci.sources.amplifier import Amplifier, open_amplifier
from rtbci.sources.base import Source
from rtbci.sources.brainflow_quirks import Quirks, quirks_of
from rtbci.sources.device import PATIENCE, Block, Channel, Header, poll
from rtbci.sources.impedances import SECONDS, MeasuringAmplifier, Meter
from rtbci.sources.stamps import ArrivalClock
from rtbci.sources.wiring import AmplifierSettings, Wiring, wire

_POLL = 0.004
_RETRY = 2.0
_CLOCK_SLACK = 0.1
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
    layout = _layout(board, settings)
    # A board can take many seconds to connect, so a missing name is reported first.
    meter = _meter(layout, wire(layout.header, settings))
    if meter is None:
        return open_amplifier(lambda: Board(board, layout, settings), settings, _RETRY)
    return MeasuringAmplifier(
        lambda: Amplifier(Board(board, layout, settings, meter), settings), _RETRY, meter
    )


class _Layout(NamedTuple):
    board: int
    """The one whose rows these are: for a playback, the one that was recorded."""
    described: dict[str, Any]
    quirks: Quirks
    rows: list[int]
    """The channels of `header`: BrainFlow's EEG rows, followed by its "other" rows."""
    header: Header


class Board:
    """One session with one board."""

    patience = PATIENCE

    def __init__(
        self, board: int, layout: _Layout, settings: BrainFlowSettings, meter: Meter | None = None
    ) -> None:
        parameters = BrainFlowInputParams()
        for key in _CONNECTION.split():
            setattr(parameters, key, getattr(settings, key))
        if settings.master_board:
            parameters.master_board = layout.board
        self.header, self._layout, self._meter = layout.header, layout, meter
        self._own_clock = layout.quirks.own_clock or settings.stamps == "ignore"
        self._arrivals = ArrivalClock(self.header.sfreq)
        self._number: float | None = None
        self._counts = False
        self._board = BoardShim(board, parameters)
        try:
            self._board.prepare_session()
        except BrainFlowError as error:
            raise self._refusal(error) from error
        self._emptied = lsl.now()
        try:
            self._board.start_stream()
        except BrainFlowError as error:
            self.close()
            raise self._refusal(error) from error
        if meter:
            self.patience += SECONDS

    def read(self, timeout: float) -> Block | None:
        try:
            if self._meter and self._meter.occupies(self._board):
                time.sleep(timeout)
                return None
            if not poll(self._has_data, timeout, _POLL):
                return None
            since, self._emptied = self._emptied, lsl.now()
            table = self._board.get_board_data()
        except BrainFlowError as error:
            raise ConnectionError(str(error)) from error
        described, quirks = self._layout.described, self._layout.quirks
        times = self._times(table[described["timestamp_channel"]], since)
        codes, numbers = table[described["marker_channel"]], table[described["package_num_channel"]]
        markers = tuple(Marker(float(times[at]), code_label(codes[at])) for at in np.flatnonzero(codes))
        if quirks.joins_packets:
            whole = self._are_whole(numbers)
            table, times, numbers = table[:, whole], times[whole], numbers[whole]
        if quirks.counter_period:
            numbers = numbers % quirks.counter_period
        return Block(table[self._layout.rows].T, times, markers, numbers) if len(times) else None

    def _has_data(self) -> bool:
        asked = lsl.now()
        if not (count := self._board.get_board_data_count()):
            self._emptied = asked
        return bool(count)

    def _times(self, stamps: Array, since: float) -> Array:
        """The newest sample came after `since`. A stamp that says otherwise is on another clock."""
        arrival = lsl.now()
        times = stamps + (arrival - time.time())
        self._own_clock |= not since - _CLOCK_SLACK <= times[-1] <= arrival + _CLOCK_SLACK
        return self._arrivals(len(times), arrival) if self._own_clock else times

    def _are_whole(self, numbers: Array) -> Array:
        """False for a sample that is half the one before. Left out, it is counted as lost and filled in."""
        advances = np.diff(numbers, prepend=numbers[0] if self._number is None else self._number) != 0
        counting = self._counts | np.logical_or.accumulate(advances)
        self._number, self._counts = numbers[-1], bool(counting[-1])
        return advances | ~counting

    def close(self) -> None:
        with contextlib.suppress(BrainFlowError):
            self._board.release_session()

    def _refusal(self, error: BrainFlowError) -> RtbciError:
        return RtbciError(
            f"BrainFlow cannot open the {self.header.name} board ({error}). Check that it is on and not in "
            "use, and give its connection, such as ',serial_port=COM3' or ',serial_port=/dev/ttyUSB0'."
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


def _layout(board: int, settings: BrainFlowSettings) -> _Layout:
    recorded = board_id(settings.master_board) if settings.master_board else board
    described, quirks = _describe(recorded), quirks_of(_plain(BoardIds(recorded).name))
    eeg, others = described.get("eeg_channels", []), described.get("other_channels", [])
    if not eeg:
        raise RtbciError(f"The {described['name']} board has no EEG channels. See 'rtbci devices'.")
    simulated, replayed = board == BoardIds.SYNTHETIC_BOARD, board == BoardIds.PLAYBACK_FILE_BOARD
    names = described.get("eeg_names", "").split(",")
    if simulated and settings.channels:
        # Its sine waves belong to no electrode, so it can stand in for any cap.
        eeg = np.resize(eeg, len(settings.channels)).tolist()
    channels = [Channel(name, quirks.unit) for name in (names if len(names) == len(eeg) else [""] * len(eeg))]
    channels += [Channel(kind="other")] * len(others)
    header = Header(
        described["name"], described["sampling_rate"], tuple(channels), simulated=simulated, replayed=replayed
    )
    return _Layout(recorded, described, quirks, eeg + others, header)


def _meter(layout: _Layout, wiring: Wiring) -> Meter | None:
    mode = layout.quirks.impedances
    if mode is None or layout.header.replayed:
        return None
    # They come in the order of the EEG rows. Any that follow are those of reference and ground.
    rows = layout.described[mode.rows][: len(layout.described["eeg_channels"])]
    channels = zip(wiring.info.ch_names, wiring.rows, strict=True)
    return Meter(mode, {name: rows[channel] for name, channel in channels if channel < len(rows)})
