import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.signals.stream import StreamInfo
from rtbci.sources.stamps import ArrivalClock, SenderStamps, Skips

INFO = StreamInfo("amp", 100.0, ("C3",))


def stamps(end):
    return end - np.arange(9, -1, -1) / 100


def test_jitter_passes_untouched_and_late_stamps_stay_late():
    check = SenderStamps(INFO)
    for end, arrival in ((1000.0, 1000.0), (1000.05, 1000.1), (1000.3, 1000.3), (1000.4, 1005.0)):
        times, clock_set = check(stamps(end), arrival)
        assert not clock_set
        np.testing.assert_array_equal(times, stamps(end))


@pytest.mark.parametrize("error", [1.7e9, 5.0, -3.0, -900.0, np.nan])
def test_a_faulty_clock_gives_way_to_arrivals_with_one_gap(error, caplog):
    check = SenderStamps(INFO)
    check(stamps(1000), 1000)
    results = [check(stamps(end + error), end) for end in (1000.1, 1000.2)]
    assert [clock_set for _, clock_set in results] == [True, False]
    np.testing.assert_allclose([times[-1] for times, _ in results], [1000.1, 1000.2], atol=1e-5)
    assert len(caplog.records) == 1


def test_stamps_can_be_ignored_without_a_warning(caplog):
    assert SenderStamps(INFO, believed=False)(stamps(999), 1000)[0][-1] == 1000 and not caplog.records


@given(st.lists(st.tuples(st.integers(1, 500), st.floats(1e-4, 3)), min_size=1, max_size=40))
def test_stamps_by_arrival_rise_and_are_never_in_the_future(deliveries):
    clock, arrival, last = ArrivalClock(100), 1000.0, -np.inf
    for count, pause in deliveries:
        arrival += pause
        times = clock(count, arrival)
        assert len(times) == count and times[-1] <= arrival
        assert (np.diff(times, prepend=last) > 0).all()
        last = times[-1]


@pytest.mark.parametrize(("jitter", "lost"), [(0.0, 2), (0.0005, 0)])
def test_only_exact_stamps_show_a_few_lost_samples(jitter, lost):
    skips, rng = Skips(100), np.random.default_rng(0)
    ends = 1000 + 0.1 * np.arange(20) + 0.02 * (np.arange(20) > 12) + rng.normal(0, jitter, 20)
    assert sum(found.sum() for end in ends if (found := skips(stamps(end))) is not None) == lost


def test_a_punctual_sender_at_half_its_rate_has_not_skipped_samples():
    skips, rng = Skips(250), np.random.default_rng(0)
    ends = 1000 + 0.04 * np.arange(1000) + rng.normal(0, 3e-5, 1000)
    assert all(skips(end - np.arange(4, -1, -1) / 250) is None for end in ends)
