from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from rtbci.decoding.decoder import decode
from rtbci.recordings.selection import keep_rows
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError
from rtbci.training import evaluation
from rtbci.training.fitting import fit_for_test, train
from rtbci.training.goal import Goal
from rtbci.training.pairs import rank_pairs
from tests.training.cases import cued_runs, noise_run, quick_recipe, renamed


@pytest.fixture(scope="module")
def model():
    return train(cued_runs(), quick_recipe())


cross_validate = partial(evaluation.cross_validate, orders=0)
evaluate_model = partial(evaluation.evaluate_model, orders=0)


def test_each_fold_is_decoded_by_a_model_that_never_saw_it(monkeypatch):
    calls = []

    def spy(recordings, recipe, goal, progress):
        calls.append(
            (
                [run.info.name for run in recordings],
                goal.false_per_minute,
                fit_for_test(recordings, recipe, goal, progress),
            )
        )
        return calls[-1][2]

    monkeypatch.setattr(evaluation, "fit_for_test", spy)
    runs = cued_runs(3)
    (result,) = cross_validate(runs, [quick_recipe()], false_per_minute=0.3, workers=1)
    assert [call[:2] for call in calls] == [
        (["run1", "run2"], 0.3),
        (["run0", "run2"], 0.3),
        (["run0", "run1"], 0.3),
    ]
    for run, track, (_, _, fitted) in zip(runs, result.tracks, calls, strict=True):
        assert [COMMANDS[index] for index in track.commands] == [d.command for d in decode(run, fitted)]
    assert result.figures["balanced_accuracy"] > 0.95


@pytest.mark.parametrize("scheme", ["direct", "scan"])
def test_a_fold_gets_the_decoder_that_training_gives(scheme):
    *runs, new = cued_runs(3, depth=0.6)
    recipe = replace(quick_recipe(), evidence=None)
    tested = fit_for_test(runs, recipe, Goal(scheme), lambda share, doing: None)
    assert list(decode(new, tested)) == list(decode(new, train(runs, recipe, scheme=scheme)))


def test_without_a_signal_the_interval_holds_chance():
    (result,) = cross_validate(cued_runs(3, depth=1.0), [quick_recipe()], workers=1)
    low, high = result.figures["interval"]
    assert low < result.figures["chance"] < high


def test_processes_give_the_same_results_and_report_progress():
    runs, shares = cued_runs(), []
    recipes = [quick_recipe("mine"), quick_recipe("mine", channels=["C3", "Cz"])]
    apart = cross_validate(runs, recipes, progress=lambda share, doing: shares.append(share), workers=2)
    assert apart[0].figures == cross_validate(runs, recipes[:1], workers=1)[0].figures
    assert [one.name for one in apart] == ["mine (1)", "mine (2)"]
    assert apart[0].figures["balanced_accuracy"] > apart[1].figures["balanced_accuracy"] + 0.1
    assert (shares[0], shares[-1], shares) == (0, 1, sorted(shares))


def test_a_model_gets_the_same_figures_from_any_number_of_processes(model, monkeypatch):
    monkeypatch.setattr("rtbci.training.trying._SITTING", 2)
    runs = [noise_run(["stop", "left", "stop", "right"], seed) for seed in (5, 6)]
    alone, shared = (evaluate_model(runs, model, orders=4, workers=count).figures for count in (1, 2))
    assert alone == shared
    assert (alone["command_test"]["orders"], alone["hits"]) == (4, 1)


def test_runs_with_different_channels_are_tested_on_those_they_share():
    first, second = cued_runs()
    (result,) = cross_validate([first, keep_rows(second, [2, 0])], [quick_recipe()], workers=1)
    assert result.figures["balanced_accuracy"] > 0.95


def test_one_recording_for_each_class_is_evaluated_with_a_caution():
    runs = [noise_run(["stop"] * 12, 0), noise_run(["left"] * 12, 1), noise_run(["blink"], 2)]
    (result,) = cross_validate(runs, [quick_recipe()], workers=1)
    assert result.figures["hits"] == 1
    assert result.figures["mutual_information"]["peak"] > 1
    assert "Left out, as none of their events is a command: run2." in result.notes
    assert any("Each class has recordings of its own" in note for note in result.notes)


def test_a_model_is_told_what_it_cannot_do(model):
    run = noise_run(["left", "forward", "right"] * 2, 5)
    run.read()[0, : run.n_samples // 3] = np.nan
    notes = " ".join(evaluate_model([run], model).notes)
    assert "no class forward" in notes
    assert "no stop events" in notes
    assert "had an estimate" in notes


def test_a_model_knows_its_training_runs_under_any_name(model):
    seen, _, new = cued_runs(3)
    (note,) = evaluate_model([renamed(seen, "copy"), new], model).notes
    assert note.startswith("The model was trained on copy, so")


def test_a_model_that_moves_all_through_rest_is_pointed_out(model):
    run = noise_run(["left"] * 3, 5)
    run = replace(run, events=tuple(replace(event, label="stop") for event in run.events))
    assert "quick was moving for" in evaluate_model([run], model).notes[0]


def test_a_model_needs_commands_to_compare_with(model):
    with pytest.raises(RtbciError, match=r"found: T1\. Say what they mean with --labels"):
        evaluate_model([noise_run(["T1"])], model)


def test_a_run_given_twice_is_refused(model):
    runs = cued_runs()
    with pytest.raises(RtbciError, match="run0 is given twice"):
        cross_validate([*runs, runs[0]], [quick_recipe()])
    with pytest.raises(RtbciError, match="run0 is given twice"):
        evaluate_model([runs[0], runs[0]], model)


def test_pairs_rank_the_tasks_that_differ_above_those_that_do_not():
    runs = [noise_run(["counting", "rotation", "stop"] * 4, seed) for seed in range(2)]
    runs[0] = replace(runs[0], events=(*runs[0].events, replace(runs[0].events[0], label="cough")))
    *best, worst = rank_pairs(runs, [quick_recipe()], workers=1)
    assert {one.name for one in best} == {"counting=left / rotation=right", "rotation=left / stop"}
    assert worst.name == "counting=left / stop"
    assert worst.figures["balanced_accuracy"] < 0.7 < 0.95 < best[1].figures["balanced_accuracy"]


def test_pairs_need_two_tasks():
    with pytest.raises(RtbciError, match=r"needs 2 to 10 tasks .* found: counting \(8\)"):
        rank_pairs([noise_run(["counting"] * 8)], [quick_recipe()])


def test_simulated_eeg_is_called_so(model):
    run = cued_runs(3)[2]
    (note,) = evaluate_model([replace(run, info=replace(run.info, simulated=True))], model).notes
    assert "simulated" in note
