"""Distances to stored examples, for the classifiers that keep some."""

from collections.abc import Callable

import numpy as np

from rtbci.signals.stream import Array


def squared_distances_to(stored: Array) -> Callable[[Array], Array]:
    """A function from examples × inputs to examples × stored examples, at the cost of one product."""
    norms = (stored**2).sum(axis=1)
    return lambda vectors: np.maximum(
        0, (vectors**2).sum(axis=1, keepdims=True) - 2 * vectors @ stored.T + norms
    )
