"""Whether the moments determine each cost: by its standard error, by other starts, and by a profile of the objective.

A cost is identified if all three put it within a factor of two, at 95%.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...common.errors import ModelError
from ...common.progress import Progress, silent
from ...common.settings.mobility import MobilitySettings
from .arrays import Floats, inner
from .equilibrium import Solution
from .estimation import Estimate, Problem, holding, problem_of
from .inputs import economy_of, supported
from .parameters import COSTS, NAMES, SCHOOL_COSTS
from .search import Linearised, best_step, descend, linearise, weighted
from .specification import chosen
from .starting import STARTS
from .targets import main_source

FACTOR, Z = 2.0, 1.96
REJECTED = Z**2  # a rise in the objective that rules a point out
SHOCKS = ("log_sd.school", "log_sd.home")
_PROFILE_STEPS = 15
# Runs the search of this name on a problem, from these parameters.
Search = Callable[[str, Problem, Callable[[], Floats]], Estimate]


@dataclass(frozen=True, kw_only=True, eq=False)
class Identification:
    """Costs are in the order of COSTS. A rise is in the objective, at the weights of the estimate itself."""

    estimate: Estimate
    start: int = 0  # the one that led to the estimate
    ends: Sequence[tuple[int, Estimate]] = ()  # by start; those that did not converge are left out
    profile: Floats | None = None  # cost × (halved, doubled); NaN where it was not taken
    borrowed: tuple[str, ...] = ()  # the shocks that are held at another estimation's sizes

    def rise(self, other: Estimate) -> float:
        return _objective(other.here, self.estimate.weight) - self.estimate.objective

    @property
    def identified(self) -> Floats:
        own = self.estimate
        error, costs = own.parameter_errors[COSTS], own.theta[COSTS]
        passed = Z * error < np.log(FACTOR)
        if "log_sd.school" in self.borrowed:  # the costs of entering school are in proportion to it
            passed[np.isin(COSTS, SCHOOL_COSTS)] = False
        for _, other in self.ends:
            if self.rise(other) < REJECTED:
                passed &= np.abs(other.theta[COSTS] - costs) < Z * error
        return passed if self.profile is None else passed & (self.profile > REJECTED).all(axis=1)


def _objective(here: Linearised, weight: Floats) -> float:
    residuals = weight * here.targets.gaps(here.model)[0]
    return float(inner(residuals, residuals))


def best_of_starts(problem: Problem, search: Search) -> Identification:
    """The first start that converges stands, unless another ends clearly lower by the weights of either."""
    ends, failures = [], []
    for number in range(len(STARTS)):
        try:
            ends.append((number, search(f"start {number + 1}", problem, lambda n=number: problem.start(n))))
        except ModelError as failure:
            failures.append(failure)
    if not ends:
        raise failures[0]
    start, best = ends[0]
    for number, other in ends[1:]:
        if all(_objective(other.here, w) < _objective(best.here, w) - 1 for w in (best.weight, other.weight)):
            start, best = number, other
    return Identification(estimate=best, start=start, ends=ends)


def _held(here: Linearised, free: int) -> Linearised:
    steps, model, prices = here.steps, here.model_slopes, here.price_slopes
    kept = np.arange(len(steps)) != free
    return replace(here, steps=steps[kept], model_slopes=model[:, kept], price_slopes=prices[:, kept])


def _shifted(here: Linearised, weight: Floats, free: int, shift: float) -> Solution:
    """With one free parameter shifted, and the others following it along the valley if that is not far."""
    jacobian, alone = weighted(here, weight)[1], np.eye(len(here.steps))[free]
    along = np.linalg.solve(inner(jacobian, jacobian) + np.eye(len(alone)), alone)
    step = np.clip(shift * along / along[free], *here.bounds())
    with suppress(ModelError):
        if np.abs(step).max() < 3:
            return here.moved(step)
    return here.moved(np.clip(shift * alone, *here.bounds()), most_steps=30)


def _profiled(estimate: Estimate, here: Linearised, free: int, shift: float) -> tuple[float, Linearised]:
    """The rise that is left when the other parameters are estimated again, as nearly as the verdict needs; and where.

    What the next step still promises is taken off, so that a search that stops short does not rule the point out.
    """
    solution, damping, weight = _shifted(here, estimate.weight, free, shift), 0.3, estimate.weight
    steps_left = _PROFILE_STEPS
    while True:
        here = linearise(solution, here.targets, here.steps)
        residuals, jacobian = weighted(rest := _held(here, free), weight)
        rise = inner(residuals, residuals) - estimate.objective
        promised = best_step(rest, inner(jacobian, jacobian), inner(jacobian, residuals), damping=0.1)[1]
        settled = promised < max(0.1, abs(rise - REJECTED) / 5)
        if settled or not steps_left or not (better := descend(rest, weight, damping)):
            return float(rise - promised), here
        (solution, damping), steps_left = better, steps_left - 1


def with_profile(found: Identification, progress: Progress) -> Identification:
    estimate, profile = found.estimate, np.full((len(COSTS), 2), np.nan)
    moves = estimate.problem.steps[:, COSTS] > 0
    costs = np.flatnonzero(moves.any(axis=1) & ~estimate.at_bound).tolist()
    for side, shift in enumerate((-np.log(FACTOR), np.log(FACTOR))):
        points = [estimate.here]
        for done, free in enumerate(costs):
            progress("Profiling the mobility costs", side * len(costs) + done, 2 * len(costs))
            # Costs rise and fall together, so another's end is often most of the way.
            place = COSTS[moves[free]][0]
            left = np.array([estimate.theta[place] + shift - point.solution.theta[place] for point in points])
            nearest = int(np.abs(left).argmin())
            with suppress(ModelError):  # no equilibrium was found there, so nothing rules the point out
                profile[moves[free], side], end = _profiled(estimate, points[nearest], free, left[nearest])
                points.append(end)
    progress("Profiling the mobility costs", 2 * len(costs), 2 * len(costs))
    return replace(found, profile=profile)


def _borrowed_shocks(table: pd.DataFrame, source: str, settings: MobilitySettings, search: Search) -> dict[str, float]:
    """Two waves leave the school and home shocks free to grow without limit, and the costs with them.

    So a source of two waves takes their sizes from the estimation on one of three, if the table has such a source.
    """
    lender, wanted = (
        main_source(table, ("lfs", "heis")),
        [name for name in SHOCKS if name not in settings.estimation.hold],
    )
    if not wanted or lender in (None, source) or not supported(chosen(settings.model), table, lender).miscoding:
        return {}
    if supported(chosen(settings.model), table, source).miscoding:
        return {}
    problem = problem_of(table, economy_of(table, settings.model, lender), lender, settings.estimation)
    theta = search("shocks", problem, problem.start).theta
    return {name: float(theta[NAMES.index(name)]) for name in wanted}


def examine(
    table: pd.DataFrame, source: str, settings: MobilitySettings, search: Search, progress: Progress = silent
) -> Identification:
    """The estimation on `source`. Only the main one is checked from other starts and by a profile."""
    economy, borrowed = economy_of(table, settings.model, source), _borrowed_shocks(table, source, settings, search)
    problem = problem_of(table, economy, source, holding(settings.estimation, borrowed))
    checks = settings.checks if source == main_source(table, settings.transitions) else ()
    if "starts" in checks:
        found = best_of_starts(problem, search)
    else:
        found = Identification(estimate=search("start 1", problem, problem.start))
    found = replace(found, borrowed=tuple(borrowed))
    return with_profile(found, progress) if "profile" in checks else found
