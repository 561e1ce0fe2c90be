"""A network of one hidden layer. Its kinds differ only in how they are wired through time."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Literal

import numpy as np

from rtbci.classifiers.base import Predictor
from rtbci.classifiers.inputs import MAX_INPUTS, Scaled, class_weights, scale
from rtbci.classifiers.networks.backend import NeedsTorch, Tensor, log_probabilities, repeatable_torch
from rtbci.signals.errors import RtbciError
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

Activation = Literal["tanh", "sigmoid", "linear"]
Rule = Literal["gradient-descent", "rprop", "levenberg-marquardt", "bayesian"]

MAX_SECOND_ORDER_WEIGHTS = 2000
"""Levenberg–Marquardt solves a system of this size at every step."""


@dataclass(frozen=True)
class Network(Scaled, NeedsTorch, ABC):
    """A layer is a matrix whose last row is the bias. There is one output for each class."""

    hidden: int = 4
    activation: Literal["tanh", "sigmoid"] = "tanh"
    output: Activation = "linear"
    rule: Rule = "rprop"
    rate: float = 0.05
    """The learning rate of gradient descent, and the first step of Rprop."""
    epochs: int = 1000
    goal: float = 0.01
    """The mean squared error at which training ends."""
    patience: int = 0
    """If above 0, a fifth of the trials is held back, and training ends this long after their best epoch."""
    seed: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        require(1 <= self.hidden <= 256, "hidden", "1 to 256", self.hidden)
        require(0 < self.rate <= 10, "rate", "above 0 and at most 10", self.rate)
        require(1 <= self.epochs <= 100_000, "epochs", "1 to 100000", self.epochs)
        for key in ("goal", "patience", "seed"):
            require(getattr(self, key) >= 0, key, "0 or more", getattr(self, key))

    def arrange(self, examples: Array) -> Array:
        """The examples × steps × features that the network sees."""
        return examples

    @abstractmethod
    def fan_in(self, n_steps: int, n_inputs: int) -> tuple[int, int]:
        """How many values feed a hidden unit, and how many an output."""

    @abstractmethod
    def wiring(self, xp: ModuleType, layer: Tensor, inputs: Tensor) -> Tensor:
        """From examples × steps × inputs to what feeds the outputs: examples × 1 × values."""

    @property
    def second_order(self) -> bool:
        return self.rule in ("levenberg-marquardt", "bayesian")

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        arranged = self.arrange(examples)
        parameters = self.fit_inputs(arranged, targets, self._room(arranged.shape[1], targets.n_classes))
        inputs = scale(parameters, arranged)
        first, last = self._first_layers(inputs, targets.n_classes)

        def layers(weights: Tensor) -> list[Tensor]:
            copies = weights.shape[:-1]
            return [
                weights[..., : first.size].reshape(*copies, *first.shape),
                weights[..., first.size :].reshape(*copies, *last.shape),
            ]

        with repeatable_torch() as torch:
            from rtbci.classifiers.networks.learning import Regimen, learn
            from rtbci.classifiers.networks.problem import Problem

            # Single precision is twice as fast, but too coarse for the normal equations.
            tensor = partial(torch.tensor, dtype=torch.float64 if self.second_order else torch.float32)

            def problem(part: Array) -> Problem:
                labels = targets.labels[part]
                return Problem(
                    lambda weights, batch: self._outputs(torch, layers(weights), batch),
                    tensor(inputs[part]),
                    tensor(np.eye(targets.n_classes)[labels]),
                    tensor(class_weights(labels)),
                )

            held = _held_back(targets) & (self.patience > 0)
            start = tensor(np.r_[first.ravel(), last.ravel()])
            regimen = Regimen(self.rule, self.second_order, self.rate, self.epochs, self.goal, self.patience)
            weights = learn(regimen, start, problem(~held), problem(held) if held.any() else None)
        hidden, output = layers(weights.double().numpy())
        return parameters | {"hidden": hidden, "output": output}

    def predictor(self, parameters: Parameters) -> Predictor:
        layers = [parameters["hidden"], parameters["output"]]
        return lambda examples: log_probabilities(
            self._outputs(np, layers, scale(parameters, self.arrange(examples)))
        )

    def _outputs(self, xp: ModuleType, layers: list[Tensor], inputs: Tensor) -> Tensor:
        return activate(xp, self.output, affine(layers[1], self.wiring(xp, layers[0], inputs)))[:, 0]

    def _first_layers(self, inputs: Array, n_classes: int) -> tuple[Array, Array]:
        into_hidden, into_output = self.fan_in(*inputs.shape[1:])
        random = np.random.default_rng(self.seed)
        # A sigmoid is a tanh stretched to twice the width.
        hidden = nguyen_widrow(into_hidden, self.hidden, random) * (2 if self.activation == "sigmoid" else 1)
        return hidden, random.uniform(-0.5, 0.5, (into_output + 1, n_classes)) / np.sqrt(into_output)

    def _room(self, n_steps: int, n_classes: int) -> int:
        """The most inputs with which the training rule stays quick."""
        if not self.second_order:
            return MAX_INPUTS
        for n_inputs in range(MAX_SECOND_ORDER_WEIGHTS, 0, -1):
            into_hidden, into_output = self.fan_in(n_steps, n_inputs)
            if (into_hidden + 1) * self.hidden + (into_output + 1) * n_classes <= MAX_SECOND_ORDER_WEIGHTS:
                return n_inputs
        raise RtbciError(
            f"The rule {self.rule!r} trains up to {MAX_SECOND_ORDER_WEIGHTS} weights, and {self.hidden} "
            "hidden units need more. Lower 'hidden' in the recipe, or set rule = \"rprop\"."
        )


def affine(layer: Tensor, values: Tensor) -> Tensor:
    """Apply a layer to examples × steps × values. Each example may bring its own copy of the layer."""
    weights = layer[..., :-1, :]
    if layer.ndim == 2:
        # With few units, torch takes half the time if each unit's weights lie together in memory.
        weights = weights.T.flatten().reshape(weights.T.shape).T
    return values @ weights + layer[..., -1:, :]


def activate(xp: ModuleType, kind: Activation, sums: Tensor) -> Tensor:
    if kind == "sigmoid":
        return (1 + xp.tanh(sums / 2)) / 2
    return xp.tanh(sums) if kind == "tanh" else sums


def nguyen_widrow(n_inputs: int, n_units: int, random: np.random.Generator) -> Array:
    """A layer whose units' active regions tile the inputs' range of −1 to 1 (Nguyen and Widrow 1990)."""
    size = 0.7 * n_units ** (1 / n_inputs)
    directions = random.uniform(-1, 1, (n_inputs, n_units))
    places = np.linspace(-1, 1, n_units) if n_units > 1 else np.zeros(1)
    return size * np.vstack(
        [directions / np.linalg.norm(directions, axis=0), places * np.sign(directions[0])]
    )


def _held_back(targets: Targets) -> Array:
    """Marks the examples of every fifth trial of each class; none, unless every class can spare one."""
    spare = [np.unique(targets.trials[targets.labels == label])[2::5] for label in range(targets.n_classes)]
    return np.isin(targets.trials, np.concatenate(spare)) & all(map(len, spare))
