"""Boards as BrainFlow's real drivers meet them: on a pseudo-terminal, or on a UDP port of this machine."""

import os
import select
import socket
import struct
import threading
import time

from tests.ports import free_port

CYTON_STEP = 4.5 / (2**23 - 1) / 24 * 1e6


class Cyton:
    """Answers the driver's greeting. Every channel of packet `n` holds the count `n`."""

    def __init__(self):
        self._ours, self._theirs = os.openpty()
        self.port = os.ttyname(self._theirs)
        self._closing = False
        self._thread = threading.Thread(target=self._answer)
        self._thread.start()

    def _answer(self):
        while not self._closing:
            if select.select([self._ours], [], [], 0.02)[0] and b"v" in os.read(self._ours, 64):
                os.write(self._ours, b"OpenBCI V3 8-16 channel\n$$$")

    def send(self, packets):
        for n in map(int, packets):
            os.write(self._ours, bytes([0xA0, n % 256]) + n.to_bytes(3, "big") * 8 + bytes(6) + b"\xc0")

    def close(self):
        self._closing = True
        self._thread.join()
        os.close(self._ours)
        os.close(self._theirs)


class Crown:
    """Sends Neurosity's OSC messages, stamped by a clock that is `offset` seconds ahead."""

    def __init__(self, offset):
        self.port = free_port()
        self._closing = False
        self._thread = threading.Thread(target=self._send, args=(offset,))
        self._thread.start()

    def _send(self, offset):
        def text(words):
            return words.encode() + bytes(4 - len(words) % 4)

        start, n = time.time(), 0
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            while not self._closing:
                time.sleep(max(0, start + n / 256 - time.time()))
                message = (
                    text("/neurosity/notion/0/raw") + text(",[ffffffff]sis") + struct.pack(">8f", *[n] * 8)
                )
                message += text(f"{start + offset + n / 256:.6f}") + struct.pack(">i", n % 256) + text("")
                sender.sendto(message, ("127.0.0.1", self.port))
                n += 1

    def close(self):
        self._closing = True
        self._thread.join()
