import numpy as np
import pytest

from tests.recordings.formats.making import NAMES, NOISE, edf, marks, read, saved, text_table
from tests.support import call


def test_hints_and_labels_go_into_the_new_file(capsys, tmp_path):
    source = saved(tmp_path / "run.csv", text_table([], *NOISE / 1000, 7 * (np.arange(1000) == 500)))
    hints = ("--sfreq", 200, "--channels", "c3,cz,c4", "--unit", "mV", "--labels", "7=left")
    assert call(capsys, "convert", source, tmp_path / "run.bdf", *hints)[:2] == (0, "")
    copy = read(tmp_path / "run.bdf")
    assert (copy.sfreq, copy.ch_names, marks(copy)) == (200, NAMES, [(500, 0, "left")])
    np.testing.assert_allclose(copy.read(), NOISE, atol=0.001)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("run.edf", "exists"),
        ("old.fif", "exists"),
        ("new.csv", ".fif, .edf or .bdf"),
        ("no/new.edf", "missing"),
    ],
)
def test_no_file_is_ever_lost(capsys, tmp_path, name, words):
    before = {
        path: path.read_bytes() for path in (edf(tmp_path / "run.edf"), saved(tmp_path / "old.fif", "x"))
    }
    status, _, err = call(capsys, "convert", tmp_path / "run.edf", tmp_path / name)
    assert status == 2
    assert words in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
