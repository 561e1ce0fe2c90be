import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.sources.counter import LossCounter


@given(
    st.sampled_from([(0, 256, 1), (0, 256, 2), (1, 101, 1), (0, 2**32, 1)]),
    st.sets(st.integers(300, 590), max_size=30),
    st.lists(st.integers(1, 560), unique=True),
)
def test_every_loss_is_counted_in_any_chunking(counting, dropped, cuts):
    low, high, step = counting
    counts = np.delete(low + np.arange(600) * step % (high - low), list(dropped))
    losses = LossCounter()
    assert sum(losses(part).sum() for part in np.split(counts, sorted(cuts))) == len(dropped)


@given(
    st.sampled_from([(2, 100), (12, 2**16), (16, 256), (33, 256)]),
    st.sets(st.integers(300, 390), max_size=30),
    st.lists(st.integers(1, 700), unique=True),
    st.integers(0, 1),
)
def test_a_counter_of_packets_gives_the_samples_of_each_lost_one(packets, dropped, cuts, missed):
    size, period = packets
    counts = np.repeat(np.delete(np.arange(400), list(dropped)) % period, size)[missed:]
    losses = LossCounter()
    assert sum(losses(part).sum() for part in np.split(counts, sorted(cuts))) == size * len(dropped)


def test_a_repeated_number_stands_for_the_next_and_later_losses_are_counted():
    counts = np.array([0, 2, 4, 4, 8, 10, 14, 14, 14, 22, 24, 30])
    assert LossCounter()(counts).tolist() == [0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 2]


@pytest.mark.parametrize(
    "counts",
    [
        [0, 0, 0, 0],
        [1, 1, 2, 2, 90],
        [1, 2, np.inf, 9],
        [0.1, 0.2, 7.0],
        np.repeat(np.arange(600) % 256, np.repeat([1, 2, 1], 200)),
        np.arange(2**24 - 50, 2**24 + 50).astype(np.float32),
        np.repeat(np.cumsum(np.resize([2, 2, 3, 2, 1, 3], 200)) % 256, 16),
    ],
    ids=["stuck", "unsteady", "infinite", "fractions", "sent twice", "past float32", "shared"],
)
def test_what_does_not_count_samples_finds_no_losses(counts):
    assert not LossCounter()(np.array(counts, float)).any()
