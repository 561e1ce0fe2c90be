import numpy as np
import pytest
import pywt

from rtbci.dsp.wavelets import check_wavelet, detail_level, details
from rtbci.signals.errors import RtbciError
from tests.features.windows import noise


@pytest.mark.parametrize(("sfreq", "level"), [(128, 2), (160, 2), (250, 3), (256, 3), (500, 4), (1000, 5)])
def test_the_beta_level_follows_the_sampling_rate(sfreq, level):
    assert detail_level((16, 31), sfreq, 2 * sfreq) == level


def test_details_are_those_of_the_multilevel_transform():
    window = noise(2, 256)
    expected = pywt.wavedec(window, "db3", level=4)
    assert all(np.allclose(found, expected[-level]) for level, found in details(window, "db3", 4).items())


@pytest.mark.parametrize(
    ("band", "n_samples", "message"),
    [
        ((70, 90), 256, "below 64 Hz"),
        ((0, 4), 256, "above 0"),
        ((9, 8), 256, "rise"),
        ((4, 8), 16, "too short"),
    ],
)
def test_an_impossible_level_is_refused(band, n_samples, message):
    with pytest.raises(RtbciError, match=message):
        detail_level(band, 128, n_samples)


def test_a_misspelt_wavelet_gets_a_suggestion():
    with pytest.raises(RtbciError, match="Did you mean 'haar'"):
        check_wavelet("har")
