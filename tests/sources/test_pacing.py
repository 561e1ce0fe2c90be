import numpy as np
import pytest

from rtbci.sources import pacing
from rtbci.sources.pacing import RecordedPacer


@pytest.fixture
def clock(monkeypatch):
    class Clock:
        time = 50.0

        def sleep(self, seconds):
            self.time += seconds

    clock = Clock()
    monkeypatch.setattr(pacing, "now", lambda: clock.time)
    monkeypatch.setattr(pacing, "time", clock)
    return clock


def test_samples_come_evenly_and_never_before_their_time(clock):
    pacer = pacing.Pacer(100, speed=2)
    stamps = np.concatenate([pacer.wait(10, timeout=1) for _ in range(20)])
    assert np.diff(stamps) == pytest.approx(1 / 200) and stamps[-1] == pytest.approx(clock.time)


def test_a_short_timeout_gives_nothing_and_loses_nothing(clock):
    pacer = pacing.Pacer(100)
    last = pacer.wait(10, timeout=1)[-1]
    assert pacer.wait(10, timeout=0.01) is None
    assert pacer.wait(10, timeout=1)[0] == pytest.approx(last + 0.01)


def test_a_long_hold_up_leaves_no_backlog(clock):
    pacer = pacing.Pacer(100)
    pacer.wait(10, timeout=1)
    clock.sleep(5)
    assert pacer.wait(10, timeout=1)[-1] == pytest.approx(clock.time)


def test_recorded_timing_keeps_the_blocks_and_their_stamps(clock):
    ends = np.array([0.05, 0.08, 0.4, 0.42, 0.45])
    stamps = (900 + ends[:, np.newaxis] - np.arange(4, -1, -1) / 100).ravel()
    pacer, blocks = RecordedPacer(100, stamps, speed=10), []
    while (start := sum(map(len, blocks))) < len(stamps):
        blocks.append(pacer.wait(pacer.block_at(start), 30))
    assert [len(block) for block in blocks] == [5] * 5
    np.testing.assert_allclose(10 * np.diff(np.concatenate(blocks)), np.diff(stamps), atol=1e-6)
