"""Both ends of an output, for tests: a receiver that keeps what arrives, and a sender to drive by hand."""

import socket
import threading
import time
from contextlib import closing, contextmanager
from types import SimpleNamespace

from rtbci.client import messages
from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from rtbci.signals.commands import Command
from tests.support import wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def command(word, seq=0, **fields):
    return Command(seq, **{"time": 1.5, "confidence": 0.9, "reason": "decoded", **fields}, command=word)


@contextmanager
def opened(address, network=False, emergency_stop=lambda: None):
    """A connected output, without its worker's thread."""
    output = open_outputs([address], Context(network, emergency_stop))[0].output
    try:
        output.connect()
        yield output
    finally:
        output.disconnect()


@contextmanager
def repeating(output, word):
    """Send `word` on every hop, in the background."""
    done = threading.Event()

    def repeat():
        while not done.wait(1 / 16):
            output.send(command(word))

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


class Receiver:
    """Keeps all that `rtbci.client` yields, each with `at`, its monotonic time."""

    def __init__(self, address):
        self.heard, self._closing = [], False
        self._thread = threading.Thread(target=self._listen, args=(address,))
        self._thread.start()

    def close(self):
        self._closing = True
        self._thread.join()

    def since(self, moment):
        return [message for message in self.heard if message.at > moment]

    def first(self, moment, **wanted):
        """Wait for a message after `moment` that has these fields. `own` marks the client's own stops."""

        def found():
            return next((m for m in self.since(moment) if wanted.items() <= vars(m).items()), None)

        try:
            return wait_for(found)
        except AssertionError:
            seen = {(message.command, message.reason) for message in self.since(moment)}
            raise AssertionError(f"no message with {wanted}, only {seen}") from None

    def next(self, **wanted):
        return self.first(time.monotonic(), **wanted)

    def _listen(self, address):
        with closing(messages(address)) as stream:
            for message in stream:
                self.heard.append(
                    SimpleNamespace(**message, at=time.monotonic(), own=message["time"] is None)
                )
                if self._closing:
                    return
