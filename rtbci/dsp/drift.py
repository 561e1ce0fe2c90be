"""Telling slow drift apart from what the classes have of their own."""

import numpy as np
from scipy import linalg

from rtbci.signals.learning import Targets
from rtbci.signals.stream import Array

_SIZE = 0.3
"""The variance of the drift, over that from trial to trial."""
_TRIALS = 10.0
"""How many trials it takes the drift to change."""


def separate_drift(values: Array, targets: Targets) -> tuple[Array, Array]:
    """The mean of each class, and the drift under each example, for `values` of examples × features.

    Generalised least squares on the trials' means, with the drift as a first-order autoregression. A class
    is thereby compared with the trials around it, and not blamed for the run that it happened to be in.
    """
    trials, first, inverse = np.unique(targets.trials, return_index=True, return_inverse=True)
    sums = np.zeros((len(trials), values.shape[1]))
    np.add.at(sums, inverse, values)
    observed = sums / np.bincount(inverse)[:, np.newaxis]
    design = np.eye(targets.n_classes)[targets.labels[first]]
    # The precision of such a process is tridiagonal, so the cost is linear in the number of trials.
    kept = np.exp(-np.diff(trials) / _TRIALS)
    link = kept / (1 - kept**2) / _SIZE
    bands = np.array([np.r_[0, -link], 1 + 1 / _SIZE + np.r_[0, kept * link] + np.r_[kept * link, 0]])
    weighted = design - linalg.solveh_banded(bands, design)
    means = np.linalg.solve(weighted.T @ design, weighted.T @ observed)
    return means, linalg.solveh_banded(bands, observed - design @ means)[inverse]
