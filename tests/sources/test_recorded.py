import numpy as np
import pytest

from rtbci.recordings.export import export
from rtbci.signals.errors import RtbciError
from rtbci.sources.controls import steerable
from rtbci.sources.opening import open_source
from tests.training.cases import noise_run


@pytest.fixture
def address(tmp_path):
    paths = [tmp_path / "a+b.edf", tmp_path / "c.edf"]
    for path, task in zip(paths, ("1", "right"), strict=True):
        export(noise_run(["0", task] * 2), path)
    return f"person:{paths[0]}+{paths[1]},speed=500"


def test_it_is_a_recording_that_imagines_what_it_is_told(address, caplog):
    source = open_source(f"{address},labels=0=stop+1=left")
    assert steerable(source) and source.connected and source.info.replayed and not source.info.is_live

    def size_at_c3(command):
        source.intend(command)
        return np.hstack([source.read(1).data for _ in range(3)])[0].std()

    assert size_at_c3("right") < 5 < min(size_at_c3("stop"), size_at_c3("forward"))
    assert "no trial of forward" in caplog.text


def test_mistakes_are_named(address):
    with pytest.raises(RtbciError, match="needs trials of rest"):
        open_source(address)
    with pytest.raises(RtbciError, match="recordings after 'person:'"):
        open_source("person:")
    with pytest.raises(RtbciError, match=r"absent\.edf"):
        open_source("person:absent.edf")
