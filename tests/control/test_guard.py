import math

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from rtbci.control.guard import HEARTBEAT, Guard
from rtbci.signals.commands import COMMANDS, VALID_FOR, Decision

WINDOW = 0.5


def decision(command="left", reason="decoded"):
    return Decision(0, 0.0, command, 0.9, reason, {"left": 0.9, "stop": 0.1})


def hop(guard, now, tolerance=0.25):
    guard.hear(now, tolerance, WINDOW)
    return guard.decide(decision(), now, now)


def moving(tolerance=0.25):
    guard = Guard()
    guard.begin(0.0, tolerance)
    guard.arm()
    assert hop(guard, 0.0, tolerance).command == "left"
    return guard


def ticks(guard, until):
    said = []
    while (due := guard.due()) <= until:
        command = guard.tick(due)
        said.append((round(due, 4), command.command, command.reason))
    return said


def test_it_starts_disarmed_and_still_passes_on_the_probabilities():
    command = hop(Guard(), 0.1)
    assert (command.command, command.reason, command.probabilities["left"]) == ("stop", "disarmed", 0.9)


def test_silence_brings_stop_after_250_ms_and_then_on_every_hop():
    guard = moving()
    assert guard.tick(0.249) is None
    assert ticks(guard, 0.35) == [(0.25, "stop", "stale"), (0.25 + HEARTBEAT, "stop", "stale")]


def test_after_a_stall_nothing_moves_for_a_window():
    guard = moving()
    reasons = [hop(guard, 1 + index / 8).reason for index in range(5)]
    assert reasons == ["warming_up"] * 4 + ["decoded"]


def test_a_bursty_amplifier_keeps_its_command_alive_until_it_is_stale():
    said = ticks(moving(tolerance=0.5), 0.5)
    assert said == [(0.2, "left", "decoded"), (0.4, "left", "decoded"), (0.5, "stop", "stale")]


def test_samples_that_complete_no_hop_are_no_stall():
    guard = moving()
    assert not guard.hear(0.19, 0.25, WINDOW)
    assert ticks(guard, 0.3) == [(0.2, "left", "decoded")]
    assert hop(guard, 0.38).command == "left"


@pytest.mark.parametrize("latch", ["emergency_stop", "fault"])
def test_only_arming_releases_a_latch(latch):
    guard = moving()
    guard.halt(latch, 0.01)
    guard.halt("disarmed", 0.02)
    assert hop(guard, 0.06).reason == latch
    guard.arm()
    assert hop(guard, 0.12).command == "left"


class AnyOrderOfEvents(RuleBasedStateMachine):
    """Keeps its own account of when movement is allowed, and holds every command against it."""

    @initialize(tolerance=st.sampled_from([0.25, 0.5]), armed=st.booleans())
    def begin(self, tolerance, armed):
        self.guard, self.tolerance = Guard(), tolerance
        self.guard.begin(0.0, tolerance)
        self.now = self.heard = self.sent = 0.0
        self.armed = self.ended = self.broken = False
        self.settled, self.wanted, self.seq = -math.inf, "stop", 0
        if armed:
            self.arm()

    @property
    def fresh(self):
        return not self.broken and self.now < self.heard + self.tolerance

    @property
    def allowed(self):
        return self.armed and self.fresh and self.now >= self.settled

    def check(self, command):
        assert (command.seq, command.valid_for) == (self.seq, VALID_FOR)
        self.seq, self.sent = self.seq + 1, self.now
        if command.command != "stop":
            assert self.allowed and command.command == self.wanted and command.reason == "decoded"
        else:
            self.wanted = "stop"

    @rule()
    def arm(self):
        self.guard.arm()
        self.armed = not self.ended

    @rule(reason=st.sampled_from(["disarmed", "emergency_stop", "fault"] * 3 + ["shutdown"]))
    def halt(self, reason):
        self.armed, self.ended = False, self.ended or reason == "shutdown"
        self.check(self.guard.halt(reason, self.now))

    @rule()
    def lose_samples(self):
        self.guard.interrupt()
        self.broken = True

    @rule()
    def hear(self):
        stalled = self.broken or self.now - self.heard > self.tolerance
        assert self.guard.hear(self.now, self.tolerance, WINDOW) == stalled
        if stalled:
            self.settled, self.wanted = self.now + WINDOW, "stop"
        self.heard, self.broken = self.now, False

    @rule(
        word=st.sampled_from(COMMANDS),
        reason=st.sampled_from(["decoded", "decoded", "uncertain", "warming_up", "bad_signal"]),
        age=st.sampled_from([0.0, 0.0, 0.125, 0.375, 10.0, math.nan]),
    )
    def decide(self, word, reason, age):
        self.broken = not (self.fresh and age <= self.tolerance)
        self.wanted = word if reason == "decoded" else "stop"
        command = self.guard.decide(decision(word, reason), self.now - age, self.now)
        # It must also let through what is allowed, or a guard that always says stop would pass.
        assert command.command == (self.wanted if self.allowed else "stop")
        self.check(command)

    @rule(count=st.integers(1, 10))
    def run_well(self, count):
        for _ in range(count):
            self.wait(HEARTBEAT, timer_runs=True)
            self.hear()
            self.decide("forward", "decoded", 0.0)

    @rule(samples_first=st.booleans())
    def freeze_in_motion(self, samples_first):
        self.run_well(10)
        self.wait(1.0, timer_runs=False)
        if samples_first:
            self.hear()
            self.wait(1 / 32, timer_runs=True)
        self.decide("left", "decoded", 0.0)

    @rule(seconds=st.sampled_from([1 / 32, 1 / 8, 7 / 32, 1 / 4, 3 / 8, 2.0]), timer_runs=st.booleans())
    def wait(self, seconds, timer_runs):
        self.now += seconds
        if timer_runs:
            if command := self.guard.tick(self.now):
                self.broken = not self.fresh
                self.check(command)
            assert self.now - self.sent <= VALID_FOR + 2 * HEARTBEAT
            assert self.wanted == "stop" or self.now < self.heard + self.tolerance


TestAnyOrderOfEvents = AnyOrderOfEvents.TestCase
TestAnyOrderOfEvents.settings = settings(max_examples=150, stateful_step_count=30)
