"""The method of moments.

Each moment is weighted by its inverse sampling variance. A sample of a million shows every fault of a model, and shows
it again each year, so shares and earnings would drown the transitions, which alone tell the costs. Their variances are
therefore widened by the misfit that persists in them, anew at each step. If the model is true, that changes nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...common.errors import ModelError, UsageError
from ...common.progress import Progress, silent
from ...common.settings.mobility import NORMALISED, EstimationSettings
from .arrays import Floats, inner
from .economy import Economy, observed_demand
from .equilibrium import Solution, respond, solve
from .forecast import fit_rule
from .parameters import NAMES, bounds, places, vector
from .search import TRIAL_TOLERANCE, best_step, descend, linearise, weighted
from .starting import starting_values
from .targets import KINDS, Targets, targets_of

# The search ends when the optimum is this near, in squared standard errors (the score statistic); or, if no step
# improves on the point, within the integrals' own error of it.
CONVERGED, NEAR_ENOUGH = 0.02, 0.25


@dataclass(frozen=True, kw_only=True)
class Checkpoint:
    """All that the next step depends on, as JSON values, so a resumed search ends exactly as an unbroken one."""

    theta: list[float]
    log_prices: list[list[float]]
    damping: float = 100.0
    iterations: int = 0


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    source: str
    targets: Targets
    start: Floats
    free: Floats  # places in the vector of parameters
    at_bound: Floats  # for each of `free`
    solution: Solution
    information: Floats  # the inverse covariance of the free parameters, in their scales
    iterations: int


def _start(economy: Economy, targets: Targets, settings: EstimationSettings) -> tuple[Floats, Floats]:
    held = {*NORMALISED, *settings.hold}
    if not settings.free_habits:
        held |= {NAMES[place] for place in (*places("school_return."), *places("home_habit."))}
    if idle := sorted(held & set(settings.start)):
        raise UsageError(f"mobility.estimation.start names {idle[0]}, which is held; set it under hold")
    low, high = bounds(economy.mean_earnings)
    start = vector(
        settings.start | settings.hold, np.clip(starting_values(targets.rows, economy.mean_earnings), low, high)
    )
    for place in np.flatnonzero((start < low) | (start > high)):
        limits = f"{low[place]:.4g} and {high[place]:.4g}"
        raise UsageError(f"mobility.estimation: {NAMES[place]} must lie between {limits}, not {start[place]:g}")
    if len(held) == len(NAMES):
        raise UsageError("mobility.estimation.hold leaves no parameter to estimate")
    return start, np.array([place for place, name in enumerate(NAMES) if name not in held])


def persistent_misfit(targets: Targets, gaps: Floats) -> Floats:
    """By kind: the variance of a cell's gaps summed over the years, over what sampling alone would give it."""
    kind_of = np.zeros(targets.series.max() + 1, int)
    kind_of[targets.series] = targets.kind
    squares = np.bincount(kind_of, np.bincount(targets.series, gaps) ** 2, len(KINDS))
    return np.maximum(squares / np.bincount(targets.kind, targets.expected_square), 1)


def estimate(
    table: pd.DataFrame,
    economy: Economy,
    source: str,
    settings: EstimationSettings,
    *,
    resume: Checkpoint | None = None,
    save: Callable[[Checkpoint], None] = lambda _: None,
    progress: Progress = silent,
) -> Estimate:
    """Raises ModelError unless the search converges."""
    targets, demand = targets_of(table, source, economy.years, settings.printed_sample_size), observed_demand(economy)
    start, free = _start(economy, targets, settings)
    if resume:
        state, solution = resume, respond(economy, demand, np.array(resume.theta), np.array(resume.log_prices))
    else:
        solution = solve(economy, demand, start, tolerance=TRIAL_TOLERANCE)
        state = Checkpoint(theta=start.tolist(), log_prices=solution.log_prices.tolist())

    label = f"Estimating mobility costs on {source} transitions, step"
    while True:
        progress(label, state.iterations, None)
        here = linearise(solution, targets, free)
        misfit = persistent_misfit(targets, targets.gaps(here.model)[0])[targets.kind]
        weight = np.where(targets.kind == KINDS.index("transition"), 1, misfit**-0.5)
        residuals, jacobian = weighted(here, targets, weight)
        if not np.isfinite(gradient := inner(jacobian, residuals)).all():
            raise _unconverged(source, "since its moments cannot be computed; give it other starts, or")
        # Standard errors allow for the misfit of transitions too, though the weights do not: hence a sandwich.
        bread, meat = inner(jacobian, jacobian), inner(jacobian * (weight**2 * misfit)[:, None], jacobian)
        if (distance := best_step(here, meat, gradient, damping=1)[1]) < CONVERGED:
            break
        if state.iterations >= settings.max_iterations:
            raise _unconverged(source, f"in {state.iterations} steps; raise mobility.estimation.max_iterations, or")
        if not (found := descend(here, targets, weight, state.damping)):
            if distance < NEAR_ENOUGH:
                break
            raise _unconverged(source, f"since no step improves on step {state.iterations}; give it other starts, or")
        solution, damping = found
        place = {"theta": solution.theta.tolist(), "log_prices": solution.log_prices.tolist()}
        state = replace(state, **place, damping=damping, iterations=state.iterations + 1)
        save(state)

    progress(label, state.iterations, state.iterations)
    rule = fit_rule(solution.log_prices, demand.productivity(solution.log_prices))
    if np.abs(np.linalg.eigvals(rule.persistence)).max() >= 1:
        raise ModelError(
            f"the mobility estimation on {source} transitions ends at an explosive forecast rule; add years"
        )
    low, high = here.bounds()
    return Estimate(
        source=source,
        targets=targets,
        start=start,
        free=free,
        at_bound=np.minimum(-low, high) < 1e-9,
        solution=solve(economy, demand, solution.theta, solution.log_prices, here.excess_by_price),
        information=bread @ np.linalg.solve(meat + 1e-12 * np.eye(len(free)), bread),
        iterations=state.iterations,
    )


def _unconverged(source: str, how: str) -> ModelError:
    return ModelError(
        f"the mobility estimation on {source} transitions did not converge {how} hold weakly identified parameters "
        "(mobility.estimation.hold). It has no result"
    )
