import math

import numpy as np
import pytest

from rtbci.dsp.entropy import approximate_entropy
from tests.features.windows import noise


def by_definition(series, length, tolerance):
    def phi(size):
        runs = [series[start : start + size] for start in range(len(series) - size + 1)]
        counts = [sum(np.abs(run - other).max() <= tolerance for other in runs) for run in runs]
        return sum(math.log(count / len(runs)) for count in counts) / len(runs)

    return phi(length) - phi(length + 1)


def test_a_series_of_period_three_has_the_entropy_that_counting_its_runs_gives():
    pairs = (2 * 17 * math.log(17 / 50) + 16 * math.log(16 / 50)) / 50
    triples = (17 * math.log(17 / 49) + 2 * 16 * math.log(16 / 49)) / 49
    assert approximate_entropy(np.array([[85.0, 80, 89] * 17]), 2, 0.15) == pytest.approx(pairs - triples)


def test_a_fair_coin_has_an_entropy_of_log_two():
    assert approximate_entropy(np.sign(noise(2, 1000)), 2, 0.15) == pytest.approx(math.log(2), abs=0.01)


def test_each_series_has_the_tolerance_of_its_own_deviation():
    series = noise(3, 50) * [[1], [10], [100]]
    expected = [by_definition(one, 2, 0.5 * one.std()) for one in series]
    assert approximate_entropy(series, 2, 0.5) == pytest.approx(expected)
