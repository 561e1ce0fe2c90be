import numpy as np
import pytest

from rtbci.features.base import Layout
from rtbci.features.tangent import Tangent, geometric_mean

LAYOUT = Layout(160, ("C3", "Cz", "C4", "P4"))


def covariances(count):
    samples = np.random.default_rng(0).normal(size=(count, 1, 4, 40))
    return samples @ samples.mT / 40


def frame(features, data):
    extractor = features.extractor(LAYOUT)
    for hop in np.hsplit(data, data.shape[1] // LAYOUT.hop):
        extractor.push(hop)
    return extractor.frame()


def test_vectors_are_pyriemanns():
    from pyriemann.geometry.mean import mean_riemann
    from pyriemann.geometry.tangentspace import tangent_space

    frames, features = covariances(50), Tangent()
    mean = mean_riemann(frames[:, 0])
    assert geometric_mean(frames)[0] == pytest.approx(mean, abs=1e-3)
    vectors = features.transform(features.fit(frames, None, LAYOUT), frames)
    assert vectors == pytest.approx(tangent_space(frames[:, 0], mean), abs=1e-3)


def test_reach_weighs_distant_pairs_down():
    frames = covariances(20)
    plain, near = (f.transform(f.fit(frames, None, LAYOUT), frames)[0] for f in (Tangent(), Tangent(reach=2)))
    assert near[:3] / plain[:3] == pytest.approx(np.exp([0, -1, -2]))


def test_the_delayed_copy_shows_the_frequency():
    wave = np.sin(2 * np.pi * 10 * np.arange(800) / 160) * np.ones((4, 1))
    matrix = frame(Tangent(delay=0.0125, shrinkage=1e-9), wave)[0]
    assert matrix[0, 4] / matrix[0, 0] == pytest.approx(np.cos(2 * np.pi * 10 * 0.0125), abs=0.01)


def test_the_mirror_order_is_what_exchanging_the_electrodes_does():
    features = Tangent(bands=((8, 14), (14, 30)), delay=0.0125, taper=True, order=2)
    data = np.random.default_rng(0).normal(size=(4, 400))
    frames = np.array([frame(features, data), frame(features, data[[2, 1, 0, 3]])])
    own, exchanged = features.transform(features.fit(frames, None, LAYOUT) | {"whitener": np.eye(8)}, frames)
    assert own[features.mirror(LAYOUT)] == pytest.approx(exchanged, abs=1e-5)
    assert features.mirror(Layout(160, ("1", "2"))) is None


def test_denoising_keeps_a_strong_source_and_damps_weak_ones():
    diagonal = [0, 4, 7, 9]
    difference = np.zeros(10)
    difference[diagonal] = [-2, 0.2, 0.1, 0]
    kept = Tangent().denoise(LAYOUT, difference)[diagonal]
    assert kept[0] < -1.7
    assert abs(kept[1]) < 0.02


@pytest.mark.parametrize("spoilt", [None, np.eye(4)[:, :1]])
def test_joined_features_give_the_vectors_that_each_gives_in_training(spoilt):
    hops, wanted = np.random.default_rng(0).normal(0, 10, (90, 4, 10)), range(50, 90)
    fitted, apart = [], []
    for features in (Tangent(taper=True, shrinkage=0.1), Tangent(window=1, bands=((8, 14), (0, 30)))):
        frames = features.extractor(LAYOUT).frames(hops, wanted)
        learnt = features.fit(frames, None, LAYOUT)
        learnt = learnt if spoilt is None else features.ignoring(learnt, spoilt)
        fitted.append((features, learnt))
        apart.append(features.transform(learnt, frames))
    assert len({features.joins(learnt) for features, learnt in fitted}) == 1
    extractor, transform = fitted[0][0].joined(LAYOUT, fitted)
    assert transform(extractor.frames(hops, wanted)) == pytest.approx(np.hstack(apart), abs=1e-4)
