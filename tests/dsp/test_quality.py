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


@pytest.mark.parametrize("change", ["comes", "goes", "slips"])
def test_a_sudden_change_of_strong_hum_leaves_little_in_the_hops_that_count(change):
    eeg, samples = np.random.default_rng(0).normal(0, 10, (2, 960)), np.arange(960)
    late = samples >= 483
    envelope = {"comes": late, "goes": ~late, "slips": 1}[change]
    hum = 500 * envelope * np.sin(2 * np.pi * 50.1 * (samples + late * (change == "slips")) / 160)
    check = QualityCheck(["C3", "C4"], 160)
    hops = [check(hop) for hop in np.split(eeg + hum, 96, axis=1)]
    last = max(index for index, hop in enumerate(hops) if hop.settling or hop.faults)
    assert 48 <= last <= 56
    left = np.hstack([hop.data for hop in hops]) - eeg
    assert left[:, 10 * (last + 1) :].std() < 10


def test_ordinary_hum_may_slip_without_emptying_the_window():
    eeg, samples = np.random.default_rng(0).normal(0, 10, (2, 960)), np.arange(960)
    hum = 130 * np.sin(2 * np.pi * 50 * (samples + samples // 320) / 160)
    check = QualityCheck(["C3", "C4"], 160)
    hops = [check(hop) for hop in np.split(eeg + hum, 96, axis=1)]
    assert not any(hop.settling or hop.faults for hop in hops[16:])
