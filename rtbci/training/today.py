"""Judging a model on a short run of today, and updating it from that run alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from rtbci.decoding.model import Model, Verdict
from rtbci.decoding.origin import run_of
from rtbci.recordings.copies import digest
from rtbci.recordings.sittings import with_sittings
from rtbci.recordings.trials import trials
from rtbci.signals.commands import STOP
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.recording import Recording
from rtbci.signals.stream import SIMULATED
from rtbci.training.budget import replay
from rtbci.training.calibrating import score_recording
from rtbci.training.classes import take_turns
from rtbci.training.fitting import measure
from rtbci.training.goal import Progress
from rtbci.training.plan import plan_of
from rtbci.training.updating import refit
from rtbci.training.verdict import FEWEST_TO_JUDGE, REST_MINUTES, judge

REST_SECONDS = 20.0
FEWEST_TO_CHECK = 6
"""Trials of each class. So few can confirm a verdict or lower it, but not raise it."""
LONGEST_CHECK = 1800.0
_CLEAN_SHARE = 0.7
_STRANGER = 1.5
"""Times the usual distance from training. Most other people lie beyond it, and so do some other days."""
_CONFIRMS_ONLY = "Practice only: today's check went well, but is too short to call this model fit."


class Check(NamedTuple):
    model: Model
    """The same decoder, under today's verdict and figures."""

    @property
    def verdict(self) -> Verdict:
        return self.model.verdict

    @property
    def figures(self) -> dict[str, Any]:
        return self.model.figures


def check(model: Model, recording: Recording, progress: Progress | None = None) -> Check:
    """What the model, as it is, makes of a cued run that it has not seen."""
    report = progress or (lambda share, doing: None)
    run = _cued(model, recording)
    with threadpool_limits(1):
        report(0.0, "decoding")
        scored = score_recording(run, model.members, plan_of(model))
        report(0.8, "judging")
        measured = measure([[scored]], [model], model)
    report(1.0, "done")
    return Check(_judged(measured, run, learnt=False))


def update(model: Model, recording: Recording, progress: Progress | None = None) -> Model:
    """The model with what today's run teaches. Its verdict is of that run, each part held out in turn."""
    report = progress or (lambda share, doing: None)
    run = _cued(model, recording)
    with threadpool_limits(1):
        updated, scored, others = refit(model, run, report)
        report(0.9, "judging")
        measured = measure(scored, others, updated)
    report(1.0, "done")
    return _judged(replace(measured, trained_on=(*model.trained_on, digest(run))), run, learnt=True)


def rest_objection(model: Model, recording: Recording) -> str:
    """Why this stretch of rest does not clear the model for today; empty if it does."""
    if stranger := _stranger(model, recording):
        return stranger
    model.check(recording)
    scored = score_recording(recording, model.members, plan_of(model))
    scores, clean = [score for stretch in scored.stretches for score in stretch], scored.estimates
    if recording.duration < REST_SECONDS - model.hop_seconds:
        return f"The rest lasted {recording.duration:.0f} s, and it takes {REST_SECONDS:g} s."
    if len(clean) * model.hop_seconds < _CLEAN_SHARE * (REST_SECONDS - model.warm_seconds):
        problems = dict.fromkeys(score.problem for score in scores if score.problem)
        return f"Too little of the rest was clean ({listing(problems, most=2) if problems else 'gaps'})."
    if np.median([score.from_training for score in clean]) > _STRANGER * model.calibration.usual_distance:
        return "This EEG is too unlike the model's. Is it this person's model? If so, run today's check."
    if moved := {decision.command for decision in replay(scored, model)} - {STOP}:
        return f"The model gave {listing(sorted(moved))} while the person rested. Run today's check."
    return ""


def _stranger(model: Model, recording: Recording) -> str:
    person, people = recording.provenance.person, model.origin.people
    if person and people and person not in people:
        return f"{recording.info.name} is of {person}, and the model is of {listing(people)}."
    return ""


def _cued(model: Model, recording: Recording) -> Recording:
    name = recording.info.name
    if stranger := _stranger(model, recording):
        raise RtbciError(f"{stranger} Choose this person's own model.")
    if recording.info.simulated and not model.simulated:
        raise RtbciError(f"{name} is simulated, and says nothing about a model of real EEG.")
    if digest(recording) in model.trained_on:
        raise RtbciError(f"The model has learnt from {name}, which so cannot check it. Record a new run.")
    if recording.duration > LONGEST_CHECK:
        raise RtbciError(f"{name} lasts over {LONGEST_CHECK / 60:g} min, too long for a check. Train on it.")
    cued = {trial.label for trial in trials(recording)}
    if lacking := [one for one in _needed(model) if one not in cued]:
        raise RtbciError(f"{name} has no trials of {listing(lacking)}, which a check of this model needs.")
    model.check(recording)
    return with_sittings([recording])[0]


def _needed(model: Model) -> Sequence[str]:
    """The classes that driving with this model uses."""
    if model.switch:
        return (*model.switch, STOP)
    return [name for name in model.classes if name not in model.operating_point.left_out]


def _judged(model: Model, run: Recording, learnt: bool) -> Model:
    """`model` has today's figures, and still the verdict of before."""
    counted = {name: own for name, own in model.figures["per_class"].items() if name in _needed(model)}
    verdict = judge(
        model.figures | {"per_class": counted},
        mixed=take_turns([run]),
        fewest=FEWEST_TO_CHECK,
        rehearsed=True,
        rest_minutes=REST_SECONDS / 60,
    )
    few = min(own["trials"] for own in counted.values()) < FEWEST_TO_JUDGE
    few |= model.figures["rest_minutes"] < REST_MINUTES
    if few and verdict.level == "fit" != model.verdict.level:
        verdict = Verdict("practice", _CONFIRMS_ONLY, verdict.details)
    source = f"This verdict is of the check {run.info.name}{', after the update' if learnt else ''}."
    verdict = replace(verdict, details=(source, *verdict.details, *[SIMULATED] * model.simulated))
    origin = replace(model.origin, runs=(*model.origin.runs, run_of(run, learnt)))
    return replace(model, verdict=verdict, origin=origin)
