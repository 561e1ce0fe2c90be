import pytest

from rtbci.dsp.montage import derive
from rtbci.sources.person import PersonSettings, SimulatedPerson

CAP = SimulatedPerson(PersonSettings(channels=64)).info.ch_names


def weights(montage):
    return {name: weight for name, weight in zip(montage.inputs, montage.matrix[0], strict=True) if weight}


def test_the_sensorimotor_choice_keeps_away_from_the_eyes_and_the_visual_cortex():
    chosen = derive(CAP, "sensorimotor", "monopolar").outputs
    assert len(chosen) == 28
    assert {name.rstrip("z123456") for name in chosen} == {"FC", "C", "CP", "P"}
    assert derive(["Fp1", "C3", "C4"], "sensorimotor", "monopolar").outputs == ("C3", "C4")
    assert derive(["1", "2"], "sensorimotor", "monopolar").outputs == ("1", "2")


def test_references():
    ring = dict.fromkeys(["FC3", "CP3", "C1", "C5"], -0.25)
    assert weights(derive(CAP, ("c3",), "laplacian")) == {"C3": 1, **ring}
    assert weights(derive(CAP, ("C3",), "bipolar")) == {"FC3": 1, "CP3": -1}
    assert weights(derive(["C3", "C4"], ("C3",), "average")) == pytest.approx({"C3": 0.5, "C4": -0.5})


def test_what_the_cap_lacks_is_noted():
    montage = derive(["C3", "P3"], ("C3",), "laplacian", optional=("p3", "O1"))
    assert montage.outputs == ("C3", "P3")
    assert ["O1" in montage.notes[0], "C3, P3" in montage.notes[1]] == [True, True]
