"""Gauss-Newton with Levenberg-Marquardt damping and bounds, over equilibria of the model.

Prices move with the parameters by the implicit function theorem. A trial starts from the prices so predicted, and what
little excess demand is left there is taken out of its moments to first order, so most trials solve the model once.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from ...common.errors import ModelError
from .arrays import Floats, inner
from .equilibrium import Solution, slopes, solve
from .parameters import bounds, scales
from .targets import Targets

TRIAL_TOLERANCE, TRIAL_STEPS = 3e-4, 8
MOST_DAMPING = 1e12


@dataclass(frozen=True, kw_only=True, eq=False)
class Linearised:
    """The moments of the equilibrium nearest to `solution`, and their slopes by the free parameters in their scales."""

    solution: Solution
    free: Floats
    model: Floats
    model_slopes: Floats
    price_slopes: Floats
    excess_by_price: Floats
    model_by_excess: Floats

    def bounds(self) -> tuple[Floats, Floats]:
        """How far each free parameter can go, in its scale."""
        earnings, theta = self.solution.economy.mean_earnings, self.solution.theta
        low, high = (((end - theta) / scales(earnings))[self.free] for end in bounds(earnings))
        return low, high


def linearise(solution: Solution, targets: Targets, free: Floats) -> Linearised:
    d_totals, d_excess = slopes(solution, free)
    d_model, prices = targets.model_slopes(solution.totals, d_totals), solution.log_prices.size
    inverse = np.linalg.inv(d_excess[:, :prices])
    price_slopes, model_by_excess = -inverse @ d_excess[:, prices:], d_model[:, :prices] @ inverse
    return Linearised(
        solution=solution,
        free=free,
        model=targets.model(solution.totals) - model_by_excess @ solution.excess,
        model_slopes=d_model[:, prices:] + d_model[:, :prices] @ price_slopes,
        price_slopes=price_slopes,
        excess_by_price=d_excess[:, :prices],
        model_by_excess=model_by_excess,
    )


def weighted(here: Linearised, targets: Targets, weight: Floats) -> tuple[Floats, Floats]:
    """The residuals, whose squares the search minimises, and their Jacobian."""
    gaps, rates = targets.gaps(here.model)
    return weight * gaps, (weight * rates)[:, None] * here.model_slopes


def best_step(here: Linearised, gram: Floats, gradient: Floats, damping: float) -> tuple[Floats, float]:
    """The damped step within the bounds, and the fall in the sum of squares that it promises."""
    root = np.linalg.cholesky(gram + damping * np.eye(len(gram)))
    step = lsq_linear(root.T, -np.linalg.solve(root, gradient), here.bounds(), method="bvls").x
    return step, float(-2 * gradient @ step - step @ gram @ step)


def _try(here: Linearised, step: Floats) -> Solution:
    base = here.solution
    theta = base.theta.copy()
    theta[here.free] += step * scales(base.economy.mean_earnings)[here.free]
    move = here.price_slopes @ step - np.linalg.solve(here.excess_by_price, base.excess)
    guess = base.log_prices + move.reshape(-1, 2)
    return solve(
        base.economy, base.demand, theta, guess, here.excess_by_price, tolerance=TRIAL_TOLERANCE, most_steps=TRIAL_STEPS
    )


def descend(here: Linearised, targets: Targets, weight: Floats, damping: float) -> tuple[Solution, float] | None:
    """A better point and the damping for the next step; None if no step, however short, finds one."""
    residuals, jacobian = weighted(here, targets, weight)
    gram, gradient, growth = inner(jacobian, jacobian), inner(jacobian, residuals), 3
    while damping < MOST_DAMPING:
        step, promised = best_step(here, gram, gradient, damping)
        if np.abs(step).max() > 1:
            damping *= 2
            continue
        try:
            trial = _try(here, step)
            gaps = weight * targets.gaps(targets.model(trial.totals) - here.model_by_excess @ trial.excess)[0]
            kept = (inner(residuals, residuals) - inner(gaps, gaps)) / promised
            if kept > 0:
                return trial, max(damping * max(1 / 5, 1 - (2 * kept - 1) ** 3), 1e-2)
        except ModelError:
            pass  # no equilibrium near the guess: the step was too long
        damping, growth = damping * growth, 2 * growth
    return None
