import numpy as np
import pytest

from rtbci.dsp.entropy import approximate_entropy
from rtbci.features.wavelet_statistics import WaveletStatistics, statistics
from tests.features.windows import RATES, frame, noise, sine


def test_the_statistics_of_a_short_series_are_those_worked_out_by_hand():
    series = np.array([[3, -4, 0.1, -0.1, 2, 2, -1, 5]])
    energy, log_variance, rms, _, variance, entropy, crossings, weighted = statistics(series, 32, 0.1)[0]
    assert (energy, variance, rms) == pytest.approx((59.02, 59.02 / 7, (59.02 / 8) ** 0.5))
    assert 2**log_variance == pytest.approx(59.02 / 7)
    assert entropy == approximate_entropy(series, 2, 0.15)
    assert weighted == pytest.approx((1.5 + 4 + 0.1 + 0.1 + 2 + 2 + 0.5 + 2.5) / 8)
    # The step from 0.1 to -0.1 crosses zero too, but is below the threshold.
    assert crossings == 5
    assert statistics(series, 32, 0)[0, 6] == 6


@pytest.mark.parametrize("frequency", [19, 27])
def test_the_roll_off_of_a_sine_is_its_frequency(frequency):
    found = frame(WaveletStatistics(wavelet="haar"), [sine(frequency, 128)], 128, ("C3",))
    assert found[0, 3] == pytest.approx(frequency, abs=0.5)


@pytest.mark.parametrize("sfreq", RATES)
def test_beta_has_far_more_energy_than_alpha_at_any_rate(sfreq):
    beta, alpha = frame(WaveletStatistics(), [sine(24, sfreq), sine(9, sfreq) + 100], sfreq)[:, 0]
    assert beta > 10 * alpha


def test_a_high_threshold_counts_no_crossings():
    assert not frame(WaveletStatistics(threshold=50), noise(2, 256), 128)[:, 6].any()
