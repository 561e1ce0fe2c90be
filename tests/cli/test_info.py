import json

import numpy as np
import pytest

from tests.recordings.formats.making import NAMES, NOISE, cut, edf, saved, text_table
from tests.support import call


def test_json_stays_alone_on_stdout(capsys, tmp_path):
    path = cut(edf(tmp_path / "run.edf", annotations=[(0, 1, "left"), (1, 1, "left"), (2, 0.5, "T0")]), 9)
    status, out, err = call(capsys, "info", path, "--json")
    facts = json.loads(out)
    assert (status, facts["sfreq"], facts["channels"], facts["n_samples"]) == (0, 250, list(NAMES), 750)
    assert (facts["events"], facts["units"]) == ({"T0": 1, "left": 2}, ["uV"] * 3)
    assert facts["quality"][0]["amplitude"] == pytest.approx(20, rel=0.1)
    assert "cut short" in err


def test_text_names_each_problem_and_obeys_no_label(capsys, tmp_path):
    data = NOISE.copy()
    data[1], data[2, :310], data[2, 900] = 3.5, np.nan, 9000
    labels = np.where(np.arange(1000) == 5, "a\x1b[2Jb", "")
    path = saved(tmp_path / "run.csv", text_table([*NAMES, "Counter", "Event"], *data, range(1000), labels))
    _, out, _ = call(capsys, "info", path, "--sfreq", 250)
    lines = {line.split()[0]: line for line in out.splitlines()}
    assert lines["Length"].endswith("4.0 s, 1000 samples")
    assert "Counter (counter)" in lines["Not"]
    assert lines["C3"].endswith("clean")
    assert lines["Cz"].endswith("flat 100.0%")
    assert lines["C4"].endswith("missing 32.0%, artefact 4.8%")
    assert lines["1"].endswith("a [2Jb")


def test_an_unknown_format_lists_the_known_ones(capsys, tmp_path):
    status, out, err = call(capsys, "info", saved(tmp_path / "run.xlsx", b"PK\x03\x04\x14\0\x06\0\x08"))
    assert (status, out) == (2, "")
    assert "EDF, BDF, GDF" in err


def test_a_lying_unit_is_noticed(capsys, tmp_path):
    path = edf(tmp_path / "run.edf", unit="mV")
    status, out, err = call(capsys, "info", path, "--json")
    assert status == 0
    assert "--unit" in err
    assert "--unit" in json.loads(out)["warnings"][0]
    assert "--unit" in call(capsys, "convert", path, tmp_path / "run.fif")[2]
    assert call(capsys, "info", path, "--unit", "uV")[2] == ""
