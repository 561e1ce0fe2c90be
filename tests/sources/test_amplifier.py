import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.sources.amplifier import Amplifier
from rtbci.sources.device import Block, Channel, Header
from rtbci.sources.wiring import AmplifierSettings
from tests.sources.stand_ins.take import CODES, EVENTS, MICROVOLTS, SFREQ, Heard

CHANNELS = (Channel("C3", "mV"), Channel("Counter"), Channel("Validity"), Channel("Trigger"))
NUMBERS = np.r_[0:100, 102:150, 180:400, 600:700]


class Scripted:
    """A device that delivers the samples with these numbers in parts, each `delay` after its last sample."""

    patience = np.inf

    def __init__(self, parts, delay=0.0, eeg=MICROVOLTS[:, 0] / 1000):
        self.header = Header("amp", SFREQ, CHANNELS)
        self.now, self._parts, self._delay, self._eeg = 1000.0, iter(parts), delay, eeg

    def read(self, timeout):
        if (part := next(self._parts, None)) is None:
            return None
        times = 1000 + part / SFREQ
        self.now = times[-1] + self._delay
        return Block(np.column_stack((self._eeg[part], part % 256, part != 7, CODES[part])), times)


def listen(device, count):
    return Heard(Amplifier(device, AmplifierSettings(), lambda: device.now)).samples(count)


@given(st.lists(st.integers(1, len(NUMBERS) - 1), unique=True))
def test_any_chunking_gives_the_same_samples_events_and_gaps(cuts):
    kept = np.r_[0:150, 180:400, 600:700]
    heard = listen(Scripted(np.split(NUMBERS, sorted(cuts))), len(kept))
    expected = np.where(np.isin(kept, (7, 100, 101)), np.nan, MICROVOLTS[kept, 0])
    np.testing.assert_allclose(heard.data[:, 0], expected, rtol=1e-6)
    assert [(kept[index], label) for index, label in heard.events] == list(EVENTS.items())
    assert (heard.gaps, heard.lost) == ([150, 370], 232)


@pytest.mark.parametrize(
    ("parts", "more", "advice"),
    [
        (8, {}, ",burst=SECONDS"),
        (100, {"delay": 2.0}, "2.00 s late"),
        (100, {"eeg": np.arange(1000.0)}, ",counter=C3"),
        (100, {}, None),
    ],
)
def test_advice_is_given_once(caplog, parts, more, advice):
    listen(Scripted(np.split(np.arange(1000), parts), **more), 1000)
    assert [advice in message for message in caplog.messages] == ([True] if advice else [])


@pytest.mark.filterwarnings("error")
def test_a_value_too_large_to_hold_passes_as_no_finite_number_without_numpys_warning():
    eeg = np.where(np.arange(50) == 3, 1e300, 0.01)
    data = listen(Scripted([np.arange(50)], eeg=eeg), 50).data[:, 0]
    assert not np.isfinite(data[3]) and data[4] == 10
