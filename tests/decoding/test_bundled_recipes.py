"""What every bundled recipe must do, on small simulated runs."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest

import rtbci
from rtbci.classifiers.networks.backend import NeedsTorch
from rtbci.decoding.member import PlacedMember
from rtbci.decoding.recipe import load_recipe
from rtbci.dsp.montage import derive
from rtbci.signals.bundled import bundled
from rtbci.signals.commands import MOVEMENTS
from rtbci.sources.person import PersonSettings, simulate_run
from rtbci.training.fitting import train
from tests.features.windows import frame, noise

RECIPES = list(bundled("models"))
# The recipes take turns at these, as all of them at each would take minutes.
SETUPS = [(128, 19, MOVEMENTS), (250, 19, MOVEMENTS[:1]), (160, 64, MOVEMENTS[:2]), (1000, 19, MOVEMENTS[:1])]


def briefly(member):
    if isinstance(member.classifier, NeedsTorch) and not find_spec("torch"):
        pytest.skip("needs the nets extra")
    if hasattr(member.classifier, "epochs"):
        return replace(member, classifier=replace(member.classifier, epochs=3))
    return member


def n_values(member, cap, sfreq):
    """How many values the frames of one span hold."""
    signal = member.signal
    placed = PlacedMember(member, derive(cap, signal.channels, signal.reference, signal.optional), sfreq)
    names = placed.layout.ch_names
    return len(placed.lags) * frame(member.features, noise(len(names), 3 * sfreq), sfreq, names).size


@pytest.fixture(scope="module", params=RECIPES)
def trained(request):
    """A model, seven seconds that it has not seen, and its decisions on them."""
    sfreq, channels, classes = SETUPS[RECIPES.index(request.param) % len(SETUPS)]
    person = PersonSettings(skill=1.0, sfreq=sfreq, channels=channels)
    recipe = load_recipe(request.param)
    recipe = replace(recipe, members=tuple(map(briefly, recipe.members)))
    model = train([simulate_run(person, repeats=4, classes=classes, seconds=2.5)], recipe)
    run = simulate_run(person, session=1, repeats=1, classes=classes)
    samples = run.read(0, 7 * sfreq)[[run.ch_names.index(name) for name in model.ch_names]]
    return model, samples, rtbci.make_decoder(model).push(samples)


def test_it_gives_probabilities_that_follow_the_signal(trained):
    model, _, decisions = trained
    estimates = np.array([list(d.probabilities.values()) for d in decisions if d.time > model.warm_seconds])
    assert estimates.shape[1] == len(model.classes)
    assert estimates.sum(axis=1) == pytest.approx(1)
    assert len(np.unique(estimates, axis=0)) > 10


def test_any_chunking_gives_the_same_decisions(trained):
    model, samples, decisions = trained
    cuts = np.unique([*range(1, 40), *np.random.default_rng(0).integers(1, samples.shape[1], 60)])
    decoder = rtbci.make_decoder(model)
    assert [made for chunk in np.split(samples, cuts, axis=1) for made in decoder.push(chunk)] == decisions


def test_later_samples_change_no_earlier_decision(trained):
    model, samples, decisions = trained
    count = len(decisions) - 16
    changed = samples.copy()
    changed[0, decisions[count - 1].sample + 1 :] *= 0.3
    found = rtbci.make_decoder(model).push(changed)
    assert found[:count] == decisions[:count]
    assert found[count:] != decisions[count:]


def test_a_reset_forgets_everything(trained):
    model, samples, decisions = trained
    decoder = rtbci.make_decoder(model)
    decoder.push(samples[:, samples.shape[1] // 2 :])
    decoder.reset()
    assert decoder.push(samples) == decisions


def test_a_reloaded_model_decides_the_same(trained, tmp_path):
    model, samples, decisions = trained
    rtbci.save_model(model, tmp_path / "model")
    reloaded = rtbci.load_model(tmp_path / "model")
    assert reloaded.recipe == model.recipe
    assert rtbci.make_decoder(reloaded).push(samples) == decisions


@pytest.mark.parametrize("sfreq", [128, 160, 200, 250, 500, 1000])
@pytest.mark.parametrize(
    ("name", "span", "size"),
    [
        ("gamma-elman", 0, 75),
        ("bands-elman", 0, 60),
        ("wavelet-pnn", 0, 8 * 7),
        ("bandpower-ffnn", 10, 195 * 2),
        ("parseval-ffnn", 10, 39 * 2),
        ("packet-mlp", 0, 36),
        ("wavelet-anfis", 0, 4),
    ],
)
def test_the_features_have_the_papers_sizes(name, span, size, sfreq):
    (member,) = load_recipe(name).members
    cap = ("C3", "Cz", "C4", "P3", "P4", "O1", "O2")
    assert n_values(replace(member, signal=replace(member.signal, span=span)), cap, sfreq) == size


@pytest.mark.parametrize("name", RECIPES)
def test_two_electrodes_are_enough(name):
    assert all(n_values(member, ("C3", "C4"), 128) > 0 for member in load_recipe(name).members)
