import numpy as np
import pytest

from rtbci.signals.errors import RtbciError
from rtbci.sources.opening import open_source


def read(source, seconds):
    chunks = []
    while sum(len(chunk.times) for chunk in chunks) < seconds * source.info.sfreq:
        chunks += filter(None, [source.read(1.0)])
    return chunks


def test_the_person_rests_and_moves_by_turns_until_taken_over():
    source = open_source("sim,speed=40")
    labels = [marker.label for chunk in read(source, 24) for marker in chunk.markers]
    assert [label == "stop" for label in labels[:4]] == [True, False, True, False]
    source.intend("left")
    assert not any(chunk.markers for chunk in read(source, 12)) and source.person.intention == "left"


def test_a_session_can_be_repeated_and_otherwise_is_new():
    first, again, fresh = (
        read(open_source(f"sim{s}"), 0.01)[0].data for s in (",session=1", ",session=1", "")
    )
    assert np.array_equal(first, again) and not np.array_equal(first, fresh)


def test_cap_rate_and_speed_can_be_set():
    source = open_source("sim,channels=64,sfreq=1000")
    source.set_speed(4)
    (chunk,) = read(source, 0.01)
    assert len(chunk.data) == 64 and np.diff(chunk.times) == pytest.approx(1 / 4000, rel=1e-3)


@pytest.mark.parametrize("address", ["sim:me", "sim,skill=2", "sim,speed=0", "sim,channels=7", "sim,sped=2"])
def test_a_mistake_in_the_address_is_refused(address):
    with pytest.raises(RtbciError, match="Expected"):
        open_source(address)
