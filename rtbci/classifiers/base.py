"""What every classifier provides."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.stream import Array

Predictor = Callable[[Array], Array]
"""From examples × steps × features to finite log-probabilities, examples × classes."""


class Classifier(Protocol):
    """A frozen dataclass of settings, read from a recipe.

    An example is a span of feature vectors, oldest first; it has one step unless the recipe sets a span.
    """

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        """Learn from examples × steps × features, giving every class the same weight."""

    def predictor(self, parameters: Parameters) -> Predictor:
        """The fitted classifier. It keeps nothing from one call to the next."""


def log_softmax(scores: Array) -> Array:
    """Normalise along the last axis; scipy's takes several times as long on one example."""
    return scores - np.logaddexp.reduce(scores, axis=-1, keepdims=True)
