"""Both ends of an output, for tests: a receiver that keeps what arrives, and a sender to drive by hand."""

import json
import os
import threading
import time
import uuid
from contextlib import closing, contextmanager, suppress
from itertools import chain, count, islice
from types import SimpleNamespace

import pytest
from websockets.exceptions import InvalidStatus, WebSocketException
from websockets.sync.client import connect

from rtbci.client import messages
from rtbci.client._links import Received
from rtbci.client._receiver import receive
from rtbci.outputs.base import Context
from rtbci.outputs.worker import open_outputs
from rtbci.signals.commands import Command
from rtbci.signals.lsl import library, now
from rtbci.signals.rest import STOPS
from tests.ports import free_port
from tests.support import StillClock, wait_for


def free_address(kind):
    return f"ws:{free_port()}" if kind == "ws" else f"lsl:{uuid.uuid4().hex}"


def subscriber(port, query="", **options):
    return connect(f"ws://127.0.0.1:{port}/{query}", proxy=None, **options)


def status(port, query="", **options):
    try:
        with subscriber(port, query, **options):
            return 101
    except InvalidStatus as refusal:
        return refusal.response.status_code


def inlet(name):
    """A stock LSL inlet, open."""
    found = library().StreamInlet(library().resolve_byprop("name", name, 1, 30)[0])
    found.open_stream(30)
    return found


def feeding(*outlets):
    """liblsl answers an inlet a moment before it keeps samples for it."""
    assert all(outlet.wait_for_consumers(30) for outlet in outlets)


def command(word, seq=0, **fields):
    return Command(seq, **{"time": 1.5, "confidence": 0.9, "reason": "decoded", **fields}, command=word)


@contextmanager
def opened(address, network=False, emergency_stop=lambda: None, **context):
    """A connected output, without its worker's thread."""
    (worker,) = open_outputs([address], Context(network, emergency_stop, **context))
    try:
        worker.output.connect()
        yield worker.output
    finally:
        worker.output.disconnect()
        worker.close()


@contextmanager
def repeating(output, word, neutral=True, age=0.0, **fields):
    """Send `word` on every hop, in the background. With `neutral`, a burst of stops comes twice a second."""
    done = threading.Event()

    def repeat():
        for hop in count():
            for each in ["stop"] * STOPS * (neutral and hop % 8 == 0) + [word]:
                output.send(command(each, time=now() - age, **fields))
            if done.wait(1 / 16):
                return

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def comes(word, stream):
    """Whether `word` comes within half a minute or so."""
    return word in islice(stream, 500)


@contextmanager
def sending(*messages, suspended=0.0):
    """The client on a link whose first connection delivers `messages`, and then stays open and silent.

    Yields its messages once all have arrived, and a function that lets seconds pass.
    The client's clock moves by that alone, and by `suspended` before the delivery.
    """
    waiting, over = [Received(message) for message in messages], threading.Event()

    def link():
        nonlocal suspended
        try:
            yield None
            backlog, waiting[:] = waiting[:], []
            clock.now, suspended = clock.now + suspended, 0.0
            yield from backlog
        finally:
            over.set()
        while True:
            time.sleep(0.02)
            yield None

    def wait(seconds):
        clock.now += seconds

    with pytest.MonkeyPatch.context() as patch:
        clock = StillClock(patch, "rtbci.client._receiver")
        with closing(receive(link)) as stream:
            first = next(stream)
            assert over.wait(30)
            yield chain([first], stream), wait


class StandIn:
    """An output that keeps the words it is sent, while `taking` is set."""

    def __init__(self):
        self.got, self.present, self.taking, self.connections = [], True, threading.Event(), 0
        self.taking.set()

    def connect(self):
        self.connections += 1

    def send(self, command):
        self.taking.wait()
        if not self.present:
            raise OSError("unplugged")
        self.got.append(command.command)

    def disconnect(self):
        pass


@contextmanager
def working(worker):
    worker.start()
    try:
        yield worker
    finally:
        worker.close()
        worker.join(30)


@contextmanager
def device(path):
    """A pseudo-terminal that is plugged in at `path`."""
    pytest.importorskip("termios", reason="needs pseudo-terminals")
    ours, theirs = os.openpty()
    path.symlink_to(os.ttyname(theirs))
    try:
        yield ours
    finally:
        path.unlink()
        os.close(ours)
        os.close(theirs)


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


class Witness(Receiver):
    """Keeps what a WebSocket output says, as it is. Unlike the client it drops nothing if held up."""

    def _listen(self, address):
        while not self._closing:
            with suppress(OSError, WebSocketException), subscriber(address[3:], max_queue=None) as sender:
                while not self._closing:
                    with suppress(TimeoutError):
                        message = json.loads(sender.recv(0.05))
                        self.heard.append(SimpleNamespace(**message, at=time.monotonic(), own=False))
            time.sleep(0.02)
