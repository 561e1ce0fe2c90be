import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st

from rtbci.dsp.packets import decompose, packet_depth, packet_edges, reconstruct
from tests.features.windows import RATES, noise, sine


@given(st.sampled_from(["haar", "db2", "db4", "sym5"]), st.integers(1, 6), st.integers(10, 300))
def test_every_level_keeps_the_energy_and_reconstructs_perfectly(wavelet, depth, size):
    windows = noise(2, 3, size)
    for level in decompose(windows, wavelet, depth):
        assert (level**2).sum() == pytest.approx((windows**2).sum())
        assert np.allclose(reconstruct(level, wavelet)[..., -size:], windows)


def test_packets_come_in_pywavelets_frequency_order():
    window = noise(256)
    nodes = pywt.WaveletPacket(window, "db4", "periodization", maxlevel=5).get_level(5, order="freq")
    assert np.allclose(decompose(window, "db4", 5)[-1], [node.data for node in nodes])


@pytest.mark.parametrize("sfreq", RATES)
@pytest.mark.parametrize("frequency", [5.3, 11, 21, 26.5])
def test_a_sine_lands_in_the_packet_of_its_frequency(sfreq, frequency):
    depth = packet_depth(sfreq, 2)
    strongest = (decompose(sine(frequency, sfreq), "db8", depth)[-1] ** 2).sum(axis=1).argmax()
    low, high = packet_edges(sfreq, depth)[strongest : strongest + 2]
    assert low < frequency < high
    assert 1.9 < high - low <= 2.5
