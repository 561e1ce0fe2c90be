from fractions import Fraction

import numpy as np

from rtbci.dsp.windows import HopCutter


def test_fractional_hops_lose_no_sample():
    data = np.arange(100.0)[np.newaxis]
    hops = list(HopCutter(Fraction(25, 2)).push(data))
    assert [last for last, _ in hops] == [12, 24, 37, 49, 62, 74, 87, 99]
    assert np.array_equal(np.hstack([hop for _, hop in hops]), data)
