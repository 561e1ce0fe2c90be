import pytest

from rtbci.training.verdict import judge


def measured(trials=20, forward=0.8, **changes):
    hits = {"left": 0.8, "forward": forward, "stop": None}
    classes = {name: {"trials": trials, "hits": share, "sensitivity": 0.8} for name, share in hits.items()}
    good = {"balanced_accuracy": 0.8, "interval": [0.7, 0.9], "chance": 1 / 3, "hits": 0.8, "wrong": 0.02}
    return (
        good
        | {"false_per_minute": 0.5, "rest_minutes": 3, "moving_at_rest": 0.05, "per_class": classes}
        | changes
    )


@pytest.mark.parametrize(
    ("figures", "level", "words"),
    [
        (measured(), "fit", "Works: left (80% hits), forward (80% hits)"),
        (measured(hits=0.5), "practice", "only 50% of commands"),
        (measured(wrong=0.2), "practice", "20% came wrong"),
        (measured(false_per_minute=3), "practice", "3.0 false commands"),
        (measured(moving_at_rest=0.5), "practice", "50% of the rest"),
        (measured(forward=0.1), "practice", "leave out forward"),
        (measured(rest_minutes=0, false_per_minute=None), "practice", "too little rest"),
        (measured(interval=[0.3, 0.5]), "chance", "Try more trials"),
        (measured(trials=6), "unjudged", "Too few trials to judge"),
    ],
)
def test_verdicts(figures, level, words):
    verdict = judge(figures)
    assert verdict.level == level
    assert words in str(verdict)


def test_classes_recorded_apart_are_never_fit():
    assert "recorded apart" in judge(measured(), mixed=False).summary
