import numpy as np
import pytest
import pywt

from rtbci.features.packet_statistics import PacketStatistics
from tests.features.windows import RATES, frame, noise, sine


def test_the_statistics_are_those_of_the_packets_of_each_band():
    window = noise(1, 256)
    window[:, [0, -1]] = 0
    nodes = pywt.WaveletPacket(window[0], "db4", "periodization", maxlevel=5).get_level(5, order="freq")
    # Packet n covers 2n to 2n + 2 Hz.
    parts = [np.concatenate([nodes[n].data for n in own]) for own in ((2, 3), (4, 5), (9, 10, 11, 12))]
    theta, mu, beta = energies = [part @ part for part in parts]
    expected = [[part.mean() for part in parts], [part.std() for part in parts], energies]
    expected.append([theta / mu, mu / (theta + beta), beta / mu])
    drifting = window + np.linspace(100, 300, 256)
    assert np.allclose(frame(PacketStatistics(), drifting, 128, ("C3",))[0].T, expected)


@pytest.mark.parametrize("sfreq", RATES)
def test_each_rhythm_has_its_energy_in_its_own_band_at_any_rate(sfreq):
    found = frame(PacketStatistics(), [sine(f, sfreq) for f in (6, 10.5, 22)], sfreq, ("C3", "Cz", "C4"))
    assert found[:, :, 2].argmax(axis=1).tolist() == [0, 1, 2]


def test_narrower_packets_separate_closer_rhythms():
    bands = ((8, 10), (10, 12))
    ratios = [
        frame(PacketStatistics(bands=bands, width=width), [sine(9, 128)], 128, ("C3",))[0, 0, 3]
        for width in (8, 2)
    ]
    assert ratios[0] == pytest.approx(1)
    assert ratios[1] > 3
