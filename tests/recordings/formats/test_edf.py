import edfio
import numpy as np
import pytest

from tests.recordings.formats.making import (
    NAMES,
    NOISE,
    SFREQ,
    cut,
    edf,
    edf_signal,
    marks,
    noted,
    read,
    saved,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "RUN.EDF"


def pulses(length, at, code):
    return np.where(np.arange(length) == at, code, 0)


@pytest.mark.parametrize(
    ("unit", "microvolts"),
    [
        (b"\xb5V", 1),
        (b"\xc2\xb5V", 1),
        (b"\xe6V", 1),
        (b"UV", 1),
        (b"", 1),
        (b"mv", 1e3),
        (b"V", 1e6),
        (b"nV", 1e-3),
    ],
)
def test_every_spelling_of_a_unit(path, unit, microvolts):
    raw = edf(path, data=NOISE / microvolts, unit="UNIT").read_bytes()
    recording = read(saved(path, raw.replace(b"UNIT", unit.ljust(4))))
    np.testing.assert_allclose(recording.read(), NOISE, atol=0.01)


def test_a_lying_unit_can_be_overridden(path):
    mended = read(edf(path, unit="mV"), unit="uV")
    np.testing.assert_allclose(mended.read(), NOISE, atol=0.01)


def test_triggers_add_to_annotations_without_doubling_them(path):
    trigger = edf_signal(pulses(1000, 100, 1) + pulses(1000, 500, 3), "Trigger", unit="")
    recording = read(edf(path, [trigger], [(0.4, 1, "1"), (3, None, "Füße")]))
    assert marks(recording) == [(100, 250, "1"), (500, 0, "3"), (750, 0, "Füße")]


def test_other_rates_leave_the_eeg_alone_and_lose_no_pulse(path):
    extra = [
        edf_signal(pulses(4000, 1001, 5), "Marker", 1000, ""),
        edf_signal(np.arange(4), "SpO2", 1, "%"),
        edf_signal(np.arange(500), "Oz", 125),
    ]
    recording = read(edf(path, extra))
    assert (recording.sfreq, recording.ch_names, marks(recording)) == (SFREQ, (*NAMES, "Oz"), [(250, 0, "5")])
    np.testing.assert_allclose(
        recording.read(11, 900), np.vstack([NOISE, np.arange(1000) / 2])[:, 11:900], atol=0.01
    )


def test_a_discontinuous_file_has_joints_and_its_events_stay_with_their_samples(path):
    raw = edf(path, annotations=[(3.5, None, "left")]).read_bytes().replace(b"EDF+C", b"EDF+D")
    for old, new in ((b"+2\x14", b"+7\x14"), (b"+3\x14", b"+8\x14"), (b"+3.5\x14", b"+8.5\x14")):
        raw = raw.replace(old, new)
    recording = read(saved(path, raw))
    assert (recording.joints, marks(recording)) == ((500,), [(875, 0, "left")])


def test_a_file_cut_short_gives_its_whole_records(path):
    recording = read(cut(edf(path), 100))
    assert noted(recording, "cut short")
    np.testing.assert_allclose(recording.read(), NOISE[:, :750], atol=0.01)


def test_biosemi_status_bits_are_no_events_even_under_the_wrong_extension(path):
    status = 0x100000 + 0x10000 * (np.arange(1000) > 600) + pulses(1000, 250, 9)
    signals = [
        edfio.BdfSignal(NOISE[0], SFREQ, label="C3", physical_dimension="uV"),
        edfio.BdfSignal(status.astype(float), SFREQ, label="Status", physical_range=(-(2**23), 2**23 - 1)),
    ]
    edfio.Bdf(signals).write(path)
    recording = read(path)
    assert marks(recording) == [(250, 0, "9")]
    np.testing.assert_allclose(recording.read(), NOISE[:1], atol=0.01)
