import pytest

from rtbci.training.verdict import judge


def measured(trials=20, forward=0.9, right=0.9, wrong=0.05, false=0.5, stop=1.0, **changes):
    test = {"right": right, "wrong": wrong, "false_per_minute": false, "time": 8.8, "stop": stop}
    return {
        "balanced_accuracy": 0.8,
        "interval": [0.7, 0.9],
        "chance": 1 / 4,
        "false_per_minute": 7.7,
        "rest_minutes": 3,
        "moving_at_rest": 0.05,
        "per_class": {name: {"trials": trials} for name in ("left", "right", "forward", "stop")},
        "scheme": "direct",
        "left_out": [],
        "command_test": test | {"right_by_movement": {"left": 0.9, "right": 0.9, "forward": forward}},
    } | changes


@pytest.mark.parametrize(
    ("figures", "level", "words"),
    [
        (measured(), "fit", "about 9 s a command, 90% right, 1 in 20 wrong"),
        (measured(), "fit", "Works: left (90% right), right (90% right), forward (90% right)"),
        (measured(right=0.8, wrong=0.1, false=1, stop=2), "fit", "1 in 10 wrong"),
        (measured(scheme="scan", switch=["left", "right"]), "fit", "cued as left or right"),
        (measured(right=0.799), "practice", "only 79% of orders"),
        (measured(wrong=0.11), "practice", "more than 10% of orders came wrong"),
        (measured(false=1.1), "practice", "1.1 false commands"),
        (measured(stop=2.1), "practice", "stopping took 2.1 s"),
        (measured(moving_at_rest=0.5), "practice", "50% of the rest"),
        (measured(right=0.6, forward=0.1), "practice", "leave out forward"),
        (measured(left_out=["forward"]), "practice", "forward does not work and is left out"),
        (measured(rest_minutes=0, command_test=None), "practice", "too little rest"),
        (measured(interval=[0.2, 0.5]), "chance", "Try more trials"),
        (measured(trials=6), "unjudged", "Too few trials to judge"),
    ],
)
def test_verdicts(figures, level, words):
    verdict = judge(figures)
    assert verdict.level == level
    assert words in str(verdict)
    assert "7.7" not in str(verdict)


@pytest.mark.parametrize(
    ("right", "wrong", "level"), [(0.9, 0.05, "fit"), (0.85, 0, "practice"), (0.9, 0.08, "practice")]
)
def test_a_rehearsal_must_be_passed_with_room(right, wrong, level):
    assert judge(measured(right=right, wrong=wrong), rehearsed=True).level == level


def test_classes_recorded_apart_are_never_fit():
    assert "recorded apart" in judge(measured(), mixed=False).summary
