import numpy as np
import pytest

from rtbci.signals.channel_kinds import channel_kind, counts_up, settle_kinds

NAMES = {
    "eeg": [
        "C3",
        "EEG T3-REF",
        "EXG Channel 0",
        "Ch 3",
        "A2-A1",
        "Fp1-F7",
        "M1",
        "17",
        "",
        "EEG.FC5",
        "RAW_TP9",
        "FCz",
        "FpZ",
        "PowerLab 1",
    ],
    "body": [
        "VEOGR",
        "EOG:ch01",
        "ECG ECG",
        "HEO",
        "EMG2",
        "VEOGU",
        "LO1",
        "Eye_L",
        "EMGleft",
        "LeftArm",
        "FDI_R",
    ],
    "trigger": ["Status", "STI 014", "Digital IOs", "Marker0", "TRIG", "MarkerValueInt", "HardwareMarker"],
    "label": ["Label", "class"],
    "counter": ["Counter", "Sample Index", "EEG.Counter", "sample"],
    "validity": ["Validation Indicator", "VALID"],
    "time": ["Time (s)", "timestamps", "Time:512Hz", "OriginalTimestamp"],
    "other": [
        "ACC X",
        "AccZ",
        "Gyroscope Y",
        "Link Quality",
        "Battery Level",
        "Right AUX",
        "Event Date",
        "EEG.RawCq",
        "EEG.Battery",
        "EQ_F3",
        "POW.F3.Alpha",
        "Delta_TP9",
        "HSI_AF7",
        "Interpolate",
        "HeadBandOn",
        "MOT.CounterMems",
        "MarkerIndex",
    ],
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


@pytest.mark.parametrize(
    ("names", "eeg"),
    [
        (["C3", "EXG1", "EX2", "BIP 1", "E7"], ["C3", "E7"]),
        (["B1", "B2", "B3", "EXG1"], ["B1", "B2", "B3"]),
        (["EXG Channel 0", "EXG Channel 1", "foo"], ["EXG Channel 0", "EXG Channel 1", "foo"]),
    ],
)
def test_a_spare_input_is_eeg_only_where_there_is_no_other(names, eeg):
    kinds = settle_kinds(names, [channel_kind(name) for name in names])
    assert [name for name, kind in zip(names, kinds, strict=True) if kind == "eeg"] == eeg
