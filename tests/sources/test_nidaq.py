import sys

import numpy as np
import pytest

from rtbci.signals.errors import RtbciError
from rtbci.sources.opening import open_source
from tests.sources.stand_ins.take import MICROVOLTS
from tests.sources.stand_ins.vendors import Daq

ONE = "nidaq:Dev1/ai0,channels=C3,gain=5000"


def test_one_channel_with_the_cards_own_rate_and_rails(monkeypatch, hear):
    card = Daq(monkeypatch)
    heard = hear(f"{ONE},sfreq=512,terminal=RSE,rail_volts=5")
    card.play(0, 10)
    np.testing.assert_allclose(heard.samples(10).data, MICROVOLTS[:10, :1], rtol=1e-6)
    assert card.asked == {"terminal": "RSE", "range": (-5, 5), "mode": "CONTINUOUS"}
    assert (heard.source.info.sfreq, heard.source.info.rails) == (1e6 / 1953, (1000,))


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("nidaq:Dev1/ai0,channels=C3", "gain=10000"),
        ("grass-nidaq:Dev1/ai0,channels=C3", "gain=10000"),
        ("grass-nidaq,channels=C3,gain=1000", "Dev1/ai0:2"),
        ("nidaq:Dev1/ai0:2,gain=1000", "all 3 names"),
        ("nidaq:Dev9/ai0,channels=C3,gain=1000", "identifier is invalid. Check"),
    ],
)
def test_mistakes_leave_the_card_free(monkeypatch, address, message):
    card = Daq(monkeypatch)
    with pytest.raises(RtbciError, match=message):
        open_source(address)
    assert card.open_tasks == 0


def test_an_unplugged_card_comes_back(monkeypatch, hear):
    card = Daq(monkeypatch)
    heard = hear(ONE)
    card.plugged = False
    heard.until(lambda: card.open_tasks == 0)
    card.plugged = True
    heard.until(lambda: card.open_tasks == 1)
    card.play(0, 10)
    assert heard.samples(10).gaps == [0]


def test_without_nidaqmx(monkeypatch):
    monkeypatch.setitem(sys.modules, "nidaqmx", None)
    with pytest.raises(RtbciError, match="extra 'nidaq'"):
        open_source(ONE)
