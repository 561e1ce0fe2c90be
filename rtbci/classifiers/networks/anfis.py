"""The adaptive neuro-fuzzy inference system (Jang 1993), one class against the rest."""

from dataclasses import dataclass
from types import ModuleType

import numpy as np

from rtbci.classifiers.base import Predictor
from rtbci.classifiers.inputs import Scaled, class_weights, joined, scale
from rtbci.classifiers.networks.backend import NeedsTorch, Tensor, log_probabilities, repeatable_torch
from rtbci.signals.learning import Parameters, Targets
from rtbci.signals.settings import require
from rtbci.signals.stream import Array

MAX_INPUTS = 6
"""Each input doubles the number of rules."""

_BELLS = ((1.0, 1.0), (2.0, 2.0), (-1.0, 1.0))
"""Half-width, slope and centre of an input's two membership functions at the start."""


@dataclass(frozen=True)
class Anfis(Scaled, NeedsTorch):
    """A first-order Sugeno system with two generalised bells an input, and a rule for each combination."""

    inputs: int = 4
    epochs: int = 30
    rate: float = 0.01
    """The length of the premises' first step."""
    ridge: float = 1e-3
    """The penalty on the consequents, without which a rule that seldom fires takes wild values."""

    def __post_init__(self) -> None:
        require(1 <= self.inputs <= MAX_INPUTS, "inputs", f"1 to {MAX_INPUTS}", self.inputs)
        require(0 <= self.epochs <= 1000, "epochs", "0 to 1000", self.epochs)
        require(0 < self.rate <= 1, "rate", "above 0 and at most 1", self.rate)
        require(self.ridge >= 1e-12, "ridge", "1e-12 or more", self.ridge)

    def fit(self, examples: Array, targets: Targets) -> Parameters:
        with repeatable_torch() as torch:
            parameters = self.fit_inputs(joined(examples), targets)
            inputs = torch.from_numpy(scale(parameters, joined(examples))[:, 0].astype(np.float64))
            shares = torch.from_numpy(class_weights(targets.labels))
            # Each system learns its class's departure from chance, which is where the penalty pulls it.
            wanted = torch.from_numpy(np.eye(targets.n_classes)[targets.labels] - 1 / targets.n_classes)
            systems = [self._hybrid_learning(torch, inputs, own, shares) for own in wanted.T]
        premises, consequents = zip(*systems, strict=True)
        return parameters | {"premises": np.array(premises), "consequents": np.array(consequents)}

    def predictor(self, parameters: Parameters) -> Predictor:
        systems = list(zip(parameters["premises"], parameters["consequents"], strict=True))

        def predict(examples: Array) -> Array:
            inputs = scale(parameters, joined(examples))[:, 0]
            outputs = [_regressors(np, premises, inputs) @ consequents for premises, consequents in systems]
            return log_probabilities(np.column_stack(outputs) + 1 / len(systems))

        return predict

    def _hybrid_learning(
        self, torch: ModuleType, inputs: Tensor, wanted: Tensor, shares: Tensor
    ) -> tuple[Array, Array]:
        """Least squares for the consequents on the way forward, a gradient step for the premises back."""
        premises = inputs.new_tensor(_BELLS)[:, None].repeat(1, inputs.shape[1], 1)
        step, errors = self.rate, []
        for _ in range(self.epochs + 1):
            regressors = _regressors(torch, premises.requires_grad_(), inputs)
            with torch.no_grad():
                weighted = regressors.T * shares
                normal = weighted @ regressors + self.ridge * torch.eye(len(weighted), dtype=inputs.dtype)
                consequents = torch.linalg.solve(normal, weighted @ wanted)
            error = shares @ (regressors @ consequents - wanted) ** 2
            errors.append(error.item() + self.ridge * float(consequents @ consequents))
            if errors[-1] <= min(errors):
                best = premises.detach().numpy(), consequents.numpy()
            (gradient,) = torch.autograd.grad(error, premises)
            step *= _step_change(errors)
            premises = premises.detach() - step * gradient / (gradient.norm() + 1e-30)
            premises[:2].clamp_(0.05, 10)
        return best


def _regressors(xp: ModuleType, premises: Tensor, inputs: Tensor) -> Tensor:
    """Each rule's normalised firing strength times each input and 1, as examples × consequents."""
    width, slope, centre = premises
    bells = 1 / (1 + (((inputs[:, :, None] - centre) / width) ** 2 + 1e-12) ** slope)
    # On a full grid of rules, normalising each input's memberships normalises their products.
    memberships = bells / bells.sum(2)[:, :, None]
    terms = xp.concatenate([inputs, xp.ones_like(inputs[:, :1])], axis=1)
    for index in range(inputs.shape[1]):
        terms = (memberships[:, index, :, None] * terms[:, None]).reshape(len(inputs), -1)
    return terms


def _step_change(errors: list[float]) -> float:
    """Jang's rule: lengthen the step after four falls in a row, and shorten it after two zigzags."""
    falls = (np.diff(errors[-5:]) < 0).tolist()
    if falls == [True] * 4:
        return 1.1
    return 0.9 if falls == [False, True] * 2 else 1.0
