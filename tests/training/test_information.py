import numpy as np
import pytest

from rtbci.training.information import bits, mutual_information
from tests.training.cases import track

HANDS = ("left", "right")


def test_bits_follow_the_published_equations():
    random = np.random.default_rng(0)
    left, right = random.normal(-1, 1, 70), random.normal(1, 2, 70)
    snr = 2 * np.r_[left, right].var() / (left.var() + right.var()) - 1
    assert bits(left, right) == pytest.approx(0.5 * np.log2(1 + snr))


def test_information_appears_when_the_output_starts_to_follow_the_cue():
    cues = [(HANDS[index % 2], 5 * index, 5 * index + 4) for index in range(8)]
    votes = [("left", 0, 40), *((label, begin + 2, end) for label, begin, end in cues[:-1])]
    curve = mutual_information([track(cues, votes=votes, classes=HANDS, seconds=40)], HANDS)
    assert (curve["peak_time"], curve["peak_accuracy"], curve["accuracy"][0]) == (2.0, 7 / 8, 0.5)
    assert curve["peak"] == pytest.approx(0.5 * np.log2(1 + 0.75**2 / 0.375))
    assert not any(value for time, value in zip(curve["times"], curve["bits"], strict=True) if time < 2)


def test_it_needs_two_classes_with_some_trials_each():
    cues, votes = [("left", 0, 4), ("right", 4, 8)], [("left", 0, 20)]
    assert mutual_information([track(cues, votes=votes, classes=HANDS)], HANDS) is None
    assert mutual_information([track(cues * 4, votes=votes)], (*HANDS, "forward", "stop")) is None
