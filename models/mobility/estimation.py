"""The method of moments.

Each moment is weighted by its inverse sampling variance. A sample of a million shows every fault of a model, and shows
it again each year, so shares and earnings would drown the transitions, which alone tell the costs. Each kind's
variances are therefore widened by the misfit that persists in it, anew at each step. For a true model that is none.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...common.errors import ModelError, UsageError
from ...common.progress import Progress, silent
from ...common.settings.mobility import NORMALISED, EstimationSettings
from .arrays import Floats, inner
from .economy import Economy, observed_demand
from .equilibrium import Solution, respond, solve
from .forecast import fit_rule
from .parameters import NAMES, SCHOOL_COSTS, bounds, places, scales, unused, vector
from .search import TRIAL_TOLERANCE, Linearised, best_step, descend, linearise, weighted
from .starting import starting_values
from .targets import KINDS, Targets, targets_of

# The search ends when the optimum is this near, in squared standard errors (the score statistic); or, if no step
# improves on the point, within the integrals' own error of it.
CONVERGED, NEAR_ENOUGH = 0.05, 0.5


@dataclass(frozen=True, kw_only=True)
class Checkpoint:
    """All that the next step depends on, as JSON values, so a resumed search ends exactly as an unbroken one."""

    theta: list[float]
    log_prices: list[list[float]]
    damping: float = 100.0
    iterations: int = 0


def checkpoint_at(solution: Solution, damping: float = 100.0, iterations: int = 0) -> Checkpoint:
    return Checkpoint(
        theta=solution.theta.tolist(), log_prices=solution.log_prices.tolist(), damping=damping, iterations=iterations
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """What one estimation fits, and with which parameters."""

    source: str
    economy: Economy
    targets: Targets
    settings: EstimationSettings
    steps: Floats  # as in Linearised

    def start(self, number: int = 0) -> Floats:
        """The settings' own starting values replace those of the first start only."""
        low, high = bounds(self.economy.mean_earnings)
        given = (self.settings.start if number == 0 else {}) | self.settings.hold
        start = vector(given, np.clip(starting_values(self.targets.rows, self.economy, number), low, high))
        for place in np.flatnonzero((start < low) | (start > high)):
            limits = f"{low[place]:.4g} and {high[place]:.4g}"
            raise UsageError(f"mobility.estimation: {NAMES[place]} must lie between {limits}, not {start[place]:g}")
        return self.admit(start)

    def admit(self, theta: Floats) -> Floats:
        """The nearest parameters that the specification allows."""
        theta = theta.copy()
        theta[unused(self.economy.specification)] = 0
        for tied in self.steps[np.count_nonzero(self.steps, axis=1) > 1] > 0:
            theta[tied] = theta[tied].mean()
        return theta

    def begin(self, theta: Floats) -> Checkpoint:
        economy = replace(self.economy, precision=np.float32)
        return checkpoint_at(solve(economy, observed_demand(economy), theta, tolerance=TRIAL_TOLERANCE))

    def linearise(self, state: Checkpoint) -> Linearised:
        economy = replace(self.economy, precision=np.float32)
        solution = respond(economy, observed_demand(economy), np.array(state.theta), np.array(state.log_prices))
        return linearise(solution, self.targets, self.steps)


def holding(settings: EstimationSettings, values: dict[str, float]) -> EstimationSettings:
    start = {name: value for name, value in settings.start.items() if name not in values}
    return settings.model_copy(update={"hold": settings.hold | values, "start": start})


def problem_of(table: pd.DataFrame, economy: Economy, source: str, settings: EstimationSettings) -> Problem:
    held = {*NORMALISED, *settings.hold}
    if not settings.free_habits:
        held |= {NAMES[place] for place in places("school_return.", "home_habit.")}
    if idle := sorted(held & set(settings.start)):
        raise UsageError(f"mobility.estimation.start names {idle[0]}, which is held; set it under hold")
    free = np.array([name not in held for name in NAMES])
    free[unused(economy.specification)] = False
    steps = np.diag(scales(economy.mean_earnings))
    if economy.specification.one_school_cost and len(tied := SCHOOL_COSTS[free[SCHOOL_COSTS]]):
        steps[tied[0]], free[tied[1:]] = steps[tied].sum(axis=0), False
    if not free.any():
        raise UsageError("mobility.estimation.hold leaves no parameter to estimate")
    targets = targets_of(table, source, economy, settings.printed_sample_size)
    return Problem(source=source, economy=economy, targets=targets, settings=settings, steps=steps[free])


