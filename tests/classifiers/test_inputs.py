import numpy as np
import pytest

from rtbci.classifiers.inputs import Scaled, scale, thinned
from tests.classifiers.tasks import clusters, targets


def test_scaling_is_to_the_training_range_or_to_unit_variance():
    examples, labels = clusters(n_steps=3)
    ranged, standard = (
        scale(Scaled(scaling).fit_inputs(examples, targets(labels)), examples).reshape(-1, 4)
        for scaling in ("range", "standard")
    )
    assert np.allclose([ranged.min(axis=0), ranged.max(axis=0)], [[-1], [1]])
    assert np.allclose([standard.mean(axis=0), standard.std(axis=0)], [[0], [1]])


def test_of_too_many_features_every_class_keeps_its_best():
    examples, labels = clusters(4, n_features=500)
    assert Scaled(inputs=4).fit_inputs(examples, targets(labels))["chosen"].tolist() == [496, 497, 498, 499]


def test_thinning_keeps_a_rare_class():
    labels = np.r_[np.zeros(998, int), 1, 0]
    kept = labels[thinned(targets(labels), 100)]
    assert len(kept) == pytest.approx(100, abs=2)
    assert kept.max() == 1
