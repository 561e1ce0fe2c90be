import json
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

import rtbci
from rtbci.signals.provenance import Provenance
from rtbci.training.pooling import Pooling, always_allowed, pooling
from tests.support import call

FORMATS = Path(__file__).parents[1] / "formats"
START = datetime(2026, 3, 1, 9, tzinfo=UTC)


def of(run, person="", simulated=True, start=None, name="run"):
    info = replace(run.info, simulated=simulated, name=name)
    return replace(run, info=info, provenance=Provenance(person, "", start))


def test_pooling_takes_a_yes(sim_runs):
    one, other = sim_runs[:2]
    assert pooling([of(one, "P1"), of(other)]) == ""
    with pytest.raises(Pooling, match=r"2 people \(P1, P2\).*pool=True"):
        rtbci.train([of(one, "P1"), of(other, "P2")])
    with pytest.raises(Pooling, match=r"simulated EEG .* with real"):
        rtbci.train([of(one, start=START), of(other, simulated=False)])


def test_files_of_the_first_release_pool_as_they_did(sim_runs):
    mixed = [of(sim_runs[1]), of(sim_runs[0], simulated=False)]
    assert pooling(mixed) and always_allowed(mixed)


def test_a_model_tells_its_origin(sim_runs, tmp_path, capsys):
    runs = [
        of(sim_runs[0].crop(0, 26_000), "P2", start=START.replace(day=2), name="<b>new"),
        of(sim_runs[1].crop(0, 26_000), "P1", simulated=False, start=START, name="old"),
    ]
    path, page = tmp_path / "model", tmp_path / "report.html"
    rtbci.save_model(rtbci.train(runs, "riemann", pool=True), path)
    facts = json.loads(call(capsys, "info", path, "--json")[1])
    assert (facts["person"], facts["people"], facts["simulated"]) == (None, ["P1", "P2"], True)
    assert facts["days"] == ["2026-03-01", "2026-03-02"] and len(facts["sittings"]) == 2
    assert [run["name"] for run in facts["recordings"]] == ["old", "<b>new"]
    assert facts["cap"] == list(runs[0].ch_names)
    status, out, _ = call(capsys, "info", path, "--report", page)
    assert status == 0 and "P1, P2 (pooled)" in out and "partly simulated" in out
    html = page.read_text(encoding="utf-8")
    assert "&lt;b&gt;new" in html and "Commands against cues" in html and "It pools 2 people" in html


def test_a_model_of_format_1_is_described_as_far_as_it_goes(tmp_path, capsys):
    status, out, _ = call(capsys, "info", FORMATS / "model-1.rtbci", "--report", tmp_path / "r.html")
    assert status == 0 and "not known" in out and "C3" in out
    assert "Confusion" in (tmp_path / "r.html").read_text(encoding="utf-8")
