"""What a driver delivers: an amplifier's channels as they are, before anything is picked or scaled."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

from rtbci.signals.stream import STALE_AFTER, Array, Marker

T = TypeVar("T")

PATIENCE = 5.0
"""Seconds of silence after which a connection is usually taken for dead."""


@dataclass(frozen=True)
class Channel:
    """What a device says of one channel. What it does not say stays empty."""

    label: str = ""
    unit: str = ""
    kind: str = ""
    """Such as `eeg`, `trigger` or `misc`."""
    scale: float | None = None
    """µV a count, where values are counts and have no unit."""
    rail: float | None = None
    """The largest value that it can deliver."""


@dataclass(frozen=True)
class Header:
    name: str
    sfreq: float
    channels: tuple[Channel, ...]
    burst: float = STALE_AFTER
    mains: float | None = None
    simulated: bool = False
    replayed: bool = False
    speed: float = 1.0
    origin: str = ""
    """These four are as in `StreamInfo`."""
    began: float | None = None
    """When it began to stream, on the local LSL clock."""


class Block(NamedTuple):
    values: Array
    """Samples × all channels, at least one sample. The driver may reuse it at its next read."""
    times: Array
    """On the local LSL clock."""
    markers: tuple[Marker, ...] = ()
    counter: Array | None = None
    """The samples' numbers, if the device counts them outside its channels."""


class Device(Protocol):
    """One connection to one amplifier."""

    header: Header
    patience: float

    def read(self, timeout: float) -> Block | None:
        """Return as soon as there are samples, or None after `timeout`. Raises `OSError` once lost."""

    def close(self) -> None: ...


def poll(ask: Callable[[], T], timeout: float, interval: float) -> T:
    """The first true answer, or the last one after `timeout`, from a vendor's library that cannot block."""
    deadline = time.monotonic() + timeout
    while not (answer := ask()) and (remaining := deadline - time.monotonic()) > 0:
        time.sleep(min(interval, remaining))
    return answer