def persistent_misfit(targets: Targets, gaps: Floats) -> Floats:
    """By kind: the variance of a cell's gaps summed over the years, over what sampling alone would give it."""
    kind_of = np.zeros(targets.series.max() + 1, int)
    kind_of[targets.series] = targets.kind
    squares = np.bincount(kind_of, np.bincount(targets.series, gaps) ** 2, len(KINDS))
    return np.maximum(squares / (np.bincount(targets.kind, targets.expected_square, len(KINDS)) + 1e-9), 1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    """A point of the search, with what the moments say of it. Matrices are in the free parameters' scales."""

    problem: Problem
    state: Checkpoint
    here: Linearised
    weight: Floats
    objective: float
    gradient: Floats
    information: Floats

    @property
    def theta(self) -> Floats:
        return self.here.solution.theta

    @property
    def parameter_errors(self) -> Floats:
        """The standard error of every parameter; NaN where it is held or at a bound."""
        steps = self.problem.steps
        return np.where(steps[~self.at_bound].any(axis=0), self.std_error(steps.T), np.nan)

    @property
    def at_bound(self) -> Floats:
        low, high = self.here.bounds()
        return np.minimum(-low, high) < 1e-9

    @cached_property
    def axes(self) -> tuple[Floats, Floats]:
        """The axes of the covariance as columns, widest first, and their standard errors. Bounds count as known."""
        precision, vectors = np.linalg.eigh(self.information[np.ix_(~self.at_bound, ~self.at_bound)])
        axes = np.zeros((len(self.information), len(vectors)))
        axes[~self.at_bound] = vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(vectors))])
        return axes, np.maximum(precision, 1e-12) ** -0.5

    def std_error(self, slopes: Floats) -> Floats:
        """Of figures with these slopes, along the last axis, by the free parameters."""
        axes, errors = self.axes
        return np.linalg.norm(slopes @ axes * errors, axis=-1)

    @cached_property
    def solution(self) -> Solution:
        """The equilibrium in full precision."""
        near = self.here.solution
        return solve(self.problem.economy, near.demand, near.theta, near.log_prices, self.here.excess_by_price)


def assess(problem: Problem, state: Checkpoint, here: Linearised | None = None) -> Estimate:
    here, targets = here or problem.linearise(state), problem.targets
    weight = persistent_misfit(targets, targets.gaps(here.model)[0])[targets.kind] ** -0.5
    weight[(targets.rows["source"] == "printed").to_numpy()] = 1  # the settings say what the study's tables count for
    residuals, jacobian = weighted(here, weight)
    if not np.isfinite(gradient := inner(jacobian, residuals)).all():
        raise _unconverged(problem.source, "since its moments cannot be computed; give it other starts, or")
    return Estimate(
        problem=problem,
        state=state,
        here=here,
        weight=weight,
        objective=float(inner(residuals, residuals)),
        gradient=gradient,
        information=inner(jacobian, jacobian),
    )


def estimate(
    problem: Problem,
    state: Checkpoint | None = None,
    *,
    save: Callable[[Checkpoint], None] = lambda _: None,
    progress: Progress = silent,
) -> Estimate:
    """One search, from `state` or else the first start. Raises ModelError unless it converges."""
    source, found = problem.source, assess(problem, state or problem.begin(problem.start()))
    label = f"Estimating mobility costs on {source} transitions, step"
    while (distance := best_step(found.here, found.information, found.gradient, damping=1)[1]) >= CONVERGED:
        progress(label, done := found.state.iterations, None)
        if done >= problem.settings.max_iterations:
            raise _unconverged(source, f"in {done} steps; raise mobility.estimation.max_iterations, or")
        if not (better := descend(found.here, found.weight, found.state.damping)):
            if distance < NEAR_ENOUGH:
                break
            raise _unconverged(source, f"since no step improves on step {done}; give it other starts, or")
        save(state := checkpoint_at(*better, done + 1))
        found = assess(problem, state, linearise(better[0], problem.targets, problem.steps))

    progress(label, found.state.iterations, found.state.iterations)
    prices, demand = found.here.solution.log_prices, found.here.solution.demand
    if np.abs(np.linalg.eigvals(fit_rule(prices, demand.productivity(prices)).persistence)).max() >= 1:
        raise ModelError(
            f"the mobility estimation on {source} transitions ends at an explosive forecast rule; add years"
        )
    return found


def _unconverged(source: str, how: str) -> ModelError:
    return ModelError(
        f"the mobility estimation on {source} transitions did not converge {how} hold weakly identified parameters "
        "(mobility.estimation.hold). It has no result"
    )
