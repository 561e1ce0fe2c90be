import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.recordings.interpreting.codes import counter_jumps
from rtbci.recordings.interpreting.timing import doubts, gaps, measured_rate


@given(
    bunch=st.integers(1, 125),
    place=st.integers(5, 30),
    lost=st.sampled_from([0, 0.5, 30]),
    seed=st.integers(0, 9),
)
def test_late_and_bunched_stamps_hide_no_gap_and_make_none(bunch, place, lost, seed):
    arrivals = np.arange(10_000) // bunch
    stamps = arrivals * bunch / 250 + np.random.default_rng(seed).exponential(0.005, 10_000)[arrivals]
    joint = place * 250 // bunch * bunch
    stamps[joint:] += lost
    assert gaps(stamps) == ([joint] if lost else [])
    assert measured_rate(stamps, gaps(stamps)) == 250


def test_rounded_stamps_make_no_gaps():
    assert gaps(np.round(np.arange(5000) / 800, 3)) == []


@pytest.mark.parametrize(("lost", "joints"), [([400], []), (range(400, 410), [400])])
def test_exact_stamps_make_a_joint_where_more_is_lost_than_a_live_stream_would_fill(lost, joints):
    stamps = np.delete(np.arange(1000) / 250, lost)
    assert gaps(stamps) == joints
    assert f"lacks {len(lost)} samples" in doubts(stamps, joints, 250)[0]


def test_steady_loss_is_told_from_a_wrong_rate_by_its_holes():
    times = np.arange(7500) / 250
    holed = times[times % 0.5 > 0.15]
    assert (
        len(found := gaps(holed, 250)) > 50 and "By its time stamps it lacks" in doubts(holed, found, 250)[0]
    )
    assert (
        not gaps(times * 1.25, 250)
        and "250 Hz, but its samples come at 200" in doubts(times * 1.25, [], 250)[0]
    )


@pytest.mark.parametrize(
    ("counts", "jumps"),
    [
        (np.arange(1000) % 256, []),
        (np.arange(0, 2000, 2) % 256, []),
        (np.delete(np.arange(1000) % 256, [255, 600]), [255, 599]),
        (np.arange(1000) % 300, [300, 600, 900]),
        (np.arange(1000) // 2, []),
    ],
)
def test_counters(counts, jumps):
    assert counter_jumps(counts) == jumps


@pytest.mark.parametrize("stored", [np.float64, lambda counts: counts * 0.5128, lambda counts: counts + 1e-9])
def test_a_counter_skips_only_where_samples_are_lost(stored):
    counts = np.arange(2000) % 129
    with_battery = np.where(counts == 128, 230, counts)
    assert counter_jumps(stored(counts)) == counter_jumps(stored(with_battery)) == []
    assert counter_jumps(stored(np.delete(counts, 700))) == [700]
    assert counter_jumps(np.where(np.arange(2000) % 2, np.nan, np.arange(2000) // 2)) == []


@pytest.mark.parametrize(
    ("rate", "packet", "jitter"), [(250, 10, 0), (256, 12, 0.002), (200, 1, 0), (250, 10, 0.02)]
)
def test_the_rate_under_loss_is_the_amplifiers_own(rate, packet, jitter):
    random = np.random.default_rng(0)
    sent = np.flatnonzero(random.random(20_000 // packet) > 0.07)
    stamps = np.repeat(np.sort(sent * packet / rate + random.uniform(0, jitter, len(sent))).round(3), packet)
    assert measured_rate(stamps, joints := gaps(stamps)) == rate
    assert re.search(r"it lacks.* \(?[67](\.\d)?%", doubts(stamps, joints, rate)[0])


def test_pieces_that_are_stamped_late_lack_nothing():
    late = np.random.default_rng(0).random(400) < 0.05
    delays = np.convolve(late, [0.003, 0.002, 0.001])[:400]
    stamps = np.arange(4000) / 250 + np.repeat(delays + np.isin(np.arange(400) % 90, [7]) * 0.003, 10)
    assert gaps(stamps, 250) == doubts(stamps, [], 250) == []


@pytest.mark.parametrize("jitter", [0, 0.01])
def test_a_clock_that_begins_again_with_each_trial(jitter):
    stamps = np.arange(30_000) % 1000 / 250 + np.random.default_rng(0).uniform(0, jitter, 30_000)
    assert gaps(stamps) == list(range(1000, 30_000, 1000))
    assert measured_rate(stamps, gaps(stamps)) == 250
