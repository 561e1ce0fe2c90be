"""Finding a person's best switch, and the pace that suits it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rtbci.control.scanning import Scanning
from rtbci.decoding.decoder import switch_contrast
from rtbci.decoding.model import Model
from rtbci.signals.commands import STOP
from rtbci.signals.stream import Array
from rtbci.training.calibrating import Scored
from rtbci.training.goal import Goal
from rtbci.training.rehearsal import scores_by_trial

_STEP = 0.25
_SETTLED = 2.5
"""Seconds after a cue from which the score is that of the trial's own class."""
_DOUBT = 4.0
"""Standard errors that are taken off a switch's strength, so that few trials seldom win by luck."""
_STRENGTHS = (0.5, 3.0)
"""The weakest and the strongest switch, in spreads of rest, between which the settings are interpolated."""
_REFERENCES = (0.43, 0.68)
_NEEDED = (3.3, 2.1)
_LEAVES = (0.2, 0.55)
_USUAL_LAG = 1.25
"""Seconds after a cue at which most people's score has risen half way."""
_LONGEST_LAG = 3.0
_DELAY_SHARE = 0.7
_TO_ANSWER = 1.0
"""Seconds for which an offer outlasts the person's lag."""
_SHORTEST_DWELL = 2.0
_WARY = 1.5
"""Until today's rest is known, it is taken to spread this much more than the calibration's."""
_NEEDED_PER_FOLD = 0.39
"""The share by which more evidence is needed to make false commands e times rarer."""
_BUDGETS = (0.05, 6.0)

Logits = dict[str, list[Array]]
"""Of one recording: for each class and trial, steps from the cue × classes."""


class _Switch(NamedTuple):
    level: float
    spread: float
    """These two are of its raw score at rest."""
    strength: float
    """How far imagery lies from rest, in spreads."""
    error: float


def tune_scan(model: Model, held_out: Sequence[Scored], goal: Goal) -> Model:
    """The model with the switch that stands out most from rest, set as serves others of its strength.

    A few minutes of rest are too few to find a threshold in, but enough for a level and a spread.
    """
    logits = [_logits(scored, model) for scored in held_out]
    tasks = [name for name in model.classes if name != STOP]
    switches = [switch for size in range(len(tasks), 0, -1) for switch in combinations(tasks, size)]
    measured = {switch: _measure(logits, switch, model.classes) for switch in switches}
    switch = max(switches, key=lambda one: measured[one].strength - _DOUBT * measured[one].error)
    level, spread, strength, _ = measured[switch]

    def suiting(values: tuple[float, float]) -> float:
        return float(np.interp(strength, _STRENGTHS, values))

    needed = suiting(_NEEDED) * (1 - _NEEDED_PER_FOLD * math.log(np.clip(goal.false_per_minute, *_BUDGETS)))
    # The weaker the switch, the less its own lag can be told from noise.
    trust = max(0.0, strength) ** 2 / (1 + strength**2)
    lag = trust * _lag(logits, switch, model.classes) + (1 - trust) * _USUAL_LAG
    delay, dwell = _DELAY_SHARE * lag, max(_SHORTEST_DWELL, lag + _TO_ANSWER)
    reference, leave = suiting(_REFERENCES), suiting(_LEAVES)
    scanning = Scanning(switch, level, _WARY * spread, reference, needed, leave, delay, dwell)
    note = (
        f"The switch lies {strength:.1f} standard deviations from rest. An offer stands for {dwell:.1f} s, "
        "and for longer while the evidence speaks for it."
    )
    return replace(model, scanning=scanning, notes=(*model.notes, note))


def _logits(scored: Scored, model: Model) -> Logits:
    """Trials with bad signal in them are left out."""
    return {
        name: [
            model.calibration.weights @ np.array([score.log_probabilities for score in scores])
            for scores in own
            if all(score.log_probabilities is not None for score in scores)
        ]
        for name, own in scores_by_trial([scored], _STEP).items()
    }


def _settled(scores: Array) -> Array:
    return scores[min(round(_SETTLED / _STEP), len(scores) - 2) :]


def _measure(logits: list[Logits], switch: Sequence[str], classes: Sequence[str]) -> _Switch:
    """Each recording is compared with its own rest, as the scanner follows the level of the day."""
    contrast = switch_contrast(switch, classes)
    rests = [
        np.concatenate([[], *(_settled(trial @ contrast) for trial in run.get(STOP, []))]) for run in logits
    ]
    known = [rest for rest in rests if len(rest)]
    if not known:
        return _Switch(0.0, 1.0, 0.0, 1.0)
    level = float(np.concatenate(known).mean())
    spread = float(np.concatenate([rest - rest.mean() for rest in known]).std()) or 1.0
    rises = [
        _settled(trial @ contrast).mean() - (rest.mean() if len(rest) else level)
        for run, rest in zip(logits, rests, strict=True)
        for name in switch
        for trial in run.get(name, [])
    ]
    return _Switch(level, spread, float(np.mean(rises or [0])) / spread, max(1, len(rises)) ** -0.5)


def _lag(logits: list[Logits], switch: Sequence[str], classes: Sequence[str]) -> float:
    """The mean time that the switch's score takes to rise after a cue, the decoder's window included."""
    contrast, steps = switch_contrast(switch, classes), np.arange(round(_LONGEST_LAG / _STEP))
    courses = [trial @ contrast for run in logits for name in switch for trial in run.get(name, [])]
    rise = sum(_settled(course).mean() - course[0] for course in courses)
    if rise <= 0:
        return _USUAL_LAG
    risen = np.sum([course.take(steps, mode="clip") - course[0] for course in courses], axis=0) / rise
    return float((1 - risen.clip(0, 1)).sum() - 0.5) * _STEP
