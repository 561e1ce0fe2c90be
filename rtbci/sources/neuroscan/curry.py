"""The NetStreaming server of Neuroscan Curry 8: numbered float samples in µV, and event packets."""

import struct
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.lsl import now
from rtbci.signals.settings import build
from rtbci.signals.stream import MAX_CHANNELS, Array, Marker
from rtbci.sources.amplifier import open_amplifier
from rtbci.sources.base import Source
from rtbci.sources.device import PATIENCE, Block, Channel, Header
from rtbci.sources.neuroscan.link import Link, Program, frames, split_target
from rtbci.sources.stamps import ArrivalClock
from rtbci.sources.wiring import AmplifierSettings

_CURRY = Program(
    "Curry", 4455, True, "In Curry, start the NetStreaming server; for SCAN 4, use neuroscan-scan."
)
_ASK_INFO, _ASK_CHANNELS, _STREAM_ON, _STREAM_OFF = (2, 6), (2, 3), (2, 8), (2, 9)
_INFO, _CHANNELS = (b"DATA", 1, 2), (b"DATA", 1, 4)
_SAMPLES, _COMPRESSED, _EVENTS = (b"DATA", 2, 1), (b"DATA", 2, 2), (b"DATA", 3, 3)
_STARTED, _STOPPED = (b"CTRL", 1, 1), (b"CTRL", 1, 2)
_CHANNEL = struct.Struct("<4x80si")
_EVENT = struct.Struct("<4i520x")
_KINDS = {0: "eeg", 101: "eeg", 3: "trigger"}
_MOST_EVENTS = 10_000


@dataclass(frozen=True)
class CurrySettings(AmplifierSettings):
    trigger_mask: int | None = 0xFF


def open_curry(target: str, options: Mapping[str, Any]) -> Source:
    settings = build(CurrySettings, options, "the Curry source")
    address = split_target(target, _CURRY)
    return open_amplifier(lambda: Curry(address), settings)


class Curry:
    patience = PATIENCE

    def __init__(self, address: tuple[str, int]) -> None:
        self._link = link = Link(address, _CURRY)
        with link.handshake():
            _, count, sfreq = struct.unpack_from("<3i", link.ask(*_ASK_INFO, _INFO))
            if not (0 < count <= MAX_CHANNELS and sfreq > 0):
                raise RtbciError(f"{link.name} has no running amplifier. Connect and start it in Curry.")
            self.header = Header(link.name, sfreq, _channels(link.ask(*_ASK_CHANNELS, _CHANNELS), count))
            link.send(*_STREAM_ON)
        self._clock = ArrivalClock(sfreq)
        self._newest: int | None = None
        self._events: deque[tuple[int, int, int, int]] = deque(maxlen=_MOST_EVENTS)
        self._restarted = False

    def read(self, timeout: float) -> Block | None:
        if self._restarted:
            raise ConnectionError("the amplifier was stopped or restarted")
        parts, numbers = [], []
        for kind, first, body in self._link.packets(timeout):
            if kind == _SAMPLES and body:
                parts.append(frames(body, "<f4", len(self.header.channels)))
                numbers.append(first + np.arange(len(parts[-1])))
            elif kind == _EVENTS:
                self._events.extend(_EVENT.iter_unpack(body[: len(body) - len(body) % _EVENT.size]))
            elif kind == _COMPRESSED:
                raise RtbciError(
                    f"{self._link.name} sends compressed samples. In Curry's NetStreaming settings, "
                    "choose the uncompressed format."
                )
            elif kind == _STOPPED or (kind == _STARTED and (parts or self._newest is not None)):
                # Its channels may be others now, so everything must be asked again.
                self._restarted = True
                break
        return self._block(np.concatenate(parts), np.concatenate(numbers)) if parts else None

    def close(self) -> None:
        self._link.close(_STREAM_OFF)

    def _block(self, values: Array, numbers: Array) -> Block:
        times = self._clock(len(values), now())
        self._newest, period = int(numbers[-1]), 1 / self.header.sfreq
        markers = []
        for _ in range(len(self._events)):
            code, latency, start, end = event = self._events.popleft()
            if latency > self._newest:
                self._events.append(event)
                continue
            nearest = np.argmin(abs(numbers - latency))
            time = times[nearest] + (latency - numbers[nearest]) * period
            markers.append(Marker(float(time), str(code), max(0, end - start) * period))
        return Block(values, times, tuple(markers), numbers)


def _channels(body: bytes, count: int) -> tuple[Channel, ...]:
    # The size of a record differs between releases.
    size, rest = divmod(len(body), count)
    if rest or size < _CHANNEL.size:
        raise ConnectionError(f"{len(body)} bytes cannot describe {count} channels")
    records = (_CHANNEL.unpack_from(body, at) for at in range(0, len(body), size))
    return tuple(
        Channel(
            label.decode("utf-16-le", "replace").partition("\0")[0].strip(), "uV", _KINDS.get(kind, "other")
        )
        for label, kind in records
    )
