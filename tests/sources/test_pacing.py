import numpy as np
import pytest

from rtbci.sources import pacing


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
