"""Training on several sittings: each is moved onto the newest, which also counts most.

In the tangent space that is a subtraction. To first order it is the whitening of each sitting's covariances
by their own mean (Zanini et al. 2018), and it costs no second pass over them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rtbci.recordings.trials import trials
from rtbci.signals.commands import STOP
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array
from rtbci.training.plan import Plan

_FADING, _FAINTEST = 0.5, 0.25
"""A sitting counts for this share of the one after it, down to this share of the newest."""
_QUIET_START = 1.9
"""Seconds. A cue after these has hardly reached the first estimates."""


def across_sittings(plan: Plan, recordings: Sequence[Recording]) -> Plan:
    """The plan with the sittings of `recordings`, which are oldest first."""
    adaptation = plan.recipe.adaptation
    # Where recordings begin in the middle of a task, a stream cannot be taken to begin at rest.
    if any(trial.label != STOP and trial.onset < _QUIET_START for run in recordings for trial in trials(run)):
        adaptation = replace(adaptation, opening=0.0)
    known = [(run.provenance.person, run.provenance.sitting) for run in reversed(recordings) if trials(run)]
    sittings = tuple(dict.fromkeys(known)) if adaptation.align else ()
    return replace(plan, recipe=replace(plan.recipe, adaptation=adaptation), sittings=sittings)


def recency(ages: Array) -> Array | None:
    """Each example's weight, from how many sittings are newer than its own; None if all are of one."""
    if ages.min() == ages.max():
        return None
    weights = np.maximum(_FADING ** (ages - ages.min()), _FAINTEST)
    return np.asarray(weights / weights.mean())


def sitting_shifts(vectors: Array, rows: Array, labels: Array, ages: Array) -> dict[int, Array | None]:
    """How each sitting's features lie from the newest's. Each example has a row of `vectors`.

    Class is compared with class, so that a sitting with more of one task is not moved for that.
    """
    newest, *older = np.unique(ages).tolist()
    shifts: dict[int, Array | None] = {newest: None}

    def mean(age: int, label: int) -> Array:
        return np.asarray(vectors[rows[(ages == age) & (labels == label)]].mean(axis=0))

    for age in older:
        shared = np.intersect1d(labels[ages == age], labels[ages == newest]).tolist()
        differences = [mean(age, label) - mean(newest, label) for label in shared]
        shifts[age] = np.mean(differences, axis=0) if shared else None
    return shifts
