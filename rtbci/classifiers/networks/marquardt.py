"""Levenberg–Marquardt (Hagan and Menhaj 1994) and Bayesian regularisation (Foresee and Hagan 1997)."""

from collections.abc import Iterator

import torch
from torch import Tensor

from rtbci.classifiers.networks.problem import Problem

_FIRST_DAMPING = 1e-3
_LEAST_DAMPING = 1e-12
_MOST_DAMPING = 1e10
_CONVERGED = 1e-5
"""A step that lowers the objective by a smaller share than this is the last."""
_MOST_WORK = 2e11
"""Multiplications after which a large network stops: some ten seconds, but the same on any machine."""
_FEWEST_STEPS = 20


def marquardt(problem: Problem, weights: Tensor, *, bayesian: bool) -> Iterator[tuple[Tensor, float]]:
    """Yield the weights and their error after each step, until no step helps.

    The objective is the error plus `decay` times the squared weights. If `bayesian`, `decay` is α / β, and
    is estimated anew at each step from the number of weights that the data determine; otherwise it is 0.
    """
    n_residuals, identity = problem.wanted.numel(), torch.eye(len(weights), dtype=weights.dtype)
    damping, decay = _FIRST_DAMPING, 1e-2 / n_residuals if bayesian else 0.0
    error = float(problem.error(weights))
    work = len(weights) ** 2 * (n_residuals + len(weights))
    for count in range(max(_FEWEST_STEPS, int(_MOST_WORK / work))):
        curvature, slope = problem.normal_equations(weights)
        if bayesian and count:
            inverse = torch.cholesky_inverse(torch.linalg.cholesky(curvature + decay * identity))
            determined = len(weights) - decay * float(inverse.trace())
            noise = error / max(n_residuals - determined, 1.0)
            decay = max(_LEAST_DAMPING, noise * determined / (float(weights @ weights) + 1e-12))
        before = error + decay * float(weights @ weights)
        while True:
            factor, failed = torch.linalg.cholesky_ex(curvature + (decay + damping) * identity)
            trial = weights - torch.cholesky_solve((slope + decay * weights)[:, None], factor)[:, 0]
            error = float(problem.error(trial))
            after = error + decay * float(trial @ trial)
            if not failed and after < before:
                break
            damping *= 10
            if damping > _MOST_DAMPING:
                return
        weights, damping = trial, max(damping / 10, _LEAST_DAMPING)
        yield weights, error
        if before - after < _CONVERGED * before:
            return
