from pathlib import Path

import pytest

from rtbci.dashboard.preferences import AmplifierNotes, Preferences
from rtbci.lab.schedule import Schedule


def test_preferences_of_format_1_still_open(qapp):
    preferences = Preferences(Path(__file__).parents[1] / "formats" / "dashboard-1.ini")
    assert preferences.get("source", "") == "sim,skill=0.4"
    assert preferences.schedule == Schedule(("left", "stop"), "hands", runs=2)


def test_preferences_of_format_2_open_with_what_is_known_of_each_amplifier(qapp):
    preferences = Preferences(Path(__file__).parents[1] / "formats" / "dashboard-2.ini")
    assert preferences.amplifier("lsl:Amp,burst=1") == AmplifierNotes("C3, Cz, C4", "uV", ("Cz",))
    assert preferences.amplifier("lsl:Other") == AmplifierNotes() and preferences.schedule.feedback


def test_choices_outlive_the_window(preferences, tmp_path):
    preferences.schedule = Schedule(trials=9)
    (tmp_path / "copy.ini").write_bytes((tmp_path / "dashboard.ini").read_bytes())
    assert Preferences(tmp_path / "copy.ini").schedule.trials == 9


@pytest.mark.parametrize(
    "content", [b"\xff\x00[[", b"protocol=7\nsource=a, b", b'protocol="{\\"runs\\": -1}"']
)
def test_damaged_preferences_give_the_defaults(qapp, tmp_path, content):
    (tmp_path / "bad.ini").write_bytes(content)
    preferences = Preferences(tmp_path / "bad.ini")
    assert (preferences.schedule, preferences.get("source", "sim")) == (Schedule(), "sim")
