"""The probabilistic neural network (Specht 1990): a Parzen estimate of each class's density."""

from dataclasses import dataclass

import numpy as np

from rtbci.classifiers.base import Predictor, log_softmax
from rtbci.classifiers.distances import squared_distances_to
from rtbci.classifiers.inputs import Scaled, joined, scale, thinned
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

_MOST_PATTERNS = 5000


@dataclass(frozen=True)
class Pnn(Scaled):
    """`spread` is the distance, in scaled inputs, at which a training example's say has halved."""

    spread: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        require(0.001 <= self.spread <= 1000, "spread", "0.001 to 1000", self.spread)

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        inputs = self.fit_inputs(joined(examples), targets)
        some = thinned(targets, _MOST_PATTERNS)
        patterns = scale(inputs, joined(examples[some]))[:, 0]
        return inputs | {"patterns": patterns, "counts": np.bincount(targets.labels[some])}

    def predictor(self, parameters: Parameters) -> Predictor:
        distances, counts = squared_distances_to(parameters["patterns"]), parameters["counts"]
        starts = counts.cumsum() - counts

        def predict(examples: Array) -> Array:
            # With a narrow spread the kernels themselves are all zero, so only their logarithms are added.
            kernels = -np.log(2) * distances(scale(parameters, joined(examples))[:, 0]) / self.spread**2
            return log_softmax(np.logaddexp.reduceat(kernels, starts, axis=1) - np.log(counts))

        return predict
