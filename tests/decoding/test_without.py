import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import decode
from rtbci.decoding.model import Verdict
from rtbci.decoding.recipe import parse_recipe
from rtbci.decoding.without import TooFewLeft, without
from rtbci.recordings.export import export
from rtbci.recordings.selection import leave_out
from rtbci.signals.recording import Recording
from rtbci.training.figures import figures, make_track
from rtbci.training.fitting import train
from tests.support import call


@pytest.fixture(scope="module")
def short(sim_runs):
    return sim_runs[2].crop(0, 1536)


def estimates(recording, model):
    return np.array([list(d.probabilities.values()) for d in decode(recording, model) if d.probabilities])


def flattened(recording, name):
    samples = recording.read().copy()
    samples[recording.ch_names.index(name)] = 0
    return Recording.from_array(recording.info, samples, recording.events)


def test_the_electrode_may_be_flat_or_absent(sim_model, short):
    reduced = without(sim_model, ["c3"])
    assert not len(estimates(flattened(short, "C3"), sim_model))
    expected = estimates(short, reduced)
    assert len(expected) > 50
    for changed in (flattened(short, "C3"), *leave_out([short], ["C3"])):
        np.testing.assert_array_equal(estimates(changed, reduced), expected)


def test_it_still_decodes(sim_model, sim_runs):
    run, classes = sim_runs[2].crop(0, 60 * 256), sim_model.classes
    reduced = figures([make_track(run, decode(run, without(sim_model, ["P3", "F4"])), classes)], classes)
    assert reduced["balanced_accuracy"] > 0.7 and reduced["hits"] >= 0.5


def test_one_at_a_time_is_as_both_at_once_and_survives_saving(sim_model, short, tmp_path):
    rtbci.save_model(without(without(sim_model, ["C3"]), ["P4"]), tmp_path / "m.rtbci")
    stepwise = rtbci.load_model(tmp_path / "m.rtbci")
    at_once = without(sim_model, ["C3", "P4"])
    assert stepwise.missing == ("C3", "P4") and stepwise.verdict == at_once.verdict
    assert "earned with all" in at_once.verdict.details[0] and at_once.simulated
    np.testing.assert_allclose(estimates(short, stepwise), estimates(short, at_once), atol=0.02)


def test_too_many_need_training(sim_model):
    assert without(sim_model, ["O1"]) is sim_model
    with pytest.raises(TooFewLeft, match="train again"):
        without(without(sim_model, sim_model.ch_names[:2]), sim_model.ch_names[2:5])
    with pytest.raises(TooFewLeft, match="1 of its 3"):
        without(rtbci.load_model(Path(__file__).parents[1] / "formats/model-1.rtbci"), ["C3"])


def test_a_recipe_that_must_guess_is_no_longer_fit(sim_runs, short):
    recipe = parse_recipe({"features": {"kind": "bandpower"}, "classifier": {"kind": "bayes"}}, "plain")
    model = replace(train(sim_runs[:2], recipe), verdict=Verdict("fit", ""))
    reduced = without(model, ["Cz"])
    assert reduced.verdict.level == "practice" and len(estimates(flattened(short, "Cz"), reduced))


def test_on_the_command_line(sim_model_path, short, tmp_path, capsys):
    export(flattened(short, "C3"), tmp_path / "run.fif")
    command = ("decode", tmp_path / "run.fif", "--model", sim_model_path)
    assert json.loads(call(capsys, *command)[1].splitlines()[-1])["reason"] == "bad_signal"
    assert json.loads(call(capsys, *command, "--without", "c3, O1")[1].splitlines()[-1])["probabilities"]
    status, _, err = call(capsys, *command, "--without", "Q3")
    assert status == 2 and "Unknown electrode 'Q3'" in err
