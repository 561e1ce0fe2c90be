"""Hardware starts from neutral, as a wheelchair's joystick does."""

import pytest

from rtbci.control.gate import HardwareGate
from rtbci.signals.commands import Command, Decision
from tests.safety.bench import Bench

HOP = 1 / 16


def rearm(bench):
    bench.loop.disarm()
    bench.loop.arm()


def replug(bench):
    bench.wheels.connection = 0
    bench.run(0.25)
    bench.wheels.connection = 2


def lose_the_signal(bench):
    bench.spoil = lambda data: data * 0
    bench.run(1.5)
    bench.spoil = lambda data: data


def stall(bench):
    bench.run(1.5, sending=lambda time: False)


@pytest.mark.parametrize("event", [rearm, replug, lose_the_signal, stall])
def test_it_moves_again_only_after_the_person_has_relaxed(event):
    event(bench := Bench().drive())
    start = bench.now
    bench.run(3)
    assert bench.words(start) == {"stop"} and bench.since(start)[-1].reason == "uncertain"
    assert bench.said[-1].command.command == "left", "stdout and the practice course need no neutral"
    assert bench.run(1.5, "stop").run(1, "left").word == "left"


def test_a_short_interruption_needs_no_neutral():
    bench = Bench().drive()
    assert bench.run(0.75, sending=lambda time: False).run(0.25).word == "left"


def words_after(steps):
    """Each step is a count of hops, the decoder's word and its probabilities."""
    gate, words = HardwareGate(), []
    gate.arm()
    for count, word, shares in steps:
        for _ in range(count):
            time = len(words) * HOP
            decision = Decision(0, time, word, 0.5, "uncertain" if word == "stop" else "decoded", shares)
            words.append(gate.admit(Command.of(decision, 0, time), decision, time, 1).command)
    return words[-1]


REST, LEFT = {"left": 0.2, "stop": 0.8}, {"left": 0.8, "stop": 0.2}


@pytest.mark.parametrize(
    ("before", "word"),
    [
        ([(9, "stop", REST)], "left"),
        ([(7, "stop", REST)], "stop"),
        ([(80, "stop", LEFT)], "stop"),
        ([(6, "stop", REST), (1, "stop", LEFT), (6, "stop", REST)], "stop"),
        ([(80, "stop", None)], "stop"),
    ],
)
def test_neutral_is_half_a_second_in_which_the_probabilities_favour_stop(before, word):
    assert words_after([*before, (1, "left", LEFT)]) == word


@pytest.mark.parametrize(("hops", "word"), [(31, "stop"), (33, "left")])
def test_without_a_stop_class_it_is_two_seconds_under_the_threshold(hops, word):
    shares = {"left": 0.6, "right": 0.4}
    assert words_after([(hops, "stop", shares), (1, "left", shares)]) == word
