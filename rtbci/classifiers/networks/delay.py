"""The distributed time-delay network: a tapped delay line in front of every layer."""

from dataclasses import dataclass
from types import ModuleType

from rtbci.classifiers.networks.backend import Tensor
from rtbci.classifiers.networks.network import Network, activate, affine


@dataclass(frozen=True)
class Dtdnn(Network):
    """The two delay lines share the span, so that together they reach back to its first window."""

    def fan_in(self, n_steps: int, n_inputs: int) -> tuple[int, int]:
        input_taps, hidden_taps = _taps(n_steps)
        return input_taps * n_inputs, hidden_taps * self.hidden

    def wiring(self, xp: ModuleType, layer: Tensor, inputs: Tensor) -> Tensor:
        input_taps, hidden_taps = _taps(inputs.shape[1])
        tapped = xp.concatenate([inputs[:, tap : tap + hidden_taps] for tap in range(input_taps)], axis=2)
        return activate(xp, self.activation, affine(layer, tapped)).reshape(len(inputs), 1, -1)


def _taps(n_steps: int) -> tuple[int, int]:
    return (n_steps + 1) // 2, n_steps // 2 + 1
