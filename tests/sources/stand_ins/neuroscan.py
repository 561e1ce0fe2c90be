"""TCP servers on loopback that speak as SCAN 4 and Curry 8 do."""

import contextlib
import socket
import struct
import threading
from itertools import pairwise

import numpy as np

from tests.sources.stand_ins.take import CODES, COUNTS, EVENTS, MICROVOLTS, NAMES, SFREQ, STEP
from tests.support import wait_for


class Server:
    """Serves one client after another. It cuts what it sends into odd pieces, and adds unknown packets."""

    def __init__(self):
        self.requests, self.sessions, self.streaming = [], 0, False
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(0.02)
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self._client, self._closing = None, False
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def close(self):
        self._closing = True
        self.hang_up()
        self._thread.join()
        self._listener.close()

    def hang_up(self):
        self.streaming = False
        with contextlib.suppress(OSError, AttributeError):
            self._client.shutdown(socket.SHUT_RDWR)

    def send(self, name, code, request, body=b"", sample=0):
        self.send_bytes(self.pack(b"FILE", 9, 9, b"DATA?", 0) + self.pack(name, code, request, body, sample))

    def send_bytes(self, raw):
        cuts = [0, 1, 7, 22, 47, max(47, len(raw) - 3), None]
        for start, stop in pairwise(cuts):
            if piece := raw[start:stop]:
                self._client.sendall(piece)

    def play(self, start, stop):
        wait_for(lambda: self.streaming)
        for first in range(start, stop, 10):
            self.send_samples(first, min(first + 10, stop))

    def _serve(self):
        size = len(self.pack(b"CTRL", 0, 0, b"", 0))
        while not self._closing:
            with contextlib.suppress(OSError), self._listener.accept()[0] as self._client:
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.sessions += 1
                while (
                    not self._closing and len(header := self._client.recv(size, socket.MSG_WAITALL)) == size
                ):
                    self.requests.append(struct.unpack_from(">HH", header, 4))
                    self.answer(self.requests[-1])
            self.streaming = False


class ScanServer(Server):
    def __init__(self, width=4, labels=NAMES, sfreq=SFREQ):
        self.width, self.labels, self.sfreq = width, labels, sfreq
        super().__init__()

    def pack(self, name, code, request, body, sample):
        return struct.pack(">4sHHI", name, code, request, len(body)) + body

    def answer(self, request):
        if request == (3, 5):
            self.send(b"DATA", 1, 3, struct.pack("<6if", 28, len(NAMES), 1, 10, self.sfreq, self.width, STEP))
        elif request == (3, 1) and self.labels:
            labels = "".join(f"{name.upper():16}" for name in self.labels)
            self.send(b"DATA", 1, 2, f"{'0':252}{len(self.labels):<4}{labels}".encode().ljust(256 * 9))
        elif request in ((3, 3), (3, 4)):
            self.streaming = request == (3, 3)

    def send_samples(self, start, stop):
        # The event channel's upper byte is for the response pad, and rests high.
        table = np.column_stack((COUNTS[start:stop], CODES[start:stop].astype(int) | 0xFF00))
        self.send(b"DATA", 2, self.width // 2, table.astype(f"<i{self.width}").tobytes())


class CurryServer(Server):
    FIRST = 70_000
    """The amplifier was running before the client came."""

    def __init__(self, record=136, sfreq=SFREQ, triggers=False):
        self.record, self.sfreq, self.triggers = record, sfreq, triggers
        self.channels = [*((name, 0) for name in NAMES), ("Bip 1", 1), ("Trigger", 3)]
        super().__init__()

    def pack(self, name, code, request, body, sample):
        return struct.pack(">4sHHIII", name, code, request, sample, len(body), 0) + body

    def answer(self, request):
        if request == (2, 6):
            count = len(self.channels) if self.sfreq > 0 else -1
            self.send(b"CTRL", 1, 1)
            self.send(b"DATA", 1, 2, struct.pack("<6i", 24, count, self.sfreq, 4, 0, 0))
        elif request == (2, 3):
            records = (
                struct.pack("<i80si", number, f"{name}\0junk".encode("utf-16-le"), kind).ljust(
                    self.record, b"\0"
                )
                for number, (name, kind) in enumerate(self.channels)
            )
            self.send(b"DATA", 1, 4, b"".join(records))
        elif request in ((2, 8), (2, 9)):
            self.streaming = request == (2, 8)

    def send_events(self, events, length=0):
        records = (
            struct.pack("<4i520x", int(code), *[self.FIRST + at] * 2, self.FIRST + at + length)
            for at, code in events.items()
        )
        self.send(b"DATA", 3, 3, b"".join(records))

    def send_samples(self, start, stop):
        self.send_events({at: code for at, code in EVENTS.items() if start <= at < stop})
        self.send(b"DATA", 4, 0, np.full(len(NAMES), 5000, "<f4").tobytes())
        triggers = 0xFF00 + CODES[start:stop] * self.triggers
        table = np.column_stack((MICROVOLTS[start:stop], np.ones(stop - start), triggers))
        self.send(b"DATA", 2, 1, table.astype("<f4").tobytes(), self.FIRST + start)
