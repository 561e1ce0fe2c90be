import numpy as np
import pytest
from scipy.io import savemat

from rtbci.signals.errors import RtbciError
from tests.recordings.formats.making import (
    NAMES,
    NOISE,
    labchart_block,
    labchart_mat,
    marks,
    noted,
    read,
    saved,
)


def check(recording):
    assert (recording.sfreq, recording.ch_names, recording.joints) == (250, NAMES, (500,))
    assert marks(recording) == [(600, 0, "left")]
    np.testing.assert_allclose(recording.read(), NOISE, atol=1e-3)


def two_blocks(**options):
    second = labchart_block(NOISE[:, 500:] / 1000, "mV", "4 ms", {100: "#* left"}, **options)
    return labchart_block(NOISE[:, :500], **options) + second


@pytest.mark.parametrize(
    "content",
    [
        two_blocks().encode(),
        two_blocks(timed=False).encode("cp1252"),
        two_blocks().replace(".", ",").replace("\n", "\r\n\r\n").encode("utf-16"),
        two_blocks().replace("\t", ";").replace(".", ",").upper().replace("LEFT", "left").encode(),
        two_blocks().replace("Range=", "UnitName=\t*\t*\t*\nRange=").encode(),
    ],
    ids=["clean", "no time", "decimal commas", "semicolons", "unit names"],
)
def test_text_with_units_that_change(tmp_path, content):
    check(read(saved(tmp_path / "run.txt", content)))


def test_a_block_at_another_rate_is_left_out(tmp_path):
    recording = read(
        saved(tmp_path / "run.txt", labchart_block(NOISE[:, :50], interval="1 ms") + two_blocks())
    )
    check(recording)
    assert noted(recording, "Block 1 has another rate")


def test_text_cut_short(tmp_path):
    recording = read(saved(tmp_path / "run.txt", two_blocks()[:-15]))
    assert recording.n_samples == 999
    assert noted(recording, "cut short")


def test_mat(tmp_path):
    check(read(labchart_mat(tmp_path / "run.mat")))


def test_mat_in_counts(tmp_path):
    counts = np.round(100 * np.r_[NOISE[:, :500].ravel(), NOISE[:, 500:].ravel()] - 7).astype(np.int16)
    scales = {"scaleoffset": np.full((3, 2), 7.0), "scaleunits": [[1e-2, 1e-5]] * 3}
    check(read(labchart_mat(tmp_path / "run.mat", data=counts, **scales)))


def test_a_mat_file_that_lacks_a_table_is_refused(tmp_path):
    savemat(tmp_path / "run.mat", {"data": NOISE, "datastart": 1})
    with pytest.raises(RtbciError, match="holds data, datastart, where an export from LabChart"):
        read(tmp_path / "run.mat")
