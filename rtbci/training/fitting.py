"""Fit a recipe to one person's recordings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from rtbci.decoding.member import FittedMember
from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.origin import origin_of
from rtbci.decoding.recipe import Recipe
from rtbci.recordings.copies import digest
from rtbci.recordings.selection import leave_out
from rtbci.recordings.sittings import with_sittings
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SIMULATED
from rtbci.training.aligning import across_sittings
from rtbci.training.budget import replay, starting_point, tune_direct
from rtbci.training.calibrating import Scored, calibrate, score_recording
from rtbci.training.classes import take_turns
from rtbci.training.examples import Examples, fit_member, gather
from rtbci.training.figures import make_track, scheme_figures
from rtbci.training.folds import Folds, split
from rtbci.training.goal import Goal
from rtbci.training.plan import Plan, make_plan
from rtbci.training.pooling import check_pooling, pooling
from rtbci.training.record import pack
from rtbci.training.rehearsal import rehearse
from rtbci.training.switching import tune_scan
from rtbci.training.verdict import judge, with_room

T = TypeVar("T")

Progress = Callable[[float, str], None]
"""Told the share of the work that is done, and what is being done now."""

FALSE_PER_MINUTE = Goal.false_per_minute
_UNJUDGED = Verdict("unjudged", "")


def train(
    recordings: Sequence[Recording],
    recipe: Recipe,
    false_per_minute: float = FALSE_PER_MINUTE,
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
    recordings = leave_out(whole_cap, without)
    plan = make_plan(recordings, recipe)
    schemes = schemes_to_try(goal, plan.classes)
    folds = split(recordings, together=False)
    plan = across_sittings(plan, recordings)
    with threadpool_limits(1):
        members, scored = _cross_validate(folds, plan, report)
        report(0.9, "setting thresholds")
        # No run may be judged at settings that it helped to choose.
        whole, *others = (_calibrated(members, all_but(scored, i), plan) for i in (None, *range(len(folds))))
        models = {}
        for scheme in schemes:
            tune = _TUNERS[scheme]
            tuned = [tune(model, all_but(scored, index), goal) for index, model in enumerate(others)]
            model = tune(whole, all_but(scored, None), goal)
            models[scheme] = _judged(measure(scored, tuned, model), plan, whole_cap)
            _check_tested(models[scheme])
    report(1.0, "done")
    return Fitted(_best(models), models)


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
    folds: Folds, plan: Plan, report: Progress
) -> tuple[tuple[FittedMember, ...], list[list[Scored]]]:
    """The members fitted to everything, and each fold's scores from members fitted to the others."""
    gathered = []
    for index, fold in enumerate(folds):
        report(0.1 * index / len(folds), "reading")
        gathered.append([gather(part, plan) for part in fold])
    scored = []
    for index, fold in enumerate(folds):
        report(0.1 + 0.7 * index / len(folds), "cross-validating")
        fitted = _fit(all_but(gathered, index), plan)
        report(0.1 + 0.7 * (index + 0.5) / len(folds), "cross-validating")
        scored.append([score_recording(part, _for_sitting(fitted, plan.age(part)), plan) for part in fold])
    report(0.8, "fitting")
    return _for_sitting(_fit(all_but(gathered, None), plan), 0), scored


def all_but(folds: Sequence[list[T]], held_out: int | None) -> list[T]:
    return [part for index, fold in enumerate(folds) if index != held_out for part in fold]


def _fit(parts: Sequence[list[Examples]], plan: Plan) -> list[dict[int, FittedMember]]:
    return [
        fit_member(member, [part[index] for part in parts], plan) for index, member in enumerate(plan.members)
    ]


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


def _check_tested(model: Model) -> None:
    """A model is worth keeping only if it could be tried on each of its classes."""
    if untried := [name for name, own in model.figures["per_class"].items() if not own["trials"]]:
        raise RtbciError(
            f"No trial of {listing(untried)} gave a decision: they are on bad signal, or too short for "
            f"{model.recipe.name}, which needs {model.warm_seconds:.1f} s. Look at them with 'rtbci info'."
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
