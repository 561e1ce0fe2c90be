import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rtbci.dsp.matrices import logarithm


def with_logarithm(seed, size, spread, level=0.0):
    random = np.random.default_rng(seed)
    vectors = np.linalg.qr(random.normal(size=(size, size)))[0]
    logs = level + random.uniform(0, spread, size)
    return (vectors * np.exp(logs)) @ vectors.T, (vectors * logs) @ vectors.T


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, 999), st.integers(1, 64), st.floats(0, 14), st.floats(-20, 20))
def test_the_logarithm_holds_for_any_size_scale_and_spread_of_eigenvalues(seed, size, spread, level):
    matrix, expected = with_logarithm(seed, size, spread, level)
    assert logarithm(matrix) == pytest.approx(expected, abs=2e-4)


def test_a_matrix_has_exactly_the_same_logarithm_alone_and_among_others():
    stack = np.array([with_logarithm(seed, 27, seed % 12)[0] for seed in range(100)])
    assert np.array_equal(logarithm(stack.reshape(50, 2, 27, 27))[:, 1], [logarithm(m) for m in stack[1::2]])


@pytest.mark.parametrize("values", [(0, 0), (1, 0), (1, -1e-3), (1, -1), (1e200, 1)])
def test_a_matrix_beyond_the_series_gives_numbers_and_no_warning(values):
    expected = np.diag(np.log(np.maximum(values, 1e-12)))
    assert logarithm(np.diag(np.array(values, float))) == pytest.approx(expected)
