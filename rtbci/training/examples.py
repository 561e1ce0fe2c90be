"""The frames that a member learns from, gathered by the same front end that decodes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from rtbci.decoding.frontend import Hop
from rtbci.decoding.member import FittedMember, PlacedMember
from rtbci.dsp.quality import Known
from rtbci.features.tangent import Tangent
from rtbci.recordings.trials import trials
from rtbci.signals.errors import RtbciError
from rtbci.signals.learning import RECORDINGS_APART, Parameters, Targets
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array
from rtbci.training.aligning import recency, sitting_shifts
from rtbci.training.hops import checked_hops
from rtbci.training.plan import Plan

_BATCH = 64


@dataclass
class Examples:
    """One member's examples from one recording."""

    sitting: int = 0
    """How many sittings are newer than its own."""
    frames: list[Array] = field(default_factory=list)
    spans: list[list[int]] = field(default_factory=list)
    """For each example, its frames from oldest to newest."""
    labels: list[int] = field(default_factory=list)
    trials: list[int] = field(default_factory=list)


class Gathered(NamedTuple):
    """What all folds need of one recording."""

    recording: Recording
    hops: list[list[Hop]]
    """Of each continuous stretch."""
    examples: list[Examples]
    """Each member's, from the clean windows that end inside a trial."""

    @property
    def spoilt(self) -> float:
        """The share of its hops that have a fault."""
        problems = [bool(hop.problem) for stretch in self.hops for hop in stretch]
        return sum(problems) / max(1, len(problems))


def gather(recording: Recording, plan: Plan) -> Gathered:
    known = Known(plan.members[0].bridged or ())
    hops = list(map(list, checked_hops(recording, plan.layout, known)))
    examples = [Examples(plan.age(recording)) for _ in plan.members]
    for stretch in hops:
        for spoilt, alike in groupby(stretch, lambda hop: bool(hop.problem or hop.settling)):
            if not spoilt:
                _add_stretch(examples, list(alike), recording, plan)
    return Gathered(recording, hops, examples)


def fit_member(member: PlacedMember, parts: Sequence[Examples], plan: Plan) -> dict[int, FittedMember]:
    """Fit the feature, and then the classifier, to the examples of several recordings.

    The result is the same member for each sitting among them, with that sitting's reference.
    """
    classes = plan.classes
    frames: list[Array] = []
    spans: list[list[int]] = []
    trial_ids: list[int] = []
    for part in parts:
        first_trial = max(trial_ids, default=0) + RECORDINGS_APART
        spans += [[len(frames) + index for index in span] for span in part.spans]
        trial_ids += [first_trial + trial for trial in part.trials]
        frames += part.frames
    labels = np.array([label for part in parts for label in part.labels])
    for index, name in enumerate(classes):
        if index not in labels:
            raise RtbciError(
                f"Too few clean windows of {name!r} to train on: its trials are on bad signal, or too short "
                "for the recipe's window. Look at the signal with 'rtbci info', or record longer trials."
            )
    features = member.settings.features
    ages = np.array([part.sitting for part in parts for _ in part.labels])
    targets = replace(make_targets(member, classes, labels, np.array(trial_ids)), weights=recency(ages))
    parameters = as_stored(features.fit(np.array([frames[s[-1]] for s in spans]), targets, member.layout))
    vectors = np.empty((len(frames), features.transform(parameters, np.array(frames[:1])).size))
    for at in range(0, len(frames), _BATCH):
        vectors[at : at + _BATCH] = features.transform(parameters, np.array(frames[at : at + _BATCH]))
    shifts = sitting_shifts(vectors, np.array(spans)[:, -1], labels, ages)
    first = 0
    for part in parts:
        if (shift := shifts.get(part.sitting)) is not None:
            vectors[first : first + len(part.frames)] -= shift
        first += len(part.frames)
    # Where each frame is one example, as is usual, a copy of them all can be spared.
    examples = vectors[:, np.newaxis] if spans == [[row] for row in range(len(vectors))] else vectors[spans]
    learnt = as_stored(member.settings.classifier.fit(examples, targets))
    centre, aligns = vectors.mean(axis=0), plan.recipe.adaptation.align
    return {
        age: FittedMember(member, parameters, learnt, centre, shift, aligns) for age, shift in shifts.items()
    }


def make_targets(member: PlacedMember, classes: Sequence[str], labels: Array, trial_ids: Array) -> Targets:
    denoise = partial(member.settings.features.denoise, member.layout)
    return Targets(labels, trial_ids, len(classes), _mirror(member, classes), denoise)


def trial_hops(samples: Sequence[int], recording: Recording, plan: Plan) -> list[tuple[int, int, int]]:
    """Of the hops that end at `samples`, those to learn from: each one's index, class and trial."""
    settings = plan.recipe.training
    times = np.array(samples) / recording.sfreq
    stride = plan.layout.hops(settings.stride)
    wanted = []
    for number, trial in enumerate(trials(recording)):
        if trial.label in plan.classes:
            span = np.array((min(settings.start, trial.duration / 2), trial.duration + settings.linger))
            first, last = np.searchsorted(times, trial.onset + span)
            hops = range(first + -first % stride, last, stride)
            wanted += [(hop, plan.classes.index(trial.label), number) for hop in hops]
    return wanted


def as_stored(parameters: Parameters) -> Parameters:
    """In the memory order of a model file, so that a reloaded model rounds exactly as this one does."""
    return {name: np.array(value, order="C") for name, value in parameters.items()}


def _mirror(member: PlacedMember, classes: Sequence[str]) -> tuple[Array, Array] | None:
    features = member.settings.features.mirror(member.layout)
    twins = [{"left": "right", "right": "left"}.get(name, name) for name in classes]
    if features is None or set(twins) != set(classes):
        return None
    return features, np.array([classes.index(twin) for twin in twins])


def _add_stretch(gathered: list[Examples], stretch: list[Hop], recording: Recording, plan: Plan) -> None:
    """Add the examples of consecutive clean hops."""
    if len(stretch) < min(member.warm_hops for member in plan.members):
        return
    wanted = trial_hops([hop.sample for hop in stretch], recording, plan)
    for member, examples in zip(plan.members, gathered, strict=True):
        lags, warm_hops = member.lags, member.warm_hops
        usable = [entry for entry in wanted if entry[0] + 1 >= warm_hops]
        needed = sorted({hop - lag for hop, _, _ in usable for lag in lags})
        stored = {hop: place for place, hop in enumerate(needed, len(examples.frames))}
        extractor = member.settings.features.extractor(member.layout)
        mixing = member.mixing(plan.layout.ch_names)
        # Covariances take most of training's memory, and their logarithms have no more digits than this.
        precision = np.float32 if isinstance(member.settings.features, Tangent) else np.float64
        for first in range(0, needed[-1] + 1 if needed else 0, _BATCH):
            batch = np.array([hop.data for hop in stretch[first : first + _BATCH]])
            own = [index for index in range(len(batch)) if first + index in stored]
            examples.frames.extend(extractor.frames(mixing @ batch, own).astype(precision, copy=False))
        for hop, label, number in usable:
            examples.spans.append([stored[hop - lag] for lag in lags])
            examples.labels.append(label)
            examples.trials.append(number)
