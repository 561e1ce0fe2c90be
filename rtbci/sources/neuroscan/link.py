"""Packets over TCP, as SCAN and Curry both frame them: a big-endian header, then a little-endian body."""

import contextlib
import re
import select
import socket
import struct
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Array

ANSWER = 3.0
_LARGEST_BODY = 2**25
_RECEIVE = 2**18
_ADDRESS = re.compile(r"(?:(?P<host>[^:\s]*[^:\s\d][^:\s]*):?)?:?(?P<port>\d{1,5})?")

Kind = tuple[bytes, int, int]
"""A packet's id, code and request."""


@dataclass(frozen=True)
class Program:
    name: str
    port: int
    numbered: bool
    """Its header has a sample number before the length, and an uncompressed length after it."""
    advice: str

    @property
    def header(self) -> struct.Struct:
        return struct.Struct(">4sHHIII" if self.numbered else ">4sHHI")


class Packet(NamedTuple):
    kind: Kind
    sample: int
    body: bytes


def split_target(target: str, program: Program) -> tuple[str, int]:
    """Read `HOST:PORT`, `HOST` or `PORT`; the host defaults to this machine."""
    parts = _ADDRESS.fullmatch(target.strip()) if len(target) < 300 else None
    port = int(parts["port"] or program.port) if parts else 0
    if not parts or not 0 < port < 2**16:
        raise RtbciError(f"Expected HOST:PORT for {program.name}, with a port up to 65535, got {target!r}.")
    return parts["host"] or "127.0.0.1", port


class Link:
    """One connection. A peer that breaks the protocol raises `ConnectionError`, as one that hangs up does."""

    def __init__(self, address: tuple[str, int], program: Program) -> None:
        self.name = f"{program.name} at {address[0]}:{address[1]}"
        self._program, self._header = program, program.header
        self._received = bytearray()
        self._packets: deque[Packet] = deque()
        try:
            self._socket = socket.create_connection(address, ANSWER)
        except (OSError, UnicodeError) as error:
            raise RtbciError(f"Cannot connect to {self.name} ({error}). {program.advice}") from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    @contextlib.contextmanager
    def handshake(self) -> Iterator[None]:
        """Hang up if what is done inside fails, and say why in the user's terms."""
        try:
            yield
        except (OSError, struct.error) as error:
            self.close()
            program = self._program
            raise RtbciError(
                f"{self.name} does not answer as expected ({error}). {program.advice}"
            ) from error
        except BaseException:
            self.close()
            raise

    def send(self, code: int, request: int) -> None:
        self._socket.sendall(struct.pack(">4sHH", b"CTRL", code, request).ljust(self._header.size, b"\0"))

    def ask(self, code: int, request: int, answer: Kind) -> bytes:
        """Send a request and return the body of its answer, skipping whatever comes before."""
        self.send(code, request)
        deadline = time.monotonic() + ANSWER
        while self._wait(deadline):
            if (packet := self._packets.popleft()).kind == answer:
                return packet.body
            if time.monotonic() > deadline:
                break
        raise TimeoutError(f"no answer within {ANSWER:g} s")

    def packets(self, timeout: float) -> list[Packet]:
        """All whole packets that have come, as soon as there is one."""
        self._wait(time.monotonic() + timeout)
        return [self._packets.popleft() for _ in range(len(self._packets))]

    def close(self, *farewells: tuple[int, int]) -> None:
        with contextlib.suppress(OSError):
            for code, request in farewells:
                self.send(code, request)
        self._socket.close()

    def _wait(self, deadline: float) -> bool:
        while not self._packets:
            remaining = max(0.0, deadline - time.monotonic())
            if not select.select([self._socket], [], [], remaining)[0]:
                break
            if not (piece := self._socket.recv(_RECEIVE)):
                raise ConnectionError("the server has hung up")
            self._received += piece
            self._cut()
            if not remaining:
                break
        return bool(self._packets)

    def _cut(self) -> None:
        size = self._header.size
        while len(self._received) >= size:
            name, code, request, *numbers = self._header.unpack_from(self._received)
            sample, length = numbers[:2] if self._program.numbered else (0, numbers[0])
            if not name.isalnum() or length > _LARGEST_BODY:
                raise ConnectionError(f"it sent something that is no {self._program.name} packet")
            if len(self._received) < size + length:
                return
            self._packets.append(
                Packet((name, code, request), sample, bytes(self._received[size : size + length]))
            )
            del self._received[: size + length]


def frames(body: bytes, dtype: str, n_channels: int) -> Array:
    """A body of samples, frame after frame, as samples × channels."""
    if len(body) % (np.dtype(dtype).itemsize * n_channels):
        raise ConnectionError(
            f"a packet of {len(body)} bytes holds no whole samples of {n_channels} channels"
        )
    return np.frombuffer(body, dtype).reshape(-1, n_channels)
