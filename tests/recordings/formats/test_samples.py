"""The true values of public recordings in each format."""

import numpy as np
import pytest

from rtbci.signals.errors import RtbciError
from tests.recordings.formats.making import marks, noted, read, saved

# File, rate, EEG and other channels, samples, events, first sample in µV.
TRUTH = [
    ("edf/test.edf", 512, 138, 1, 3072, 5, -15),
    ("edf/test_uneven_samp.edf", 100, 2, 0, 11000, 0, 0),
    ("bdf/*.bdf", 500, 3, 1, 5000, 9, 9081.95),
    ("curry/*.dat", 500, 3, 0, 5000, 18, 9081.95),
    ("gdf/test_1ch.gdf", 150, 1, 0, 4500, 0, -9.672),
    ("brainvision/test.vhdr", 1000, 26, 6, 7900, 14, -23.5),
    ("neuroscan_cnt/*.cnt", 400, 126, 2, 3070, 6, 74.19),
    ("xdf/minimal.xdf", 10, 3, 0, 9, 9, 192),
    ("xdf/switch_example.xdf", 256, 16, 0, 34320, 71 + 581, -6279.38),
    ("openbci_txt/*.txt", 250, 8, 17, 22490, 0, 61379.36),
    ("brainflow_csv/Test.csv", 250, 8, 16, 6426, 0, 58197.48),
    ("unicorn_csv/*.csv", 250, 8, 9, 2160, 0, 328446.66),
    ("labchart_txt/raw_test_data.txt", 100, 0, 2, 8362 + 7932 + 7712, 4, None),
    ("labchart_txt/Test-MultiHeader.txt", 80, 3, 0, 25 + 52 + 17, 0, 1e6),
    ("bci2000/*.dat", 256, 5, 0, 17224, 9, -875 * 0.033),
]


@pytest.fixture
def sample(data):
    return lambda pattern: read(next((data / "formats").glob(pattern)))


@pytest.mark.parametrize(("pattern", "sfreq", "n_eeg", "n_others", "n_samples", "n_events", "first"), TRUTH)
def test_true_values(sample, pattern, sfreq, n_eeg, n_others, n_samples, n_events, first):
    recording = sample(pattern)
    assert (recording.sfreq, len(recording.ch_names), len(recording.others)) == (sfreq, n_eeg, n_others)
    assert recording.read().shape == (n_eeg, n_samples)
    assert len(recording.events) == n_events
    assert not noted(recording, "cut short")
    if n_eeg:
        assert recording.read(0, 1)[0, 0] == pytest.approx(first, rel=1e-6, abs=0.005)


@pytest.mark.parametrize(
    ("pattern", "joints"),
    [
        ("brainflow_csv/Test.csv", (3,)),
        ("openbci_txt/*.txt", ()),
        ("xdf/switch_example.xdf", ()),
        ("labchart_txt/raw_test_data.txt", (8362, 8362 + 7932)),
        ("labchart_txt/Test-MultiHeader.txt", (25, 25 + 52)),
    ],
)
def test_joints(sample, pattern, joints):
    assert sample(pattern).joints == joints


def test_curry_and_bdf_hold_the_same_signal_and_events(sample):
    curry, bdf = sample("curry/*.dap"), sample("bdf/*.bdf")
    np.testing.assert_allclose(curry.read(), bdf.read(), atol=0.01)
    assert set(marks(bdf)) < set(marks(curry))


def test_invalid_rows_of_the_unicorn_are_missing(sample):
    assert np.isnan(sample("unicorn_csv/*.csv").read()).all(axis=0).sum() == 33


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("gdf/*.gdf", "no EEG, so ECG"),
        ("labchart_txt/raw*", "Flow in L/s"),
        ("edf/test_uneven*", "(12.8 Hz)"),
        ("edf/test.edf", "beyond its declared range"),
    ],
)
def test_doubts_are_voiced(sample, pattern, words):
    assert noted(sample(pattern), words)


def test_physionet_keeps_its_durations(data):
    recording = read(next((data / "eegmmidb").rglob("S001R04.edf")))
    assert (len(recording.ch_names), recording.notes) == (64, ())
    assert marks(recording)[:2] == [(0, 672, "T0"), (672, 656, "T2")]


def test_curry_in_capitals_with_dots_and_cut_short(data, tmp_path):
    for part in (data / "formats/curry").iterdir():
        content = part.read_bytes()
        (tmp_path / f"A.B{part.suffix.upper()}").write_bytes(
            content[:-1205] if part.suffix == ".dat" else content
        )
    recording = read(tmp_path / "A.B.DAT")
    assert (recording.n_samples, len(recording.events)) == (4899, 18)
    assert noted(recording, "cut short")


def test_curry_in_epochs_is_refused_as_such_and_empty_lists_of_epochs_are_not(data, tmp_path):
    def with_epochs(count):
        lists = "".join(
            f"\r\nEPOCH_{name} START_LIST\t# Do not edit!\r\n{row * count}EPOCH_{name} END_LIST\r\n"
            for name, row in (("LABELS", "Trial\r\n"), ("INFORMATION", "1 1 1 1 0 0 0\r\n"))
        )
        for part in (data / "formats/curry").iterdir():
            saved(
                tmp_path / f"run{part.suffix}", part.read_bytes() + lists.encode() * (part.suffix == ".dap")
            )
        return tmp_path / "run.dat"

    assert read(with_epochs(0)).n_samples == 5000
    with pytest.raises(RtbciError, match="cut into epochs"):
        read(with_epochs(2))


def test_the_files_of_curry_8(data, tmp_path, sample):
    parts = {part.suffix: part.read_bytes() for part in (data / "formats/curry").iterdir()}
    saved(tmp_path / "run.cdt", parts[".dat"])
    saved(tmp_path / "run.cdt.ceo", parts[".cef"])
    saved(tmp_path / "run.cdt.dpa", b"FileVersion = 804\n" + parts[".dap"][3:] + parts[".rs3"][3:])
    new, old = read(tmp_path / "run.cdt"), sample("curry/*.dat")
    assert (new.ch_names, new.events) == (old.ch_names, old.events)
    np.testing.assert_array_equal(new.read(), old.read())
