"""The operating point of direct control: the most hits within budgets of false and wrong commands."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rtbci.control.evidence import WIDEST_MARGIN, OperatingPoint, Race
from rtbci.decoding.decoder import Decider
from rtbci.decoding.model import Model
from rtbci.driving.command_test import REACTION
from rtbci.signals.commands import COMMANDS, STOP, Decision
from rtbci.signals.stream import Array
from rtbci.training.calibrating import Scored
from rtbci.training.figures import HALT, SETTLED, Outcomes, Track, make_track, outcomes
from rtbci.training.goal import Goal

STRIDE = 3
"""Hops taken as one in the search. Scores change slowly, as their windows overlap."""
_SMOOTHING = 0.35
_RIVALRY = 0.03
_THRESHOLDS = (1.0, *(1 / (1 + np.exp(-np.geomspace(6, 0.25, 36)))).tolist())
"""From one that nothing passes, down to a little more likely than not."""
_MARGINS = (1.0, 1.5, 2.2, WIDEST_MARGIN)
_HYSTERESIS = 0.6
"""From entering to leaving, in standard deviations of the evidence's logit."""
_PATIENCE = 0.4
"""Seconds of delay worth paying for a higher threshold."""
_USUAL_CROSSINGS = 12.0
"""Times a minute that evidence at rest rises through its median, across people."""
_USUAL_MINUTES = 2.0
"""What holds across people counts as this much of the person's own rest."""
_NEXT_TO_NONE = 0.25
"""So many expected false commands meet even a budget of none."""
_LUCK = 0.5
"""Wrong commands by which the best of many points looks better than it is."""
_WORTH = 0.1
"""So small a share of hits over wrong commands could come by itself."""
_WORKS = 0.4
_FAILS = 0.2
"""Shares of hits. A movement is left out only if it fails where another works."""
_FEWEST_TO_FAIL = 10


@dataclass(frozen=True)
class _Choice:
    point: OperatingPoint
    done: Outcomes

    @property
    def merit(self) -> int:
        return self.done.hits - self.done.wrong


def starting_point(classes: Sequence[str]) -> OperatingPoint:
    """How evidence is accumulated. Its thresholds are yet to be chosen."""
    return OperatingPoint(_SMOOTHING, rivalry=_RIVALRY if STOP in classes else 1.0)


def replay(scored: Scored, model: Model, stride: int = 1) -> list[Decision]:
    """The decisions that `model` makes of stored scores, with `stride` hops taken as one."""
    decider = Decider(model, scored.recording.sfreq, stride * model.hop_seconds)
    decisions: list[Decision] = []
    for stretch in scored.stretches:
        decider.empty_window()
        decisions += map(decider.decide, stretch[::stride])
    return decisions


def tune_direct(model: Model, held_out: Sequence[Scored], goal: Goal) -> Model:
    """The model with the operating point that these held-out scores call for."""
    if model.recipe.evidence:
        return model
    runs = [RunEvidence(scored, model) for scored in held_out]
    choices = list(_within_false_budget(runs, model.operating_point, goal))
    if failing := _failing(max(choices, key=lambda choice: choice.done.hits).done):
        choices = list(_within_false_budget(runs, replace(model.operating_point, left_out=failing), goal))
    allowed = max(0.0, goal.wrong_share * len(choices[0].done.cued) - _LUCK)
    point = _best([choice for choice in choices if choice.done.wrong <= allowed])
    note = f"A movement starts at an evidence of {point.enter:.3f} and ends below {point.leave:.3f}."
    if STOP not in model.classes:
        note += " There are no stop trials, so the budget of false commands could not be applied."
    return replace(model, operating_point=point, notes=(*model.notes, note))


