"""The Acquire server of Neuroscan SCAN 4: integer counts and event channels, with no counter or stamps."""

import math
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.signals.settings import build
from rtbci.signals.stream import MAX_CHANNELS
from rtbci.sources.amplifier import open_amplifier
from rtbci.sources.base import Source
from rtbci.sources.device import PATIENCE, Block, Channel, Header
from rtbci.sources.neuroscan.link import Link, Program, frames, split_target
from rtbci.sources.stamps import ArrivalClock
from rtbci.sources.wiring import AmplifierSettings

_SCAN = Program(
    "SCAN", 4000, False, "In Acquire, enable the server; for Curry, use the profile neuroscan-curry."
)
_ASK_INFO, _ASK_LABELS, _START_SENDING, _STOP_SENDING, _HANG_UP = (3, 5), (3, 1), (3, 3), (3, 4), (1, 2)
_INFO, _EDF_HEADER = (b"DATA", 1, 3), (b"DATA", 1, 2)
_SAMPLES = {(b"DATA", 2, 1): "<i2", (b"DATA", 2, 2): "<i4"}
_EDF_LABELS_AT, _EDF_LABEL_SIZE = 256, 16


@dataclass(frozen=True)
class ScanSettings(AmplifierSettings):
    trigger_mask: int | None = 0xFF


def open_scan(target: str, options: Mapping[str, Any]) -> Source:
    settings = build(ScanSettings, options, "the SCAN source")
    address = split_target(target, _SCAN)
    return open_amplifier(lambda: Scan(address, ask_labels=not settings.channels), settings)


class Scan:
    patience = PATIENCE

    def __init__(self, address: tuple[str, int], ask_labels: bool) -> None:
        self._link = link = Link(address, _SCAN)
        with link.handshake():
            _, n_eeg, n_events, _, sfreq, width, scale = struct.unpack_from(
                "<6if", link.ask(*_ASK_INFO, _INFO)
            )
            if not (0 < n_eeg <= n_eeg + n_events <= MAX_CHANNELS and sfreq > 0 and 0 < scale < math.inf):
                raise RtbciError(
                    f"{link.name} reports {n_eeg} channels at {sfreq} Hz and {scale:g} µV a count. "
                    "Connect the amplifier and load its set-up in Acquire."
                )
            labels = self._labels(n_eeg) if ask_labels else [""] * n_eeg
            link.send(*_START_SENDING)
        rail = 2.0**15 - 1 if width == 2 else None
        channels = [Channel(label, scale=scale, rail=rail) for label in labels]
        self.header = Header(link.name, sfreq, (*channels, *[Channel(kind="trigger")] * n_events))
        self._clock = ArrivalClock(sfreq)

    def read(self, timeout: float) -> Block | None:
        parts = [
            frames(packet.body, _SAMPLES[packet.kind], len(self.header.channels))
            for packet in self._link.packets(timeout)
            if packet.kind in _SAMPLES and packet.body
        ]
        if not parts:
            return None
        values = np.concatenate(parts)
        return Block(values, self._clock(len(values), now()))

    def close(self) -> None:
        self._link.close(_STOP_SENDING, _HANG_UP)

    def _labels(self, count: int) -> list[str]:
        """The labels in the server's EDF header; empty ones if it gives none."""
        try:
            header = self._link.ask(*_ASK_LABELS, _EDF_HEADER)
        except TimeoutError:
            header = b""
        starts = range(_EDF_LABELS_AT, _EDF_LABELS_AT + count * _EDF_LABEL_SIZE, _EDF_LABEL_SIZE)
        return [
            header[at : at + _EDF_LABEL_SIZE].partition(b"\0")[0].decode("latin-1").strip() for at in starts
        ]
