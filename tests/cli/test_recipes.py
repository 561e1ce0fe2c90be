import sys

import numpy as np
import pytest

from rtbci.classifiers.networks.recurrent import Elman
from rtbci.decoding.recipe import DEFAULT_RECIPE, load_recipe
from rtbci.signals.errors import RtbciError
from rtbci.training.fitting import train
from tests.classifiers.tasks import clusters, targets
from tests.support import call

PUBLISHED = {
    *("gamma-elman", "bands-elman", "wavelet-pnn", "wavelet-mlp"),
    *(f"{feature}-{net}" for feature in ("bandpower", "parseval") for net in ("dtdnn", "lrnn", "ffnn")),
    *("packet-csp", "fir-csp", "packet-mlp", "wavelet-anfis", "wavelet-svm"),
}


def listed(capsys):
    status, out, err = call(capsys, "recipes")
    assert status == 0
    return dict(line.split(maxsplit=1) for line in out.splitlines()), err


def test_each_recipe_has_a_line_and_the_default_is_first(capsys):
    lines, _ = listed(capsys)
    assert lines.keys() > PUBLISHED
    assert next(iter(lines)) == DEFAULT_RECIPE
    assert [name for name, line in lines.items() if line.endswith("(default)")] == [DEFAULT_RECIPE]
    assert len(set(lines.values())) == len(lines)


def test_without_torch_the_recipes_that_need_it_are_marked(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    lines, err = listed(capsys)
    marked = {name for name, line in lines.items() if line.endswith("(needs torch)")}
    assert marked == PUBLISHED - {"wavelet-pnn", "wavelet-svm", "packet-csp", "fir-csp"}
    assert 'pip install ".[nets]"' in err


@pytest.mark.parametrize("name", ["parseval-dtdnn", "wavelet-anfis"])
def test_without_torch_training_a_network_says_how_to_install_it(name, sim_runs, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(RtbciError, match=r'pip install "\.\[nets\]"'):
        train(sim_runs[:1], load_recipe(name))


def test_a_trained_network_runs_without_torch(monkeypatch):
    pytest.importorskip("torch")
    examples, labels = clusters(n_steps=2)
    parameters = Elman(epochs=20).fit(examples, targets(labels))
    monkeypatch.setitem(sys.modules, "torch", None)
    assert np.array_equal(Elman().predictor(parameters)(examples).argmax(axis=1), labels)
