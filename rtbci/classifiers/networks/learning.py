"""The training rules, and when they stop."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import torch
from torch import Tensor

from rtbci.classifiers.networks.marquardt import marquardt
from rtbci.classifiers.networks.problem import Problem

_RPROP_STEPS = (1e-6, 1.0)
"""Larger steps than this only drive the units into saturation."""


class Regimen(NamedTuple):
    """The settings of a `Network` that say how it is trained."""

    rule: str
    second_order: bool
    rate: float
    epochs: int
    goal: float
    patience: int


def learn(settings: Regimen, start: Tensor, problem: Problem, held_back: Problem | None) -> Tensor:
    """The weights of the epoch with the least error: on the examples held back, if there are any."""
    best, least, best_epoch = start, math.inf, 0
    for epoch, (weights, error) in enumerate(islice(_steps(settings, start, problem), settings.epochs)):
        score = error if held_back is None else float(held_back.error(weights))
        # Regularisation gives up some error on purpose, so its last weights are its best.
        if score < least or (held_back is None and settings.rule == "bayesian"):
            best, least, best_epoch = weights, score, epoch
        if error <= settings.goal or (held_back is not None and epoch - best_epoch >= settings.patience):
            break
    return best


def _steps(settings: Regimen, start: Tensor, problem: Problem) -> Iterator[tuple[Tensor, float]]:
    if settings.second_order:
        return marquardt(problem, start, bayesian=settings.rule == "bayesian")
    weights = start.clone().requires_grad_()
    if settings.rule == "rprop":
        return _descend(
            problem, weights, torch.optim.Rprop([weights], settings.rate, step_sizes=_RPROP_STEPS)
        )
    # Backpropagation's error is summed over the outputs, where the mean squared error averages them.
    return _descend(problem, weights, torch.optim.SGD([weights], settings.rate * problem.wanted.shape[1]))


def _descend(
    problem: Problem, weights: Tensor, optimiser: torch.optim.Optimizer
) -> Iterator[tuple[Tensor, float]]:
    error = problem.error(weights)
    while error.isfinite():
        (weights.grad,) = torch.autograd.grad(error, weights)
        optimiser.step()
        error = problem.error(weights)
        yield weights.detach().clone(), error.item()
