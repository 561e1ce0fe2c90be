import numpy as np
import pytest
from scipy import signal

from rtbci.dsp.filters import FilterBank, butterworth
from rtbci.signals.errors import RtbciError


@pytest.mark.parametrize(("sfreq", "hop"), [(160, 10), (512, 32), (2000, 125)])
@pytest.mark.parametrize(
    ("band", "order"), [((8, 30), 4), ((8, 14), 2), ((9, 33), 3), ((0, 30), 3), ((1, 40), 1)]
)
def test_it_is_scipys_butterworth_from_a_steady_start(sfreq, hop, band, order):
    data = np.random.default_rng(0).normal(0, 10, (3, 40 * hop)) + 200_000
    sos = signal.butter(
        order, band if band[0] else band[1], "bandpass" if band[0] else "lowpass", fs=sfreq, output="sos"
    )
    expected, _ = signal.sosfilt(
        sos, data, zi=signal.sosfilt_zi(sos)[:, np.newaxis] * data[np.newaxis, :, :1]
    )
    bank, hops = FilterBank(butterworth([(4, 7), band], sfreq, order), hop), np.array(np.hsplit(data, 40))
    filtered = np.concatenate([bank(hops[:1]), bank(hops[1:])])
    assert np.hstack(filtered[:, 1]) == pytest.approx(expected, abs=1e-3)


def test_a_band_beyond_half_the_rate_is_refused():
    with pytest.raises(RtbciError, match="below 50 Hz"):
        butterworth([(8, 60)], 100, 4)
