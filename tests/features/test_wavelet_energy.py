import numpy as np
import pytest

from rtbci.features.wavelet_energy import WaveletEnergy
from tests.features.windows import RATES, frame, noise, sine


def test_haar_energies_are_those_of_differences_between_neighbouring_blocks():
    window = noise(3, 256)
    expected = []
    for block in (1, 2, 4, 8):
        sums = window.reshape(3, -1, 2, block).sum(axis=3)
        energy = (np.diff(sums) ** 2).sum(axis=(1, 2)) / (2 * block)
        expected.append(energy[2] - energy[0])
    assert frame(WaveletEnergy(wavelet="haar"), window, 128, ("C4", "Cz", "C3"))[:, 0] == pytest.approx(
        expected
    )


@pytest.mark.parametrize("sfreq", RATES)
def test_mu_on_the_left_and_beta_on_the_right_show_in_their_levels_at_any_rate(sfreq):
    found = frame(WaveletEnergy(), [sine(12, sfreq) + 500, sine(25, sfreq)], sfreq)[:, 0]
    assert (len(found), found.argmax(), found.argmin()) == (4, 2, 1)
