"""Multinomial logistic regression."""

import warnings
from dataclasses import dataclass

import numpy as np

from rtbci.classifiers.base import Predictor, log_softmax
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class Logistic:
    """`c` is the inverse strength of the L2 penalty; `standardise` suits features of unlike scales."""

    c: float = 1.0
    standardise: bool = True

    def __post_init__(self) -> None:
        require(self.c > 0, "c", "above 0", self.c)

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.linear_model import LogisticRegression

        flat = examples.reshape(len(examples), -1)
        centre = flat.mean(axis=0)
        scale = flat.std(axis=0) + 1e-9 if self.standardise else np.ones_like(centre)
        with warnings.catch_warnings():
            # Stopping early only regularises a little more.
            warnings.simplefilter("ignore", ConvergenceWarning)
            fitted = LogisticRegression(C=self.c, class_weight="balanced", max_iter=200)
            fitted.fit((flat - centre) / scale, targets.labels, targets.weights)
        weights, bias = fitted.coef_ / scale, fitted.intercept_
        if targets.n_classes == 2:
            weights, bias = np.vstack([-weights, weights]) / 2, np.hstack([-bias, bias]) / 2
        return {"weights": weights, "bias": bias - weights @ centre}

    def predictor(self, parameters: Parameters) -> Predictor:
        weights, bias = parameters["weights"].T, parameters["bias"]
        return lambda examples: log_softmax(examples.reshape(len(examples), -1) @ weights + bias)
