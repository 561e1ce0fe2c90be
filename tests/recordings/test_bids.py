import json
import os
import shutil
import subprocess
import sysconfig
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from mne_bids import get_bids_path_from_fname, read_raw_bids

from rtbci.recordings.bids import export_bids
from rtbci.recordings.export import export
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance
from rtbci.signals.recording import Event
from tests.support import call

VALIDATOR = shutil.which("bids-validator-deno", path=sysconfig.get_path("scripts"))


@pytest.fixture(scope="module")
def runs(sim_runs):
    """Two in one sitting, and one without cues on the next day."""
    first, second, third = (
        replace(run.crop(0, 4096), provenance=Provenance("P01", "", datetime(2026, 3, *when, tzinfo=UTC)))
        for run, when in zip(sim_runs, [(1, 9), (1, 10), (2, 9)], strict=True)
    )
    odd = (Event(1.0, 0.0, 'a\t"b",\nc'), Event(2.0, 0.0, "left"))
    return [first, replace(second, events=odd, joints=(1000,)), replace(third, events=())]


@pytest.fixture(scope="module")
def root(runs, tmp_path_factory):
    root = tmp_path_factory.mktemp("bids") / "study"
    export_bids(runs[:1], root)
    assert len(export_bids(runs[::-1], root)) == 2
    return root


def test_each_sitting_is_a_session_and_nothing_is_there_twice(root, runs):
    files = sorted(root.rglob("*.vhdr"))
    assert [path.name for path in files] == [
        "sub-P01_ses-20260301T090000_task-simulatedimagery_run-1_eeg.vhdr",
        "sub-P01_ses-20260301T090000_task-simulatedimagery_run-2_eeg.vhdr",
        "sub-P01_ses-20260302T090000_task-simulateduncued_run-1_eeg.vhdr",
    ]
    first, second = (read_raw_bids(get_bids_path_from_fname(path), verbose="error") for path in files[:2])
    assert tuple(first.ch_names) == runs[0].ch_names and first.info["meas_date"] == runs[0].provenance.start
    np.testing.assert_allclose(1e6 * first.get_data(), runs[0].read(), atol=1e-2)
    assert [Event(a["onset"], a["duration"], a["description"]) for a in first.annotations] == list(
        runs[0].events
    )
    assert [(a["description"], a["duration"]) for a in second.annotations][1:] == [
        ("left", 4),
        ("EDGE boundary", 0),
    ]
    assert "simulated" in json.loads(files[0].with_suffix(".json").read_text())["TaskDescription"]


@pytest.mark.skipif(not VALIDATOR, reason="needs bids-validator-deno")
def test_the_validator_finds_no_error(root):
    done = subprocess.run(
        [VALIDATOR, "--json", root],
        env=os.environ | {"DENO_NO_UPDATE_CHECK": "1"},
        capture_output=True,
        check=False,
    )
    issues = json.loads(done.stdout)["issues"]["issues"]
    assert [issue for issue in issues if issue["severity"] == "error"] == []


def test_other_people_and_other_folders_are_refused(runs, tmp_path):
    with pytest.raises(RtbciError, match="of P01, not of P02"):
        export_bids(runs, tmp_path, "P02")
    (tmp_path / "README").write_text("mine")
    with pytest.raises(RtbciError, match="no BIDS data set"):
        export_bids(runs, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["README"]


def test_the_command_needs_a_code_for_a_file_without_one(runs, tmp_path, capsys):
    export(runs[0], tmp_path / "run.edf")
    command = ("export", tmp_path / "run.edf", "-o", tmp_path / "study")
    assert call(capsys, *command)[0] == 2
    status, out, _ = call(capsys, *command, "--person", "p9")
    assert status == 0 and "sub-P9" in out
