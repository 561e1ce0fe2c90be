"""Fit a recipe to one person's recordings."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from rtbci.decoding.member import FittedMember
from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.origin import origin_of
from rtbci.decoding.recipe import Recipe
from rtbci.recordings.copies import digest
from rtbci.recordings.selection import leave_out
from rtbci.recordings.sittings import with_sittings
from rtbci.recordings.trials import trials
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SIMULATED
from rtbci.training.aligning import across_sittings
from rtbci.training.backlog import Backlog
from rtbci.training.budget import replay, starting_point, tune_direct
from rtbci.training.calibrating import Scored, calibrate, score_recording
from rtbci.training.classes import take_turns
from rtbci.training.examples import Gathered, fit_member, gather
from rtbci.training.figures import SETTLED, make_track, scheme_figures
from rtbci.training.folds import Folds, all_but, split
from rtbci.training.goal import Goal, Progress
from rtbci.training.plan import GLANCE, Plan, make_plan
from rtbci.training.pooling import check_pooling, pooling
from rtbci.training.record import pack
from rtbci.training.rehearsal import rehearse
from rtbci.training.switching import tune_scan
from rtbci.training.verdict import judge, with_room

_SELDOM = 0.02
"""A fault in no more of a recording than this would change no plan."""
_UNJUDGED = Verdict("unjudged", "")


def train(
    recordings: Sequence[Recording],
    recipe: Recipe,
    false_per_minute: float = Goal.false_per_minute,
    progress: Progress | None = None,
    *,
    scheme: str = Goal.scheme,
    wrong_share: float = Goal.wrong_share,
    without: Sequence[str] = (),
    pool: bool = False,
) -> Model:
    """Fit `recipe` to the recordings. Cross-validation calibrates it, sets its thresholds and judges it.

    `pool` allows several people, and simulated with real EEG.
    """
    if not pool:
        check_pooling(recordings)
    goal = Goal(scheme, false_per_minute, wrong_share)
    return fit(recordings, recipe, goal, progress, without).model


class Fitted(NamedTuple):
    model: Model
    alternatives: dict[str, Model]
    """The model under each scheme that was tried."""


def fit(
    recordings: Sequence[Recording],
    recipe: Recipe,
    goal: Goal,
    progress: Progress | None,
    without: Sequence[str] = (),
) -> Fitted:
    """As `train`. The schemes share all that is costly, so trying both takes little longer than one."""
    report = progress or (lambda share, doing: None)
    whole_cap = with_sittings(recordings)
    with threadpool_limits(1):
        plan, members, scored = _cross_validate(leave_out(whole_cap, without), recipe, goal, report)
        report(0.8, "setting thresholds")
        # No run may be judged at settings that it helped to choose.
        whole, *others = (_calibrated(members, all_but(scored, i), plan) for i in (None, *range(len(scored))))
        models = {}
        for scheme in schemes_to_try(goal, plan.classes):
            tune = _TUNERS[scheme]
            tuned = [tune(model, all_but(scored, index), goal) for index, model in enumerate(others)]
            model = tune(whole, all_but(scored, None), goal)
            models[scheme] = _judged(measure(scored, tuned, model), plan, whole_cap)
    report(1.0, "done")
    return Fitted(_best(models), models)


def fit_for_test(recordings: Sequence[Recording], recipe: Recipe, goal: Goal, report: Progress) -> Model:
    """The decoder that `train` makes. It has figures and a verdict only if its scheme is chosen by them."""
    if goal.scheme == "best":
        return fit(recordings, recipe, goal, report).model
    with threadpool_limits(1):
        plan, members, scored = _cross_validate(with_sittings(recordings), recipe, goal, report)
        held_out = all_but(scored, None)
        return _TUNERS[goal.scheme](_calibrated(members, held_out, plan), held_out, goal)


def schemes_to_try(goal: Goal, classes: Sequence[str]) -> list[str]:
    if goal.scheme == "scan" and STOP not in classes:
        raise RtbciError(
            f"Scanning tells imagery from rest, so it needs trials named {STOP}; found {listing(classes)}. "
            "Record rest too, or say which events are rest with --labels."
        )
    if goal.scheme != "best":
        return [goal.scheme]
    return ["direct", "scan"] if STOP in classes else ["direct"]


def _cross_validate(
    recordings: Sequence[Recording], recipe: Recipe, goal: Goal, report: Progress
) -> tuple[Plan, tuple[FittedMember, ...], list[list[Scored]]]:
    """The members fitted to everything, and each fold's scores from members fitted to the others."""
    plan = make_plan(recordings, recipe, GLANCE)
    schemes_to_try(goal, plan.classes)
    folds = split(recordings, together=False)
    plan = across_sittings(plan, recordings)
    gathered = _gather(folds, plan, report)
    # Gathering checks every hop, and so shows whether the glance missed an electrode that fails at times.
    if any(part.spoilt > _SELDOM for part in all_but(gathered, None)):
        glanced, plan = plan, across_sittings(make_plan(recordings, recipe), recordings)
        if (plan.layout, plan.members[0].bridged) != (glanced.layout, glanced.members[0].bridged):
            gathered.clear()
            gathered = _gather(folds, plan, lambda share, doing: report(0.2, doing))
    # One fold is scored while the next is fitted. Two fits at once would take twice the memory.
    with Backlog[Scored]() as scoring:
        for index, parts in enumerate(gathered):
            report(0.2 + 0.4 * index / len(folds), "cross-validating")
            fitted = _fit(all_but(gathered, index), plan)
            for part in parts:
                scoring.add(partial(_score, part, fitted, plan))
        report(0.6, "fitting")
        members = _for_sitting(_fit(all_but(gathered, None), plan), 0)
        results = iter(scoring.finish())
    scored = [[next(results) for _ in fold] for fold in folds]
    _check_tested(all_but(scored, None), plan)
    return plan, members, scored


