from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.lab.schedule import Schedule
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError

CLASSES = st.lists(st.sampled_from(COMMANDS), min_size=2, unique=True).map(tuple)


def cues(steps):
    return [step.label for step in steps if step.label in COMMANDS]


@given(CLASSES, st.integers(1, 3), st.integers(1, 5), st.integers(0, 99))
def test_classes_are_balanced_wherever_the_calibration_is_cut(classes, runs, trials, seed):
    order = cues(Schedule(classes, runs=runs, trials=trials).steps(seed))
    assert Counter(order) == dict.fromkeys(classes, runs * trials)
    for cut in range(len(order)):
        counts = [order[:cut].count(name) for name in classes]
        assert max(counts) - min(counts) <= 1


def test_the_order_differs_from_session_to_session():
    assert cues(Schedule().steps()) != cues(Schedule().steps())


def test_steps_take_the_set_times():
    protocol = Schedule(("left", "stop"), runs=2, trials=20, fixation=1, cue=5, pause=2, run_break=17)
    steps = protocol.steps(0)
    seconds = {label: {s.seconds for s in steps if s.label == label} for label in {s.label for s in steps}}
    pauses = seconds.pop("pause")
    assert seconds == {"ready": {5}, "fixation": {1}, "left": {5}, "stop": {5}, "break": {17}}
    assert 1.5 <= min(pauses) < 1.7 and 2.3 < max(pauses) <= 2.5
    assert sum(step.seconds for step in steps) == pytest.approx(protocol.seconds, rel=0.02)


def test_a_step_of_no_length_is_left_out():
    assert {step.label for step in Schedule(fixation=0, pause=0, run_break=0).steps()} == {"ready", *COMMANDS}


@pytest.mark.parametrize("imagery", ["feet", "hands"])
def test_forward_asks_for_the_chosen_imagery(imagery):
    assert all(imagery in step.words for step in Schedule(forward=imagery).steps() if step.label == "forward")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"classes": ("left",)}, "two or more"),
        ({"classes": ("left", "left")}, "different"),
        ({"classes": ("left", "rigth")}, "Did you mean 'right'"),
        ({"runs": 0}, "runs"),
        ({"trials": 10**9}, "trials"),
        ({"cue": 0}, "cue"),
        ({"run_break": 1e6}, "break"),
    ],
)
def test_nonsense_is_refused(settings, message):
    with pytest.raises(RtbciError, match=message):
        Schedule(**settings)


@given(st.integers(0, 5), st.integers(0, 5))
def test_a_resumed_calibration_cues_just_what_is_lacking(left, stop):
    schedule, done = Schedule(("left", "stop"), runs=3, trials=2), {"left": left, "stop": stop}
    steps = schedule.steps(0, done)
    assert Counter(cues(steps)) == {"left": 6 - left, "stop": 6 - stop}
    assert steps[0].label == "ready" and len(cues(steps)) == schedule.left_after(done)
