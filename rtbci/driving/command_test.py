"""The command test: a person is given orders, and tries until the decoder answers."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from statistics import median
from typing import Any, Protocol

import numpy as np

from rtbci.decoding.model import Model
from rtbci.signals.commands import MOVEMENTS, STOP, Decision

LEAST_RIGHT = 0.8
MOST_WRONG = 0.1
MOST_FALSE_PER_MINUTE = 1.0
LONGEST_STOP = 2.0
ESTIMATE = (
    "The command test is an estimate. A recorded person does not learn or tire, draws on few trials and saw "
    "a cue on a screen, and their rest is the pauses between trials."
)

REST = (10.0, 14.0)
_PATIENCE = 30.0
_HOLD = 2.0
REACTION = 0.5
"""Seconds after a cue or order before which nobody can have reacted."""


class ClosedLoop(Protocol):
    """A person joined to a decoder."""

    hop_seconds: float

    def play(self, imagery: Sequence[str], hops: int) -> list[Decision]:
        """A decision for each hop, while the person imagines any of these classes."""


@dataclass
class Tally:
    """What came of some orders."""

    wanted: list[str] = field(default_factory=list)
    given: list[str | None] = field(default_factory=list)
    """For each order, its first new movement."""
    times: list[float] = field(default_factory=list)
    stops: list[float] = field(default_factory=list)
    held: list[float] = field(default_factory=list)
    """For each right movement, the share of the next two seconds for which it lasted."""
    false_commands: int = 0
    rest_seconds: float = 0.0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(**{name: value + vars(other)[name] for name, value in vars(self).items()})

    def figures(self) -> dict[str, Any] | None:
        """Ready for JSON; None if there was no order."""
        if not self.wanted:
            return None
        right = len(self.times) / len(self.wanted)
        wrong = (len(self.given) - self.given.count(None) - len(self.times)) / len(self.wanted)
        rate = 60 * self.false_commands / self.rest_seconds
        stop = median(self.stops) if self.stops else None
        met = Counter(want for want, got in zip(self.wanted, self.given, strict=True) if want == got)
        return {
            "right": right,
            "wrong": wrong,
            "false_per_minute": rate,
            "time": median(self.times) if self.times else None,
            "stop": stop,
            "in_control": right >= LEAST_RIGHT
            and wrong <= MOST_WRONG
            and rate <= MOST_FALSE_PER_MINUTE
            and (stop or 0) <= LONGEST_STOP,
            "held": float(np.mean(self.held)) if self.held else None,
            "orders": len(self.wanted),
            "right_by_movement": {name: met[name] / count for name, count in Counter(self.wanted).items()},
        }


def imagery_for(wanted: str, offer: str | None, switch: Sequence[str]) -> Sequence[str]:
    """What a person imagines to get a command. With a switch, they wait until it is on offer."""
    if not switch:
        return (wanted,)
    return switch if offer == wanted else (STOP,)


def share_orders(models: Sequence[Model], playable: Sequence[Collection[str]], count: int) -> list[list[str]]:
    """About `count` orders over several folds, each with its model and the classes of its held-out trials.

    Every movement is ordered equally often, in the folds that hold what the person needs for it.
    """
    able = [_testable(model, classes) for model, classes in zip(models, playable, strict=True)]
    folds = Counter(chain(*able))
    turns = [[[name] * -(-count // (len(folds) * folds[name])) for name in own] for own in able]
    return [list(filter(None, chain(*zip_longest(*own)))) for own in turns]


def _testable(model: Model, classes: Collection[str]) -> list[str]:
    own = [name for name in MOVEMENTS if name in model.classes]
    if STOP not in classes or not any(name in classes for name in model.switch or own):
        return []
    return list(MOVEMENTS) if model.switch or len(own) < 2 else [name for name in own if name in classes]


def give_orders(
    loop: ClosedLoop,
    orders: Sequence[str],
    switch: Sequence[str],
    seed: int,
    tell: Callable[[float], None] = lambda share: None,
) -> Tally:
    """Each order is a rest, and then one movement to be given in time and held."""
    sitting = Examiner(loop, switch)
    rests = np.random.default_rng([seed, 1]).uniform(*REST, len(orders))
    for done, (wanted, seconds) in enumerate(zip(orders, rests.tolist(), strict=True)):
        tell(done / len(orders))
        sitting.rest(seconds)
        sitting.order(wanted)
    return sitting.tally


class Examiner:
    """Gives rests and orders one at a time, and keeps the tally."""

    def __init__(self, loop: ClosedLoop, switch: Sequence[str]) -> None:
        self._loop, self._switch, self._hop = loop, switch, loop.hop_seconds
        self._command = STOP
        self._offer: str | None = None
        self.tally = Tally()

    def rest(self, seconds: float) -> None:
        stopping = self._command != STOP
        decisions = self._loop.play((STOP,), round(seconds / self._hop))
        for hops, decision in enumerate(decisions, 1):
            if self._starts(decision) and hops * self._hop >= REACTION:
                self.tally.false_commands += 1
            # One that never stops has taken at least the whole rest.
            if stopping and (decision.command == STOP or hops == len(decisions)):
                self.tally.stops.append(hops * self._hop)
                stopping = False
        self.tally.rest_seconds += len(decisions) * self._hop - REACTION

    def order(self, wanted: str) -> None:
        self.tally.wanted.append(wanted)
        waits = range(1, int(_PATIENCE / self._hop) + 1)
        hops = next((hops for hops in waits if self._try(wanted)), 0)
        self.tally.given.append(self._command if hops else None)
        if hops and self._command == wanted:
            self.tally.times.append(hops * self._hop)
            lasted = []
            for _ in range(round(_HOLD / self._hop)):
                self._try(wanted)
                lasted.append(self._command == wanted)
            self.tally.held.append(sum(lasted) / len(lasted))

    def _try(self, wanted: str) -> bool:
        (decision,) = self._loop.play(imagery_for(wanted, self._offer, self._switch), 1)
        return self._starts(decision)

    def _starts(self, decision: Decision) -> bool:
        """Take a decision in, and say whether it is a new movement."""
        before, self._command, self._offer = self._command, decision.command, decision.offer
        return self._command not in (STOP, before)
