import time

import numpy as np
import pytest

from rtbci.signals import lsl
from rtbci.signals.errors import RtbciError
from rtbci.sources.opening import open_source
from tests.receiving import feeding
from tests.sources.stand_ins import outlets
from tests.sources.stand_ins.outlets import Sender, outlet, plain
from tests.sources.stand_ins.take import CHANNELS, MICROVOLTS, NAMES, SFREQ


@pytest.fixture
def brief_search(monkeypatch):
    monkeypatch.setattr("rtbci.sources.lsl.AWAITED", 0)


def labels_until(heard, sender, last):
    """Feed samples, which carry the markers, until the marker `last` has come."""
    feeding(sender.eeg)
    while last not in (labels := [marker.label for marker in heard.markers]):
        sender.eeg.push_sample(MICROVOLTS[0])
        heard.samples(heard.count + 1)
        time.sleep(0.01)
    return labels


def test_an_absent_stream_lists_the_others_and_markers_are_no_eeg(keep, brief_search):
    keep(plain("it's another", markers="cues"))
    with pytest.raises(
        RtbciError, match=r"No LSL stream named 'amp'\. Streams found: cues, it's another[.,]"
    ):
        open_source("lsl:amp")
    with pytest.raises(RtbciError, match="markers and not EEG"):
        open_source("lsl:cues")


def test_namesakes_are_told_apart_by_source_id(keep, hear):
    first, _ = keep(plain(source_id="A")), keep(plain(source_id="B"))
    with pytest.raises(RtbciError, match=r"found 2: amp \(source_id=A.*amp \(source_id=B"):
        open_source("lsl:amp")
    heard = hear("lsl:amp,source_id=A")
    first.play(0, 10)
    np.testing.assert_array_equal(heard.samples(10).data, MICROVOLTS[:10])
    np.testing.assert_array_equal(heard.times, first.stamp(np.arange(10)))


def test_a_bare_stream_is_not_guessed_at(keep, hear):
    keep(outlets.unicorn())
    with pytest.raises(RtbciError, match=r"channels=.*unit=.*'unicorn-lsl:UN-2021.05.36' may fit"):
        open_source("lsl:UN-2021.05.36")
    assert hear(f"lsl:UN-2021.05.36,eeg=1-8,{CHANNELS},unit=uV").source.info.ch_names == NAMES


def test_a_sender_may_return_at_another_rate_but_no_stranger_takes_its_place(keep, hear, caplog):
    sender = keep(plain())
    heard = hear("lsl")
    sender.play(0, 10)
    heard.samples(10)
    sender.close()
    keep(plain("stranger"))
    heard.until(lambda: "No LSL stream named 'amp'" in caplog.text)
    sender = keep(plain(sfreq=500))
    heard.until(sender.eeg.have_consumers)
    sender.play(10, 20)
    np.testing.assert_array_equal(heard.samples(20).data, MICROVOLTS[:20])
    assert (heard.gaps, heard.source.info.sfreq) == ([10], 500)


def test_a_remote_senders_clock_is_corrected_once(keep, hear, monkeypatch):
    monkeypatch.setattr("socket.gethostname", lambda: "elsewhere")
    monkeypatch.setattr(lsl.library().StreamInlet, "time_correction", lambda inlet, timeout: -50.0)
    sender = keep(plain(markers="cues"))
    heard, stamp = hear("lsl:amp"), lsl.now()
    sender.heard()
    sender.markers.push_sample(["left"], stamp + 50)
    sender.eeg.push_sample(MICROVOLTS[0], stamp + 50)
    assert heard.samples(1).times[0] == pytest.approx(stamp, abs=1e-6)
    labels_until(heard, sender, "left")
    assert heard.markers[0].time == pytest.approx(stamp, abs=1e-6)


def test_markers_of_every_kind_and_from_latecomers(keep, hear):
    sender = keep(plain(markers="amp"))
    numbers, sampled = outlet("a", "Markers", 1, form="int32"), outlet("b", "Markers", 1, SFREQ, "float32")
    ours = outlet("rtbci-commands", "Markers", 1, source_id=lsl.OUTPUT_ID + "-1")
    heard = hear("lsl:amp")
    late = outlet("late", "LSL_Marker_Strings", 1)
    feeding(sender.markers, numbers, sampled)
    sender.markers.push_chunk([" gauche é ".encode("cp1252"), ""])
    numbers.push_sample([32769], time.time())
    sampled.push_chunk([[0], [5], [5], [0]])
    assert late.wait_for_consumers(30)
    late.push_sample(["end"])
    # Each stream travels by itself, so any may come last.
    for last in ("32769", "5", "gauche é"):
        labels_until(heard, sender, last)
    assert sorted(labels_until(heard, sender, "end")) == ["32769", "5", "end", "gauche é"]
    assert all(abs(marker.time - lsl.now()) < 60 for marker in heard.markers)
    assert not ours.have_consumers()


def test_one_marker_stream_can_be_chosen(keep, hear, caplog):
    sender = keep(plain(markers="noise"))
    heard = hear("lsl:amp,markers=cues")
    assert "markers named 'cues' yet" in caplog.text
    chosen = outlet("cues", "Stimulations", 1)
    assert chosen.wait_for_consumers(30)
    chosen.push_sample(["left"])
    assert labels_until(heard, sender, "left") == ["left"]
    assert not sender.markers.have_consumers()


def test_an_absurd_rate_is_refused(keep):
    keep(Sender("amp", MICROVOLTS[:, :1], [("C3", "uV")], sfreq=200_000))
    with pytest.raises(RtbciError, match="sampling rate of 200000"):
        open_source("lsl:amp")


def test_after_a_restart_among_namesakes_it_finds_the_eeg_and_says_if_it_is_anothers(keep, hear, caplog):
    motion = outlet("amp", "Accelerometer", 3, 100, "float32")
    sender = keep(plain(source_id="A"))
    heard = hear("lsl:amp")
    for count, source_id in ((10, "A"), (20, "B")):
        sender.close()
        sender = keep(plain(source_id=source_id))
        heard.until(lambda: not heard.source.connected)
        heard.until(lambda: heard.source.connected)
        sender.play(0, 10)
        heard.samples(count)
        assert ("another amplifier named amp: source_id=B" in caplog.text) == (source_id == "B")
    assert not motion.have_consumers()
