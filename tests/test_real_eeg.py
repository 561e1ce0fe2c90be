"""Person 42 of the PhysioNet set, trained on runs 4, 6, 8 and 10."""

import numpy as np
import pytest

import rtbci
from rtbci.decoding.decoder import decode
from rtbci.signals import lsl
from rtbci.training.figures import figures, make_track
from tests.support import rtbci_process, wait_for


@pytest.fixture(scope="module")
def path(data):
    return lambda run: data / "eegmmidb" / "S042" / f"S042R{run:02}.edf"


@pytest.fixture(scope="module")
def model(path):
    return rtbci.train([rtbci.read_recording(path(run), "physionet") for run in (4, 6, 8, 10)])


def measure(model, paths):
    runs = [rtbci.read_recording(path, "physionet") for path in paths]
    return figures([make_track(run, decode(run, model), model.classes) for run in runs], model.classes)


def test_held_out_runs_beat_the_textbook_decoder(model, path):
    measured = measure(model, [path(12), path(14)])
    assert measured["balanced_accuracy"] > 0.731
    assert measured["hits"] > 0.652
    assert measured["wrong"] < 0.1


@pytest.mark.parametrize("run", [1, 2], ids=["eyes open", "eyes closed"])
def test_rest_that_was_never_trained_on_gives_at_most_one_command(model, path, run):
    assert measure(model, [path(run)])["false_per_minute"] <= 1


def test_replay_run_and_a_plain_client_in_three_processes(model, path, tmp_path):
    rtbci.save_model(model, tmp_path / "42.rtbci")
    pylsl = lsl.library()
    arguments = ("run", "--source", "lsl:42", "--model", tmp_path / "42.rtbci", "--headless", "--arm")
    replaying = ("replay", path(12), "--name", "42", "--labels", "physionet", "--speed", "5", "--loop")
    with rtbci_process(*replaying):
        cue_inlet = pylsl.StreamInlet(wait_for(lambda: pylsl.resolve_byprop("name", "42-markers", 1, 1))[0])
        cue_inlet.open_stream(10)
        with rtbci_process(*arguments):
            inlet = pylsl.StreamInlet(
                wait_for(lambda: pylsl.resolve_byprop("name", "rtbci-commands", 1, 1))[0]
            )
            received = [inlet.pull_sample(10) for _ in range(16 * 90)]
        cues, cue_times = cue_inlet.pull_chunk(0.5)
    commands, times = (
        np.array([sample[0] for sample, _ in received]),
        np.array([time for _, time in received]),
    )
    assert np.median(np.diff(times)) == pytest.approx(1 / 16 / 5, rel=0.1)
    # A command answers the cue of about a second of signal before.
    cued = np.array(["none", *(cue[0] for cue in cues)])[np.searchsorted(cue_times, times - 1 / 5)]
    moving = (commands != "stop") & (cued != "none")
    assert {"left", "right"} <= set(commands)
    assert np.mean(commands[moving] == cued[moving]) > 0.7
