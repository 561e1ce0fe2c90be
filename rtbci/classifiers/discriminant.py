"""Linear discriminants for many features and few trials."""

import math
from dataclasses import dataclass

import numpy as np

from rtbci.classifiers.base import Predictor, log_softmax
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class Discriminant:
    """Ridge LDA that discounts drift, and borrows from each trial's mirror image.

    Its scores are centred and have a spread of one within a class, however many trials it learnt from.
    Thresholds found by cross-validation thereby carry over to the final fit; calibration sets their scale.
    """

    ridge: float = 2.0
    """Times the mean variance and the root of features over trials."""
    mirror: float = 0.3
    """The share of each class's mean that comes from the other side of the head."""

    def __post_init__(self) -> None:
        require(self.ridge > 0, "ridge", "above 0", self.ridge)
        require(0 <= self.mirror <= 0.5, "mirror", "0 to 0.5", self.mirror)

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        from scipy.linalg import helmert

        from rtbci.dsp.drift import separate_drift

        flat = examples.reshape(len(examples), -1)
        means, drift = separate_drift(flat, targets)
        if targets.weights is not None:
            for label in range(targets.n_classes):
                own = targets.labels == label
                means[label] = np.average(flat[own] - drift[own], axis=0, weights=targets.weights[own])
        # The decoder follows drift only in part, so directions that drift still count as somewhat noisy.
        noise = np.empty(flat.shape, np.float32)
        for row, label in enumerate(targets.labels):
            noise[row] = flat[row] - means[label] - drift[row] / 2
        del drift
        patterns, twins = means - means.mean(axis=0), None
        if targets.mirror and self.mirror:
            features, classes = targets.mirror
            twins = (np.arange(examples.shape[1])[:, np.newaxis] * len(features) + features).ravel()
            patterns = (1 - self.mirror) * patterns + self.mirror * patterns[classes][:, twins]
        if targets.denoise:
            # In the commands' order these set left against right, hands against feet, and all against rest.
            contrasts = helmert(targets.n_classes)
            differences = (contrasts @ patterns).reshape(-1, *examples.shape[1:])
            patterns = contrasts.T @ targets.denoise(differences).reshape(len(contrasts), -1)
        ridge = self.ridge * math.sqrt(flat.shape[1] / len(np.unique(targets.trials)))
        weights = _solve(noise, twins, ridge, patterns)
        weights /= (noise @ weights.T.astype(np.float32)).std(dtype=float) + 1e-12
        return {"weights": weights, "bias": -weights @ flat.mean(axis=0)}

    def blend(self, earlier: Parameters, newer: Parameters, share: float) -> Parameters:
        """Two fits to the same features as one. Their scores have one scale, so they can be averaged."""
        return {name: (1 - share) * earlier[name] + share * newer[name] for name in earlier}

    def predictor(self, parameters: Parameters) -> Predictor:
        weights, bias = parameters["weights"].T, parameters["bias"]
        return lambda examples: log_softmax(examples.reshape(len(examples), -1) @ weights + bias)


def _solve(noise: Array, twins: Array | None, ridge: float, patterns: Array) -> Array:
    """Each pattern times the inverse of the noise's covariance plus a ridge.

    The ridge makes conjugate gradients converge in a few dozen steps, with no matrix of features × features.
    """
    from scipy.sparse.linalg import LinearOperator, cg

    scale = np.vecdot(noise, noise).sum(dtype=float) / noise.shape[1] + 1e-30

    def spread(rows: Array) -> Array:
        return np.asarray(rows.astype(np.float32) @ noise.T @ noise / scale)

    def apply(vector: Array) -> Array:
        rows = vector.reshape(patterns.shape)
        if twins is None:
            return (spread(rows) + ridge * rows).ravel()
        own, mirrored = np.split(spread(np.vstack([rows, rows[:, twins]])), 2)
        return ((own + mirrored[:, twins]) / 2 + ridge * rows).ravel()

    operator = LinearOperator((patterns.size, patterns.size), apply, dtype=np.float64)
    return np.asarray(cg(operator, patterns.ravel(), rtol=1e-3, maxiter=200)[0]).reshape(patterns.shape)
