from dataclasses import replace

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import decode
from rtbci.decoding.recipe import parse_recipe
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.sources.person import PersonSettings, simulate_run
from rtbci.training.figures import figures, make_track
from rtbci.training.fitting import train

QUICK = {
    "signal": {"channels": ["C3", "Cz", "C4"]},
    "features": {"kind": "tangent"},
    "classifier": {"kind": "discriminant"},
}


def quick(runs, false_per_minute=1.0, **tables):
    return train(runs, parse_recipe(QUICK | tables, "quick"), false_per_minute)


def changed(run, change):
    return Recording.from_array(run.info, change(run.read().copy()), run.events)


def relabelled(run, labels):
    return replace(
        run, events=tuple(replace(e, label=label) for e, label in zip(run.events, labels, strict=True))
    )


@pytest.fixture(scope="module")
def novice():
    return [simulate_run(PersonSettings(skill=0.4, sfreq=128), session, repeats=6) for session in range(4)]


def test_a_skilled_person_is_judged_fit_and_is_so_on_a_new_run(sim_model, sim_runs):
    assert (sim_model.recipe.name, sim_model.verdict.level) == ("auto", "fit")
    assert "simulated" in str(sim_model.verdict)
    track = make_track(sim_runs[2], decode(sim_runs[2], sim_model), sim_model.classes)
    assert figures([track], sim_model.classes)["hits"] > 0.8


def test_shuffled_labels_fall_to_chance_and_the_verdict_says_so(sim_runs):
    random = np.random.default_rng(0)
    model = rtbci.train(
        [relabelled(run, random.permutation([e.label for e in run.events])) for run in sim_runs[:2]]
    )
    assert model.figures["interval"][0] < 0.25
    assert model.figures["hits"] < 0.2
    assert model.verdict.level == "chance"
    assert "No better than chance" in str(model.verdict)


def test_a_larger_budget_buys_hits_with_false_commands(novice):
    strict, loose = (quick(novice[:3], budget) for budget in (0, 4))
    assert strict.operating_point.enter > loose.operating_point.enter
    assert strict.figures["hits"] < loose.figures["hits"]
    assert strict.figures["false_per_minute"] < 1 < loose.figures["false_per_minute"] < 6


def test_probabilities_are_calibrated_on_a_new_run(novice):
    def gap(model):
        track = make_track(novice[3], decode(novice[3], model), model.classes)
        sure = [
            track.probabilities[(track.times > t.onset + 1.5) & (track.times < t.onset + 4)].max(axis=1)
            for t in track.trials[1:]
        ]
        return abs(np.mean(sure) - figures([track], model.classes)["balanced_accuracy"])

    timid = {"kind": "logistic", "c": 1e-4}
    assert gap(quick(novice[:3], classifier=timid)) < 0.1
    assert gap(quick(novice[:3], classifier=timid, training={"calibrate": False})) > 0.2


def test_a_fixed_operating_point_is_kept(novice):
    assert quick(novice[:2], evidence={"enter": 0.7}).operating_point.enter == 0.7


def test_auto_takes_two_unnamed_channels_and_two_classes_from_one_run():
    run = simulate_run(PersonSettings(skill=1.0, sfreq=128), repeats=12, classes=("left", "right"))
    rows = [run.ch_names.index(name) for name in ("C3", "C4")]
    cues = tuple(event for event in run.events if event.label != "stop")
    model = rtbci.train(
        [Recording.from_array(replace(run.info, ch_names=("1", "2")), run.read()[rows], cues)]
    )
    assert model.classes == ("left", "right")
    assert model.figures["balanced_accuracy"] > 0.9
    assert model.verdict.level == "practice"
    assert "too little rest" in model.verdict.summary


def test_bad_electrodes_are_named(novice):
    names = novice[0].ch_names

    def spoil(data):
        data[names.index("P3")] = 0
        data[names.index("F4")] += np.random.default_rng(0).normal(0, 40, data.shape[1])
        return data

    model = quick([changed(run, spoil) for run in novice[:2]], signal={"channels": "sensorimotor"})
    assert "P3" not in model.ch_names
    assert "Refit P3: left out" in str(model.verdict)
    assert "Refit F4: far noisier" in str(model.verdict)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda run: changed(run, lambda data: data * 1e-6), "unit is probably wrong"),
        (lambda run: changed(run, lambda data: data * 1e3), "unit is probably wrong"),
        (lambda run: relabelled(run, ["T1"] * len(run.events)), r"found: T1 \(37\).*--labels"),
        (lambda run: replace(run, events=run.events[:8]), "Too few trials"),
    ],
)
def test_unusable_recordings_are_refused(novice, change, message):
    with pytest.raises(RtbciError, match=message):
        quick([change(novice[0])])
