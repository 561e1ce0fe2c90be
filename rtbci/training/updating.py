"""Refitting a model to one new run in seconds: its features are worked out once, and no old run is read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rtbci.classifiers.discriminant import Discriminant
from rtbci.decoding.decoder import switch_contrast
from rtbci.decoding.member import FittedMember, known_to
from rtbci.decoding.model import Model
from rtbci.decoding.scorer import Scorer, Seen
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError
from rtbci.signals.learning import RECORDINGS_APART
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array
from rtbci.training.calibrating import USUAL, Scored, calibrate, trial_scores
from rtbci.training.examples import as_stored, make_targets, trial_hops
from rtbci.training.folds import all_but, split
from rtbci.training.goal import Progress
from rtbci.training.hops import checked_hops
from rtbci.training.plan import Plan, plan_of

_TODAY = 2.0
"""A minute of today counts as this many of before."""
_SHARES = (0.25, 0.5)
"""The least and the most that today's run has of the new classifier."""


class _Part(NamedTuple):
    recording: Recording
    stretches: list[list[Seen]]
    examples: list[tuple[Seen, int, int]]
    """Each with its class and trial."""


def refit(model: Model, run: Recording, report: Progress) -> tuple[Model, list[list[Scored]], list[Model]]:
    """The updated model; and for each fold of the run, its scores and model from an update without it."""
    plan, folds, seen = plan_of(model), split([run], together=False), []
    for index, fold in enumerate(folds):
        report(0.6 * index / len(folds), "reading")
        seen.append([_see(part, model, plan) for part in fold])
    before = sum(earlier.seconds for earlier in model.origin.runs if earlier.learnt) or 4 * run.duration
    share = float(np.clip(_TODAY * run.duration / (_TODAY * run.duration + before), *_SHARES))
    scored = []
    for index, parts in enumerate(seen):
        report(0.6 + 0.25 * index / len(folds), "cross-validating")
        members = _members(model, all_but(seen, index), share)
        scored.append([_score(part, members, plan) for part in parts])
    updated = replace(model, members=_members(model, all_but(seen, None), share))
    whole, *others = (_levelled(updated, all_but(scored, i), plan) for i in (None, *range(len(folds))))
    return whole, scored, others


def _see(recording: Recording, model: Model, plan: Plan) -> _Part:
    scorer, stretches = Scorer(model.members, plan.layout, recording.info), []
    for stretch in checked_hops(recording, plan.layout, known_to(model.members)):
        scorer.empty_window()
        stretches.append(list(map(_small, scorer.see_hops(stretch))))
    clean = [hop for hops in stretches for hop in hops if hop.spans and all(map(_finite, hop.spans))]
    wanted = trial_hops([hop.sample for hop in clean], recording, plan)
    return _Part(recording, stretches, [(clean[hop], label, trial) for hop, label, trial in wanted])


def _small(hop: Seen) -> Seen:
    return hop._replace(spans=[span.astype(np.float32) for span in hop.spans])


def _finite(span: Array) -> bool:
    return bool(np.isfinite(span.sum()))


def _members(model: Model, parts: Sequence[_Part], share: float) -> tuple[FittedMember, ...]:
    """Each at today's reference. A discriminant also learns today's patterns, if every class was cued."""
    examples = [example for part in parts for example in part.examples]
    if not examples:
        raise RtbciError("Too little of the check was clean to learn from. Refit the cap, and check again.")
    labels = np.array([label for _, label, _ in examples])
    apart = RECORDINGS_APART + max(trial for _, _, trial in examples)
    trials = np.array(
        [place * apart + trial for place, part in enumerate(parts) for *_, trial in part.examples]
    )
    members = []
    for index, member in enumerate(model.members):
        spans = np.array([hop.spans[index] for hop, _, _ in examples], dtype=float)
        shift, learnt = spans[:, -1].mean(axis=0) - member.centre, member.classifier
        classifier = member.placed.settings.classifier
        if isinstance(classifier, Discriminant) and len(set(labels)) == len(model.classes):
            today = classifier.fit(spans - shift, make_targets(member.placed, model.classes, labels, trials))
            learnt = as_stored(classifier.blend(learnt, today, share))
        members.append(replace(member, classifier=learnt, shift=shift))
    return tuple(members)


def _score(part: _Part, members: Sequence[FittedMember], plan: Plan) -> Scored:
    scorer = Scorer(members, plan.layout, part.recording.info)
    return Scored(part.recording, [list(map(scorer.score, hops)) for hops in part.stretches])


def _levelled(model: Model, held_out: Sequence[Scored], plan: Plan) -> Model:
    """The model with today's calibration. Its thresholds stay, as they were earned on more trials."""
    chosen, targets = trial_scores(held_out, plan)
    complete = len(set(targets.labels)) == len(model.classes)
    calibration = calibrate(held_out, plan) if complete and not model.scanning else model.calibration
    if chosen:
        usual = float(np.quantile([score.distance for score in chosen], USUAL))
        calibration = replace(calibration, usual_distance=usual)
    resting = [
        score.log_probabilities
        for score, label in zip(chosen, targets.labels, strict=True)
        if model.classes[label] == STOP
    ]
    scanning = model.scanning
    if scanning and resting:
        logits = calibration.weights @ np.array(resting).mean(axis=0)
        scanning = replace(scanning, level=float(logits @ switch_contrast(model.switch, model.classes)))
    return replace(model, calibration=calibration, scanning=scanning)
