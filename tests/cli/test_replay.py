from contextlib import closing

import numpy as np
import pytest

from rtbci.sources.lsl_search import list_streams
from rtbci.sources.opening import open_source
from tests.sources.stand_ins.files import DURATION, write_fif
from tests.sources.stand_ins.take import EVENTS, MICROVOLTS, NAMES, Heard
from tests.support import call, rtbci_process, wait_for


def test_a_replay_arrives_with_its_events_and_their_durations(tmp_path):
    with rtbci_process("replay", write_fif(tmp_path), "--name", "Ann's", "--loop", "--speed", 2) as replay:
        wait_for(lambda: sum(stream.name().startswith("Ann's") for stream in list_streams()) == 3)
        with closing(open_source("lsl:Ann's,burst=2")) as source:
            heard = Heard(source)
            heard.until(lambda: len(heard.markers) >= 8).samples(heard.count + 300)
        streams = {s.name(): (s.type(), s.channel_count()) for s in list_streams() if "Ann" in s.name()}
        replay.terminate()
        assert replay.wait() == 0
    start = int(np.argmin(abs(heard.data - MICROVOLTS[0]).sum(axis=1)))
    np.testing.assert_allclose(heard.data[start : start + 300], MICROVOLTS[:300], rtol=1e-6)
    assert [(at - start, label) for at, label in heard.events if 0 <= at - start < 300] == list(
        EVENTS.items()
    )
    assert [marker.duration for marker in heard.markers] == pytest.approx(
        [DURATION / 2] * len(heard.markers), abs=1e-5
    )
    assert source.info.ch_names == NAMES
    assert streams == {
        "Ann's": ("EEG", 8),
        "Ann's-markers": ("Markers", 1),
        "Ann's-durations": ("Durations", 2),
    }


def test_a_replay_ends_with_its_file(tmp_path, capsys):
    status, out, err = call(capsys, "replay", write_fif(tmp_path), "--speed", 100)
    assert (status, out) == (0, "")
    assert "as lsl:rtbci-replay: 8 channels, 250 Hz" in err


@pytest.mark.parametrize(
    ("per_microvolt", "flags", "message"),
    [(1, (), "unit is probably wrong"), (1e-6, ("--name", " "), "a name"), (1e-6, ("--speed", 1e6), "speed")],
)
def test_mistakes(tmp_path, capsys, per_microvolt, flags, message):
    status, _, err = call(capsys, "replay", write_fif(tmp_path, per_microvolt=per_microvolt), *flags)
    assert status == 2
    assert message in err
