import shutil
from datetime import date
from pathlib import Path

import pytest

from rtbci.lab.history import history
from rtbci.lab.people import Person, add_person, owner, people
from rtbci.lab.run_note import RunScore, note_path, read_note
from rtbci.signals.errors import RtbciError

FORMATS = Path(__file__).parents[1] / "formats"


def test_files_are_named_by_person_session_and_run(tmp_path):
    person = add_person(tmp_path, " p07 ")
    assert add_person(tmp_path, "P07") == person and people(tmp_path) == [person]
    for ending in ("calibration.xdf", "model.rtbci"):
        (path := person.new_file(ending)).touch(exist_ok=False)
    assert path == tmp_path / "P07" / str(date.today()) / f"P07_{date.today()}_run-02_model.rtbci"
    assert person.newest_model() == path and owner(path, tmp_path) == "P07"


@pytest.mark.parametrize("code", ["", "Anna Smith", "../P1", "P" * 17])
def test_a_name_is_no_code(tmp_path, code):
    with pytest.raises(RtbciError, match="code"):
        add_person(tmp_path, code)
    assert not list(tmp_path.iterdir())


def test_a_new_name_is_never_one_that_is_taken(tmp_path):
    for _ in range(3):
        Person(tmp_path / "new").new_file("a.xdf").touch(exist_ok=False)
    assert len(list((tmp_path / "new").iterdir())) == 3
    with pytest.raises(RtbciError, match="Cannot use the folder"):
        Person(next((tmp_path / "new").iterdir())).new_file("a.xdf")


def test_folders_of_the_first_release_open_as_they_are(tmp_path):
    (tmp_path / "pilot 3").mkdir()
    for folder in (tmp_path, tmp_path / "pilot 3"):
        shutil.copy(FORMATS / "recording-1.xdf", folder / "2026-03-14_0926_calibration.xdf")
        shutil.copy(FORMATS / "model-1.rtbci", folder / "2026-03-14_0941_model.rtbci")
        (folder / "2026-03-15_1000_session.xdf").write_text("cut short")
    before = sorted(tmp_path.rglob("*"))
    assert [person.title for person in people(tmp_path)] == ["PILOT3", "Unassigned files"]
    for person in people(tmp_path):
        found = [(entry.day.day, entry.kind) for entry in history(person)]
        assert found == [(14, "calibration"), (14, "model"), (15, "unreadable")]
    assert sorted(tmp_path.rglob("*")) == before


def test_a_note_of_format_2_opens():
    note = read_note(FORMATS / "note-2.xdf")
    assert (note.kind, note.level, note.model) == ("check", "chance", "0123456789abcdef")


def test_a_note_of_format_1_opens():
    note = read_note(FORMATS / "note-1.xdf")
    assert note.kind == "practice" and note.schedule.feedback and note.counts == {"left": 2, "stop": 2}
    assert note.score == RunScore(2, 0.5, 0.0, 0.0, 1.5, None)


@pytest.mark.parametrize("content", [b"", b"[]", b"\xff{", b'{"kind": 3}', b'{"kind": "rest", "format": 9}'])
def test_a_damaged_note_is_as_none(tmp_path, content):
    note_path(tmp_path / "a.xdf").write_bytes(content)
    assert read_note(tmp_path / "a.xdf") is None
