import sys

import numpy as np
import pytest

from rtbci.signals.errors import RtbciError
from rtbci.sources.opening import open_source
from tests.sources.stand_ins.take import MICROVOLTS
from tests.sources.stand_ins.vendors import LabChart


def test_a_new_block_may_have_another_unit(monkeypatch, hear, caplog):
    caplog.set_level("INFO")
    labchart = LabChart(monkeypatch)
    heard = hear("powerlab")
    labchart.play(0, 20)
    heard.samples(20)
    labchart.begin_block("µV", 1.0)
    heard.until(lambda: "Reconnected" in caplog.text)
    labchart.play(20, 40)
    np.testing.assert_allclose(heard.samples(40).data, MICROVOLTS[:40], rtol=1e-6)
    assert heard.gaps == [20]


def test_missing_ticks_stay_missing(monkeypatch, hear):
    labchart = LabChart(monkeypatch)
    heard = hear("powerlab")
    labchart.play(0, 10)
    labchart.ticks[-3, 1] = np.nan
    assert np.argwhere(np.isnan(heard.samples(10).data)).tolist() == [[7, 1]]


def test_closing_labchart_is_a_lost_connection(monkeypatch, hear, caplog):
    labchart = LabChart(monkeypatch)
    heard = hear("powerlab")
    labchart.close()
    heard.until(lambda: "press Start" in caplog.text)
    assert "Lost LabChart" in caplog.text


@pytest.mark.parametrize(("state", "message"), [("running", "unavailable"), ("IsSampling", "not sampling")])
def test_labchart_must_be_sampling(monkeypatch, state, message):
    setattr(LabChart(monkeypatch), state, False)
    with pytest.raises(RtbciError, match=f"{message}.*press Start"):
        open_source("powerlab")


def test_without_pywin32(monkeypatch):
    monkeypatch.setitem(sys.modules, "pythoncom", None)
    with pytest.raises(RtbciError, match=r"Windows.*rtbci bridge"):
        open_source("powerlab")
