from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import rtbci
from rtbci.recordings.sittings import with_sittings
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance, check_code, read_time
from rtbci.signals.recording import Recording
from rtbci.signals.stream import StreamInfo

LATE = datetime(2026, 3, 1, 23, 30, tzinfo=UTC)


def run(name, hours=None, clock=None, **known):
    made = Recording.from_array(StreamInfo(name, 100, ("C3",)), np.zeros((1, 100)))
    start = None if hours is None else LATE + timedelta(hours=hours)
    stamps = None if clock is None else clock + np.arange(100) / 100
    return replace(made, provenance=Provenance(start=start, **known), stamps=stamps)


def groups(*runs):
    found = {}
    for one in with_sittings(runs):
        found[one.provenance.sitting] = found.get(one.provenance.sitting, "") + one.info.name
    return list(found.values())


def test_a_long_break_ends_a_sitting_and_midnight_does_not():
    assert groups(run("a", 9), run("b", 1), run("c", 0), run("d", 2.5)) == ["cbd", "a"]


def test_a_named_sitting_wins_over_the_time():
    assert groups(run("a", 0, sitting="x"), run("b", 0.2, sitting="y"), run("c", 0.4)) == ["a", "bc"]


def test_without_a_date_the_clock_tells_and_without_that_nothing_does():
    assert groups(run("a", clock=90_000), run("b", clock=100), run("c", clock=900)) == ["bc", "a"]
    assert groups(run("day2"), run("day1")) == ["day1day2"]


def test_foreign_files_give_their_dates(data):
    runs = [rtbci.read_recording(data / f"days/day{name}.xdf") for name in ("2-run1", "1-run6", "1-run2")]
    assert runs[0].provenance.start.isoformat() == "2022-04-08T15:20:41+03:00"
    assert groups(*runs) == ["day1-run2.xdfday1-run6.xdf", "day2-run1.xdf"]
    assert rtbci.read_recording(data / "grasp/P01R2.edf").provenance.start.year == 2021


@pytest.mark.parametrize("text", ["", "soon", "1985-01-01T00:00:00", "0001-01-01T00:00+14:00"])
def test_what_stands_in_for_a_date_is_none(text):
    assert read_time(text) is None


@pytest.mark.parametrize("text", ["", "Ann Lee", "../P1", "P_1", "Zoë", "P" * 17])
def test_a_code_is_no_name_or_path(text):
    assert check_code(" p07 ") == "P07"
    with pytest.raises(RtbciError, match="letters and digits"):
        check_code(text)