def _within_false_budget(runs: list["RunEvidence"], start: OperatingPoint, goal: Goal) -> Iterator[_Choice]:
    """Each threshold with each margin, from the highest threshold down.

    In a minute or two of rest, one odd trial would decide the threshold. So the false commands that were
    counted are joined by those to be expected of evidence that spreads as this person's does at rest.
    """
    from scipy.special import expit, logit, ndtr

    levels, resting = (
        logit(np.concatenate(parts).clip(1e-4, 1 - 1e-4))
        for parts in ([run.top[run.top > 0] for run in runs], [run.resting() for run in runs])
    )
    gap = _HYSTERESIS * float(levels.std()) if len(levels) else 0.0
    middle, upper = np.quantile(resting, [0.5, ndtr(1)]) if len(resting) else (-np.inf, 0.0)
    for enter in _THRESHOLDS:
        leave = min(enter, max(0.5, float(expit(logit(enter) - gap))))
        # Rice's formula for the crossings of a level by Gaussian noise.
        height = max(0.0, (logit(enter) - middle) / (upper - middle + 1e-9)) if len(resting) else np.inf
        expected = _USUAL_MINUTES * _USUAL_CROSSINGS * np.exp(-(height**2) / 2)
        for margin in _MARGINS if runs[0].has_rivals else _MARGINS[:1]:
            point = replace(start, enter=enter, leave=leave, margin=margin)
            done = outcomes([run.track_at(point) for run in runs])
            allowed = max(_NEXT_TO_NONE, goal.false_per_minute * (done.rest_minutes + _USUAL_MINUTES))
            if done.false_commands + expected > allowed:
                return
            yield _Choice(point, done)


def _failing(done: Outcomes) -> tuple[str, ...]:
    """The movements that seldom come when they are cued, and more often when another is."""
    pairs = list(zip(done.cued, done.given, strict=True))
    cued, hits = Counter(done.cued), Counter(cue for cue, given in pairs if cue == given)
    intruded = Counter(given for cue, given in pairs if cue != given)
    if all(hits[name] < _WORKS * count for name, count in cued.items()):
        return ()
    return tuple(
        name
        for name, count in sorted(cued.items())
        if count >= _FEWEST_TO_FAIL and hits[name] < min(_FAILS * count, intruded[name])
    )


def _best(choices: list[_Choice]) -> OperatingPoint:
    """Among choices in order of falling threshold, of which the first lets nothing pass."""
    merit = max(choice.merit for choice in choices)
    if merit <= _WORTH * len(choices[0].done.cued):
        # Nothing works yet. The lowest point that did no harm leaves something to practise with.
        return [c.point for c in choices if not (c.done.false_commands or c.done.wrong)][-1]
    best = [choice for choice in choices if choice.merit == merit]
    # Among equals, the hardest to fool that is not much slower than the quickest.
    delays = [float(np.median(choice.done.delays or [0])) for choice in best]
    return next(c.point for c, delay in zip(best, delays, strict=True) if delay <= min(delays) + _PATIENCE)


class RunEvidence:
    """The evidence over one recording, which no threshold changes."""

    def __init__(self, scored: Scored, model: Model) -> None:
        decisions, classes = replay(scored, model, STRIDE), model.classes
        self._track = make_track(scored.recording, decisions, classes)
        self._movements = [name for name in classes if name != STOP]
        self.has_rivals = len(self._movements) > 1
        race, levels, leads = Race(classes, STRIDE * model.hop_seconds), [], []
        for decision, estimate in zip(decisions, self._track.probabilities.tolist(), strict=True):
            if decision.evidence:
                race.update(estimate)
            else:
                race.reset()
            levels.append([decision.evidence[name] if decision.evidence else 0.0 for name in self._movements])
            leads.append([race.lead(name) for name in self._movements])
        self._levels, self._leads = (np.reshape(rows, (-1, len(self._movements))) for rows in (levels, leads))
        self.top = self._levels.max(axis=1)

    def resting(self) -> Array:
        """The highest evidence for any movement, at each hop of rest."""
        times, chosen = self._track.times, np.zeros(len(self.top), bool)
        for trial in self._track.trials:
            if trial.label == STOP:
                chosen[
                    slice(*times.searchsorted(trial.onset + np.r_[SETTLED, trial.duration + REACTION]))
                ] = True
        return np.asarray(self.top[chosen & (self.top > 0)])

    def track_at(self, point: OperatingPoint) -> Track:
        """What `Evidence` would command at `point`, worked out for all hops at once."""
        levels = self._levels * [name not in point.left_out for name in self._movements]
        hops, best = np.arange(len(levels)), levels.argmax(axis=1)
        starts = (levels[hops, best] > point.enter) & (self._leads[hops, best] >= point.margin)
        started = np.maximum.accumulate(np.where(starts, hops, -1))
        movement = best[started]
        ended = np.maximum.accumulate(np.where(point.leave > levels.T, hops, -1), axis=1)[movement, hops]
        codes = np.array([COMMANDS.index(name) for name in self._movements])
        return replace(self._track, commands=np.where(ended < started, codes[movement], HALT))
