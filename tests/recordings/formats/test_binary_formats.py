"""GDF, Neuroscan CNT, BrainVision, EEGLAB, FIF and BCI2000."""

import numpy as np
import pytest

from rtbci.recordings.export import export
from rtbci.signals.errors import RtbciError
from tests.recordings.formats import making
from tests.recordings.formats.making import NAMES, NOISE, SFREQ, cut, marks, noted, read, saved


def check(recording, n_samples=1000):
    assert (recording.sfreq, recording.ch_names) == (SFREQ, NAMES)
    np.testing.assert_allclose(recording.read(), NOISE[:, :n_samples], atol=0.051)
    assert noted(recording, "cut short") == (n_samples < 1000)
    return recording


@pytest.mark.parametrize(
    "options", [{}, {"unit": b"uV"}, {"version": 2.1}, {"version": 2.2, "third_header": bytes(256)}]
)
def test_gdf(tmp_path, options):
    path = making.gdf(tmp_path / "run.gdf", **options)
    assert marks(check(read(path))) == [(250, 500, "769")]
    assert noted(read(cut(path, 3)), "cut short")
    check(read(cut(path, 100)), 750)


def test_gdf_1_counts_its_channels_in_four_bytes(tmp_path):
    content = bytearray(making.gdf(tmp_path / "run.gdf").read_bytes())
    content[254] = 1
    with pytest.raises(RtbciError, match="too short for the 65,539 channels"):
        read(saved(tmp_path / "run.gdf", bytes(content)))


def test_gdf_gaps_are_missing_and_runs_are_joints(tmp_path):
    counts = np.round(NOISE * 100)
    counts[:, 400:500] = -32768
    recording = read(making.gdf(tmp_path / "run.gdf", counts=counts, events=[(501, 32766, 0)]))
    np.testing.assert_array_equal(np.isnan(recording.read()), counts == -32768)
    assert (recording.joints, marks(recording)) == ((500,), [(500, 0, "32766")])


@pytest.mark.parametrize("claimed", [0, 1000])
@pytest.mark.parametrize(("width", "scale"), [(2, 0.1), (2, 0.01), (4, 0.1), (4, 0.001)])
def test_cnt_tells_16_from_32_bits(tmp_path, width, scale, claimed):
    path = making.cnt(tmp_path / "RUN.CNT", width, np.round(NOISE / scale), scale, claimed)
    assert marks(check(read(path))) == [(250, 0, "7")]
    check(read(cut(path, 28 + 3 * width * 100 - 1)), 900)


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_brainvision(tmp_path, orientation):
    markers = ("Comment,left,251,500,0", "New Segment,,801,1,0", "Stimulus,S  1,901,1,0")
    recording = check(read(making.brainvision(tmp_path, orientation, markers)))
    assert marks(recording) == [(250, 500, "left"), (800, 0, "New Segment"), (900, 0, "Stimulus/S  1")]
    assert recording.joints == (800,)


def test_brainvision_renamed_and_saved_again(tmp_path):
    making.brainvision(tmp_path)
    for old in list(tmp_path.iterdir()):
        new = old.rename(tmp_path / f"Renamed{old.suffix.upper()}")
        if old.suffix != ".eeg":
            saved(new, new.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    assert marks(check(read(tmp_path / "Renamed.VHDR"))) == [(250, 500, "left")]


def test_brainvision_with_parts_lost(tmp_path):
    path = making.brainvision(tmp_path)
    (tmp_path / "run.vmrk").unlink()
    cut(tmp_path / "run.eeg", 13)
    assert noted(check(read(path), 998), "run.vmrk, is missing")
    making.brainvision(tmp_path, "VECTORIZED")
    with pytest.raises(RtbciError, match="cut short"):
        read(cut(tmp_path / "run.eeg", 12))
    (tmp_path / "run.eeg").unlink()
    with pytest.raises(RtbciError, match=r"needs its samples, run\.eeg"):
        read(path)


@pytest.mark.parametrize("apart", [False, True])
def test_eeglab(tmp_path, apart):
    making.eeglab(tmp_path / "run.set", apart)
    recording = check(read(tmp_path / "run.set"))
    assert (marks(recording), recording.joints) == ([(250, 500, "769")], (800,))
    for part in list(tmp_path.iterdir()):
        part.rename(part.with_name(f"NEW{part.suffix.upper()}"))
    check(read(tmp_path / "NEW.SET"))


def test_eeglab_cut_short(tmp_path):
    making.eeglab(tmp_path / "run.set", apart=True)
    check(read(cut(tmp_path / "run.fdt", 13)), 998)


def test_fif_counts_events_from_its_first_sample(tmp_path):
    import mne

    with mne.use_log_level("error"):
        info = mne.create_info([*NAMES, "STI 014", "Left"], SFREQ, ["eeg"] * 3 + ["stim", "eog"])
        data = np.vstack([NOISE * 1e-6, 5 * (np.arange(1000) == 600), NOISE[:1]])
        raw = mne.io.RawArray(data, info, first_samp=7000)
        raw.set_annotations(mne.Annotations([1], [2], ["left"])).save(tmp_path / "run.fif")
    assert marks(check(read(tmp_path / "run.fif"))) == [(250, 500, "left"), (600, 0, "5")]


def test_fif_cut_short(tmp_path):
    export(read(making.edf(tmp_path / "run.edf")), tmp_path / "run.fif")
    check(read(cut(tmp_path / "run.fif", 1000)), 750)


def test_bci2000(tmp_path):
    path = making.bci2000(tmp_path / "run.dat")
    assert marks(check(read(path))) == [(250, 500, "2")]
    check(read(cut(path, 15)), 998)


def test_the_headers_length_wins_over_padding(tmp_path):
    path = making.cnt(tmp_path / "run.cnt", 4, np.round(NOISE * 1000), 0.001, claimed=700)
    assert read(path).n_samples == 700 and noted(read(path), "counts 700 samples")
    path = making.edf(tmp_path / "run.edf")
    assert read(saved(path, path.read_bytes() + bytes(4000))).n_samples == 1000
    header = making.brainvision(tmp_path)
    saved(tmp_path / "run.eeg", (tmp_path / "run.eeg").read_bytes() + bytes(1200))
    check(read(header))
