import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from rtbci.decoding.model_file import load_model
from rtbci.lab.people import add_person
from rtbci.lab.works import Order, Reading, export_person, make_model
from rtbci.signals.errors import RtbciError

RECORDING = Path(__file__).parents[1] / "formats" / "recording-1.xdf"


def test_a_recording_that_does_not_say_whose_it_is_belongs_to_its_folder(tmp_path):
    one, other = add_person(tmp_path / "lab", "A"), add_person(tmp_path / "lab", "B")
    theirs = Path(shutil.copy(RECORDING, other.folder))
    assert [Reading(path).read(one).provenance.person for path in (theirs, RECORDING)] == ["B", "A"]


def test_a_folder_of_the_first_release_is_exported_under_its_code(tmp_path):
    person = add_person(tmp_path / "lab", "A")
    with pytest.raises(RtbciError, match="no recordings"):
        export_person(person, tmp_path / "bids", lambda share, doing: None)
    shutil.copy(RECORDING, person.folder / "2026-03-14_0926_calibration.xdf")
    assert export_person(person, tmp_path / "bids", lambda share, doing: None) == 1
    assert list((tmp_path / "bids" / "sub-A").rglob("*_eeg.json"))


def test_a_model_is_trained_for_todays_cap_without_a_class_and_an_electrode(sim_runs, tmp_path):
    files = [
        SimpleNamespace(path=tmp_path / "a.xdf", read=lambda person, run=run: run) for run in sim_runs[:2]
    ]
    order = Order(
        files, "riemann", "direct", leave_out=("forward",), electrodes=("C3", "Cz", "C4", "F3", "P4")
    )
    make_model(order, None, ("Cz",), tmp_path / "m.rtbci", lambda share, doing: None)
    model = load_model(tmp_path / "m.rtbci")
    assert model.classes == ("left", "right", "stop")
    assert {"C3", "C4"} <= set(model.ch_names) <= {"C3", "C4", "F3", "P4"}
