"""What training minimises: the squared error of a network, as a function of its weights."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import torch
from torch import Tensor

_BATCH = 512


@dataclass(frozen=True)
class Problem:
    network: Callable[[Tensor, Tensor], Tensor]
    """From a vector of weights, or one for each example, and the inputs to examples × outputs."""
    inputs: Tensor
    wanted: Tensor
    shares: Tensor
    """The weight of each example in the error; they add up to one."""

    def error(self, weights: Tensor) -> Tensor:
        """The mean squared error."""
        return self.shares @ ((self.network(weights, self.inputs) - self.wanted) ** 2).mean(dim=1)

    def normal_equations(self, weights: Tensor) -> tuple[Tensor, Tensor]:
        """JᵀJ and Jᵀe, where e holds the residuals whose squares add up to `error`, and J is its Jacobian."""
        curvature, slope = weights.new_zeros(len(weights), len(weights)), torch.zeros_like(weights)
        for jacobian, residuals in self._jacobians(weights):
            curvature.addmm_(jacobian.T, jacobian)
            slope.addmv_(jacobian.T, residuals)
        return curvature, slope

    def _jacobians(self, weights: Tensor) -> Iterator[tuple[Tensor, Tensor]]:
        factors = (self.shares / self.wanted.shape[1]).sqrt()[:, None]
        batches = (whole.split(_BATCH) for whole in (self.inputs, self.wanted, factors))
        for inputs, wanted, factor in zip(*batches, strict=True):
            # With a copy of the weights for each example, one backward pass gives every example's gradient.
            copies = weights.expand(len(inputs), -1).requires_grad_()
            for residuals in (factor * (self.network(copies, inputs) - wanted)).T:
                yield torch.autograd.grad(residuals.sum(), copies, retain_graph=True)[0], residuals.detach()
