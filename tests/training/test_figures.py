import json

import numpy as np
import pytest
from sklearn.metrics import cohen_kappa_score

from rtbci.signals.commands import COMMANDS
from rtbci.training.figures import figures
from tests.training.cases import track

HANDS = ("left", "right")


def of(*arguments, classes=COMMANDS, **options):
    return figures([track(*arguments, classes=classes, **options)], classes)


@pytest.mark.parametrize(
    ("commands", "hits", "wrong", "delay"),
    [
        ([("left", 6, 7)], 1, 0, 2.0),
        ([("left", 4.5, 7)], 1, 0, 0.5),
        ([("left", 8.25, 9)], 1, 0, 4.25),
        ([("left", 4.25, 7)], 0, 0, None),  # too early to be an answer
        ([("left", 8.75, 9)], 0, 0, None),
        ([("right", 5, 6), ("left", 6, 8)], 0, 1, None),  # only the first counts
        ([("right", 1, 6), ("left", 6, 8)], 1, 0, 2.0),  # a change of direction is new
        ([], 0, 0, None),
    ],
)
def test_the_first_new_command_in_the_span_decides_a_trial(commands, hits, wrong, delay):
    result = of([("left", 4, 8)], commands)
    assert (result["hits"], result["wrong"], result["delay"]) == (hits, wrong, delay)


def test_false_commands_are_new_movements_in_rest_and_not_in_unlabelled_time():
    commands = [("left", 0.25, 1), ("left", 2, 3), ("right", 3, 4), ("left", 10.25, 11), ("left", 14, 15)]
    assert of([("stop", 0, 10)], commands)["false_per_minute"] == pytest.approx(18)


def test_a_command_that_sticks_is_one_false_command_but_shows_in_the_time_spent_moving():
    result = of([("stop", 0, 11.25)], [("left", 4, 20)])
    assert (result["false_per_minute"], result["moving_at_rest"]) == pytest.approx((60 / 11.25, 0.75))


def test_stop_delay_is_the_median_over_rests_that_began_in_motion():
    cues = [("stop", 2, 4), ("stop", 6, 8), ("stop", 10, 12), ("stop", 14, 16)]
    assert of(cues, [("left", 1, 2.5), ("left", 5, 7), ("left", 9, 13)])["stop_delay"] == 1.0


def test_a_decoder_that_never_stops_is_charged_until_the_end():
    assert of([("stop", 16, 20)], [("left", 1, 20)])["stop_delay"] == 4.0


def test_the_reset_at_a_joint_is_no_quick_stop():
    cues, commands = [("left", 0, 4), ("stop", 4, 8)], [("left", 2, 4)]
    assert of(cues, commands)["stop_delay"] == 0
    assert of(cues, commands, joints=(4.0,))["stop_delay"] is None


def test_a_command_held_through_pseudo_trials_hits_each_and_has_one_delay():
    cues = [("left", 0, 4), ("left", 4, 8), ("left", 8, 12)]
    result = of(cues, [("left", 2, 12)])
    assert (result["hits"], result["delay"]) == (1, 2.0)
    assert of(cues, [("right", 2, 12)])["wrong"] == 1
    assert of([("left", 0, 4), ("left", 5, 9)], [("left", 2, 9)])["hits"] == 0.5


def test_accuracy_weighs_classes_equally_and_starts_after_the_reaction():
    cues = [("left", 0, 3.25), ("right", 4, 7.25), ("right", 8, 11.25)]
    votes = [("right", 0, 1.5), ("left", 1.5, 2.5), ("right", 2.5, 12)]
    result = of(cues, votes=votes, classes=HANDS)
    assert result["confusion"] == [[4, 4], [0, 16]]
    assert (result["balanced_accuracy"], result["chance"], result["coverage"]) == (0.75, 0.5, 1)
    assert result["per_class"]["right"] == {"trials": 2, "sensitivity": 1, "specificity": 0.5, "hits": 0}
    assert result["kappa"] == pytest.approx(cohen_kappa_score([0] * 8 + [1] * 16, [0] * 4 + [1] * 20))
    assert result["bits_per_minute"] == pytest.approx(0.18872 * 60 / 3.25, rel=1e-4)


def test_decisions_without_an_estimate_lower_coverage_and_hits():
    cues = [("left", 0, 3.25), ("right", 4, 7.25), ("right", 8, 11.25)]
    result = of(cues, [("left", 2, 3), ("right", 6, 7)], [("left", 0, 4), ("right", 4, 8)], classes=HANDS)
    assert result["balanced_accuracy"] == 1
    assert result["coverage"] == result["hits"] == pytest.approx(2 / 3)


def test_rest_alone_gives_false_commands_and_no_accuracy():
    result = of([("stop", 0, 20)], [("left", 5, 6)], [("stop", 0, 20)])
    assert result["false_per_minute"] == 3
    assert result["per_class"]["stop"]["sensitivity"] == 1
    assert [result[key] for key in ("balanced_accuracy", "interval", "kappa", "hits")] == [None] * 4


def test_a_class_that_the_model_lacks_is_missed_and_rest_still_counts():
    cues = [("left", 0, 4), ("right", 4, 8), ("forward", 8, 12), ("stop", 12, 18)]
    commands = [("left", 2, 3), ("right", 6, 7), ("left", 10, 11), ("left", 14, 15)]
    result = of(cues, commands, [("left", 0, 4.25), ("right", 4.25, 20)], classes=HANDS)
    assert (result["balanced_accuracy"], result["false_per_minute"]) == (1, 10)
    assert (result["hits"], result["wrong"]) == pytest.approx((2 / 3, 1 / 3))


def test_chance_is_what_a_constant_answer_scores_on_the_classes_tested():
    result = of([("left", 0, 4), ("stop", 4, 8)], votes=[("stop", 0, 20)])
    assert result["balanced_accuracy"] == result["chance"] == 0.5


def test_no_decisions_give_plain_json():
    result = json.loads(json.dumps(of([("left", 0, 4), ("stop", 4, 8)], seconds=0), allow_nan=False))
    assert (result["balanced_accuracy"], result["coverage"], result["hits"]) == (None, None, 0)


def interval(n_trials, seconds, random):
    cues = [
        (HANDS[index % 2], index * (seconds + 1), index * (seconds + 1) + seconds)
        for index in range(n_trials)
    ]
    votes = [(random.choice(HANDS), begin, end + 1) for _, begin, end in cues]
    return of(cues, votes=votes, classes=HANDS, seconds=n_trials * (seconds + 1))["interval"]


def test_the_interval_narrows_with_trials_and_not_with_windows():
    few, long, many = (
        np.ptp(interval(*size, np.random.default_rng(0))) for size in [(20, 4), (20, 64), (320, 4)]
    )
    assert long == pytest.approx(few, rel=0.01)
    assert many == pytest.approx(few / 4, rel=0.25)


def test_the_interval_holds_a_perfect_score():
    cues = [(HANDS[index % 2], 5 * index, 5 * index + 4) for index in range(8)]
    low, high = of(cues, votes=[(c, a, b + 1) for c, a, b in cues], classes=HANDS, seconds=40)["interval"]
    assert low < 0.9 and high == 1


def test_the_interval_holds_chance_for_guesses_19_times_in_20():
    random = np.random.default_rng(1)
    held = [low <= 0.5 <= high for low, high in (interval(24, 4, random) for _ in range(150))]
    assert 0.9 <= np.mean(held) < 1
