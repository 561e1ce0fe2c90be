from itertools import combinations
from typing import get_args

import numpy as np
import pytest
from scipy import signal

from rtbci.dsp.zero_phase import EllipticFilter, FilterWindow, FirFilter
from tests.features.windows import noise, sine


@pytest.mark.parametrize(("band", "edges", "kind"), [((8, 13), (8, 13), "bandpass"), ((0, 3), 3, "lowpass")])
def test_the_elliptic_filter_is_scipys_forwards_and_backwards(band, edges, kind):
    window = noise(3, 125)
    window -= window.mean(axis=1, keepdims=True)
    sos = signal.ellip(5, 0.1, 30, edges, kind, fs=250, output="sos")
    expected = signal.sosfiltfilt(sos, window, padlen=124)
    assert EllipticFilter(band, 250, 5)(window + 5000) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("shape", get_args(FilterWindow))
def test_the_fir_filter_passes_its_band_without_delay_and_stops_the_rest(shape):
    wanted = sine(18, 250)
    filtered = FirFilter((8, 30), 250, shape, 0.5)(np.array([wanted + sine(50, 250) + sine(2, 250) + 900]))
    assert filtered[0, 100:-100] == pytest.approx(wanted[100:-100], abs=0.15)


def test_each_filter_window_gives_a_filter_of_its_own():
    outputs = [FirFilter((8, 30), 250, shape, 0.5)(noise(1, 500)) for shape in get_args(FilterWindow)]
    assert min(np.abs(one - other).max() for one, other in combinations(outputs, 2)) > 1e-3
