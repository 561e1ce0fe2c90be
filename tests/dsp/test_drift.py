import numpy as np
import pytest

from rtbci.dsp.drift import separate_drift
from rtbci.signals.learning import Targets


def test_a_class_is_not_blamed_for_the_offset_of_its_run():
    labels = np.r_[[0, 2] * 15, [1, 2] * 15]
    trials = np.r_[np.arange(30), 200 + np.arange(30)]
    offsets = np.repeat([1.0, -1.0], 30)
    means, drift = separate_drift(offsets[:, np.newaxis], Targets(labels, trials, 3))
    assert means[0, 0] - means[1, 0] < 1  # the plain means differ by 2
    assert np.corrcoef(drift[:, 0], offsets)[0, 1] > 0.9


def test_classes_that_have_a_run_each_keep_their_difference():
    labels = np.repeat([0, 1], 20)
    means, drift = separate_drift(
        3.0 * labels[:, np.newaxis], Targets(labels, np.arange(40) + 100 * labels, 2)
    )
    assert means[:, 0] == pytest.approx([0, 3], abs=1e-9)
    assert drift == pytest.approx(0, abs=1e-9)
