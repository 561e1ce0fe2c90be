from collections import Counter

import pytest

import rtbci
from tests.support import call

QUICK = ("calibrate", "--source", "sim,speed=20")


def test_the_headless_form_prints_and_records_the_protocol_that_the_flags_ask_for(capsys, tmp_path):
    flags = "--headless --classes Left,forward --forward hands --runs 2 --trials 2 --cue 3 --fixation 1"
    status, out, err = call(
        capsys, *QUICK, "-o", tmp_path / "a.xdf", *flags.split(), "--pause", 0, "--break", 2
    )
    assert status == 0 and out.count("both hands") == out.count("LEFT") == 4
    assert "4 left, 4 forward" in err
    events = rtbci.read_recording(tmp_path / "a.xdf").events
    assert Counter(e.label for e in events) == {
        "ready": 1,
        "fixation": 8,
        "left": 4,
        "forward": 4,
        "break": 1,
    }
    longest = {label: max(e.duration for e in events if e.label == label) for label in ("left", "fixation")}
    assert longest == pytest.approx({"left": 3, "fixation": 1}, abs=0.05)


def test_in_a_window_it_starts_by_itself_and_ends_when_done(capsys, tmp_path):
    flags = ("--runs", 1, "--trials", 1, "--screen", 1)
    assert call(capsys, *QUICK, "-o", tmp_path / "a.xdf", *flags)[:2] == (0, "")
    labels = {event.label for event in rtbci.read_recording(tmp_path / "a.xdf").events}
    assert labels >= {"left", "right", "forward", "stop"}


def test_ending_early_keeps_the_recording(capsys, tmp_path):
    status, _, err = call(capsys, *QUICK, "-o", tmp_path / "a.xdf", "--headless", "--duration", 1)
    assert status == 0 and "ended early" in err and rtbci.read_recording(tmp_path / "a.xdf").n_samples


def test_an_existing_file_is_refused_before_the_first_cue(capsys, tmp_path):
    (tmp_path / "a.xdf").write_text("precious")
    status, out, err = call(capsys, *QUICK, "-o", tmp_path / "a.xdf", "--headless")
    assert (status, out, (tmp_path / "a.xdf").read_text()) == (
        2,
        "",
        "precious",
    ) and "never overwritten" in err
