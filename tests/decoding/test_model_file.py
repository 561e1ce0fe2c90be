import json
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

import rtbci
from rtbci.decoding import model_file
from rtbci.signals.errors import RtbciError

FORMATS = Path(__file__).parents[1] / "formats"


def test_a_reloaded_model_is_the_same(sim_model, sim_model_path, sim_runs):
    loaded = rtbci.load_model(sim_model_path)
    samples, names = sim_runs[2].read(0, 2048), sim_runs[2].ch_names
    before, after = (rtbci.make_decoder(model, 256, names).push(samples) for model in (sim_model, loaded))
    assert after == before
    for fact in ("recipe", "verdict", "figures", "notes", "operating_point", "trained_on"):
        assert getattr(loaded, fact) == getattr(sim_model, fact)


def test_a_model_of_format_1_still_decides_as_it_did():
    """The model was trained on the simulated person; the signal here is fixed by its formula."""
    model = rtbci.load_model(FORMATS / "model-1.rtbci")
    times = np.arange(4 * 128) / 128
    samples = [
        3 * sum(np.sin((1 + row / 9) * hz * 2 * np.pi * times + hz) for hz in range(7, 26))
        for row in range(3)
    ]
    decision = rtbci.make_decoder(model).push(np.array(samples))[-1]
    assert decision.probabilities == pytest.approx(
        json.loads((FORMATS / "model-1.json").read_text()), abs=1e-6
    )
    assert model.verdict.summary and model.figures["hits"] > 0
    assert (model.scheme, model.switch, decision.offer) == ("direct", (), None)


def swelling():
    """Chords on C3, Cz and C4, of which the first fades and swells."""
    times = np.arange(30 * 128) / 128
    chords = [
        3 * sum(np.sin((1 + row / 9) * hz * 2 * np.pi * times + hz) for hz in range(7, 26))
        for row in range(3)
    ]
    return np.array([chords[0] * np.where(times % 15 < 9, 2, 0.3), *chords[1:]])


def test_a_model_of_format_2_still_scans_as_it_did():
    """This one too was trained on the simulated person."""
    model = rtbci.load_model(FORMATS / "model-2.rtbci")
    decided = ((d.command, d.offer) for d in rtbci.make_decoder(model).push(swelling()))
    spells = [[*state, len(list(hops))] for state, hops in groupby(decided)]
    assert (model.scheme, model.switch) == ("scan", ("right",))
    assert spells == json.loads((FORMATS / "model-2.json").read_text(encoding="utf-8"))


def test_a_direct_model_of_format_2_keeps_its_origin_and_decides_as_it_did():
    """Trained on the simulated person, updated on a second day, and then left without an electrode."""
    model = rtbci.load_model(FORMATS / "model-2-direct.rtbci")
    assert (model.origin.person, model.origin.sittings, model.missing) == ("SIM", ("day1", "day2"), ("Pz",))
    assert model.simulated and model.record
    expected = json.loads((FORMATS / "model-2-direct.json").read_text(encoding="utf-8"))
    assert rtbci.make_decoder(model).push(swelling())[320].probabilities == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "damage",
    [
        lambda raw: b"",
        lambda raw: raw[:500],
        lambda raw: raw[:-9] + bytes([raw[-9] ^ 1]) + raw[-8:],
        lambda raw: b"\x80\x04K\x01.",
    ],
    ids=["empty", "cut", "flipped", "pickle"],
)
def test_damage_is_noticed(sim_model_path, tmp_path, damage):
    (tmp_path / "m.rtbci").write_bytes(damage(sim_model_path.read_bytes()))
    with pytest.raises(RtbciError, match="damaged or no rtbci model"):
        rtbci.load_model(tmp_path / "m.rtbci")


def test_a_newer_format_asks_for_an_upgrade(sim_model, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(model_file, "FORMAT", 99)
        rtbci.save_model(sim_model, tmp_path / "m.rtbci")
    with pytest.raises(RtbciError, match="Upgrade rtbci"):
        rtbci.load_model(tmp_path / "m.rtbci")


def test_a_model_replaces_a_model_but_nothing_else(sim_model, tmp_path):
    for _ in range(2):
        rtbci.save_model(sim_model, tmp_path / "me")
    (tmp_path / "run.edf").write_text("precious")
    with pytest.raises(RtbciError, match="left alone"):
        rtbci.save_model(sim_model, tmp_path / "run.edf")
    assert (tmp_path / "run.edf").read_text() == "precious"
