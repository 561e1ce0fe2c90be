from fractions import Fraction

import numpy as np
import pytest

from rtbci.dsp.windows import HopCutter, SlidingCovariance, TaperedCovariance


def test_fractional_hops_lose_no_sample():
    data = np.arange(100.0)[np.newaxis]
    hops = list(HopCutter(Fraction(25, 2)).push(data))
    assert [last for last, _ in hops] == [12, 24, 37, 49, 62, 74, 87, 99]
    assert np.array_equal(np.hstack([hop for _, hop in hops]), data)


@pytest.mark.parametrize(
    ("kind", "weights"), [(SlidingCovariance, [1, 1, 1, 1]), (TaperedCovariance, [1, 2, 3, 4])]
)
def test_covariances_weigh_the_newest_hops(kind, weights):
    hops = np.random.default_rng(0).normal(size=(23, 3, 10))
    hops[2] *= 1e9  # must leave no trace once it has passed
    total = kind(3, 4)
    for hop in hops:
        total.push(hop)
    assert total.value() == pytest.approx(np.average(hops[-4:] @ hops[-4:].mT / 10, axis=0, weights=weights))
