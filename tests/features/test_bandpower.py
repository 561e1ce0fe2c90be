import numpy as np
import pytest

from rtbci.features.bandpower import BandPower
from rtbci.signals.errors import RtbciError
from tests.features.windows import RATES, frame, noise, sine


@pytest.mark.parametrize("sfreq", RATES)
def test_a_sine_has_half_its_squared_amplitude_in_its_band(sfreq):
    found = frame(BandPower(), [sine(24.3, sfreq, 4) + 700, sine(25, sfreq, 10)], sfreq)
    assert found[:, 4] == pytest.approx(np.log([8, 50]), abs=0.02)
    assert np.exp(found[:, :4]).max() < 0.05


def test_white_noise_has_power_in_proportion_to_the_width_of_the_band():
    found = frame(BandPower(window=30, bands=((8, 24), (24, 56))), noise(2, 30 * 128), 128)
    assert np.exp(found).mean(axis=0) == pytest.approx([16 / 64, 32 / 64], rel=0.1)


def test_a_band_beyond_half_the_sampling_rate_is_refused():
    with pytest.raises(RtbciError, match="below 64 Hz"):
        frame(BandPower(bands=((60, 70),)), noise(2, 128), 128)
