"""Support vector machines, one class against the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rtbci.classifiers.base import Predictor, log_softmax
from rtbci.classifiers.distances import squared_distances_to
from rtbci.classifiers.inputs import Scaled, joined, scale, thinned
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

_MOST_EXAMPLES = 3000
"""Fitting time grows faster than their square."""


@dataclass(frozen=True)
class Svm(Scaled):
    """`c` is the cost of an example within the margin. The probabilities are a softmax of the margins."""

    scaling: Literal["range", "standard"] = "standard"
    kernel: Literal["rbf", "linear"] = "rbf"
    c: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0 < self.c <= 1000, "c", "above 0 and at most 1000", self.c)

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        from sklearn.svm import SVC

        inputs = self.fit_inputs(joined(examples), targets)
        some = thinned(targets, _MOST_EXAMPLES)
        vectors, labels = scale(inputs, joined(examples[some]))[:, 0], targets.labels[some]
        gram = self._kernel_with(vectors)(vectors)
        weights, bias = np.zeros((len(vectors), targets.n_classes)), np.zeros(targets.n_classes)
        for label in range(targets.n_classes):
            machine = SVC(C=self.c, kernel="precomputed", class_weight="balanced").fit(gram, labels == label)
            weights[machine.support_, label], bias[label] = machine.dual_coef_[0], machine.intercept_[0]
        support = weights.any(axis=1)
        return inputs | {"support": vectors[support], "weights": weights[support], "bias": bias}

    def predictor(self, parameters: Parameters) -> Predictor:
        kernel, weights, bias = (
            self._kernel_with(parameters["support"]),
            parameters["weights"],
            parameters["bias"],
        )
        return lambda examples: log_softmax(
            kernel(scale(parameters, joined(examples))[:, 0]) @ weights + bias
        )

    def _kernel_with(self, stored: Array) -> Callable[[Array], Array]:
        """Both kernels are divided by the number of inputs, so that `c` means the same for any feature."""
        size = stored.shape[1]
        if self.kernel == "linear":
            return lambda vectors: vectors @ stored.T / size
        distances = squared_distances_to(stored)
        return lambda vectors: np.exp(-distances(vectors) / size)
