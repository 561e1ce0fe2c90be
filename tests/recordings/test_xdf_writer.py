import numpy as np
import pytest
import pyxdf

from rtbci.recordings.xdf_writer import XdfWriter
from rtbci.signals.errors import RtbciError


def test_pyxdf_reads_back_numbers_text_and_awkward_names(tmp_path):
    writer = XdfWriter(tmp_path / "a.xdf")
    numbers = writer.add_stream("<b>µ & \x00", "EEG", [{"label": "C3"}, {"label": "</label>"}], 100.0)
    words = writer.add_stream("words", "Markers", [{"label": "label"}], text=True)
    writer.add_stream("empty", "Markers", [{"label": "label"}], text=True)
    values, times = np.array([[1.5, np.nan], [-2, np.inf]]), np.array([10.0, 10.01])
    writer.write_numbers(numbers, times, values)
    writer.write_text(words, 10.5, ["größer " * 100])
    writer.close()
    (eeg, markers, empty), _ = pyxdf.load_xdf(tmp_path / "a.xdf", dejitter_timestamps=False)
    assert eeg["info"]["name"] == ["<b>µ & ?"]
    assert eeg["info"]["desc"][0]["channels"][0]["channel"][1]["label"] == ["</label>"]
    np.testing.assert_array_equal(eeg["time_series"], values)
    np.testing.assert_array_equal(eeg["time_stamps"], times)
    assert eeg["footer"]["info"]["sample_count"] == ["2"]
    assert (markers["time_series"], len(empty["time_stamps"])) == ([["größer " * 100]], 0)


def test_a_missing_folder_gives_one_message(tmp_path):
    with pytest.raises(RtbciError, match=r"Cannot record to .*No such file"):
        XdfWriter(tmp_path / "absent" / "a.xdf")
