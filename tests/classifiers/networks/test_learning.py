import numpy as np
import pytest

from rtbci.classifiers.networks.feedforward import Ffnn
from tests.classifiers.tasks import clusters, exclusive_or, probabilities, targets


def error(network, examples, labels, tested=slice(None), learnt=slice(None)):
    found = probabilities(network, examples[learnt], labels[learnt], examples[tested])
    return np.mean((found[:, 1] - labels[tested]) ** 2)


@pytest.fixture
def line(torch):
    """A linear problem with two outputs, whose Jacobian and solution are known."""
    from rtbci.classifiers.networks.problem import Problem

    random = np.random.default_rng(0)
    inputs = random.normal(size=(600, 3)) * [1, 10, 0.1]
    wanted = inputs @ random.normal(size=(3, 2)) + random.normal(size=(600, 2))

    def network(weights, batch):
        return (batch[:, None] @ weights.reshape(*weights.shape[:-1], 3, 2))[:, 0]

    return Problem(network, *map(torch.tensor, (inputs, wanted, np.full(600, 1 / 600))))


def learnt(problem, **settings):
    from rtbci.classifiers.networks.learning import learn

    return learn(Ffnn(goal=0, **settings), problem.inputs.new_zeros(6), problem, None).numpy().reshape(3, 2)


def test_the_normal_equations_are_those_of_the_known_jacobian(line):
    inputs, wanted = line.inputs.numpy(), line.wanted.numpy()
    curvature, slope = line.normal_equations(line.inputs.new_zeros(6))
    assert np.allclose(curvature.numpy(), np.kron(inputs.T @ inputs, np.eye(2)) / 1200)
    assert np.allclose(slope.numpy(), -(inputs.T @ wanted).ravel() / 1200)


def test_levenberg_marquardt_solves_a_badly_scaled_problem_in_a_few_steps(line):
    exact = np.linalg.lstsq(line.inputs.numpy(), line.wanted.numpy())[0]
    assert learnt(line, epochs=4) == pytest.approx(exact, rel=1e-3)


def test_bayesian_regularisation_finds_the_weights_of_bayesian_ridge_regression(line):
    from sklearn.linear_model import BayesianRidge

    jacobian = np.kron(line.inputs.numpy(), np.eye(2))
    expected = BayesianRidge(fit_intercept=False).fit(jacobian, line.wanted.numpy().ravel()).coef_
    assert learnt(line, rule="bayesian").ravel() == pytest.approx(expected, rel=0.01)
    assert learnt(line).ravel() != pytest.approx(expected, rel=0.05)


def test_gradient_descent_steps_by_the_gradient_and_rprop_by_its_sign(line):
    gradient = -2 * line.inputs.numpy().T @ line.wanted.numpy() / 600
    assert np.allclose(learnt(line, rule="gradient-descent", rate=1e-3, epochs=1), -1e-3 * gradient)
    assert np.allclose(learnt(line, rule="rprop", rate=1e-3, epochs=2), -2.2e-3 * np.sign(gradient))


def test_gradient_descent_that_diverges_keeps_its_best_weights(line):
    assert np.isfinite(learnt(line, rule="gradient-descent", rate=10)).all()


def test_training_stops_at_the_goal():
    loose, tight = (error(Ffnn(goal=goal, patience=0), *exclusive_or()) for goal in (0.1, 1e-4))
    assert tight < 0.005 < loose <= 0.1


@pytest.mark.parametrize("settings", [{"rule": "bayesian", "patience": 0}, {"patience": 6}], ids=str)
def test_regularisation_and_patience_each_keep_a_network_from_learning_noise(settings):
    task = (*clusters(n_features=6, size=600, gap=1), slice(100, None), slice(100))
    plain = error(Ffnn(hidden=10, epochs=60, patience=0), *task)
    assert error(Ffnn(hidden=10, epochs=60, **settings), *task) < 0.8 * plain


def test_with_too_few_trials_to_spare_one_all_are_learnt_from():
    examples, labels = clusters(size=4)
    patient, plain = (Ffnn(patience=patience).fit(examples, targets(labels)) for patience in (6, 0))
    assert np.array_equal(patient["hidden"], plain["hidden"])
