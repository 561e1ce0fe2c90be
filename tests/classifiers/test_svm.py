import numpy as np
import pytest
from sklearn.svm import SVC

from rtbci.classifiers.svm import Svm
from tests.classifiers.tasks import accuracy, clusters, exclusive_or, probabilities


@pytest.mark.parametrize("c", [0.1, 10])
def test_the_log_odds_are_twice_scikit_learns_margins(c):
    examples, labels = clusters(gap=1)
    standard = (examples[:, 0] - examples.mean(axis=(0, 1))) / examples.std(axis=(0, 1))
    margins = SVC(C=c, gamma="auto").fit(standard, labels).decision_function(standard)
    found = probabilities(Svm(c=c), examples, labels, examples)
    assert np.log(found[:, 1] / found[:, 0]) == pytest.approx(2 * margins, abs=0.02)


def test_only_the_radial_kernel_learns_classes_that_no_line_separates():
    assert accuracy(Svm(), *exclusive_or()) == 1
    assert accuracy(Svm(kernel="linear"), *exclusive_or()) < 0.8
