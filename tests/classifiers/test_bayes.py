import numpy as np
import pytest
from sklearn.naive_bayes import GaussianNB

from rtbci.classifiers.bayes import Bayes
from tests.classifiers.tasks import clusters, probabilities


def test_the_posteriors_are_scikit_learns():
    examples, labels = clusters(4, gap=1)
    expected = GaussianNB(var_smoothing=0).fit(examples[:, 0], labels).predict_proba(examples[:, 0])
    assert np.abs(probabilities(Bayes(), examples, labels, examples) - expected) == pytest.approx(0, abs=1e-3)
