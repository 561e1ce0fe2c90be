import pytest

from rtbci.features.parseval import Parseval
from tests.features.windows import frame, noise, sine


@pytest.mark.parametrize("sfreq", [128, 160, 256, 512])
def test_the_energy_of_the_whole_spectrum_is_the_sum_of_the_squared_samples(sfreq):
    window = noise(2, sfreq // 2) + 3
    found = frame(Parseval(bands=((0, sfreq / 2 - 0.1),)), window, sfreq)
    assert found[:, 0] == pytest.approx((window**2).sum(axis=1))


def test_only_the_band_counts():
    inside = sine(12, 128, 3)
    found = frame(Parseval(), [inside + sine(50, 128, 9) + 100, sine(4, 128)], 128)
    assert found[:, 0] == pytest.approx([(inside[-64:] ** 2).sum(), 0], abs=1e-6)
