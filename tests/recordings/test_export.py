import numpy as np
import pytest

from rtbci.recordings.export import export
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import StreamInfo
from tests.recordings.formats.making import NAMES, NOISE, marks, read

FORMATS = pytest.mark.parametrize("name", ["out.fif", "OUT.EDF", "out.bdf"])


def recording_of(data=NOISE, sfreq=250.0, names=NAMES, **rest):
    return Recording.from_array(StreamInfo("source", sfreq, names), data, **rest)


@FORMATS
@pytest.mark.parametrize(
    ("sfreq", "n_samples"), [(250, 1000), (250, 997), (512, 997), (12.8, 999), (1000 / 3, 998)]
)
def test_everything_survives(tmp_path, name, sfreq, n_samples):
    data = NOISE[:, :n_samples] + [[0], [60_000], [-9000]]
    data[:, 300:310] = np.nan
    events = (Event(0, 0, "start"), Event(100 / sfreq, 200 / sfreq, "Füße: 左; 1"))
    source = recording_of(data, sfreq, events=events, joints=(333,))
    assert export(source, tmp_path / name) == []
    copy = read(tmp_path / name)
    assert copy.sfreq == pytest.approx(sfreq, rel=1e-7)
    assert (copy.ch_names, copy.joints, marks(copy), copy.notes) == (NAMES, (333,), marks(source), ())
    np.testing.assert_allclose(copy.read(), data, atol=0.01)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_what_edf_cannot_hold_is_reported(tmp_path):
    names = ("A very long name 1", "A very long name 2", "Cz")
    source = recording_of(NOISE * [[1], [1], [1000]], names=names, events=(Event(-3, 0, "early"),))
    outside, coarse, renamed = export(source, tmp_path / "out.edf")
    assert outside.startswith("1 events lie before")
    assert "range of Cz" in coarse
    assert all(f"is now {name}" in renamed for name in read(tmp_path / "out.edf").ch_names[:2])


def test_flat_and_absent_channels_leave_the_others_whole(tmp_path):
    export(recording_of(NOISE * [[1], [0], [np.nan]]), tmp_path / "out.edf")
    np.testing.assert_allclose(read(tmp_path / "out.edf").read(), NOISE * [[1], [0], [0]], atol=0.01)


def test_a_failure_leaves_nothing(tmp_path):
    with pytest.raises(RtbciError, match="--unit"):
        export(recording_of(NOISE * 1e6), tmp_path / "out.edf")
    assert not list(tmp_path.iterdir())
