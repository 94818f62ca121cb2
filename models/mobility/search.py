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
from .parameters import bounds
from .targets import Targets

TRIAL_TOLERANCE, TRIAL_STEPS = 3e-3, 6
MOST_DAMPING = 1e9


@dataclass(frozen=True, kw_only=True, eq=False)
class Linearised:
    """The moments of the equilibrium nearest to `solution`, and their slopes along `steps`."""

    solution: Solution
    targets: Targets
    steps: Floats  # free parameter × all parameters: one scale of it, and of those that are tied to it
    model: Floats
    model_slopes: Floats
    price_slopes: Floats
    excess_by_price: Floats
    model_by_excess: Floats

    def bounds(self) -> tuple[Floats, Floats]:
        """How far each free parameter can go, in its scale."""
        places, theta = self.steps.argmax(axis=1), self.solution.theta
        low, high = (
            (end - theta)[places] / self.steps.max(axis=1) for end in bounds(self.solution.economy.mean_earnings)
        )
        return np.minimum(low, 0), np.maximum(high, 0)

    def model_at(self, near: Solution) -> Floats:
        return self.targets.model(near.recorded) - self.model_by_excess @ near.excess

    def moved(self, step: Floats, most_steps: int = TRIAL_STEPS) -> Solution:
        base = self.solution
        move = self.price_slopes @ step - np.linalg.solve(self.excess_by_price, base.excess)
        given = base.economy, base.demand, base.theta + step @ self.steps, base.log_prices + move.reshape(-1, 2)
        return solve(*given, self.excess_by_price, tolerance=TRIAL_TOLERANCE, most_steps=most_steps)


def linearise(solution: Solution, targets: Targets, steps: Floats) -> Linearised:
    d_totals, d_excess = slopes(solution, steps)
    d_model, prices = targets.model_slopes(solution.recorded, d_totals), solution.log_prices.size
    inverse = np.linalg.inv(d_excess[:, :prices])
    price_slopes, model_by_excess = -inverse @ d_excess[:, prices:], d_model[:, :prices] @ inverse
    return Linearised(
        solution=solution,
        targets=targets,
        steps=steps,
        model=targets.model(solution.recorded) - model_by_excess @ solution.excess,
        model_slopes=d_model[:, prices:] + d_model[:, :prices] @ price_slopes,
        price_slopes=price_slopes,
        excess_by_price=d_excess[:, :prices],
        model_by_excess=model_by_excess,
    )


def weighted(here: Linearised, weight: Floats) -> tuple[Floats, Floats]:
    """The residuals, whose squares the search minimises, and their Jacobian."""
    gaps, rates = here.targets.gaps(here.model)
    return weight * gaps, (weight * rates)[:, None] * here.model_slopes


def best_step(here: Linearised, gram: Floats, gradient: Floats, damping: float) -> tuple[Floats, float]:
    """The damped step within the bounds, and the fall in the sum of squares that it promises."""
    root = np.linalg.cholesky(gram + damping * np.eye(len(gram)))
    step = lsq_linear(root.T, -np.linalg.solve(root, gradient), here.bounds(), method="bvls").x
    return step, float(-2 * gradient @ step - step @ gram @ step)


def descend(here: Linearised, weight: Floats, damping: float) -> tuple[Solution, float] | None:
    """A better point and the damping for the next step; None if no step, however short, finds one.

    The valleys are curved, since all money scales with the shocks. A step that leaves the floor is brought back to it
    by the same Jacobian, which costs far less than a new one.
    """
    residuals, jacobian = weighted(here, weight)
    gram, gradient, growth = inner(jacobian, jacobian), inner(jacobian, residuals), 3
    before = inner(residuals, residuals)

    def attempt(step: Floats) -> tuple[Solution, Floats]:
        trial = here.moved(step)
        return trial, weight * here.targets.gaps(here.model_at(trial))[0]

    while damping < MOST_DAMPING:
        step, promised = best_step(here, gram, gradient, damping)
        if np.abs(step).max() > 1:
            damping *= 2
            continue
        if promised < 1e-3:
            break
        try:
            trial, gaps = attempt(step)
            if (kept := (before - inner(gaps, gaps)) / promised) < 0.7:
                bent, _ = best_step(here, gram, inner(jacobian, gaps - jacobian @ step), damping)
                if np.linalg.norm(bent - step) < np.linalg.norm(step):
                    second, gaps = attempt(bent)
                    if (again := (before - inner(gaps, gaps)) / promised) > kept:
                        trial, kept = second, again
            if kept > 0:
                return trial, max(damping * max(1 / 5, 1 - (2 * kept - 1) ** 3), 1e-2)
        except ModelError:
            pass  # no equilibrium near the guess: the step was too long
        damping, growth = damping * growth, 2 * growth
    return None
