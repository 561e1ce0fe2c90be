"""The command test on stored scores, at a hundredth of its cost, so that training can afford it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from rtbci.decoding.decoder import Decider
from rtbci.decoding.model import Model
from rtbci.decoding.scorer import Score
from rtbci.driving.command_test import Tally, give_orders, share_orders
from rtbci.recordings.recorded_person import SHORTEST_TRIAL, UNDER_WAY
from rtbci.recordings.trials import trials
from rtbci.signals.commands import STOP, Decision
from rtbci.signals.stream import Array
from rtbci.training.calibrating import Scored

_ROUND, _MOST_ROUNDS = 30, 3
"""Orders."""
_HOPELESS = 0.6
_STRIDE = 4
"""Hops taken as one."""
_LAG = 0.35
"""The time constant with which a score forgets, as a share of its window."""


def rehearse(folds: Sequence[Sequence[Scored]], models: Sequence[Model]) -> Tally:
    """The command test, over folds that each have a model of their own. It ends once its result is plain."""
    step = _STRIDE * models[0].hop_seconds
    playable = [scores_by_trial(fold, step) for fold in folds]
    tally, seeds = Tally(), count()
    for _ in range(_MOST_ROUNDS):
        for own, model, orders in zip(playable, models, share_orders(models, playable, _ROUND), strict=True):
            seed = next(seeds)
            tally += give_orders(_Rehearsal(own, model, seed), orders, model.switch, seed)
        if not (test := tally.figures()) or test["right"] < _HOPELESS:
            break
        if test["right"] == 1 and not tally.false_commands:
            break
    return tally


class _Rehearsal:
    """A recorded person made of the scores of held-out trials.

    A trial's first scores remember what came before it in the recording. That memory, which fades as the
    members' windows move on, is exchanged for the memory of what was played before.
    """

    def __init__(self, trials: dict[str, list[list[Score]]], model: Model, seed: int) -> None:
        self.hop_seconds = _STRIDE * model.hop_seconds
        self._decider = Decider(model, model.sfreq, self.hop_seconds)
        self._trials = trials
        self._random = np.random.default_rng(seed)
        lags = _LAG * model.hop_seconds * np.array([[member.placed.warm_hops] for member in model.members])
        self._fading = np.exp(-self.hop_seconds / lags)
        self._imagery: Sequence[str] = (STOP,)
        self._ahead: list[Score] = []
        self._latest: Array | None = None
        self._memory: Array | float = 0.0

    def play(self, imagery: Sequence[str], hops: int) -> list[Decision]:
        imagery = tuple(name for name in imagery if name in self._trials) or (STOP,)
        if imagery != self._imagery:
            self._imagery = imagery
            self._draw(0.0)
        return [self._decider.decide(self._next()) for _ in range(hops)]

    def _next(self) -> Score:
        if not self._ahead:
            self._draw(UNDER_WAY)
        score = self._ahead.pop()
        self._memory = self._memory * self._fading
        if score.log_probabilities is None:
            return score
        self._latest = score.log_probabilities + self._memory
        return score._replace(log_probabilities=self._latest)

    def _draw(self, seconds: float) -> None:
        pool = [trial for name in self._imagery for trial in self._trials[name]]
        before, *scores = pool[self._random.integers(len(pool))][round(seconds / self.hop_seconds) :]
        known = self._latest is not None and before.log_probabilities is not None
        self._memory = self._latest - before.log_probabilities if known else 0.0  # type: ignore[operator]
        self._ahead = scores[::-1]


def scores_by_trial(held_out: Sequence[Scored], step: float) -> dict[str, list[list[Score]]]:
    """For each class and trial, the scores from its cue to its end, `step` seconds apart.

    Those that begin while the decoder warms up are left out, as a person in the loop has no such start.
    """
    found = defaultdict(list)
    for scored in held_out:
        scores = [score for stretch in scored.stretches for score in stretch]
        times = np.array([score.sample for score in scores]) / scored.recording.sfreq
        for trial in trials(scored.recording):
            places = times.searchsorted(trial.onset + np.arange(0, trial.duration + step / 2, step))
            own = [scores[place] for place in places if place < len(scores)]
            warm = all(score.problem or score.log_probabilities is not None for score in own)
            if len(own) * step >= SHORTEST_TRIAL and (warm or any(score.problem for score in own)):
                found[trial.label].append(own)
    return dict(found)
