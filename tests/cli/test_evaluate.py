import json
import os
import shutil
import subprocess

import mne
import psutil
import pytest

from rtbci.training import evaluation
from rtbci.training.workers import usable_cores
from tests.support import call, rtbci_process, wait_for
from tests.training.cases import CHANNELS, QUICK_TOML, SFREQ, cued_runs, noise_run


def save(run, path):
    raw = mne.io.RawArray(run.read() * 1e-6, mne.create_info(list(CHANNELS), SFREQ, "eeg"), verbose="error")
    raw.set_annotations(
        mne.Annotations(*zip(*((e.onset, e.duration, e.label) for e in run.events), strict=True))
    )
    raw.save(path, verbose="error")
    return path


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(evaluation, "usable_cores", lambda: 1)


@pytest.fixture
def files(tmp_path):
    return [save(run, tmp_path / f"{run.info.name}_raw.fif") for run in cued_runs(3)]


@pytest.fixture
def quick(tmp_path):
    (tmp_path / "quick.toml").write_text(QUICK_TOML)
    return tmp_path / "quick.toml"


def results(capsys, *arguments):
    status, out, err = call(capsys, "evaluate", "--orders", 0, *arguments, "--json")
    assert status == 0, err
    return json.loads(out)["results"]


def test_recipes_stand_side_by_side_in_the_table_and_in_json(capsys, files, quick):
    arguments = [*files[:2], "--recipe", quick, "--recipe", shutil.copy(quick, quick.with_stem("other"))]
    status, out, err = call(capsys, "evaluate", *arguments, "--orders", 0)
    assert (status, "100%" in err) == (0, True)
    (result,) = results(capsys, *files[:2], "--recipe", quick)
    accuracy = f"{result['balanced_accuracy']:.3f}"
    assert [line.split()[:2] for line in out.splitlines()[1:3]] == [["quick", accuracy], ["other", accuracy]]
    assert [fold["held_out"] for fold in result["folds"]] == [[path.name] for path in files[:2]]


def test_a_model_is_tested_on_new_files_with_a_report(capsys, files, quick, tmp_path):
    model, report = tmp_path / "me.rtbci", tmp_path / "report.html"
    assert call(capsys, "train", *files[:2], "--recipe", quick, "-o", model)[0] == 0
    (result,) = results(capsys, files[2], "--model", model, "--report", report)
    assert (result["name"], result["hits"], result["movement_trials"], result["notes"]) == (
        "me.rtbci",
        1,
        8,
        [],
    )
    assert "me.rtbci" in report.read_text(encoding="utf-8")
    (swapped,) = results(capsys, files[2], "--model", model, "--labels", "left=right,right=left")
    assert (swapped["hits"], swapped["wrong"]) == (0, 1)


def test_scanning_is_trained_and_given_orders(capsys, files, quick, tmp_path):
    model = tmp_path / "me.rtbci"
    status, out, _ = call(capsys, "train", *files[:2], "--recipe", quick, "--scheme", "scan", "-o", model)
    assert status == 0 and "Command test" in out and "is an estimate" in out
    (result,) = results(capsys, files[2], "--model", model, "--orders", 3)
    assert (result["scheme"], result["hits"], result["command_test"]["right"]) == ("scan", None, 1)


def test_pairs_are_ranked_under_the_names_of_the_tasks(capsys, quick, tmp_path):
    file = save(noise_run(["1", "rotation", "blink"] * 8), tmp_path / "tasks_raw.fif")
    (result,) = results(capsys, file, "--pairs", "--recipe", quick, "--labels", "1=counting,rotation=cube")
    assert result["name"] == "counting=left / cube=right"
    assert result["mutual_information"]["peak"] > 1


def test_mistakes_are_refused_before_any_work(capsys, files, tmp_path):
    copy = shutil.copy(files[0], tmp_path / "copy_raw.fif")
    for arguments, message in [
        ([*files, copy], "hold the same EEG"),
        (["--report", *files], "would overwrite"),
        ([*files, "--report", tmp_path / "missing" / "report.html"], "is missing"),
        ([*files, "--pairs", "--model", "me.rtbci"], "cannot test --model"),
        ([*files, "--scheme", "scan", "--model", "me.rtbci"], "keeps the scheme"),
        ([*files, "--wrong-share", "5"], "0 to 1"),
        ([*files, "--labels", "left=ignore,right=ignore"], "at least two of"),
    ]:
        status, out, err = call(capsys, "evaluate", *arguments)
        assert (status, out, len(err.splitlines())) == (2, "", 1)
        assert message in err


@pytest.mark.skipif(usable_cores() < 2 or os.name == "nt", reason="needs workers and SIGTERM")
def test_being_terminated_leaves_no_copy_of_the_eeg(files, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    options = {"env": os.environ | {"TMPDIR": str(scratch)}, "stderr": subprocess.PIPE}
    with rtbci_process("evaluate", *files, **options) as process:
        wait_for(lambda: len(psutil.Process(process.pid).children()) > 2, timeout=120)
        assert list(scratch.glob("rtbci-*/*"))
        process.terminate()
        assert "Traceback" not in process.communicate()[1]
    assert not list(scratch.iterdir())


def test_mental_arithmetic_evaluates_from_two_files_without_events(capsys, data, quick):
    files = sorted((data / "eegmat").glob("Subject00_?.edf"))
    quick.write_text(QUICK_TOML + '[signal]\nchannels = ["P3", "P4", "O1", "O2"]')
    (result,) = results(capsys, *files, "--labels", "eegmat", "--recipe", quick)
    assert {name: own["trials"] for name, own in result["per_class"].items()} == {"forward": 15, "stop": 45}
    assert result["coverage"] == 1
