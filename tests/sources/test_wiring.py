import pytest

from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import build
from rtbci.sources.device import Channel, Header
from rtbci.sources.wiring import AmplifierSettings, wire

MIXED = [
    Channel("c3.", "uV"),
    Channel("EEG T4-REF", "mV", "EEG"),
    Channel("Ch 3", "-6", "Data"),
    Channel("VEOG", "uV"),
    Channel("Ch 5", "kOhm"),
    Channel("Counter"),
    Channel("Trigger"),
]
BARE = [Channel()] * 3


def wired(device, **settings):
    return wire(Header("amp", 250.0, tuple(device)), build(AmplifierSettings, settings, "the source"))


def test_roles_and_units_come_from_the_device():
    wiring = wired(MIXED)
    assert wiring.info.ch_names == ("C3", "T8", "Ch 3")
    assert (wiring.scale.tolist(), wiring.counter, wiring.triggers) == ([1, 1000, 1], 5, (6,))


@pytest.mark.parametrize(
    ("device", "settings", "names", "rows"),
    [
        (MIXED, {"channels": "Cz+EOG+C4"}, ("Cz", "C4"), [0, 2]),
        (MIXED, {"eeg": "veog+1-2"}, ("C3", "T8", "VEOG"), [0, 1, 3]),
        (MIXED, {"counter": "T8"}, ("C3", "Ch 3"), [0, 2]),
        (BARE, {"channels": "C3+-+C4", "unit": "V"}, ("C3", "C4"), [0, 2]),
        (BARE, {"channels": "C3+C4", "unit": "V", "trigger": "1"}, ("C3", "C4"), [1, 2]),
        (BARE, {"channels": "Cz", "unit": "V", "eeg": "-1"}, ("Cz",), [2]),
    ],
)
def test_settings_choose_and_name_the_eeg(device, settings, names, rows):
    wiring = wired(device, **settings)
    assert (wiring.info.ch_names, wiring.rows.tolist()) == (names, rows)


def test_a_role_can_be_switched_off():
    assert wired(MIXED, trigger="none").triggers == ()


def test_gain_divides_scale_and_rails():
    wiring = wired(BARE, channels="C3 Cz C4", unit="V", gain="1000+10000+20000", rail_volts="10")
    assert (wiring.scale.tolist(), wiring.info.rails) == ([1000, 100, 50], (10_000, 1000, 500))
    assert wired(BARE, channels="C3 Cz C4", scale="0.5").scale.tolist() == [0.5] * 3


@pytest.mark.parametrize(
    ("device", "settings", "message"),
    [
        (BARE, {}, r"no name to 3 of its 3 .*channels=.* got none\. .*unit="),
        ([Channel("C3", "counts")], {}, "got counts"),
        ([Channel("C3", "uV"), Channel("C4")], {}, "unit of voltage"),
        ([Channel("C3", "uV"), Channel("C4", "furlong")], {}, "got furlong"),
        ([Channel("ECG", "uV")], {}, "eeg=1-8"),
        (MIXED, {"channels": "C3+C4"}, "7 names .* or 3 .* got 2"),
        (MIXED, {"eeg": "1-8"}, "among the 7 channels"),
        (MIXED, {"trigger": "0"}, "among the 7 channels"),
        (MIXED, {"validity": "Valid"}, "validity to be a channel"),
        (MIXED, {"gain": "1+2"}, "one number, or 3"),
        (MIXED, {"gain": "0"}, "above 0"),
        (MIXED, {"gain": []}, "one number, or 3"),
        (MIXED, {"unit": "volz"}, "Unknown unit"),
        (MIXED, {"unit": "V", "scale": "2"}, "left out"),
        (MIXED, {"mains": "55"}, "50 or 60"),
        (MIXED, {"burst": "5"}, "0.25 to 2"),
    ],
)
def test_mistakes_say_what_to_supply(device, settings, message):
    with pytest.raises(RtbciError, match=message):
        wired(device, **settings)


def test_housekeeping_and_spare_inputs_are_no_eeg_unless_asked_for():
    flags = [Channel(name, "", "EEG") for name in ("Interpolate", "HardwareMarker")]
    device = [*flags, Channel("EEG C3-Pz", "uV"), Channel("EEG C4-Pz", "uV"), Channel("In 1", "uV", "EXG")]
    assert (wired(device).info.ch_names, wired(device).triggers) == (("C3", "C4"), (1,))
    assert wired(device, keep="in+C9").info.ch_names == ("C3", "C4")
    assert wired(device, keep=["In 1"]).info.ch_names == ("C3", "C4", "In 1")
    assert wired(device, eeg="C4").info.ch_names == ("C4",)
