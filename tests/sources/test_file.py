import numpy as np
import pytest

from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import StreamInfo
from rtbci.sources.base import EndOfStream
from rtbci.sources.file import FileSource
from tests.sources.stand_ins.files import write_fif
from tests.sources.stand_ins.take import MICROVOLTS, NAMES, SFREQ, Heard

INFO = StreamInfo("take", SFREQ, NAMES)
RECORDING = Recording.from_array(INFO, MICROVOLTS[:2000].T, (Event(0, 1, "a"), Event(6, 2, "b")), (777,))


def test_it_plays_everything_once_with_joints_as_gaps():
    heard = Heard(FileSource(RECORDING, speed=100)).samples(2000)
    np.testing.assert_array_equal(heard.data, MICROVOLTS[:2000])
    assert (heard.gaps, heard.events) == ([777], [(0, "a"), (1500, "b")])
    assert [marker.duration for marker in heard.markers] == [0.01, 0.02]
    assert np.median(np.diff(heard.times)) == pytest.approx(1 / SFREQ / 100)
    with pytest.raises(EndOfStream):
        heard.source.read(1)


def test_a_loop_starts_again_after_a_gap():
    heard = Heard(FileSource(RECORDING, speed=100, loop=True)).samples(2001)
    assert (heard.gaps, heard.events[-1]) == ([777, 2000], (2000, "a"))


def test_pause_seek_and_speed():
    source = FileSource(RECORDING)
    source.paused = True
    source.seek(4)
    assert (source.read(0), source.position) == (None, 4)
    source.paused = False
    source.set_speed(10)
    chunk = source.read(5)
    assert chunk.gap and source.speed == 10
    np.testing.assert_array_equal(chunk.data.T, MICROVOLTS[1000:1080])


def test_settings_reach_the_reader(tmp_path, hear):
    heard = hear(f"file:{write_fif(tmp_path)},labels=1=left,2=right,3=stop,speed=50,loop=yes").samples(301)
    assert [marker.label for marker in heard.markers][:4] == ["left", "right", "stop", "left"]


def test_an_empty_recording_is_refused():
    with pytest.raises(RtbciError, match="no EEG"):
        FileSource(Recording.from_array(INFO, MICROVOLTS[:0].T))
