from dataclasses import replace

import numpy as np
import pytest

from rtbci.classifiers.discriminant import Discriminant
from rtbci.signals.learning import Targets

LABELS = np.tile([0, 1, 2], 40)
TARGETS = Targets(LABELS, np.arange(len(LABELS)), 3)


def test_a_light_ridge_cancels_shared_noise_and_a_heavy_one_does_not():
    random = np.random.default_rng(0)
    examples = 3 * random.normal(size=(120, 1, 1)) + 0.1 * random.normal(size=(120, 1, 2))
    examples[:, 0, 0] += LABELS == 0
    light, heavy = (Discriminant(ridge).fit(examples, TARGETS)["weights"][0] for ridge in (1e-4, 1e4))
    assert light[1] / light[0] == pytest.approx(-1, abs=0.05)
    assert heavy[1] / heavy[0] > -0.8


def test_one_hand_teaches_the_other():
    examples = 0.1 * np.random.default_rng(0).normal(size=(120, 1, 2))
    examples[:, 0, 0] += LABELS == 0
    targets = replace(TARGETS, mirror=(np.array([1, 0]), np.array([1, 0, 2])))
    alone, shared = (Discriminant(mirror=share).fit(examples, targets)["weights"] for share in (0, 0.5))
    assert abs(alone[1, 1]) < 0.1 * alone[0, 0]
    assert shared[1, 1] == pytest.approx(shared[0, 0], rel=0.01)
