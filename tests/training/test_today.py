from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import decode
from rtbci.decoding.model import Verdict
from rtbci.decoding.recipe import parse_recipe
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance
from rtbci.signals.recording import Recording
from rtbci.sources.person import PersonSettings, SimulatedPerson, simulate_run
from rtbci.training.aligning import across_sittings, recency, sitting_shifts
from rtbci.training.calibrating import score_recording
from rtbci.training.figures import figures, make_track
from rtbci.training.fitting import train
from rtbci.training.plan import make_plan, plan_of
from rtbci.training.today import check, rest_objection, update

GAINS = np.exp(np.random.default_rng(1).normal(0, 0.2, (19, 1)))
"""Another day's contact of the electrodes."""
TODAY = Provenance("P1", "tuesday", datetime(2026, 3, 3, tzinfo=UTC))


def next_day(run):
    return replace(Recording.from_array(run.info, GAINS * run.read(), run.events), provenance=TODAY)


def acting(*script):
    person, blocks = SimulatedPerson(PersonSettings(skill=1.0), session=7), []
    for intention, seconds in script:
        person.intend(intention)
        blocks.append(person.generate(256 * seconds))
    return Recording.from_array(person.info, np.hstack(blocks))


def commands(recording, model, begin, end):
    return [d.command for d in decode(recording, model) if begin <= d.time < end]


@pytest.fixture(scope="module")
def run():
    return next_day(simulate_run(PersonSettings(skill=1.0), 5, repeats=7))


def test_on_another_day_a_held_command_comes_and_stays_and_rest_stays_rest(sim_model):
    recording = next_day(acting(("stop", 16), ("left", 24), ("stop", 60)))
    made = commands(recording, sim_model, 0, 100)
    assert set(made[: 16 * 16]) == {"stop"}
    assert np.mean(np.array(made[20 * 16 : 40 * 16]) == "left") > 0.95
    assert np.mean(np.array(made[44 * 16 :]) == "stop") > 0.97


def test_a_stream_that_begins_like_a_movement_is_learnt_as_rest(sim_model):
    assert set(commands(acting(("forward", 20)), sim_model, 0, 20)) == {"stop"}


def test_a_check_gives_todays_verdict_and_cannot_raise_it_on_few_trials(sim_model, run):
    today = check(replace(sim_model, verdict=Verdict("chance", "")), run)
    assert today.verdict.level == "practice" and today.figures["balanced_accuracy"] > 0.7
    assert "tuesday" in today.model.origin.sittings and today.model.members is sim_model.members
    assert today.model.simulated and not today.model.origin.runs[-1].learnt


def test_an_update_learns_what_has_changed(sim_model, run, sim_runs, tmp_path):
    def swapped(recording):
        """Two electrodes are now in each other's place."""
        order = [{"C3": "P3", "P3": "C3"}.get(name, name) for name in recording.ch_names]
        return replace(recording, info=replace(recording.info, ch_names=tuple(order)))

    rtbci.save_model(update(sim_model, swapped(run)), tmp_path / "m.rtbci")
    updated, later = rtbci.load_model(tmp_path / "m.rtbci"), swapped(next_day(sim_runs[2].crop(0, 20_000)))
    before, after = (
        figures([make_track(later, decode(later, model), model.classes)], model.classes)["balanced_accuracy"]
        for model in (sim_model, updated)
    )
    assert after > max(0.7, before + 0.02)
    assert updated.origin.person == "P1" and updated.origin.runs[-1].learnt
    with pytest.raises(RtbciError, match="has learnt from"):
        check(updated, swapped(run))
    with pytest.raises(RtbciError, match="is of P2, and the model is of P1"):
        update(updated, replace(later, provenance=Provenance("P2")))


def test_a_check_needs_every_class(sim_model, run):
    with pytest.raises(RtbciError, match="no trials of left"):
        check(sim_model, replace(run, events=tuple(e for e in run.events if e.label != "left")))


def test_rest_clears_a_model_only_if_it_is_long_clean_and_still(sim_model):
    rest = acting(("stop", 20))
    assert rest_objection(sim_model, rest) == ""
    assert "takes 20 s" in rest_objection(sim_model, rest.crop(0, 2560))
    assert "flat" in rest_objection(sim_model, Recording.from_array(rest.info, rest.read() * (GAINS > 1)))
    other_head = Recording.from_array(rest.info, GAINS**3 * rest.read())
    assert "this person's model?" in rest_objection(sim_model, other_head)
    assert "gave left" in rest_objection(sim_model, acting(("stop", 12), ("left", 8)))


def test_sittings_are_compared_class_by_class_and_the_newest_counts_most():
    labels, ages = np.array([0, 1, 0, 1, 1, 1, 2]), np.array([0, 0, 1, 1, 1, 1, 3])
    vectors = (10.0 * labels + 3.0 * ages)[:, np.newaxis]
    assert sitting_shifts(vectors, np.arange(7), labels, ages) == {0: None, 1: [3.0], 3: None}
    weights = recency(ages)
    assert (weights / weights[0])[[2, 6]].tolist() == [0.5, 0.25] and recency(ages[:2]) is None


SMALL = {"features": {"kind": "tangent"}, "classifier": {"kind": "discriminant"}}


def test_training_on_two_sittings_serves_the_newest(sim_runs):
    recipe = parse_recipe(SMALL | {"adaptation": {"align": True, "opening": 10}}, "small")
    monday = replace(TODAY, sitting="monday", start=TODAY.start.replace(day=2))
    old, new, later = (run.crop(0, 26_000) for run in sim_runs)
    model = train([next_day(new), replace(old, provenance=monday)], recipe)
    assert model.origin.sittings == ("monday", "tuesday") and model.recipe.adaptation.opening == 10

    def distance(recording):
        scored = score_recording(recording.crop(0, 4096), model.members, plan_of(model))
        return np.median([score.from_training for score in scored.stretches[0] if score.from_training])

    assert distance(next_day(later)) < 0.7 * distance(later)


def test_where_recordings_begin_in_a_task_a_stream_may_too(sim_runs):
    plan = make_plan(sim_runs[:1], parse_recipe(SMALL | {"adaptation": {"opening": 10}}, "small"))
    assert across_sittings(plan, [sim_runs[0].crop(1024, 9000)]).recipe.adaptation.opening == 0
