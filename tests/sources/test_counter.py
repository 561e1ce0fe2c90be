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


@pytest.mark.parametrize("counts", [[0, 0, 0, 0], [1, 1, 2, 2, 90], [1, 2, np.inf, 9], [0.1, 0.2, 7.0]])
def test_what_does_not_count_samples_finds_no_losses(counts):
    assert not LossCounter()(np.array(counts, float)).any()
