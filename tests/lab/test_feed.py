import numpy as np
import pytest

from rtbci.lab import feed
from rtbci.live.events import Samples
from rtbci.signals.stream import Chunk, Marker, StreamInfo

INFO = StreamInfo("test", 100.0, ("C3",))


def samples(first, count, info=INFO, lost=0):
    values = np.arange(first, first + count, dtype=np.float32)
    return Samples(Chunk(info, values[np.newaxis], values / 100, lost=lost), first)


def test_chunks_are_joined_and_given_once():
    held = feed.Feed()
    for first in (0, 10, 20):
        held.hear(samples(first, 10, lost=2))
    assert held.take().samples.chunk.data.tolist() == [list(range(30))]
    assert held.take() == feed.Batch() and held.lost == 6


def test_a_display_that_does_not_look_costs_bounded_memory_and_then_gets_the_newest():
    held = feed.Feed()
    for first in range(0, 50_000, 10):
        held.hear(samples(first, 10))
        held.hear(Marker(first, "x"))
    batch = held.take()
    assert batch.samples.first == batch.samples.chunk.data[0, 0] >= 48_000
    assert batch.samples.chunk.data[0, -1] == 49_999
    assert len(batch.markers) < 2000 and batch.markers[-1].time == 49_990


def test_samples_of_another_stream_are_not_joined_to_the_old():
    held, other = feed.Feed(), StreamInfo("test", 200.0, ("C3",))
    held.hear(samples(0, 10))
    held.hear(samples(10, 5, other))
    assert held.take().samples.first == 10


def test_the_rate_is_measured_by_arrival_and_not_taken_from_the_stamps(monkeypatch):
    held, clock = feed.Feed(), [0.0]
    monkeypatch.setattr(feed, "now", lambda: clock[0])
    assert held.rate() is None
    for first in range(0, 400, 8):
        clock[0] += 0.1
        held.hear(samples(first, 8))
    assert held.rate() == pytest.approx(80)
    clock[0] += 5
    assert held.rate() == 0
