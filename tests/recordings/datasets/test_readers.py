"""Files in the published layouts with simulated samples, and the real ones where they are at hand."""

import struct
from collections import Counter

import numpy as np
import pytest
from scipy.io import savemat

from rtbci.recordings.hints import Hints
from rtbci.recordings.reading import read_recording
from rtbci.recordings.trials import trials
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Event


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(0, 10, shape)


def labels(recording):
    return [event.label for event in recording.events]


@pytest.fixture
def graz(tmp_path):
    arrays = {"x_train": noise(1152, 3, 3) / 100, "x_test": noise(1152, 3, 2, seed=1) / 100}
    savemat(tmp_path / "any name.mat", arrays | {"y_train": [[1], [2], [2]]})
    return tmp_path / "any name.mat"


def test_graz_is_recognised_and_its_trials_are_kept_apart(graz):
    run = read_recording(graz)
    assert (run.sfreq, run.ch_names, run.joints) == (128, ("C3", "Cz", "C4"), (1152, 2304))
    assert run.events == (Event(3, 6, "left"), Event(12, 6, "right"), Event(21, 6, "right"))
    assert run.read(1152, 2304) == pytest.approx(noise(1152, 3, 3)[:, :, 1].T)
    assert "labels_data_set_iii.mat" in run.notes[0]
    assert read_recording(graz, "graz", Hints(channels=("C3", "C4"))).ch_names == ("C3", "C4")


def test_graz_test_labels_are_found_beside_it_or_where_the_user_says(graz):
    assert labels(read_recording(graz, "graz,part=test")) == ["unknown"] * 2
    savemat(graz.with_name("labels_data_set_iii.mat"), {"y_test": [[2], [1]]})
    savemat(graz.with_name("other.mat"), {"y_test": [[1], [1]]})
    assert labels(read_recording(graz, "graz")) == ["left", "right", "right", "right", "left"]
    assert labels(read_recording(graz, "graz,part=train")) == ["left", "right", "right"]
    assert labels(read_recording(graz, f"part=test,truth={graz.with_name('other.mat')}")) == ["left"] * 2
    assert read_recording(graz, "part=test").read(0, 1152) == pytest.approx(
        noise(1152, 3, 2, seed=1)[..., 0].T
    )
    with pytest.raises(RtbciError, match="labels and no EEG"):
        read_recording(graz.with_name("other.mat"))


@pytest.mark.parametrize(
    ("truth", "message"),
    [
        ({"y_test": [1, 2, 1]}, "Expected 2 labels"),
        ({"y_test": [0, 1]}, "from 1 to 2"),
        ({"y": [1]}, "has: y"),
    ],
)
def test_labels_of_another_recording_are_refused(graz, truth, message):
    savemat(graz.with_name("labels_data_set_iii.mat"), truth)
    with pytest.raises(RtbciError, match=message):
        read_recording(graz)


def test_a_damaged_or_misshapen_file_and_a_foreign_option_get_one_clear_error(graz):
    with pytest.raises(RtbciError, match="'person=' in --labels is for the files of keirn"):
        read_recording(graz, "person=2")
    graz.write_bytes(graz.read_bytes()[:5000])
    with pytest.raises(RtbciError, match="any name"):
        read_recording(graz, "graz")
    savemat(graz, {"x_train": noise(1152, 5, 2), "y_train": [1, 2]})
    with pytest.raises(RtbciError, match="expected trials of 3 channels"):
        read_recording(graz)


def test_keirn_reads_one_person_without_the_eog_or_the_empty_trial(tmp_path):
    rows = [(1, "baseline"), (1, "multiplication"), (1, "rotation"), (2, "counting"), (2, "rotation")]
    cells = np.empty((1, len(rows)), object)
    for index, (person, task) in enumerate(rows):
        cells[0, index] = np.empty((1, 4), object)
        samples = noise(7, 2500, seed=index).astype("f4") * (np.nan if index == 3 else 1)
        for place, value in enumerate((f"subject {person}", task, "trial 1", samples)):
            cells[0, index][0, place] = value
    savemat(path := tmp_path / "eegdata.mat", {"data": cells, "readme": "text"}, do_compression=True)
    first = read_recording(path, "multiplication=left,rotation=right")
    assert (first.sfreq, first.ch_names) == (250, ("C3", "C4", "P3", "P4", "O1", "O2"))
    assert first.events == (Event(0, 10, "baseline"), Event(10, 10, "left"), Event(20, 10, "right"))
    assert first.joints == (2500, 5000)
    assert "Person 1 of 1, 2" in first.notes[0]
    assert labels(read_recording(path, "keirn")) == ["stop", "left", "right"]
    assert (
        labels(read_recording(path, "keirn", tasks=True))
        == labels(read_recording(path))
        == [t for _, t in rows[:3]]
    )
    assert read_recording(path, "keirn,person=2").read() == pytest.approx(noise(7, 2500, seed=4)[:6])
    with pytest.raises(RtbciError, match="no person 8"):
        read_recording(path, "keirn,person=8")


