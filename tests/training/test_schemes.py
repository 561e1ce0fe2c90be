"""Training under each scheme, on noise in which a movement quietens one channel."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import decode
from rtbci.decoding.recipe import parse_recipe
from rtbci.signals.errors import RtbciError
from rtbci.training.budget import STRIDE, RunEvidence, replay, starting_point, tune_direct
from rtbci.training.calibrating import score_recording
from rtbci.training.evaluation import evaluate_model
from rtbci.training.figures import make_track, outcomes
from rtbci.training.fitting import train
from rtbci.training.goal import Goal
from rtbci.training.plan import make_plan
from tests.training.cases import QUICK_TOML, SFREQ, noise_run

RECIPE = parse_recipe(tomllib.loads(QUICK_TOML) | {"evidence": None}, "quick")


def runs(cued, done=None, count=2, repeats=6, **options):
    """Rest and the tasks `cued` by turns, while the person really does the tasks `done`."""

    def labels(tasks):
        return [label for task in tasks * repeats for label in ("stop", task)]

    made = [noise_run(labels(done or cued), seed, **options) for seed in range(count)]
    events = tuple(replace(e, label=label) for e, label in zip(made[0].events, labels(cued), strict=True))
    return [replace(run, events=events) for run in made]


@pytest.fixture(scope="module")
def one_task():
    *training, new = runs(["right"], count=3, repeats=8)
    return train(training, RECIPE, scheme="best"), new


def test_a_single_task_gives_all_three_movements_on_a_new_run(one_task):
    model, new = one_task
    assert (model.scheme, model.switch, model.verdict.level) == ("scan", ("right",), "fit")
    test, rehearsed = (
        evaluate_model([new], model, orders=6).figures["command_test"],
        model.figures["command_test"],
    )
    assert test["right_by_movement"] == {"left": 1, "right": 1, "forward": 1}
    assert test["in_control"]
    assert test["stop"] == pytest.approx(rehearsed["stop"], abs=0.4)


def test_a_person_of_rest_alone_is_not_in_control(one_task):
    (sham,) = runs(["right"], ["stop"], count=1)
    assert evaluate_model([sham], one_task[0], orders=3).figures["command_test"]["right"] == 0
    assert train(runs(["right"], ["stop"], repeats=8), RECIPE, scheme="best").verdict.level == "chance"


def test_offers_are_the_same_reloaded_and_in_any_chunks_and_stop_leads_at_rest(one_task, tmp_path):
    model, new = one_task
    rtbci.save_model(model, tmp_path / "scan.rtbci")
    decoder, short = rtbci.make_decoder(rtbci.load_model(tmp_path / "scan.rtbci")), new.crop(0, 30 * SFREQ)
    decisions = [d for piece in np.array_split(short.read(), 97, axis=1) for d in decoder.push(piece)]
    assert decisions == list(decode(short, model))
    assert {d.offer for d in decisions} == {"left", "right", "forward"}
    assert all(d.command in ("stop", d.offer) for d in decisions)
    assert all(d.probabilities["stop"] > 0.5 for d in decisions if 2 < d.time % 8 < 4)


def test_the_task_that_works_becomes_the_switch():
    model = train(runs(["left", "right"], ["stop", "right"]), RECIPE, scheme="best")
    assert (model.scheme, model.switch) == ("scan", ("right",))


def test_best_is_direct_for_a_person_who_has_it():
    model = train(runs(["left", "right"]), RECIPE, scheme="best")
    assert (model.scheme, model.switch, model.verdict.level) == ("direct", (), "fit")


def test_a_smaller_budget_of_false_commands_asks_more_of_the_switch(one_task):
    careful = train(runs(["right"], repeats=8), RECIPE, 0.1, scheme="scan")
    assert careful.scanning.needed > 1.5 * one_task[0].scanning.needed


def test_scanning_needs_rest_and_a_scheme_needs_its_name():
    restless = [noise_run(["left", "right"] * 6, seed) for seed in range(2)]
    with pytest.raises(RtbciError, match="needs trials named stop"):
        train(restless, RECIPE, scheme="scan")
    with pytest.raises(RtbciError, match="scheme"):
        rtbci.train(restless, scheme="fastest")


@pytest.fixture(scope="module")
def tuning():
    """A good model, and a way to tune it on other runs."""
    training = runs(["left", "right", "forward"], repeats=3)
    model, plan = train(training, RECIPE), make_plan(training, RECIPE)
    model = replace(model, operating_point=starting_point(model.classes))
    return model, lambda run: score_recording(run, model.members, plan)


def cued_outcomes(model, scored):
    return outcomes([make_track(scored.recording, replay(scored, model), model.classes)])


def test_the_budget_of_wrong_commands_is_kept(tuning):
    model, score = tuning
    scored = score(runs(["left", "right"] * 3, ["left", "right"] * 2 + ["left"] * 2, 1, 2)[0])
    loose, strict = (tune_direct(model, [scored], Goal(wrong_share=share)) for share in (0.5, 0.05))
    assert cued_outcomes(loose, scored).wrong == 2
    assert cued_outcomes(strict, scored).wrong == 0


def test_one_odd_trial_in_a_short_rest_does_not_cost_every_hit(tuning):
    model, score = tuning
    run = noise_run(["stop", "left", "stop", "right"] * 4 + ["stop", "left"])
    odd = replace(run, events=(*run.events[:-1], replace(run.events[-1], label="stop")))
    done = cued_outcomes(tune_direct(model, [score(odd)], Goal()), score(odd))
    assert (done.hits, done.false_commands) == (8, 1)


def test_a_movement_that_only_intrudes_is_left_out(tuning):
    model, score = tuning
    cued, done = ["left", "left", "right", "forward"], ["left", "forward", "right", "stop"]
    scored = score(runs(cued, done, 1, 10)[0])
    tuned = tune_direct(model, [scored], Goal())
    assert tuned.operating_point.left_out == ("forward",)
    assert (cued_outcomes(tuned, scored).hits, cued_outcomes(tuned, scored).wrong) == (20, 0)


@pytest.mark.parametrize("changes", [{"margin": 1.0}, {"margin": 2.2, "left_out": ("left",)}])
def test_the_search_sees_what_the_decoder_would_do(tuning, changes):
    model, score = tuning
    scored = score(noise_run(["stop", "left", "right", "forward"] * 2, 5, depth=0.45, joints=(1500,)))
    point = replace(model.operating_point, enter=0.7, leave=0.55, **changes)
    decisions = replay(scored, replace(model, operating_point=point), STRIDE)
    expected = make_track(scored.recording, decisions, model.classes).commands
    assert len(set(expected)) > 1
    assert np.array_equal(RunEvidence(scored, model).track_at(point).commands, expected)
