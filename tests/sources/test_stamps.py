import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.signals.stream import StreamInfo
from rtbci.sources.stamps import SampleClock, StampCheck

INFO = StreamInfo("amp", 100.0, ("C3",))


def stamps(end):
    return end - np.arange(9, -1, -1) / 100


def test_jitter_passes_untouched_and_late_stamps_stay_late():
    check = StampCheck(INFO)
    for end, arrival in ((1000.0, 1000.0), (1000.05, 1000.1), (1000.3, 1000.3), (1000.4, 1005.0)):
        times, missing = check(stamps(end), arrival)
        assert missing is None
        np.testing.assert_array_equal(times, stamps(end))


def test_a_jump_is_counted_where_it_happens():
    _, missing = StampCheck(INFO)(np.r_[stamps(1000), stamps(1001.1)], 1001.1)
    assert missing.tolist() == [0] * 10 + [100] + [0] * 9


@pytest.mark.parametrize("error", [1.7e9, 5.0, -3.0, -900.0])
def test_a_faulty_clock_is_set_by_arrival_with_one_gap(error, caplog):
    check = StampCheck(INFO)
    check(stamps(1000), 1000)
    results = [check(stamps(end + error), end) for end in (1000.1, 1000.2)]
    assert [missing is None for _, missing in results] == [False, True]
    np.testing.assert_allclose([times[-1] for times, _ in results], [1000.1, 1000.2], atol=1e-5)
    assert len(caplog.records) == 1


def test_stamps_that_are_no_numbers_go_by_arrival():
    times, _ = StampCheck(INFO)(np.r_[np.nan, stamps(1000)[1:]], 1000)
    np.testing.assert_allclose(times, stamps(1000))


@given(st.lists(st.tuples(st.integers(1, 500), st.floats(1e-4, 3)), min_size=1, max_size=40))
def test_counted_stamps_rise_and_are_never_in_the_future(deliveries):
    clock, arrival, last = SampleClock(100), 1000.0, -np.inf
    for count, pause in deliveries:
        arrival += pause
        times = clock(count, arrival)
        assert len(times) == count and times[-1] <= arrival
        assert (np.diff(times, prepend=last) > 0).all()
        last = times[-1]


def ages(arrivals):
    clock = SampleClock(100)
    return np.array([arrival - clock(10, arrival)[-1] for arrival in 1000 + arrivals])


@pytest.mark.parametrize("rate", [0.999, 1.001])
def test_drift_never_makes_samples_late(rate):
    assert ages(np.arange(10_000) * 0.1 * rate).max() < 0.01


def test_a_backlog_is_late_until_it_has_drained():
    due = np.arange(200) * 0.1
    # Five seconds of silence, after which the sender catches up at twice the pace.
    arrivals = np.where(due < 2, due, np.maximum(due, 7 + (due - 2) / 2))
    np.testing.assert_allclose(ages(arrivals), arrivals - due, atol=0.25)


def test_after_a_pause_without_a_backlog_stamps_are_fresh_again():
    due = np.arange(60) * 0.1
    assert ages(due + 3 * (due > 2))[35:].max() < 0.01
