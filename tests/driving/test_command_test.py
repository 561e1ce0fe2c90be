"""The test itself, on decoders whose behaviour is written out."""

from types import SimpleNamespace

import pytest

from rtbci.driving.command_test import Tally, give_orders, share_orders
from rtbci.signals.commands import MOVEMENTS, Decision

ORDERS = list(MOVEMENTS) * 4


class Scripted:
    """`answer` gives the command from the imagery, the seconds that it has lasted, and the imagery before."""

    hop_seconds = 0.25

    def __init__(self, answer, offer=lambda time: None):
        self.answer, self.offer, self.log = answer, offer, []
        self.imagery, self.before, self.since = "stop", "stop", 0

    def play(self, imagery, hops):
        if imagery[0] != self.imagery:
            self.before, self.imagery, self.since = self.imagery, imagery[0], len(self.log)
        decisions = []
        for _ in range(hops):
            self.log.append(self.imagery)
            command = self.answer(self.imagery, (len(self.log) - self.since) / 4, self.before)
            decisions.append(Decision(0, 0, command, 1, "decoded", offer=self.offer(len(self.log) / 4)))
        return decisions


def measure(answer):
    return give_orders(Scripted(answer), ORDERS, (), 0).figures()


def lagging(start, stop):
    return lambda now, lasted, before: now if lasted >= (stop if now == "stop" else start) else before


def test_a_decoder_that_only_lags_is_in_control():
    test = measure(lagging(3, 1))
    assert [test[key] for key in ("right", "wrong", "false_per_minute", "time", "stop")] == [1, 0, 0, 3, 1]
    assert test["in_control"] and test["held"] == 1


def test_an_order_is_ten_to_fourteen_seconds_of_rest_and_is_held_for_two():
    loop = Scripted(lagging(3, 1))
    give_orders(loop, ORDERS, (), 0)
    assert 10 <= loop.log.count("stop") / 4 / len(ORDERS) <= 14
    assert loop.log.count("left") / 4 == 4 * (3 + 2)


@pytest.mark.parametrize(
    ("answer", "key", "value"),
    [
        (lagging(3, 2.25), "stop", 2.25),
        (lambda now, lasted, before: now if lasted > 30 else "stop", "right", 0),
        (lambda now, lasted, before: "left" if now == "forward" else now, "wrong", 1 / 3),
        (
            lambda now, lasted, before: "left" if (now, lasted) == ("stop", 5) else now,
            "false_per_minute",
            5.2,
        ),
        (lambda now, lasted, before: "left", "right", 0),
    ],
    ids=["slow to stop", "too late", "wrong", "false", "stuck"],
)
def test_each_failing_alone_loses_control(answer, key, value):
    test = measure(answer)
    assert test[key] == pytest.approx(value, rel=0.1)
    assert not test["in_control"]


def test_under_scan_the_person_imagines_the_switch_only_while_the_wanted_movement_is_on_offer():
    loop = Scripted(lambda *_: "stop", offer=lambda time: MOVEMENTS[int(time / 5) % 3])
    give_orders(loop, ["right"], ("forward",), 0)
    offers = {loop.offer(hop / 4) for hop, imagery in enumerate(loop.log) if imagery == "forward"}
    assert (offers, loop.log.count("forward") / 4) == ({"right"}, 10)


def test_orders_take_the_models_own_movements_or_else_all_three():
    def ordered(classes, switch=(), playable=None):
        model = SimpleNamespace(classes=classes, switch=switch)
        return share_orders([model], [playable or classes], 6)[0]

    assert ordered(("left", "right", "stop")) == ["left", "right"] * 3
    assert ordered(("right", "stop")) == ordered(("left", "right", "stop"), ("left",)) == list(MOVEMENTS) * 2
    assert ordered(("left", "right")) == ordered(("left", "right", "stop"), playable=["stop"]) == []
    assert Tally().figures() is None


def test_movements_are_ordered_equally_often_when_runs_hold_different_ones():
    model = SimpleNamespace(classes=(*MOVEMENTS, "stop"), switch=())
    hands, feet = ("left", "right", "stop"), ("forward", "stop")
    shared = share_orders([model] * 3, [hands, hands, feet], 6)
    assert shared == [["left", "right"], ["left", "right"], ["forward", "forward"]]
