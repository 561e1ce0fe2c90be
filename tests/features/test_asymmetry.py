import numpy as np
import pytest

from rtbci.features.asymmetry import Asymmetry
from rtbci.signals.errors import RtbciError
from tests.features.windows import RATES, frame, sine

SIX = ("C3", "P3", "O1", "C4", "P4", "O2")


@pytest.mark.parametrize("sfreq", RATES)
def test_powers_are_half_the_squared_amplitudes_and_ratios_follow(sfreq):
    amplitudes = np.array([1, 2, 3, 4, 5, 6])
    signal = np.outer(amplitudes, sine(10.5, sfreq)) + sine(30, sfreq, 2) + 300
    found = frame(Asymmetry(window=4), signal, sfreq, SIX)
    powers = amplitudes**2 / 2
    assert found[2, :6] == pytest.approx(powers, rel=0.07)
    assert found[2, 6:] == pytest.approx(
        [(a - b) / (a + b) for a in powers[:3] for b in powers[3:]], abs=0.02
    )
    assert found[4, :6] == pytest.approx(2, rel=0.07)
    assert (found[[0, 1, 3], :6] < 0.03 * (powers + 2)).all()


def test_a_higher_order_rejects_more_of_a_neighbouring_band():
    signal = [sine(16, 250)] * 2
    gentle, steep = (frame(Asymmetry(window=2, order=order), signal, 250)[2, 0] for order in (2, 5))
    assert steep < gentle / 10


def test_channels_of_one_side_are_refused():
    with pytest.raises(RtbciError, match="such as C3 and C4; it got C3, Cz"):
        frame(Asymmetry(), np.ones((2, 128)), 128, ("C3", "Cz"))
