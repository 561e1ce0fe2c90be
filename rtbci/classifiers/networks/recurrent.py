"""Networks whose hidden layer feeds back into itself. Each span starts from a zero state."""

from dataclasses import dataclass
from types import ModuleType

from rtbci.classifiers.networks.backend import Tensor
from rtbci.classifiers.networks.network import Activation, Network, Rule, activate, affine


@dataclass(frozen=True)
class Lrnn(Network):
    """The layer-recurrent network of Hema et al. Gradients flow back through the whole span."""

    rule: Rule = "bayesian"

    def fan_in(self, n_steps: int, n_inputs: int) -> tuple[int, int]:
        return self.hidden + n_inputs, self.hidden

    def wiring(self, xp: ModuleType, layer: Tensor, inputs: Tensor) -> Tensor:
        feedback, forward = layer[..., : self.hidden, :], layer[..., self.hidden :, :]
        state = activate(xp, self.activation, affine(forward, inputs[:, :1]))
        for step in range(1, inputs.shape[1]):
            state = activate(
                xp, self.activation, affine(forward, inputs[:, step : step + 1]) + state @ feedback
            )
        return state


@dataclass(frozen=True)
class Elman(Lrnn):
    """The Elman network of Palaniappan 2006."""

    hidden: int = 20
    output: Activation = "tanh"
    rule: Rule = "rprop"
    goal: float = 1e-4
