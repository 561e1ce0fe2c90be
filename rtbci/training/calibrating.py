"""Turning the members' held-out scores into probabilities that mean what they say."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rtbci.classifiers.base import log_softmax
from rtbci.decoding.estimator import Calibration
from rtbci.decoding.frontend import Hop
from rtbci.decoding.member import FittedMember, known_to
from rtbci.decoding.scorer import Score, Scorer
from rtbci.signals.learning import RECORDINGS_APART, Targets
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array
from rtbci.training.examples import trial_hops
from rtbci.training.hops import checked_hops
from rtbci.training.plan import Plan

USUAL = 0.98
_OWN_WEIGHT_PENALTY = 0.1
"""Keeps the members' weights near the recipe's, unless this person's trials clearly say otherwise."""
_SPREADS = (0.1, 20.0)
"""Bounds on the spread of the logits. They are never negative, so no model is read upside down."""


@dataclass(frozen=True)
class Scored:
    """What members that never saw a recording made of it, one list for each continuous stretch."""

    recording: Recording
    stretches: list[list[Score]]

    @property
    def estimates(self) -> list[Score]:
        """The scores that have probabilities."""
        return [score for scores in self.stretches for score in scores if score.log_probabilities is not None]


def score_recording(
    recording: Recording,
    members: Sequence[FittedMember],
    plan: Plan,
    hops: Iterable[Iterable[Hop]] | None = None,
) -> Scored:
    """`hops` are those that training gathered, and spare a second pass through the front end."""
    scorer, stretches, known = Scorer(members, plan.layout, recording.info), [], known_to(members)
    # Which channels are quiet by nature is known only now, and the front end then judges them otherwise.
    for stretch in checked_hops(recording, plan.layout, known) if hops is None or known.quiet else hops:
        scorer.empty_window()
        stretches.append(list(map(scorer.score, scorer.see_hops(stretch))))
    return Scored(recording, stretches)


def calibrate(held_out: Sequence[Scored], plan: Plan) -> Calibration:
    """Weigh the members and the classes so that the held-out trials are most likely, each class alike."""
    from rtbci.dsp.drift import separate_drift

    shares = np.array([member.settings.weight for member in plan.members])
    n_classes = len(plan.classes)
    chosen, targets = trial_scores(held_out, plan)
    if len(set(targets.labels)) < n_classes:
        return Calibration(shares, np.zeros(n_classes), np.zeros((n_classes, n_classes)), np.inf)
    scores = np.array([score.log_probabilities for score in chosen])
    scores -= scores.mean(axis=2, keepdims=True)
    if plan.recipe.adaptation.seconds:
        scores -= separate_drift(scores.reshape(len(scores), -1), targets)[1].reshape(scores.shape)
    weights, bias = shares, np.zeros(n_classes)
    if plan.recipe.training.calibrate:
        weights, bias = _most_likely(scores, targets, shares / shares.sum())
    logits = weights @ scores + bias
    means = np.array([logits[targets.labels == label].mean(axis=0) for label in range(n_classes)])
    return Calibration(weights, bias, means, float(np.quantile([score.distance for score in chosen], USUAL)))


def trial_scores(held_out: Sequence[Scored], plan: Plan) -> tuple[list[Score], Targets]:
    chosen, labels, trial_ids = [], [], [0]
    for scored in held_out:
        scores = scored.estimates
        first_trial = trial_ids[-1] + RECORDINGS_APART
        for hop, label, number in trial_hops([score.sample for score in scores], scored.recording, plan):
            chosen.append(scores[hop])
            labels.append(label)
            trial_ids.append(first_trial + number)
    return chosen, Targets(np.array(labels), np.array(trial_ids[1:]), len(plan.classes))


def _most_likely(scores: Array, targets: Targets, shares: Array) -> tuple[Array, Array]:
    """`scores` is examples × members × classes. Unknown: a scale, each member's own, each class's bias."""
    from scipy import optimize

    n_members, truth = len(shares), np.eye(targets.n_classes)[targets.labels]
    start = shares / (scores.std(axis=0).mean(axis=1) + 1e-9)
    balance = (1 / np.bincount(targets.labels) / targets.n_classes)[targets.labels, np.newaxis]

    def unpack(unknowns: Array) -> tuple[Array, Array, Array]:
        own, bias = unknowns[1 : 1 + n_members], unknowns[1 + n_members :]
        return start * np.exp(unknowns[0] + own), own, bias - bias.mean()

    def loss(unknowns: Array) -> tuple[float, Array]:
        weights, own, bias = unpack(unknowns)
        estimates = log_softmax(weights @ scores + bias)
        slope = balance * (np.exp(estimates) - truth)
        by_member = weights * np.einsum("emc,ec->m", scores, slope)
        gradient = np.r_[by_member.sum(), by_member + 2 * _OWN_WEIGHT_PENALTY * own, slope.sum(axis=0)]
        return _OWN_WEIGHT_PENALTY * own @ own - (balance * truth * estimates).sum(), gradient

    bounds = [tuple(np.log(_SPREADS)), *[(None, None)] * (n_members + targets.n_classes)]
    weights, _, bias = unpack(optimize.minimize(loss, np.zeros(len(bounds)), jac=True, bounds=bounds).x)
    return weights, bias