def _gather(folds: Folds, plan: Plan, report: Progress) -> list[list[Gathered]]:
    gathered = []
    for index, fold in enumerate(folds):
        report(0.2 * index / len(folds), "reading")
        gathered.append([gather(part, plan) for part in fold])
    return gathered


def _fit(parts: Sequence[Gathered], plan: Plan) -> list[dict[int, FittedMember]]:
    return [
        fit_member(member, [part.examples[index] for part in parts], plan)
        for index, member in enumerate(plan.members)
    ]


def _score(part: Gathered, fitted: list[dict[int, FittedMember]], plan: Plan) -> Scored:
    return score_recording(part.recording, _for_sitting(fitted, plan.age(part.recording)), plan, part.hops)


def _for_sitting(fitted: list[dict[int, FittedMember]], age: int) -> tuple[FittedMember, ...]:
    """A run starts from the reference of its sitting's other runs, or else as a new day does."""
    return tuple(member.get(age, member[min(member)]) for member in fitted)


def _calibrated(members: tuple[FittedMember, ...], held_out: list[Scored], plan: Plan) -> Model:
    recipe, layout = plan.recipe, plan.layout
    learnt = [n for m in members for n in m.placed.settings.features.describe(m.features, m.placed.layout)]
    point = recipe.evidence or starting_point(plan.classes)
    facts = (layout.sfreq, layout.ch_names, plan.classes, members, calibrate(held_out, plan), point)
    return Model(recipe, *facts, _UNJUDGED, notes=(*plan.notes, *learnt))


_TUNERS = {"direct": tune_direct, "scan": tune_scan}


def measure(scored: list[list[Scored]], tuned: list[Model], model: Model) -> Model:
    """The model with its figures, from each fold under the settings that were chosen without it."""
    tracks = [
        make_track(part.recording, replay(part, own), model.classes)
        for held_out, own in zip(scored, tuned, strict=True)
        for part in held_out
    ]
    tally = rehearse(scored, tuned)
    figures = scheme_figures(tracks, model.classes, model.switch, model.operating_point.left_out, tally)
    return replace(model, figures=figures, record=pack(tracks))


def _judged(model: Model, plan: Plan, recordings: Sequence[Recording]) -> Model:
    verdict = judge(model.figures, plan.advice, take_turns(recordings), rehearsed=True)
    if mixed := pooling(recordings):
        verdict = replace(verdict, details=(*verdict.details, f"It pools {mixed}."))
    if any(recording.info.simulated for recording in recordings):
        verdict = replace(verdict, details=(*verdict.details, SIMULATED))
    return replace(
        model, verdict=verdict, trained_on=tuple(map(digest, recordings)), origin=origin_of(recordings)
    )


def _check_tested(held_out: Sequence[Scored], plan: Plan) -> None:
    """A model is worth keeping only if it could be tried on each of its classes."""
    tried = set()
    for part in held_out:
        times = [score.sample / part.recording.sfreq for score in part.estimates]
        tried |= {
            trial.label
            for trial in trials(part.recording)
            if bisect_left(times, trial.onset + SETTLED) < bisect_right(times, trial.onset + trial.duration)
        }
    if untried := [name for name in plan.classes if name not in tried]:
        warm = max(member.warm_hops for member in plan.members) * plan.layout.hop / plan.layout.sfreq
        raise RtbciError(
            f"No trial of {listing(untried)} gave a decision: they are on bad signal, or too short for "
            f"{plan.recipe.name}, which needs {warm:.1f} s. Look at them with 'rtbci info'."
        )


def _standing(model: Model) -> tuple[bool, bool]:
    test = model.figures["command_test"]
    return model.verdict.level == "fit", bool(test and test["in_control"])


def _best(models: dict[str, Model]) -> Model:
    """Direct control where the person has it, since it is faster; else scanning.

    Direct control that only just passes often fails on a new run, so it then yields to a scanning as good.
    """
    if len(models) == 1:
        return next(iter(models.values()))
    direct, scan = models["direct"], models["scan"]
    if _standing(direct) > _standing(scan) or (direct.verdict.level == "fit" and with_room(direct.figures)):
        chosen, why = direct, "Direct control was chosen: the person has it, and it is faster than scanning."
    else:
        chosen, why = (
            scan,
            "Scanning was chosen, as direct control was not reliable enough on the held-out runs.",
        )
    return replace(chosen, notes=(*chosen.notes, why))
