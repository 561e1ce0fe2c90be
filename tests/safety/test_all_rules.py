"""Random pauses, losses, bursts, bad channels, restarts and arming, with the rules checked at each message.

The checks go by what the bench really did, and never by what the loop believes.
"""

import math

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from rtbci.live.events import Issued
from rtbci.signals.commands import COMMANDS, VALID_FOR
from tests.faults.tones import CHANNELS, SFREQ, WINDOW
from tests.safety.bench import START, Bench

LONGEST = 3.0
SLACK = 0.07
SECONDS = st.sampled_from([0.125, 0.375, 1.25, 3.5])


class AnyDay(RuleBasedStateMachine):
    @initialize(stamps=st.sampled_from(["taken", "sent"]), latch=st.booleans())
    def begin(self, stamps, latch):
        self.bench, self.latch = Bench(stamps, latch=latch, longest=LONGEST), latch
        self.armed, self.neutral, self.calm_since = False, False, math.inf
        self.spoilt_from, self.meant = math.inf, {}
        self.sent = self.decoded = self.moving_since = START
        self.seq, self.word = 0, "stop"
        self.bench.loop.subscribe(lambda event: isinstance(event, Issued) and self.check(event))
        self.recover_and_drive("left")

    def check(self, issued):
        bench, (now, message) = self.bench, self.bench.wheels.got[-1]
        self.meant[bench.intention] = now
        assert (message.seq, message.valid_for) == (self.seq, VALID_FOR)
        assert now - self.sent <= VALID_FOR + 1e-6, "rule 5: the receiver is never left to guess"
        self.seq, self.sent = self.seq + 1, now
        if now - self.decoded > 1.0:
            self.need_neutral()
        if shares := message.probabilities:
            self.decoded = now if issued.decision.reason in ("decoded", "uncertain") else self.decoded
            calm = max(shares, key=shares.get) == "stop"
            self.calm_since = min(self.calm_since, issued.decision.time) if calm else math.inf
            self.neutral |= issued.decision.time - self.calm_since >= 0.5 - 1e-6
        elif message.reason in ("warming_up", "bad_signal"):
            self.calm_since = math.inf
        if message.reason != "stale" and message.command != self.word:
            self.word, self.moving_since = message.command, now
        if message.command == "stop":
            return
        assert self.armed and message.reason == "decoded", "rules 1 and 8"
        assert now - message.time <= 0.25 and now - self.spoilt_from <= 0.5, "rule 2"
        assert now - self.meant.get(message.command, 0) <= WINDOW + 0.75, "rule 4"
        assert self.neutral, "rule 7"
        assert not self.latch or now - self.moving_since <= LONGEST + SLACK, "rule 8"

    def need_neutral(self):
        self.neutral, self.calm_since = False, math.inf

    def fault(self, seconds, **how):
        self.spoilt_from = self.bench.now
        self.bench.run(seconds, **how)
        self.spoilt_from = math.inf
        self.armed &= not (self.latch and seconds > 3.4)

    @rule(word=st.sampled_from(COMMANDS[:3]))
    def recover_and_drive(self, word):
        """Rule 3. Without this, a loop that always said stop would pass."""
        self.bench.run(3.5, "stop")
        self.arm()
        assert self.bench.run(1, "stop").run(1, word).word == word

    @rule(word=st.sampled_from(COMMANDS), seconds=SECONDS)
    def mean(self, word, seconds):
        self.bench.run(seconds, word)

    @rule()
    def arm(self):
        if not self.bench.loop.board.hardware_armed:
            self.need_neutral()
        self.armed = True
        self.bench.loop.arm()

    @rule(how=st.sampled_from(["disarm", "disarm_hardware", "emergency_stop"]))
    def halt(self, how):
        self.armed = False
        getattr(self.bench.loop, how)()

    @rule(seconds=SECONDS, word=st.sampled_from(COMMANDS))
    def pause(self, seconds, word):
        self.bench.intention = word
        self.fault(seconds, sending=lambda time: False)
        self.bench.run(1 / 32)

    @rule(seconds=SECONDS, period=st.sampled_from([0.125, 0.375]))
    def bursts(self, seconds, period):
        self.bench.run(seconds, sending=lambda time: time % period < 0.01).run(1 / 32)

    @rule(seconds=SECONDS, one_in=st.sampled_from([2, 50, 10**6]))
    def lose(self, seconds, one_in):
        self.fault(seconds, keeping=lambda times: (times * SFREQ).astype(int) % one_in == 1)

    @rule(seconds=SECONDS, value=st.sampled_from([0.0, np.nan, np.inf]), row=st.integers(0, 2))
    def bad_channel(self, seconds, value, row):
        self.bench.spoil = lambda data: np.where(np.arange(3)[:, None] == row, value, data)
        self.fault(seconds)
        self.bench.spoil = lambda data: data

    @rule(seconds=SECONDS, origin=st.sampled_from(["", "another"]), channels=st.permutations(CHANNELS))
    def restart(self, seconds, origin, channels):
        self.spoilt_from = self.bench.now - 0.5
        self.bench.loop.lose_link()
        self.bench.wait(seconds)
        self.armed &= not (self.latch and (seconds > 3.4 or origin != self.bench.header.origin))
        self.bench.connect(origin, tuple(channels))
        self.spoilt_from = math.inf
        self.bench.run(1 / 16)

    @rule()
    def replug(self):
        self.bench.wheels.connection += 1
        self.need_neutral()


TestAnyDay = AnyDay.TestCase
TestAnyDay.settings = settings(max_examples=25, stateful_step_count=12)
