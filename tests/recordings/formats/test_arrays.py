import h5py
import numpy as np
import pytest
from scipy.io import savemat

from rtbci.signals.errors import RtbciError
from tests.recordings.formats import making
from tests.recordings.formats.making import NAMES, NOISE, SFREQ, marks, noted, read, saved

CELLS = np.array(NAMES, object)
TRIALS = NOISE.reshape(3, 5, 200).transpose(1, 0, 2)
"""Trials × channels × samples."""
CLASSES = [1, 2, 1, 1, 2]
CHANLOCS = np.array([(name,) for name in NAMES], [("labels", object)])


def check(recording, data=NOISE):
    assert (recording.sfreq, recording.ch_names) == (SFREQ, NAMES)
    np.testing.assert_allclose(recording.read(), data, atol=1e-4)
    return recording


def eeglab_events(*rows):
    return np.array(list(rows), [("type", object), ("latency", object), ("duration", object)])


@pytest.mark.parametrize(
    "variables",
    [
        {
            "samples": NOISE.T,
            "sampleTime": 5 + np.arange(1000) / SFREQ,
            "samplingFreq": SFREQ,
            "channelNames": CELLS,
            "stims": [[6.0, 769, 0], [7.0, 770, 0]],
        },
        {
            "EEG": {
                "data": NOISE,
                "srate": SFREQ,
                "chanlocs": CHANLOCS,
                "event": eeglab_events((769.0, 251.0, 0.0), ("770", 501.0, 0.0)),
            }
        },
        {"cnt": NOISE.T, "mrk": {"pos": [251, 501], "y": [769, 770]}, "nfo": {"fs": SFREQ, "clab": CELLS}},
        {"eeg": NOISE, "Fs": SFREQ, "channels": list(NAMES), "events": [[250, 0, 769], [500, 0, 770]]},
        {
            "o": {
                "data": NOISE.T,
                "sampFreq": SFREQ,
                "chnames": CELLS,
                "marker": np.bincount([250, 500], [769, 770], 1000),
            }
        },
    ],
    ids=["OpenViBE", "EEGLAB", "BBCI", "MNE", "a code for each sample"],
)
def test_common_layouts_of_mat(tmp_path, variables):
    savemat(tmp_path / "run.mat", variables)
    assert marks(check(read(tmp_path / "run.mat"))) == [(250, 0, "769"), (500, 0, "770")]


def test_each_run_of_a_list_keeps_its_own_events(tmp_path):
    runs = [
        {"X": NOISE[:, a:b].T, "trial": [11, 51], "y": y, "fs": SFREQ}
        for a, b, y in ((0, 400, [1, 2]), (400, 1000, [3, 4]))
    ]
    savemat(tmp_path / "run.mat", {"data": np.array(runs, object)})
    recording = check(read(tmp_path / "run.mat", channels=NAMES))
    assert (recording.joints, [(at, label) for at, _, label in marks(recording)]) == (
        (400,),
        [(10, "1"), (50, "2"), (410, "3"), (450, "4")],
    )


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0), (2, 1, 0), (0, 2, 1)])
def test_cut_trials_in_any_order_of_axes(tmp_path, order):
    np.savez(
        tmp_path / "run.npz", X_a=TRIALS.transpose(order), y_a=CLASSES, y_b=[7] * 5, sfreq=SFREQ, tmin=-0.2
    )
    recording = check(read(tmp_path / "run.npz", channels=NAMES))
    assert recording.joints == (200, 400, 600, 800)
    assert marks(recording) == [(200 * n + 50, 150, str(label)) for n, label in enumerate(CLASSES)]


def test_a_bare_array_needs_its_rate(tmp_path):
    np.save(tmp_path / "run.npy", NOISE.T)
    with pytest.raises(RtbciError, match="--sfreq"):
        read(tmp_path / "run.npy")
    check(read(tmp_path / "run.npy", sfreq=SFREQ, channels=NAMES))


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "run.npy", np.array({"data": NOISE}))
    with pytest.raises(RtbciError, match="plain arrays"):
        read(tmp_path / "run.npy")


def test_a_second_signal_is_not_dropped_in_silence(tmp_path):
    savemat(tmp_path / "run.mat", {"eeg": NOISE, "more": NOISE[:, :900], "fs": SFREQ})
    assert noted(read(tmp_path / "run.mat"), "eeg is read, and more left out")


def test_a_small_file_that_unpacks_to_terabytes_is_refused(tmp_path):
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file.create_dataset("data", (1000, 10**9), "f4", chunks=(1, 1000))
    with pytest.raises(RtbciError, match="above the limit"):
        read(tmp_path / "run.h5")


def test_grecorder(tmp_path):
    assert marks(check(read(making.grecorder(tmp_path / "run.hdf5")))) == [(10, 0, "left"), (30, 0, "9")]


def test_mne_epochs(tmp_path):
    import mne

    events = np.c_[np.arange(5) * 900, [0] * 5, CLASSES]
    info = mne.create_info(list(NAMES), SFREQ, "eeg")
    epochs = mne.EpochsArray(TRIALS * 1e-6, info, events, -0.2, {"left": 1, "right": 2}, verbose="error")
    epochs.save(tmp_path / "run-epo.fif", verbose="error")
    recording = check(read(tmp_path / "run-epo.fif"))
    assert (marks(recording)[:2], len(recording.joints)) == ([(50, 150, "left"), (250, 150, "right")], 4)


@pytest.mark.parametrize("apart", [False, True])
def test_eeglab_epochs(tmp_path, apart):
    events = eeglab_events(*((name, 200.0 * n + 51, 0.0) for n, name in enumerate("abcde")))
    eeg = {"nbchan": 3, "pnts": 200, "trials": 5, "srate": 250.0, "xmin": -0.2, "chanlocs": CHANLOCS}
    if apart:
        saved(tmp_path / "run.fdt", NOISE.T.astype("<f4").tobytes())
    data = "run.fdt" if apart else TRIALS.transpose(1, 2, 0)
    savemat(tmp_path / "run.set", {"EEG": eeg | {"event": events, "data": data}})
    recording = check(read(tmp_path / "run.set"))
    assert (marks(recording)[1], len(recording.joints), recording.notes) == ((250, 150, "b"), 4, ())
