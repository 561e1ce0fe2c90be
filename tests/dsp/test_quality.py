import numpy as np
import pytest

from rtbci.dsp.quality import QualityCheck


@pytest.mark.parametrize(
    ("spoil", "problem"),
    [
        (lambda row: row + 3000, ""),
        (lambda row: np.where(row > 18, np.nan, row), ""),
        (lambda row: row - np.inf, "missing samples: C4 (100% lost)"),
        (lambda row: row * 0 + 7, "flat: C4"),
        (lambda row: row + 5000, "railed: C4"),
        (lambda row: row + np.linspace(0, 2000, 10), "movement artefact: C4"),
    ],
)
def test_the_problem_and_its_channel_are_named(spoil, problem):
    check = QualityCheck(["C3", "C4"], 160, rails=[5000, 5000])
    for hop in np.random.default_rng(0).normal(0, 10, (8, 2, 10)):
        found = check(np.array([hop[0], spoil(hop[1])]))
    assert check.describe(found.faults) == problem
