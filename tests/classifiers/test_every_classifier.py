from dataclasses import replace

import numpy as np
import pytest

from rtbci.classifiers import CLASSIFIERS
from rtbci.classifiers.discriminant import Discriminant
from rtbci.signals.settings import look_up
from tests.classifiers.tasks import accuracy, clusters, probabilities, targets


@pytest.fixture(params=CLASSIFIERS)
def classifier(request):
    made = look_up(CLASSIFIERS, request.param, "kind")()
    if not hasattr(made, "epochs"):
        return made
    pytest.importorskip("torch")
    return replace(made, epochs=150, rate=1.0) if request.param == "mlp" else replace(made, epochs=25)


@pytest.mark.parametrize("n_classes", [2, 3, 4])
def test_it_learns_two_to_four_classes(classifier, n_classes):
    examples, labels = clusters(n_classes)
    if isinstance(classifier, Discriminant):
        # It is meant for features of one scale.
        examples /= examples.std(axis=0)
    assert accuracy(classifier, examples, labels) > 0.9


def test_the_same_examples_give_the_same_parameters(classifier):
    examples, labels = clusters(3, n_steps=3, gap=1)
    first, second = (classifier.fit(examples, targets(labels)) for _ in range(2))
    assert all(np.array_equal(first[name], second[name]) for name in first)


def test_a_constant_feature_and_wild_inputs_give_finite_log_probabilities(classifier):
    examples, labels = clusters(3, n_steps=2)
    examples[..., 0] = 7
    predict = classifier.predictor(classifier.fit(examples, targets(labels)))
    found = predict(np.concatenate([examples[:5], 1e9 * examples[:5], -1e9 * examples[:5]]))
    assert np.isfinite(found).all()
    assert np.exp(found).sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("classifier", sorted(set(CLASSIFIERS) - {"discriminant"}), indirect=True)
def test_a_rare_class_weighs_as_much_as_a_common_one(classifier):
    """The discriminant leaves its offsets to calibration."""
    labels = (np.arange(600) % 6 == 0).astype(int)
    examples = np.random.default_rng(0).normal(size=(600, 1, 1)) + 2 * labels[:, None, None]
    between = np.linspace(0.5, 1.5, 50).reshape(-1, 1, 1)
    # Going by the counts, the rare class would get about 0.17.
    assert probabilities(classifier, examples, labels, between)[:, 1].mean() == pytest.approx(0.5, abs=0.15)
