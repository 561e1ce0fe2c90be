import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.recordings.formats.runs import counter_jumps
from rtbci.recordings.formats.timing import gaps, measured_rate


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


def test_exact_stamps_show_one_lost_sample():
    assert gaps(np.delete(np.arange(1000) / 250, 400)) == [400]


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
