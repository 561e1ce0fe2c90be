import re

import numpy as np
import pytest

from rtbci.features.base import Layout
from rtbci.features.csp import Csp
from rtbci.features.packet_csp import PacketCsp
from tests.features.windows import PAIR, RATES, fitted, noise

LABELS = np.arange(48) % 2


def planted(sfreq, frequencies):
    """Simulated noise, with a rhythm at C3 in one class and a rhythm at C4 in the other."""
    times = np.arange(2 * sfreq + 64) / sfreq
    signals = noise(len(LABELS), 2, len(times)) * np.sqrt(sfreq / 128)
    for index, label in enumerate(LABELS):
        signals[index, label] += 0.8 * np.sin(2 * np.pi * frequencies[label] * times + index)
    return signals


def chosen(features, signals, sfreq):
    """Each channel's bands, as the operator is told them."""
    lines = features.describe(fitted(features, signals, LABELS, sfreq)[0], Layout(sfreq, PAIR))
    assert [line.partition(":")[0] for line in lines] == ["Bands chosen at C3", "Bands chosen at C4"]
    return [np.array(re.findall(r"([\d.]+)-([\d.]+) Hz", line), float) for line in lines]


@pytest.mark.parametrize("sfreq", RATES)
def test_the_band_planted_in_each_channel_is_found(sfreq):
    found = chosen(PacketCsp(keep=1), planted(sfreq, (11, 21)), sfreq)
    for ((low, high),), frequency in zip(found, (11, 21), strict=True):
        assert low < frequency < high <= low + 5


def test_the_chosen_bands_separate_the_classes_better_than_the_fixed_one():
    def separation(features):
        vectors = fitted(features, planted(128, (11, 21)), LABELS, 128)[1]
        contrast = vectors[:, 0] - vectors[:, 1]
        return abs(contrast[::2].mean() - contrast[1::2].mean())

    assert separation(PacketCsp()) > 2 * separation(Csp())


def test_more_bands_are_kept_where_one_does_not_tell_all():
    # Half of each class's trials have their rhythm at another frequency.
    signals = np.where(np.arange(48)[:, None, None] % 4 < 2, planted(128, (11, 21)), planted(128, (19, 13)))
    for bands, frequencies in zip(chosen(PacketCsp(), signals, 128), ((11, 19), (13, 21)), strict=True):
        assert all(any(low < frequency < high for low, high in bands) for frequency in frequencies)


def test_keep_and_width_settle_how_much_of_the_spectrum_stays():
    def hertz(**settings):
        return np.diff(chosen(PacketCsp(**settings), planted(128, (11, 21)), 128)[0]).sum()

    assert hertz(keep=1) < hertz(keep=4)
    assert hertz(keep=1, width=8) >= 8
