from itertools import product

import numpy as np
import pytest

from rtbci.classifiers.networks.anfis import Anfis
from rtbci.classifiers.networks.backend import log_probabilities
from tests.classifiers.tasks import accuracy, clusters, exclusive_or, probabilities, targets


def sugeno(premises, consequents, x, y):
    """Jang's five layers, written out for two inputs."""
    width, slope, centre = premises
    bells = 1 / (1 + np.abs((np.array([[x], [y]]) - centre) / width) ** (2 * slope))
    strengths = np.array(
        [bells[0, first] * bells[1, second] for second, first in product(range(2), repeat=2)]
    )
    return strengths / strengths.sum() @ (consequents.reshape(4, 3) @ [x, y, 1])


def test_the_output_is_the_weighted_mean_of_the_rules():
    examples, labels = exclusive_or()
    parameters = Anfis().fit(examples, targets(labels))
    x, y = (examples[0, 0] - parameters["centre"]) / parameters["spread"]
    systems = zip(parameters["premises"], parameters["consequents"], strict=True)
    expected = log_probabilities(np.array([[0.5 + sugeno(*system, x, y) for system in systems]]))
    assert np.allclose(Anfis().predictor(parameters)(examples[:1]), expected)


def test_least_squares_alone_learns_classes_that_no_line_separates():
    assert accuracy(Anfis(epochs=0), *exclusive_or()) == 1
    assert accuracy(Anfis(epochs=0, inputs=1), *exclusive_or()) < 0.65


def test_gradient_descent_moves_the_bells_to_a_narrow_class():
    examples = np.random.default_rng(0).uniform(-1, 1, (400, 1, 1))
    labels = (np.abs(examples.ravel() - 0.4) < 0.15).astype(int)

    def error(**settings):
        return np.mean((probabilities(Anfis(**settings), examples, labels, examples)[:, 1] - labels) ** 2)

    assert error(epochs=60, rate=0.05) < 0.5 * min(error(epochs=0), error(epochs=60, rate=1e-6))


def test_a_strong_ridge_leaves_every_class_at_chance():
    examples, labels = clusters(4)
    assert probabilities(Anfis(ridge=1e4, epochs=0), examples, labels, examples) == pytest.approx(
        0.25, abs=0.01
    )
