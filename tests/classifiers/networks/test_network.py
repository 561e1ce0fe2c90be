from dataclasses import replace

import numpy as np
import pytest

from rtbci.classifiers.networks.delay import Dtdnn
from rtbci.classifiers.networks.feedforward import Ffnn, Mlp
from rtbci.classifiers.networks.network import MAX_SECOND_ORDER_WEIGHTS, nguyen_widrow
from rtbci.classifiers.networks.recurrent import Elman, Lrnn
from rtbci.signals.errors import RtbciError
from tests.classifiers.tasks import accuracy, clusters, exclusive_or, probabilities, targets


def test_nguyen_widrow_gives_weights_of_one_length_and_evenly_spread_biases():
    layer = nguyen_widrow(2, 9, np.random.default_rng(0))
    assert np.linalg.norm(layer[:-1], axis=0) == pytest.approx(0.7 * 3)
    assert layer[-1] * np.sign(layer[0]) == pytest.approx(np.linspace(-2.1, 2.1, 9))


@pytest.mark.parametrize("network", [Mlp(rate=2, epochs=500), Ffnn()], ids=["mlp", "ffnn"])
def test_a_static_network_learns_classes_that_no_line_separates(network):
    assert accuracy(network, *exclusive_or()) > 0.97
    assert accuracy(replace(network, hidden=1, epochs=50), *exclusive_or()) < 0.85


@pytest.mark.parametrize(
    "network", [Elman(goal=0.01), Lrnn(hidden=8), Dtdnn(hidden=8)], ids=["elman", "lrnn", "dtdnn"]
)
def test_a_dynamic_network_remembers_the_first_window_of_its_span(network):
    examples, labels = exclusive_or(n_steps=4)
    assert accuracy(network, examples, labels) > 0.95
    assert accuracy(replace(network, epochs=20), examples[:, 1:], labels) < 0.65


def test_the_recurrence_is_that_of_torchs_own_elman_layer(torch):
    random = np.random.default_rng(0)
    layer, inputs = random.normal(size=(3 + 2 + 1, 3)), random.normal(size=(5, 6, 2))
    rnn = torch.nn.RNN(2, 3, batch_first=True, dtype=torch.float64)
    parts = {"weight_hh": layer[:3].T, "weight_ih": layer[3:5].T, "bias_ih": layer[5], "bias_hh": np.zeros(3)}
    rnn.load_state_dict({f"{name}_l0": torch.tensor(value) for name, value in parts.items()})
    assert np.allclose(
        Elman(hidden=3).wiring(np, layer, inputs), rnn(torch.tensor(inputs))[0].detach()[:, -1:]
    )


def test_the_delay_network_has_taps_at_both_layers():
    examples, labels = clusters(n_features=2, n_steps=7)
    parameters = Dtdnn(hidden=3, epochs=1).fit(examples, targets(labels))
    assert parameters["hidden"].shape == (4 * 2 + 1, 3)
    assert parameters["output"].shape == (4 * 3 + 1, 2)
    layer = parameters["hidden"]
    expected = [np.tanh(np.r_[examples[0, step : step + 4].ravel() / 1e3, 1] @ layer) for step in range(4)]
    assert Dtdnn(hidden=3).wiring(np, layer, examples[:1] / 1e3).ravel() == pytest.approx(np.ravel(expected))


@pytest.mark.parametrize(
    "change",
    [{"seed": 1}, {"activation": "sigmoid"}, {"output": "tanh"}, {"rate": 0.2}, {"epochs": 4}, {"goal": 9}],
    ids=str,
)
def test_each_setting_changes_the_result(change):
    examples, labels = clusters(gap=1)
    plain = Dtdnn(epochs=3)
    one, other = (probabilities(net, examples, labels, examples) for net in (plain, replace(plain, **change)))
    assert np.abs(one - other).max() > 0.01


def test_a_long_feature_vector_is_cut_to_what_levenberg_marquardt_can_train():
    examples, labels = clusters(n_features=3000, size=40)
    parameters = Ffnn(hidden=36, epochs=1).fit(examples, targets(labels))
    assert parameters["hidden"].size + parameters["output"].size <= MAX_SECOND_ORDER_WEIGHTS
    assert {2998, 2999} <= set(parameters["chosen"])


def test_a_network_too_large_for_its_rule_is_refused():
    examples, labels = clusters()
    with pytest.raises(RtbciError, match="100 hidden units need more"):
        Lrnn(hidden=100).fit(examples, targets(labels))
