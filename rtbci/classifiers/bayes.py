"""The Gaussian Bayes classifier."""

from dataclasses import dataclass

import numpy as np

from rtbci.classifiers.base import Predictor, log_softmax
from rtbci.classifiers.inputs import joined
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class Bayes:
    """Each feature has a mean and a variance in each class, and the classes have equal priors."""

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        vectors = joined(examples)[:, 0]
        groups = [vectors[targets.labels == label] for label in range(targets.n_classes)]
        # A feature that happens to be constant in one class must not rule that class out for ever.
        floor = 1e-4 * vectors.var(axis=0) + 1e-12
        return {
            "means": np.array([group.mean(axis=0) for group in groups]),
            "variances": np.array([group.var(axis=0) for group in groups]) + floor,
        }

    def predictor(self, parameters: Parameters) -> Predictor:
        means, variances = parameters["means"], parameters["variances"]
        widths = np.log(variances).sum(axis=1)
        return lambda examples: log_softmax(
            -(((joined(examples) - means) ** 2 / variances).sum(axis=2) + widths) / 2
        )
