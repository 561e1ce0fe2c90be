"""The operator's jobs from a terminal."""

from dataclasses import replace
from pathlib import Path

import pytest

import rtbci
from rtbci.lab.run_note import read_note
from tests.support import call

FAST = ("--source", "sim,skill=1,speed=30", "--headless")
BRISK = ("--fixation", 0, "--pause", 0.5, "--break", 1)

pytestmark = pytest.mark.usefixtures("warm_jobs")


def test_a_person_practises_and_is_checked_with_their_newest_model(capsys, tmp_path):
    lab = ("--folder", tmp_path)
    assert call(capsys, "people", "--add", "p1", *lab)[0] == 0
    status, _, err = call(capsys, "practice", *FAST, "--person", "P1", *lab)
    assert status == 2 and "no model" in err
    small = rtbci.load_model(Path(__file__).parents[1] / "formats" / "model-2-direct.rtbci")
    nobodys = replace(small.origin, runs=tuple(replace(run, person="") for run in small.origin.runs))
    rtbci.save_model(replace(small, origin=nobodys), tmp_path / "P1" / "2026-01-01_0900_model.rtbci")
    status, out, _ = call(capsys, "practice", *FAST, "--person", "P1", "--movements", 3, *lab)
    assert status == 0 and "decoded: " in out and "Practice, on simulated EEG: " in out
    status, out, _ = call(capsys, "check", *FAST, "--person", "P1", "--update", *lab)
    assert status == 0 and "After the update: " in out
    (model,) = tmp_path.glob("P1/*/*_run-03_model.rtbci")
    assert rtbci.load_model(model).origin.runs[-1].person == "P1"
    status, _, err = call(capsys, "run", *FAST, "--model", model, "--person", "P2")
    assert status == 2 and "model of P1, and P2 is in the cap" in err
    assert "sessions: 2, recordings: 2, models: 2" in call(capsys, "people", *lab)[1]
    assert "_run-02_check.xdf" in call(capsys, "people", "p1", *lab)[1]


def test_a_calibration_is_resumed_with_its_own_schedule(capsys, tmp_path):
    first, second = tmp_path / "a.xdf", tmp_path / "b.xdf"
    flags = ("--task", "song", "--runs", 1, "--trials", 7, *BRISK, "--duration", 0.8)
    assert "--resume" in call(capsys, "calibrate", *FAST, "-o", first, *flags)[2]
    status, out, _ = call(capsys, "calibrate", *FAST, "-o", second, "--resume", first)
    assert status == 0 and "Sing a song" in out
    assert sum(sum(read_note(path).counts.values()) for path in (first, second)) == 14
    status, _, err = call(capsys, "calibrate", *FAST, "-o", tmp_path / "c.xdf", "--resume", second)
    assert status == 2 and "nothing to resume" in err


def test_trying_tasks_finds_the_one_that_the_simulated_person_can_do(capsys, tmp_path):
    flags = ("--tasks", "words,feet", "--runs", 1, "--trials", 8, *BRISK)
    status, out, _ = call(capsys, "calibrate", *FAST, "-o", tmp_path / "a.xdf", *flags)
    assert status == 0 and "The best task is feet" in out
