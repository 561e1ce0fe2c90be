"""Stop is the default. Movement needs arming, a clean signal and fresh evidence, all three."""

import math

import pytest

from rtbci.control.guard import Guard
from rtbci.signals.commands import Decision
from tests.safety.bench import START, Bench


def test_nothing_moves_until_armed_though_the_probabilities_are_passed_on():
    bench = Bench().run(2, "stop").run(2, "left")
    last = bench.since(START)[-1]
    assert bench.words(START) == {"stop"} == {event.command.command for event in bench.said}
    assert last.reason == "disarmed" and last.probabilities["left"] > 0.9


def test_each_of_the_three_is_needed():
    for take_away in (
        lambda bench: (bench.loop.disarm(), bench.run(1)),
        lambda bench: (setattr(bench, "spoil", lambda data: data * 0), bench.run(1)),
        lambda bench: bench.wait(1),
    ):
        take_away(bench := Bench().drive())
        assert bench.last_movement() <= bench.now - 0.7


def test_messages_are_numbered_alike_for_every_output():
    bench = Bench().drive()
    bench.wait(1)
    numbers = [message.seq for message in bench.since(0)]
    assert numbers == list(range(len(numbers))) == [event.command.seq for event in bench.said]


@pytest.mark.parametrize(
    ("reason", "confidence", "share"),
    [("uncertain", 0.9, 0.9), ("bad_signal", 0.9, 0.9), ("decoded", math.nan, 0.9), ("decoded", 1, math.nan)],
)
def test_only_a_finite_decoded_movement_passes_the_guard(reason, confidence, share):
    command = Guard(0.0).decide(Decision(0, 0.0, "left", confidence, reason, {"left": share}), 0.0, 0.0)
    assert command.command == "stop" and "NaN" not in command.to_json()
