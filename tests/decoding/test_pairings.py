"""Any feature works with any classifier, from a user's own file."""

import re

import numpy as np
import pytest

from rtbci.classifiers import CLASSIFIERS
from rtbci.classifiers.networks.backend import NeedsTorch
from rtbci.decoding.recipe import load_recipe
from rtbci.features import FEATURES
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import look_up
from tests.classifiers.tasks import targets
from tests.features.windows import fitted, noise

CAP = ("FC3", "FCz", "FC4", "C3", "Cz", "C4", "CP3", "CPz", "CP4")
LABELS = np.arange(18) % 3


def own_recipe(folder, features='kind = "csp"', classifier='kind = "bayes"'):
    path = folder / "own.toml"
    path.write_text(f"[features]\n{features}\n[classifier]\n{classifier}\n")
    return load_recipe(path).members[0]


@pytest.fixture(scope="module", params=FEATURES)
def examples(request, tmp_path_factory):
    features = own_recipe(tmp_path_factory.mktemp("recipe"), f'kind = "{request.param}"').features
    vectors = fitted(features, noise(len(LABELS), len(CAP), 4 * 128), LABELS, 128, CAP)[1]
    return np.stack([np.roll(vectors, 3, axis=0), vectors], axis=1)


@pytest.mark.parametrize("kind", CLASSIFIERS)
def test_any_feature_pairs_with_any_classifier(examples, kind, tmp_path):
    settings = f'kind = "{kind}"'
    if issubclass(look_up(CLASSIFIERS, kind, "kind"), NeedsTorch):
        pytest.importorskip("torch")
        settings += "\nepochs = 2"
    classifier = own_recipe(tmp_path, classifier=settings).classifier
    found = classifier.predictor(classifier.fit(examples, targets(LABELS)))(examples)
    assert found.shape == (len(LABELS), 3)
    assert np.exp(found).sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("features", 'kind = "packet-csp"\nwavelett = "db2"', "Did you mean 'wavelet'?"),
        ("features", 'kind = "csp"\nfilter_window = "kaizer"', "Did you mean 'kaiser'?"),
        ("features", 'kind = "wavelet-energy"\nwavelet = "morl"', "Unknown wavelet 'morl'"),
        ("features", 'kind = "bandpowr"', "Did you mean 'bandpower'?"),
        ("features", 'kind = "bandpower"\nbands = []', "bands to be 1 to 16 bands"),
        ("features", 'kind = "packet-statistics"\nwidth = 0', "width to be 0.5 to 16 Hz"),
        ("classifier", 'kind = "elman"\nhiden = 40', "Did you mean 'hidden'?"),
        ("classifier", 'kind = "dtdnn"\nrule = "rporp"', "Did you mean 'rprop'?"),
        ("classifier", 'kind = "mlp"\nepochs = 1e9', "epochs to be 1 to 100000"),
        ("classifier", 'kind = "anfis"\ninputs = 20', "inputs to be 1 to 6"),
    ],
)
def test_a_mistake_is_named(table, text, message, tmp_path):
    with pytest.raises(RtbciError, match=re.escape(message)):
        own_recipe(tmp_path, **{table: text})
