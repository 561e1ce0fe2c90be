"""Fit a recipe to one person's recordings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from threadpoolctl import threadpool_limits

from rtbci.decoding.member import FittedMember
from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.recipe import Recipe
from rtbci.signals.recording import Recording
from rtbci.signals.settings import require
from rtbci.signals.stream import SIMULATED
from rtbci.training.budget import choose_point, replay, starting_point
from rtbci.training.calibrating import Scored, calibrate, score_recording
from rtbci.training.copies import digest
from rtbci.training.examples import Examples, fit_member, gather
from rtbci.training.figures import figures, make_track
from rtbci.training.folds import split
from rtbci.training.plan import Plan, make_plan, take_turns
from rtbci.training.verdict import judge

T = TypeVar("T")

Progress = Callable[[float, str], None]
"""Told the share of the work that is done, and what is being done now."""

FALSE_PER_MINUTE = 1.0


def train(
    recordings: Sequence[Recording],
    recipe: Recipe,
    false_per_minute: float = FALSE_PER_MINUTE,
    progress: Progress | None = None,
) -> Model:
    """Fit `recipe` to the recordings. Cross-validation calibrates it, sets its thresholds and judges it."""
    require(0 <= false_per_minute < math.inf, "false_per_minute", "0 or more", false_per_minute)
    report = progress or (lambda share, doing: None)
    plan = make_plan(recordings, recipe)
    folds = split(recordings, together=False)
    with threadpool_limits(1):
        gathered = []
        for index, fold in enumerate(folds):
            report(0.1 * index / len(folds), "reading")
            gathered.append([gather(part, plan) for part in fold])
        scored = []
        for index, fold in enumerate(folds):
            report(0.1 + 0.7 * index / len(folds), "cross-validating")
            members = _fit(_without(gathered, index), plan)
            report(0.1 + 0.7 * (index + 0.5) / len(folds), "cross-validating")
            scored.append([score_recording(part, members, plan) for part in fold])
        report(0.8, "fitting")
        members = _fit(_without(gathered, None), plan)
        report(0.9, "setting thresholds")
        model = _tune(members, _without(scored, None), plan, false_per_minute)
        # No run may be judged at thresholds that it helped to set.
        tracks = []
        for index, held_out in enumerate(scored):
            tuned = _tune(members, _without(scored, index), plan, false_per_minute)
            tracks += [make_track(part.recording, replay(part, tuned), plan.classes) for part in held_out]
    measured = figures(tracks, plan.classes)
    report(1.0, "done")
    verdict = judge(measured, plan.advice, take_turns(recordings))
    if any(recording.info.simulated for recording in recordings):
        verdict = replace(verdict, details=(*verdict.details, SIMULATED))
    return replace(model, figures=measured, verdict=verdict, trained_on=tuple(map(digest, recordings)))


def _without(folds: Sequence[list[T]], held_out: int | None) -> list[T]:
    return [part for index, fold in enumerate(folds) if index != held_out for part in fold]


def _fit(parts: Sequence[list[Examples]], plan: Plan) -> tuple[FittedMember, ...]:
    return tuple(
        fit_member(member, [part[index] for part in parts], plan.classes)
        for index, member in enumerate(plan.members)
    )


def _tune(members: tuple[FittedMember, ...], held_out: list[Scored], plan: Plan, budget: float) -> Model:
    """The model with the calibration and operating point that these held-out scores call for."""
    recipe, layout = plan.recipe, plan.layout
    learnt = [n for m in members for n in m.placed.settings.features.describe(m.features, m.placed.layout)]
    model = Model(
        recipe,
        layout.sfreq,
        layout.ch_names,
        plan.classes,
        members,
        calibrate(held_out, plan),
        recipe.evidence or starting_point(plan.classes),
        Verdict("unjudged", ""),
        notes=(*plan.notes, *learnt),
    )
    if recipe.evidence:
        return model
    choice = choose_point(held_out, model, budget)
    point, done = choice.point, choice.done
    basis = (
        f"{done.false_commands / done.rest_minutes:.2f} false commands a minute in the cross-validated "
        f"decisions that it was set from, within the budget of {budget:g}"
        if done.rest_minutes
        else "there are no stop trials, so the budget of false commands could not be applied"
    )
    note = f"A movement starts at an evidence of {point.enter:.3f} and ends below {point.leave:.3f}: {basis}."
    return replace(model, operating_point=point, notes=(*model.notes, note))
