import numpy as np
import pytest

from rtbci.dsp.resample import Resampler, rate_ratio
from rtbci.dsp.windows import HopCutter


def resampled(data, sfreq):
    ratio = rate_ratio(sfreq, 160)
    resampler = Resampler(ratio)
    return np.hstack([resampler(hop, 10) for _, hop in HopCutter(10 * ratio).push(data[np.newaxis])])[0, 160:]


@pytest.mark.parametrize("sfreq", [128, 250, 512, 1000])
def test_a_rhythm_on_a_large_offset_keeps_its_frequency_and_size(sfreq):
    out = resampled(50_000 + np.sin(2 * np.pi * 20 * np.arange(5 * sfreq) / sfreq), sfreq)
    spectrum = np.abs(np.fft.rfft(out - 50_000)) / (len(out) / 2)
    assert len(out) == 4 * 160
    assert spectrum[80] == pytest.approx(1, abs=0.01)
    assert np.delete(spectrum, 80).max() < 0.01


def test_nothing_folds_down_into_the_band():
    assert resampled(np.sin(2 * np.pi * 150 * np.arange(5000) / 1000), 1000).std() < 1e-3