def test_nust_stretches_become_pseudo_trials_with_joints_between_them(tmp_path):
    stretches = {"left": noise(19, 4000), "right": noise(19, 4000), "baseline": noise(19, 2000)}
    savemat(path := tmp_path / "Subject1_1D.mat", stretches | {"LeftBackward2": noise(2000, 19)})
    run = read_recording(path, "nust")
    assert (run.sfreq, run.ch_names[4], run.ch_names[12], run.joints) == (
        500,
        "C3",
        "T7",
        (4000, 8000, 10000),
    )
    assert labels(run) == ["left", "left", "right", "right", "stop", "left"]


def write_2a(path, events, seconds=40):
    """GDF 1.25 with the data set's channels; events are (seconds, code)."""
    names = {0: "EEG-Fz", 7: "EEG-C3", 9: "EEG-Cz", 11: "EEG-C4", 19: "EEG-Pz"}
    names |= {22: "EOG-left", 23: "EOG-central", 24: "EOG-right"}
    head = (
        b"GDF 1.25"
        + b"X X".ljust(160)
        + b"2005011912000000"
        + struct.pack("<q44xq3I", 256 * 26, seconds, 1, 1, 25)
    )
    head += "".join(names.get(row, "EEG").ljust(16) for row in range(25)).encode()
    fields = [b" " * 80, b"uV".ljust(8), *(struct.pack("<d", limit) for limit in (-3200, 3200))]
    fields += [*(struct.pack("<q", limit) for limit in (-32000, 32000)), b" " * 80]
    fields += [struct.pack("<I", 250), struct.pack("<I", 3), b" " * 32]
    times, codes = np.array(events).T
    table = b"\x03" + (250).to_bytes(3, "little") + struct.pack("<I", len(events))
    columns = [(times * 250 + 1, "<u4"), (codes, "<u2"), (0 * codes, "<u2"), (0 * codes + 313, "<u4")]
    table += b"".join(column.astype(kind).tobytes() for column, kind in columns)
    samples = (noise(seconds, 25, 250) * 10).astype("<i2").tobytes()
    path.write_bytes(head + b"".join(field * 25 for field in fields) + samples + table)
    return path


def test_2a_gets_its_channel_names_and_joints_and_loses_rejected_trials(tmp_path):
    events = [
        (0, 32766),
        (1, 768),
        (3, 769),
        (9, 768),
        (9, 1023),
        (11, 770),
        (20, 32766),
        (23, 771),
        (31, 772),
    ]
    path = write_2a(tmp_path / "A01T.gdf", events)
    run = read_recording(path, "bci-iv-2a")
    assert (len(run.ch_names), run.ch_names[1], run.ch_names[7], run.joints) == (22, "FC3", "C3", (5000,))
    assert trials(run) == [Event(3, 4, "left"), Event(23, 4, "forward")]
    assert trials(read_recording(path, "769=left,772=stop")) == [Event(3, 4, "left"), Event(31, 4, "stop")]
    plain = read_recording(path)
    assert "769" in labels(plain)
    assert "--labels bci-iv-2a" in plain.notes[-1]


def test_2a_takes_its_held_back_cues_from_the_file_beside_it(tmp_path):
    path = write_2a(tmp_path / "A01E.gdf", [(3, 783), (9, 1023), (11, 783), (23, 783)])
    assert "Put A01E.mat beside it" in read_recording(path, "bci-iv-2a").notes[-1]
    savemat(tmp_path / "A01E.mat", {"classlabel": [[2], [1], [3]]})
    assert trials(read_recording(path, "bci-iv-2a")) == [Event(3, 4, "right"), Event(23, 4, "forward")]


@pytest.mark.parametrize(
    ("file", "text", "sfreq", "n_channels", "n_samples", "events"),
    [
        ("graz/dataset_BCIcomp1.mat", None, 128, 3, 140 * 1152, {"left": 70, "right": 70}),
        ("keirn/one_trial.dat", None, 250, 6, 2500, {}),
        ("keirn/one_trial.dat", "keirn,stop", 250, 6, 2500, {"stop": 2}),
        ("nust/lf.csv", "nust", 500, 19, 7000, {"left": 4}),
        ("nust/rf.csv", None, 500, 19, 7000, {"output_rf": 1}),
        ("eegmat/Subject00_1.edf", None, 500, 19, 91000, {}),
        ("eegmat/Subject00_1.edf", "eegmat", 500, 19, 90000, {"stop": 45}),
        ("eegmat/Subject00_2.edf", "eegmat", 500, 19, 30000, {"forward": 15}),
        ("eegmat/Subject00_2.edf", "rest=stop,arithmetic=left", 500, 19, 30000, {"left": 15}),
        ("eegmat/Subject00_2.edf", "*_1.edf=stop,*_2.edf=right", 500, 19, 30000, {"right": 15}),
    ],
)
def test_the_real_files(data, file, text, sfreq, n_channels, n_samples, events):
    run = read_recording(data / file, text)
    assert (run.sfreq, len(run.ch_names), run.n_samples) == (sfreq, n_channels, n_samples)
    assert Counter(labels(run)) == events
    assert {"C3", "C4"} <= set(run.ch_names)
