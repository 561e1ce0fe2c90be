"""Choosing the operating point: the most hits within a budget of false commands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
from scipy.special import expit, logit

from rtbci.control.evidence import OperatingPoint
from rtbci.decoding.decoder import Decider
from rtbci.decoding.model import Model
from rtbci.signals.commands import COMMANDS, STOP, Decision
from rtbci.training.calibrating import Scored
from rtbci.training.figures import HALT, Outcomes, Track, make_track, outcomes
from rtbci.training.goal import Goal

_SMOOTHING = 0.35
_RIVALRY = 0.03
_THRESHOLDS = (1.0, *expit(np.geomspace(6, 0.25, 60)).tolist())
"""From one that nothing passes, down to a little more likely than not."""
_STEADY = 4
"""A threshold meets the budget only if this many above it do too; else it may just have been lucky."""
_WORTH = 0.12
"""So small a share of hits could come by itself. None of the budget is spent on it."""
_HYSTERESIS = 0.6
"""From entering to leaving, in standard deviations of the evidence's logit."""
_PATIENCE = 0.4
"""Seconds of delay worth paying for a higher threshold."""
_WRONG_COSTS = 2.0
"""In hits. Without trials of rest no budget applies, and this alone keeps the threshold up."""


@dataclass(frozen=True)
class Choice:
    point: OperatingPoint
    done: Outcomes
    """On the very decisions that it was chosen from, and so on the bright side."""


def starting_point(classes: Sequence[str]) -> OperatingPoint:
    """How evidence is accumulated. Its thresholds are yet to be chosen."""
    return OperatingPoint(_SMOOTHING, rivalry=_RIVALRY if STOP in classes else 1.0)


def replay(scored: Scored, model: Model) -> list[Decision]:
    """The decisions that `model` makes of stored scores."""
    decider = Decider(model, scored.recording.sfreq)
    decisions: list[Decision] = []
    for stretch in scored.stretches:
        decider.empty_window()
        decisions += map(decider.decide, stretch)
    return decisions


def tune_direct(model: Model, held_out: Sequence[Scored], goal: Goal) -> Model:
    """The model with the operating point that these held-out scores call for."""
    if model.recipe.evidence:
        return model
    point = choose_point(held_out, model, goal.false_per_minute).point
    note = f"A movement starts at an evidence of {point.enter:.3f} and ends below {point.leave:.3f}."
    if STOP not in model.classes:
        note += " There are no stop trials, so the budget of false commands could not be applied."
    return replace(model, operating_point=point, notes=(*model.notes, note))


def choose_point(held_out: Sequence[Scored], model: Model, false_per_minute: float) -> Choice:
    """Try every threshold. False commands do not only fall as it rises: a late command spills into rest."""
    runs = [_Run(scored, model) for scored in held_out]
    levels = np.concatenate([run.top[run.top > 0] for run in runs])
    gap = _HYSTERESIS * float(logit(levels.clip(1e-4, 1 - 1e-4)).std()) if len(levels) else 0.0
    choices: list[Choice] = []
    steady = _STEADY
    for enter in _THRESHOLDS:
        leave = min(enter, max(0.5, float(expit(logit(enter) - gap))))
        point = replace(model.operating_point, enter=enter, leave=leave)
        done = outcomes([run.track_at(point) for run in runs])
        steady = steady + 1 if done.false_commands <= false_per_minute * done.rest_minutes else 0
        if steady > _STEADY:
            choices.append(Choice(point, done))
    return _best(choices)


def _best(choices: list[Choice]) -> Choice:
    """Among choices in order of falling threshold, of which the first lets nothing pass."""
    merits = [c.done.hits - (0 if c.done.rest_minutes else _WRONG_COSTS) * c.done.wrong for c in choices]
    if max(merits) <= _WORTH * len(choices[0].done.cued):
        quiet = [*takewhile(lambda choice: not (choice.done.false_commands or choice.done.wrong), choices)]
        return quiet[max(0, len(quiet) - 1 - _STEADY)]
    best = [choice for choice, merit in zip(choices, merits, strict=True) if merit == max(merits)]
    # Among equals, the hardest to fool that is not much slower than the quickest.
    delays = [float(np.median(choice.done.delays or [0])) for choice in best]
    return next(
        choice for choice, delay in zip(best, delays, strict=True) if delay <= min(delays) + _PATIENCE
    )


class _Run:
    """The evidence over one recording, which no threshold changes."""

    def __init__(self, scored: Scored, model: Model) -> None:
        decisions = replay(scored, model)
        self._track = make_track(scored.recording, decisions, model.classes)
        self._levels = [decision.evidence or {} for decision in decisions]
        self.top = np.array(
            [max((v for k, v in own.items() if k != STOP), default=0) for own in self._levels]
        )

    def track_at(self, point: OperatingPoint) -> Track:
        commands = np.full(len(self.top), HALT)
        command, before = STOP, -1
        for index in np.flatnonzero(self.top >= point.leave).tolist():
            command = point.next_command(command if index == before + 1 else STOP, self._levels[index])
            commands[index], before = COMMANDS.index(command), index
        return replace(self._track, commands=commands)
