"""Static networks: all the windows of a span enter side by side."""

from dataclasses import dataclass
from types import ModuleType
from typing import Literal

from rtbci.classifiers.inputs import joined
from rtbci.classifiers.networks.backend import Tensor
from rtbci.classifiers.networks.network import Activation, Network, Rule, activate, affine
from rtbci.signals.stream import Array


@dataclass(frozen=True)
class Ffnn(Network):
    """The feed-forward network of Hema et al."""

    rule: Rule = "levenberg-marquardt"
    patience: int = 6

    def arrange(self, examples: Array) -> Array:
        return joined(examples)

    def fan_in(self, n_steps: int, n_inputs: int) -> tuple[int, int]:
        return n_inputs, self.hidden

    def wiring(self, xp: ModuleType, layer: Tensor, inputs: Tensor) -> Tensor:
        return activate(xp, self.activation, affine(layer, inputs))


@dataclass(frozen=True)
class Mlp(Ffnn):
    """The backpropagation network of Hossain, Rahman and Riheen 2015."""

    scaling: Literal["range", "standard"] = "standard"
    hidden: int = 10
    activation: Literal["tanh", "sigmoid"] = "sigmoid"
    output: Activation = "sigmoid"
    rule: Rule = "gradient-descent"
    epochs: int = 3500
    goal: float = 1e-5
    patience: int = 0
