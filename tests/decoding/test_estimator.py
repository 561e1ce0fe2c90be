"""Adaptation must be safe: on planted scores, and through the whole decoder on the simulated person."""

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import UNFAMILIAR
from rtbci.decoding.estimator import Calibration, Estimator
from rtbci.decoding.recipe import Adaptation
from rtbci.decoding.scorer import Score
from rtbci.sources.person import PersonSettings, SimulatedPerson

MEANS = 4 * (np.eye(3) - 1 / 3)


def follow(logits, seconds, adaptation, distance=0.0, classes=("left", "right", "stop")):
    estimator = Estimator(Calibration(np.ones(1), np.zeros(3), MEANS, 1.0), classes, adaptation, 1 / 16)
    return [estimator.update(Score(0, np.array([logits]), "", distance))[0] for _ in range(16 * seconds)]


def test_an_offset_towards_a_movement_is_learnt_away():
    drifted = MEANS[2] + (3.5, 0, 0)
    assert follow(drifted, 30, Adaptation())[-1][2] < 0.65
    assert follow(drifted, 30, Adaptation(seconds=20))[-1][2] > 0.9


@pytest.mark.parametrize("depth", [0.3, 1, 3])
def test_rest_of_any_depth_stays_rest(depth):
    estimates = follow(depth * MEANS[2], 300, Adaptation(seconds=20))
    assert estimates[-1][2] > estimates[0][2] - 0.06


def test_the_unknown_is_stop_or_else_nothing():
    wary = Adaptation(distrust=True)
    assert follow(MEANS[0], 1, wary, distance=0.9)[-1][0] > 0.9
    assert follow(MEANS[0], 1, Adaptation(), distance=2)[-1][0] > 0.9
    assert follow(MEANS[0], 1, wary, distance=2)[-1] == [0, 0, 1]
    assert follow(MEANS[0], 1, wary, 2, ("left", "right", "forward"))[-1] == pytest.approx([1 / 3] * 3)


@pytest.fixture
def act(sim_model):
    person = SimulatedPerson(PersonSettings(skill=1.0), session=7)
    decoder = rtbci.make_decoder(sim_model, 256, person.info.ch_names)

    def act(intention, seconds, change=lambda samples: samples):
        person.intend(intention)
        return decoder.push(change(person.generate(256 * seconds)))

    act("stop", 5)
    return act


@pytest.mark.parametrize("command", ["left", "forward"])
def test_a_command_held_for_20_s_does_not_fade(act, command):
    assert np.mean([decision.command == command for decision in act(command, 24)[64:]]) > 0.95


def test_five_minutes_of_rest_do_not_turn_into_commands(act):
    moving = np.array([decision.command != "stop" for decision in act("stop", 300)])
    assert (moving[1:] & ~moving[:-1]).sum() <= 5
    assert act("right", 5)[-1].command == "right"


def test_bad_signal_of_any_length_leaves_the_adaptation_as_it_was(sim_model, sim_runs):
    def after(seconds):
        decoder = rtbci.make_decoder(sim_model, 256, sim_runs[2].ch_names)
        decoder.push(sim_runs[2].read(0, 1536))
        decoder.push(np.full((19, 256 * seconds), np.nan))
        return decoder.push(sim_runs[2].read(1536, 2560))[-1].probabilities

    assert after(1) == after(60)


def test_a_state_never_seen_means_stop(act):
    random = np.random.default_rng(0)
    made = act("left", 8, lambda samples: samples + random.normal(0, 30, samples.shape))[32:]
    assert {(decision.command, decision.detail) for decision in made} == {("stop", UNFAMILIAR)}
