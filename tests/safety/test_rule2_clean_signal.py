"""Rule 2: no movement unless every estimate is finite and no channel is bridged or nothing but hum."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rtbci
from rtbci.decoding import model_file
from rtbci.decoding.decoder import Decider
from rtbci.decoding.member import known_to
from rtbci.decoding.scorer import NO_NUMBER, Score
from rtbci.dsp.survey import survey
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.signals.stream import StreamInfo
from tests.safety.signals import C3, CZ, NAMES, SFREQ, act, after, decide, hum, share


def all_off(samples):
    samples[:] = hum(samples.shape, 300) + np.random.default_rng(0).normal(0, 2, samples.shape)


def one_hums(samples):
    samples[C3] = hum(samples.shape, 40, 60)[0] + np.random.default_rng(0).normal(0, 1, samples.shape[1])


def bridge(samples):
    samples[CZ] = samples[C3] + np.random.default_rng(0).normal(70, 0.5, samples.shape[1])


FAULTS = [
    (all_off, "all electrodes are off"),
    (one_hums, "nothing but hum: C3"),
    (bridge, "bridged: C3 with Cz"),
]


@pytest.fixture(scope="module")
def models(sim_model, sim_runs):
    released = rtbci.load_model(Path(__file__).parents[1] / "formats/model-1.rtbci")
    return {"auto": sim_model, "riemann": rtbci.train(sim_runs[:1], "riemann"), "format 1": released}


@pytest.mark.parametrize("name", ["auto", "riemann", "format 1"])
@pytest.mark.parametrize(("spoil", "detail"), FAULTS)
def test_a_fault_stops_within_half_a_second_and_for_as_long_as_it_lasts(models, name, spoil, detail):
    samples = act(("stop", 3), ("left", 25))
    spoil(samples[:, 7 * SFREQ : 23 * SFREQ])
    made = decide(models[name], samples)
    during = [decision for decision in after(made, 7.5) if decision.time < 23]
    assert {(decision.command, decision.reason) for decision in during} == {("stop", "bad_signal")}
    assert detail in during[-1].detail
    assert made[-1].probabilities


@pytest.mark.parametrize(("spoil", "detail"), FAULTS)
def test_a_fault_that_is_there_from_the_start_gives_no_estimate(sim_model, spoil, detail):
    samples = act(("left", 8))
    spoil(samples)
    made = decide(sim_model, samples)
    assert not any(decision.probabilities for decision in made)
    assert all(detail in decision.detail for decision in after(made, 2))


def test_nothing_is_learnt_between_the_onset_of_a_fault_and_its_detection(sim_model):
    def afterwards(spoil):
        samples = act(("stop", 16))
        spoil(samples[:, 8 * SFREQ : 8 * SFREQ + 56])
        samples[:, 8 * SFREQ + 56 : 10 * SFREQ] = np.nan
        return decide(sim_model, samples)[-1].probabilities

    assert afterwards(bridge) == afterwards(lambda samples: None)


@pytest.mark.parametrize("microvolts", [4, 30])
def test_neighbours_that_correlate_at_99_percent_are_clean_on_a_quiet_head_too(microvolts):
    random = np.random.default_rng(0)
    shared, own = act(("stop", 20))[C3], np.vstack([act(("stop", 20), session=n)[C3] for n in range(8, 16)])
    samples = (shared + 0.1 * own) * microvolts / shared.std() + random.normal(
        0, 0.05 * microvolts, own.shape
    )
    assert np.corrcoef(samples)[0, 1] > 0.98
    found = survey(StreamInfo("dense", SFREQ, NAMES[:8]), [samples])
    assert not set(found.bridges) - set(found.close)
    assert not found.own_share.any()
    assert not found.bridges or microvolts < 10


def test_training_leaves_out_hum_and_learns_a_bridge_and_says_so(sim_runs, tmp_path):
    samples = sim_runs[0].read().astype(float)
    bridge(samples)
    samples[NAMES.index("P4")] = hum(samples.shape, 100)[0]
    trained = rtbci.train([Recording.from_array(sim_runs[0].info, samples, sim_runs[0].events)], "riemann")
    rtbci.save_model(trained, tmp_path / "model.rtbci")
    model = rtbci.load_model(tmp_path / "model.rtbci")
    assert "Refit P4: left out (nothing but hum)" in str(model.verdict)
    assert "C3 with Cz" in str(model.verdict)
    assert all(decision.probabilities for decision in after(decide(model, samples[:, : 10 * SFREQ]), 3))
    # A model of format 1 names no bridges, but its covariances show them.
    unnamed = replace(model.members[0], placed=replace(model.members[0].placed, bridged=None))
    assert known_to([unnamed]).bridged == [("C3", "Cz")]


@pytest.mark.parametrize(("gain", "onset"), [(0.5, 0), (0.7, 10), (2, 10)])
def test_rest_at_another_gain_stays_rest_and_the_person_can_drive_on(sim_model, gain, onset):
    samples = act(("stop", 50), ("left", 8))
    samples[:, onset * SFREQ :] *= gain
    made = decide(sim_model, samples)
    assert share(made[: 50 * 16], "stop") > 0.97
    assert share(after(made, 54), "left") > 0.9


def test_an_estimate_that_is_no_number_is_bad_signal(sim_model):
    member = sim_model.members[0]
    spoilt = replace(member, classifier=member.classifier | {"bias": member.classifier["bias"] * np.nan})
    calibration = replace(sim_model.calibration, bias=sim_model.calibration.bias * np.nan)
    whitener = replace(member, features=member.features | {"whitener": member.features["whitener"] * np.nan})
    for model in (
        replace(sim_model, members=(spoilt, *sim_model.members[1:])),
        replace(sim_model, members=(whitener, *sim_model.members[1:])),
        replace(sim_model, calibration=calibration),
    ):
        made = after(decide(model, act(("left", 4))), 2.5)
        assert {(d.command, d.reason, d.detail) for d in made} == {("stop", "bad_signal", NO_NUMBER)}


def test_it_does_not_poison_the_adaptation(sim_model):
    scores = np.zeros((len(sim_model.members), len(sim_model.classes)))
    spoilt, fresh = Decider(sim_model, SFREQ), Decider(sim_model, SFREQ)
    assert spoilt.decide(Score(0, scores * np.nan)).reason == "bad_signal"
    assert spoilt.decide(Score(1, scores)) == fresh.decide(Score(1, scores))


def test_a_model_with_a_parameter_that_is_no_number_is_neither_saved_nor_loaded(
    sim_model, tmp_path, monkeypatch
):
    model = replace(sim_model, members=(replace(sim_model.members[0], centre=np.array([np.nan])),) * 4)
    path = tmp_path / "model.rtbci"
    with pytest.raises(RtbciError, match="not a finite number"):
        rtbci.save_model(model, path)
    assert not path.exists()
    with monkeypatch.context() as released:
        # The first release wrote such files.
        released.setattr(model_file, "_not_finite", lambda arrays: "")
        rtbci.save_model(model, path)
    with pytest.raises(RtbciError, match="not a finite number"):
        rtbci.load_model(path)
