"""The real source, loop and gates around a made-up amplifier, on a clock that the test moves."""

from collections import deque
from dataclasses import dataclass, field, replace
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from rtbci.decoding.model import Verdict
from rtbci.live.events import Issued, Restarted
from rtbci.live.loop import Loop
from rtbci.live.switchboard import Policy
from rtbci.signals.commands import Command
from rtbci.sources.amplifier import Amplifier
from rtbci.sources.device import Block, Channel, Header
from rtbci.sources.wiring import AmplifierSettings
from tests.faults.tones import CHANNELS, SFREQ, tone_model, tones

STEP = 1 / 32
START = 5000.0


@cache
def fit_model():
    return replace(tone_model(), verdict=Verdict("fit", "Fit to drive."))


class Sent(NamedTuple):
    at: float
    message: Command


@dataclass
class Wheels:
    """Stands in for an output's worker."""

    bench: "Bench"
    name: str = "wheels"
    connection: int = 1
    output: SimpleNamespace = field(
        default_factory=lambda: SimpleNamespace(moves_hardware=True, has_motors=False)
    )
    got: list = field(default_factory=list)

    def offer(self, command, connection):
        self.got.append(Sent(self.bench.now, command))


class Bench:
    """`stamps` is how the amplifier stamps: `taken` when sampling, `sent` on sending, or `counted`."""

    patience = np.inf

    def __init__(self, stamps="taken", burst=None, latch=False, model=None, longest=15.0, counter=False):
        self.now, self.intention, self.stamps = START, "stop", stamps
        self.rate, self.delay, self.restamp = SFREQ, 0.0, lambda times: times
        self.spoil = lambda data: data
        self.said, self.chunks, self.restarts = [], [], []
        self._rng, self._blocks = np.random.default_rng(0), deque()
        self._settings, self._counter = AmplifierSettings(burst=burst), counter
        self._due = START
        self.connect()
        self.loop = Loop(self.source.info, model or fit_model(), lambda: self.now, Policy(latch, longest))
        self.loop.subscribe(self._hear)
        self.wheels = Wheels(self)
        self.loop.board.plug([self.wheels], self.now)

    def connect(self, origin="", channels=CHANNELS):
        self.header = Header("amp", SFREQ, tuple(Channel(name, "uV") for name in channels), origin=origin)
        self._channels, self._sampled_to, self._began = channels, self.now, self.now
        self._numbered = self._delivered = 0
        self._held = []
        self.source = Amplifier(self, self._settings, lambda: self.now)

    def read(self, timeout):
        return self._blocks.popleft() if self._blocks else None

    def run(
        self, seconds, intention=None, sending=lambda time: True, keeping=lambda times: times > 0, copies=1
    ):
        """Let time pass. Samples wait while not `sending`, and those not in `keeping` are lost."""
        self.intention, start = intention or self.intention, self.now
        for _ in range(round(seconds / STEP)):
            self.wait(STEP)
            times = (
                self._sampled_to
                + np.arange(1, int((self.now - self._sampled_to) * self.rate) + 1) / self.rate
            )
            numbers = self._numbered + np.arange(len(times))
            self._sampled_to, self._numbered = (
                max([self._sampled_to, *times[-1:]]),
                self._numbered + len(times),
            )
            kept = np.flatnonzero(keeping(times - start + 1e-9)).repeat(copies)
            if len(kept):
                data = self.spoil(tones(self._rng, self.intention, times[kept], self._channels))
                self._held.append((data, times[kept], numbers[kept]))
            if sending(self.now - start):
                self._send()
        return self

    def wait(self, seconds):
        """Only the timer runs."""
        end = self.now + seconds
        while self._due <= end:
            self.now = max(self.now, self._due)
            self._due = self.loop.tick()
        self.now = end
        self.source.read(0)

    def deliver(self, data, stamps, numbers=None):
        self._blocks.append(Block(data.T, stamps, counter=numbers if self._counter else None))
        while chunk := self.source.read(0):
            self.chunks.append(chunk)
            self.loop.take(self.loop.receive(chunk), self.now)
        self._due = self.now

    def drive(self, word="left"):
        """Arm, relax, and move."""
        self.loop.arm()
        self.run(3.0, "stop").run(1.0, word)
        assert self.word == word
        return self

    @property
    def word(self):
        return self.wheels.got[-1].message.command

    def since(self, time):
        return [message for at, message in self.wheels.got if at > time]

    def words(self, time):
        return {message.command for message in self.since(time)}

    def last_movement(self):
        """When the wheels were told to stop for the last time."""
        index = max(i for i, sent in enumerate(self.wheels.got) if sent.message.command != "stop")
        return self.wheels.got[index + 1].at if index + 1 < len(self.wheels.got) else np.inf

    def _send(self):
        held, self._held = self._held, []
        for data, times, numbers in held:
            places = np.arange(len(times))
            stamps = {
                "taken": times,
                "sent": self.now - places[::-1] / SFREQ - self._rng.exponential(0.001),
                "counted": self._began + (self._delivered + 1 + places) / SFREQ,
            }[self.stamps]
            self._delivered += len(times)
            self.deliver(data, self.restamp(stamps - self.delay), numbers % 256)

    def _hear(self, event):
        if isinstance(event, Issued):
            self.said.append(event)
        elif isinstance(event, Restarted):
            self.restarts.append(event)
