"""How many old movements a plain reader still drains after a stall: python benchmarks/stalled_readers.py

Each reader hears a second of stop and then reads nothing, while `forward` is sent for six seconds and an
emergency stop for one. Linux only.
"""

import os
import socket
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from websockets.sync.client import connect

from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from rtbci.signals import lsl
from rtbci.signals.commands import Command, Reason

HOP = 1 / 16
SCRIPT: tuple[tuple[str, Reason, int], ...] = (
    ("stop", "decoded", 16),
    ("forward", "decoded", 96),
    ("stop", "emergency_stop", 16),
)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def movements(read: Callable[[], object]) -> int:
    count = 0
    with suppress(TimeoutError, BlockingIOError):
        while part := read():
            count += str(part).count("forward")
    return count


def main() -> None:
    with ExitStack() as stack:
        datagrams = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        datagrams.bind(("127.0.0.1", 0))
        datagrams.setblocking(False)
        (device, terminal), (pipe, writing), port = os.openpty(), os.pipe(), free_port()
        for descriptor in (device, pipe):
            os.set_blocking(descriptor, False)
        sys.stdout = os.fdopen(writing, "w")
        addresses = [f"ws:{port}", "lsl:stalled", f"udp:{datagrams.getsockname()[1]}", "stdout"]
        workers = open_outputs([*addresses, f"serial:{os.ttyname(terminal)},wait=0"], Context(False, print))
        for worker in workers:
            worker.start()
            stack.callback(worker.join, 1.0)
            stack.callback(worker.close)
        url = f"ws://127.0.0.1:{port}"
        usual, narrow = (stack.enter_context(connect(url, proxy=None, max_queue=n)) for n in (16, 1))
        inlet = lsl.library().StreamInlet(lsl.library().resolve_byprop("name", "stalled", 1, 5)[0])
        inlet.open_stream(5)
        for seq, (word, reason) in enumerate(entry[:2] for entry in SCRIPT for _ in range(entry[2])):
            for worker in workers:
                worker.offer(Command(seq, lsl.now(), word, 1.0, reason))
            time.sleep(HOP)
            with suppress(TimeoutError):
                while word == "stop" and reason == "decoded":
                    usual.recv(0), narrow.recv(0)
        sys.stdout, kept = sys.__stdout__, sys.stdout
        stack.enter_context(kept)
        for name, read in {
            "WebSocket, the websockets library": lambda: usual.recv(0.2),
            "the same with max_queue=1": lambda: narrow.recv(0.2),
            "LSL inlet": lambda: inlet.pull_sample(0.2)[0],
            "UDP socket": lambda: datagrams.recv(1024),
            "pseudo-terminal": lambda: os.read(device, 65_536),
            "pipe": lambda: os.read(pipe, 65_536),
        }.items():
            print(f"{name}: {movements(read)} of {SCRIPT[1][2]}")


if __name__ == "__main__":
    main()
