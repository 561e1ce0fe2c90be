import gzip
import json

import numpy as np
import pytest

from rtbci.recordings import xdf_layout
from rtbci.recordings.xdf_writer import XdfWriter
from rtbci.signals.errors import RtbciError
from tests.recordings.formats.making import (
    NAMES,
    NOISE,
    SFREQ,
    XDF_BOUNDARY,
    cut,
    marks,
    noted,
    read,
    saved,
    xdf,
    xdf_stream,
)

STAMPS = 100 + np.arange(1000) / SFREQ


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.xdf"


def eeg(stamps=STAMPS, data=NOISE, **options):
    return xdf_stream(1, "amp", "EEG", stamps, data.T, SFREQ, **{"names": NAMES} | options)


def cues(stamps, labels, **options):
    return xdf_stream(2, "cues", "Markers", stamps, labels, **options)


def test_the_eeg_is_found_among_empty_and_other_streams(path):
    others = (
        xdf_stream(3, "idle", "EEG", [], np.empty((0, 8)), SFREQ),
        xdf_stream(4, "eyes", "Gaze", STAMPS, np.ones((1000, 9)), SFREQ),
        xdf_stream(5, "silent", "Markers", [], []),
        xdf_stream(6, "rtbci-commands", "Markers", [101], ["right"]),
        xdf_stream(7, "codes", "Markers", [103], np.array([[769]])),
    )
    recording = read(xdf(path, *others, eeg(data=NOISE / 1e6, unit="volts"), cues([101], ["left"])))
    assert (recording.ch_names, recording.notes) == (NAMES, ())
    assert marks(recording) == [(250, 0, "left"), (750, 0, "769")]
    np.testing.assert_allclose(recording.read(), NOISE, atol=1e-4)


def test_a_second_amplifier_is_mentioned_and_can_be_chosen(path):
    xdf(path, eeg(), xdf_stream(3, "Spare", "EEG", STAMPS, NOISE[:1].T, SFREQ, ["Oz"]))
    assert noted(read(path), "--stream")
    assert read(path, stream="spare").ch_names == ("Oz",)
    with pytest.raises(RtbciError, match="amp, Spare"):
        read(path, stream="third")


def test_a_file_without_samples_lists_its_streams(path):
    with pytest.raises(RtbciError, match=r"amp \(0 samples\)"):
        read(xdf(path, eeg([], NOISE[:, :0]), cues([1], ["left"])))


def test_markers_follow_the_stamps_through_drift_and_a_gap(path):
    stamps = 100 + np.arange(1000) / 247
    stamps[500:] += 3
    recording = read(xdf(path, eeg(stamps), cues(stamps[[400, 900]], ["left", "right"])))
    assert (recording.sfreq, recording.joints) == (SFREQ, (500,))
    assert marks(recording) == [(400, 0, "left"), (900, 0, "right")]


def test_a_reset_clock_is_brought_back_by_the_offsets(path):
    stamps = np.where(np.arange(1000) < 500, STAMPS, STAMPS - 90)
    offsets = [(100.2, 0), (101, 0), (101.8, 0), (12.2, 90), (13, 90), (13.8, 90)]
    recording = read(xdf(path, eeg(stamps, offsets=offsets), cues([103], ["left"])))
    assert (recording.joints, marks(recording)) == ((), [(750, 0, "left")])


def test_a_reset_without_offsets_is_a_joint_and_markers_keep_their_side(path):
    stamps = np.r_[STAMPS[:500], STAMPS[:500]]
    recording = read(xdf(path, eeg(stamps), cues([101.6, 100.4], ["left", "right"])))
    assert (recording.joints, marks(recording)) == ((500,), [(400, 0, "left"), (600, 0, "right")])


def test_a_file_cut_short_gives_every_whole_sample(path):
    recording = read(cut(xdf(path, eeg()), 18 + 21 * 10 + 3))
    assert recording.n_samples == 989
    assert noted(recording, "cut short")


def test_reading_goes_on_after_a_damaged_chunk(path):
    parts = xdf(path, eeg()).read_bytes().split(XDF_BOUNDARY)
    parts[2] = b"\x07" + parts[2][1:]
    recording = read(saved(path, XDF_BOUNDARY.join(parts)))
    assert (recording.n_samples, recording.joints) == (750, (250,))
    assert noted(recording, "damaged")


def test_compressed(path):
    packed = saved(path.with_suffix(".XDFZ"), gzip.compress(xdf(path, eeg()).read_bytes()))
    assert read(packed).n_samples == 1000


def test_an_unlabelled_counter_is_not_eeg(path):
    recording = read(xdf(path, eeg(data=np.vstack([np.arange(1000), NOISE]), names=())), channels=NAMES)
    np.testing.assert_allclose(recording.read(), NOISE, atol=1e-4)


def test_the_unlabelled_unicorn_is_recognised(path):
    data = np.vstack([NOISE] * 5 + [np.arange(1000), np.arange(1000) != 7])
    recording = read(xdf(path, xdf_stream(1, "UN-2021", "Data", STAMPS, data.T, SFREQ)))
    assert recording.ch_names == ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
    assert np.flatnonzero(np.isnan(recording.read()[0])).tolist() == [7]


def record(path, stamps, version=xdf_layout.FORMAT):
    writer = XdfWriter(path)
    channels = [{"label": name, "unit": "microvolts", "rail": 900.0} for name in NAMES]
    for start in (0, 600):
        own = {"format": version, "burst": 0.5, "first_sample": start, "mains": 50, "replayed": 1}
        stream = writer.add_stream("amp", "EEG", channels, SFREQ, details={"rtbci": own})
        writer.write_numbers(stream, stamps[start : start + 600], NOISE.T[start : start + 600])
    texts = {
        xdf_layout.MARKERS: {"label": "left", "duration": str(stamps[350] - stamps[100])},
        xdf_layout.COMMANDS: {"message": "right"},
        xdf_layout.SESSION: {"entry": json.dumps({"restart": 812, "model": None})},
    }
    for name, sample in texts.items():
        stream = writer.add_stream(name, "Markers", [{"label": label} for label in sample], text=True)
        writer.write_text(stream, stamps[100], list(sample.values()))
    writer.close()
    return path


@pytest.mark.parametrize("speed", [1, 8])
def test_own_recordings_of_a_replay_are_exact_and_have_joints_only_at_restarts(path, speed):
    recording = read(record(path, STAMPS / speed + 5 * (np.arange(1000) > 400)))
    np.testing.assert_array_equal(recording.read(), NOISE.astype(np.float32))
    assert (recording.sfreq, recording.joints, recording.notes) == (SFREQ, (600, 812), ())
    assert (recording.info.rails, recording.info.burst, recording.info.mains) == ((900,) * 3, 0.5, 50)
    assert marks(recording) == [(100, 250, "left")]


def test_a_later_format_is_refused(path):
    with pytest.raises(RtbciError, match="Upgrade"):
        read(record(path, STAMPS, version=2))
