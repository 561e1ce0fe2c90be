"""Finding a person's best switch, and the pace that suits it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from rtbci.control.scanning import Scanning
from rtbci.decoding.decoder import switch_contrast
from rtbci.decoding.model import Model
from rtbci.signals.commands import STOP
from rtbci.signals.stream import Array
from rtbci.training.calibrating import Scored
from rtbci.training.goal import Goal
from rtbci.training.rehearsal import trial_scores

_STEP = 0.25
_SETTLED = 2.5
"""Seconds after a cue from which the score is that of the trial's own class."""
_DOUBT = 2.0
"""Standard errors that are taken off a switch's strength, so that few trials seldom win by luck."""
_STRENGTHS = (0.5, 3.0)
"""The weakest and the strongest switch, in spreads of rest, between which the settings are interpolated."""
_REFERENCES = (0.43, 0.73)
_NEEDED = (3.25, 1.6)
_LEAVES = (0.4, 0.7)
_DWELLS = (3.0, 2.0)
_DELAY = 1.15
_WARY = 1.7
"""Until today's rest is known, it is taken to spread this much more than the calibration's."""
_NEEDED_PER_FOLD = 0.3
"""The share by which more evidence is needed to make false commands e times rarer."""
_BUDGETS = (0.02, 10.0)


def tune_scan(model: Model, held_out: Sequence[Scored], goal: Goal) -> Model:
    """The model with the switch that stands out most from rest, set as serves others of its strength.

    A few minutes of rest are too few to find a threshold in, but enough for a level and a spread.
    """
    logits = [_settled_logits(scored, model) for scored in held_out]
    tasks = [name for name in model.classes if name != STOP]
    switches = [switch for size in range(len(tasks), 0, -1) for switch in combinations(tasks, size)]
    measured = {switch: _measure(logits, switch, model.classes) for switch in switches}
    switch = max(switches, key=lambda one: measured[one][2] - _DOUBT * measured[one][3])
    level, spread, strength, _ = measured[switch]

    def suiting(values: tuple[float, float]) -> float:
        return float(np.interp(strength, _STRENGTHS, values))

    needed = suiting(_NEEDED) * (1 - _NEEDED_PER_FOLD * math.log(np.clip(goal.false_per_minute, *_BUDGETS)))
    reference, leave, dwell = map(suiting, (_REFERENCES, _LEAVES, _DWELLS))
    scanning = Scanning(switch, level, _WARY * spread, reference, needed, leave, _DELAY, dwell)
    note = (
        f"The switch lies {strength:.1f} standard deviations from rest. An offer stands for {dwell:.1f} s, "
        "and for longer while the evidence speaks for it."
    )
    return replace(model, scanning=scanning, notes=(*model.notes, note))


def _settled_logits(scored: Scored, model: Model) -> dict[str, list[Array]]:
    """For each class and trial, hops × classes."""
    weights = model.calibration.weights
    return {
        name: [
            weights @ np.array(known)
            for scores in own
            if (
                known := [
                    score.log_probabilities
                    for score in scores[min(round(_SETTLED / _STEP), len(scores) - 2) :]
                    if score.log_probabilities is not None
                ]
            )
        ]
        for name, own in trial_scores([scored], _STEP).items()
    }


def _measure(
    logits: list[dict[str, list[Array]]], switch: tuple[str, ...], classes: Sequence[str]
) -> tuple[float, float, float, float]:
    """The level and spread of rest, and the switch's strength with its standard error.

    Each recording is compared with its own rest, as the scanner follows the level of the day.
    """
    contrast = switch_contrast(switch, classes)
    rests = [np.concatenate(run[STOP]) @ contrast if run.get(STOP) else np.empty(0) for run in logits]
    known = [rest for rest in rests if len(rest)]
    if not known:
        return 0.0, 1.0, 0.0, 1.0
    level = float(np.concatenate(known).mean())
    spread = float(np.concatenate([rest - rest.mean() for rest in known]).std()) or 1.0
    rises = [
        (trial @ contrast).mean() - (rest.mean() if len(rest) else level)
        for run, rest in zip(logits, rests, strict=True)
        for name in switch
        for trial in run.get(name, [])
    ]
    return level, spread, float(np.mean(rises or [0])) / spread, max(1, len(rises)) ** -0.5
