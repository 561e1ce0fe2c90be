import numpy as np
import pytest

from rtbci.signals.channel_kinds import channel_kind, counts_up

NAMES = {
    "eeg": ["C3", "EEG T3-REF", "EXG Channel 0", "Ch 3", "A2-A1", "Fp1-F7", "M1", "17", ""],
    "body": ["VEOGR", "EOG:ch01", "ECG ECG", "HEO", "EMG2"],
    "trigger": ["Status", "STI 014", "Digital IOs", "Marker0", "TRIG"],
    "label": ["Label", "class"],
    "counter": ["Counter", "Sample Index", "EEG.Counter", "sample"],
    "validity": ["Validation Indicator", "VALID"],
    "time": ["Time (s)", "timestamps", "Time:512Hz"],
    "other": ["ACC X", "AccZ", "Gyroscope Y", "Link Quality", "Battery Level", "Right AUX", "Event Date"],
}


@pytest.mark.parametrize("kind", NAMES)
def test_the_name_outweighs_a_careless_type(kind):
    assert {name: channel_kind(name, "EEG") for name in NAMES[kind]} == dict.fromkeys(NAMES[kind], kind)


def test_the_type_decides_where_the_name_says_nothing():
    assert [channel_kind("Ch 9", kind) for kind in ("eog", "stim", "misc", "ADC")] == [
        "body",
        "trigger",
        "other",
        "eeg",
    ]


def test_a_counter_is_told_from_a_signal():
    assert counts_up(np.arange(1000) % 256)
    assert not counts_up(np.random.default_rng(0).integers(-2, 3, 1000).cumsum())
