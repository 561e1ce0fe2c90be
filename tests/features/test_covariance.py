import numpy as np
import pytest
from scipy import signal

from rtbci.dsp.filters import butterworth
from rtbci.features.base import Layout
from rtbci.features.covariance import BandWindow, CovarianceExtractor, hop_weights

LAYOUT = Layout(160, ("C3", "Cz", "C4"))


@pytest.mark.parametrize("delay", [0, 2, 25])
def test_each_band_weighs_its_own_window_of_hops_however_they_come(delay):
    hops = np.random.default_rng(0).normal(size=(23, 3, 10))
    hops[0, :, 0] = 0
    sections = butterworth([(8, 14), (14, 30)], 160, 2)
    bands = [
        BandWindow(sections[0], hop_weights(4, True), 0.1),
        BandWindow(sections[1], hop_weights(6, False), 0.3),
    ]
    together, singly = (CovarianceExtractor(bands, LAYOUT, delay) for _ in range(2))
    frame = together.frames(hops, [7, 22])[-1]
    for hop in hops:
        singly.prepare()
        singly.push(hop)
    assert np.array_equal(singly.frame(), frame)
    for band, weights, found in zip(bands, ([1, 2, 3, 4], [1] * 6), frame, strict=True):
        filtered = signal.sosfilt(band.sections, np.hstack(hops))
        filtered = np.vstack([filtered, np.roll(filtered, delay, axis=1)]) if delay else filtered
        parts = np.array(np.hsplit(filtered, 23)[-len(weights) :])
        plain = np.average(parts @ parts.mT / 10, axis=0, weights=weights)
        level = np.trace(plain) / len(plain) * np.eye(len(plain))
        assert found == pytest.approx((1 - band.shrinkage) * plain + band.shrinkage * level)
