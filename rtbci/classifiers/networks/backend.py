"""torch, which is an optional extra, and what the networks that it trains have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numpy as np

from rtbci.classifiers.base import log_softmax
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Array

Tensor = Any
"""A torch tensor in training, and a numpy array afterwards. `xp` is the module that goes with it."""

INSTALL = "Install the 'nets' extra: run pip install \".[nets]\" in rtbci's folder."
_SOFT_FLOOR = 0.05


class NeedsTorch:
    """Marks a classifier that cannot be trained without the `nets` extra."""


@contextmanager
def repeatable_torch() -> Iterator[ModuleType]:
    """torch on one thread, so that its sums come out the same on any number of cores."""
    try:
        import torch
    except (ImportError, OSError) as error:
        raise RtbciError(f"This recipe trains a network, which needs torch ({error}). {INSTALL}") from error
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield torch
    finally:
        torch.set_num_threads(threads)


def log_probabilities(outputs: Array) -> Array:
    """Outputs fitted to 0 and 1 by least squares estimate probabilities, but may stray below zero."""
    bent = np.logaddexp(0, np.maximum(outputs / _SOFT_FLOOR, -30))
    return log_softmax(np.log(bent))
