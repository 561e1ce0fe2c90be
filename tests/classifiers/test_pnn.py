import numpy as np
import pytest

from rtbci.classifiers.pnn import Pnn
from tests.classifiers.tasks import accuracy, exclusive_or, probabilities, targets

PATTERNS, LABELS = np.array([-1.0, 1, 0]).reshape(3, 1, 1), np.array([0, 1, 0])


def test_a_class_scores_the_mean_of_kernels_that_halve_at_the_spread():
    scores = np.array([(2.0**-9 + 2.0**-1) / 2, 2.0**-1])
    found = probabilities(Pnn(spread=0.5), PATTERNS, LABELS, np.full((1, 1, 1), 0.5))
    assert found[0] == pytest.approx(scores / scores.sum())


def test_far_from_every_pattern_the_nearest_still_wins():
    found = Pnn().predictor(Pnn().fit(PATTERNS, targets(LABELS)))(np.full((1, 1, 1), 30.0))
    assert found[0] == pytest.approx([-np.log(2) * ((30**2 - 29**2) / 0.01 + 1), 0])


def test_it_learns_classes_that_no_line_separates():
    assert accuracy(Pnn(), *exclusive_or()) == 1
