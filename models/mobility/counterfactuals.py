"""The estimated economy with other moving costs, or after a shock to the tradable sector's price.

Productivity z keeps its estimated path. If capital is mobile at the estimated rental rate, z alone fixes r, and output
moves with skill S. If capital is fixed, r moves with S^(α − 1) and output with S^α. People start where the estimated
economy has them, and choices are the true ones, free of miscoding.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.choices import CHOICES, FIRST_AGE
from ...common.errors import UsageError
from ...common.settings.mobility import ExperimentSettings
from .arrays import AGE_GROUPS, AREAS, SCHOOLING_GROUPS, SEXES, Floats, group_of
from .economy import Demand
from .equilibrium import Solution, respond, solve
from .estimation import Estimate
from .forecast import Outlook, fit_rule
from .identification import Z
from .parameters import COSTS, NAMES, SECTOR_COSTS, places
from .quadrature import BEST
from .tangents import differences
from .totals import CHOSEN

PROHIBITIVE = 1e3  # times the estimate's dearest move, or a year's earnings if that is more
FURTHEST = 1.0  # in log r: the values' polynomial means little further from its grid


@dataclass(frozen=True, kw_only=True, eq=False)
class Change:
    places: Floats  # of the parameters that are set
    value: float
    log_shock: Floats  # year × sector, to z
    capital: str
    first: int = 0  # the place of the year in which it begins


def change_of(baseline: Solution, scenario: str, settings: ExperimentSettings) -> Change:
    years, log_shock = baseline.economy.years, np.zeros_like(baseline.log_prices)
    if scenario == "price_shock":
        if (year := settings.shock_year or years[1]) not in years[1:]:
            raise UsageError(f"mobility.experiments.shock_year must lie in {years[1]}-{years[-1]}, not {year}")
        log_shock[(first := years.index(year)) :, 0] = np.log1p(settings.shock_pct / 100)
        return Change(places=COSTS[:0], value=0, log_shock=log_shock, capital=settings.shock_capital, first=first)
    dearest = max(baseline.theta[COSTS].max(), np.log(baseline.economy.mean_earnings))
    changed, value = {
        "no_costs": (COSTS, -np.inf),
        "no_sector_costs": (SECTOR_COSTS, -np.inf),
        "prohibitive_costs": (COSTS, dearest + np.log(PROHIBITIVE)),
        "women_as_men": (places("kappa.female"), 0),
    }[scenario]
    return Change(places=changed, value=value, log_shock=log_shock, capital=settings.capital)


def _demand(baseline: Solution, prices: Floats, shock: Floats) -> Demand:
    """Given the estimated economy's `prices`. A shock is a surprise, so people keep the forecast rule that they had."""
    alpha, log_z = baseline.economy.labour_share, baseline.demand.productivity(prices)
    return Demand(
        log_bill=np.log(baseline.wage_bill()) + (alpha * prices + shock) / (1 - alpha),
        bill_slope=-alpha / (1 - alpha),
        log_z=log_z + shock,
        z_slope=np.zeros(2),
        rule=fit_rule(prices, log_z) if shock.any() else None,
    )


def rerun(baseline: Solution, change: Change) -> Solution:
    economy, prices, alpha = baseline.economy, baseline.log_prices, baseline.economy.labour_share
    demand, theta = _demand(baseline, prices, change.log_shock), baseline.theta.copy()
    theta[change.places] = change.value
    if change.capital == "fixed":
        return solve(economy, demand, theta, prices, start=baseline.start)
    moved = prices + change.log_shock / alpha
    if np.abs(moved - prices).max() > FURTHEST:
        raise UsageError(
            f"with mobile capital and a labour share of {alpha[0]:.2g}, this shock would multiply the skill price by "
            f"{np.exp(moved - prices)[-1, 0]:.2g}, which is beyond the model's grid; make "
            'mobility.experiments.shock_pct smaller, or set shock_capital = "fixed"'
        )
    return respond(economy, demand, theta, moved, baseline.start)


def log_ratio_slopes(estimate: Estimate, changed: Solution, change: Change) -> dict[str, Floats]:
    """Year × choice × free parameter: how each ratio moves when both economies are solved again."""
    base, steps, d_prices = estimate.solution, estimate.problem.steps, estimate.here.price_slopes
    size, free, points = base.log_prices.size, len(steps), base.economy.settings.grid_points
    # The directions are the free parameters, with both economies' prices moving alike; then the new prices alone.
    own = size if change.capital == "fixed" else 0
    old_steps = np.vstack([d_prices.T, np.zeros((own, size))])
    new_steps = np.vstack([d_prices.T, np.eye(own, size)])

    def outlook(step: Floats) -> Outlook:
        old, new = step.reshape(2, -1, 2)
        demand = _demand(base, base.log_prices + old, change.log_shock)
        return demand.expectations(changed.log_prices + new, points)

    d_outlook = differences(
        lambda step: base.demand.expectations(base.log_prices + step.reshape(-1, 2), points), d_prices.T
    )
    before = base.slopes(steps, Outlook(*d_outlook))
    kept = np.vstack([steps, np.zeros((own, len(NAMES)))])
    kept[:, change.places] = 0
    after = changed.slopes(kept, Outlook(*differences(outlook, np.hstack([old_steps, new_steps]))), before)

    people = slice(CHOSEN, CHOSEN + 4)
    shares = after.summed(people) / np.maximum(changed.chosen(), 1e-9)[..., None]
    shares[..., :free] -= before.summed(people) / base.chosen()[..., None]
    bill, price = changed.log_bill_slopes(after), (new_steps - old_steps).T.reshape(-1, 2, free + own)
    bill[..., :free] -= base.log_bill_slopes(before)
    excess = (bill - changed.demand.bill_slope[:, None] * price).reshape(size, -1)
    clearing = -np.linalg.solve(excess[:, free:], excess[:, :free]) if own else np.zeros((0, free))
    total = np.vstack([np.eye(free), clearing])
    return {"share_pct": shares @ total, "output_rial": bill @ total, "skill_price_rial": price @ total}


def paths(baseline: Solution, changed: Solution, change: Change) -> dict[str, tuple[Floats, Floats]]:
    """Year × choice, in the estimated economy and in the changed one."""
    value_added, before, after = baseline.economy.value_added, baseline.chosen(), changed.chosen()
    # Value added moves with the wage bill; the change in its price is taken out.
    output = value_added * changed.wage_bill() / baseline.wage_bill() / np.exp(change.log_shock)
    return {
        "share_pct": (100 * before / before.sum(axis=1)[:, None], 100 * after / after.sum(axis=1)[:, None]),
        "output_rial": (value_added, output),
        "skill_price_rial": (np.exp(baseline.log_prices), np.exp(changed.log_prices)),
    }


def _path_table(estimate: Estimate, changed: Solution, change: Change) -> pd.DataFrame:
    slopes, rows = log_ratio_slopes(estimate, changed, change), []
    for variable, (before, after) in paths(estimate.solution, changed, change).items():
        ratio, band = after / before, np.exp(np.minimum(Z * estimate.std_error(slopes[variable]), 30))
        figures = np.stack([before, after, ratio, ratio / band, ratio * band], axis=-1)
        rows += [(changed.economy.years[t], variable, CHOICES[j], *figures[t, j]) for t, j in np.ndindex(ratio.shape)]
    columns = ["year", "variable", "choice", "baseline", "counterfactual", "ratio", "ratio_lower", "ratio_upper"]
    return pd.DataFrame(rows, columns=columns)


def gains(baseline: Solution, changed: Solution, t: int) -> pd.DataFrame:
    """In year `t` people are still in the states that the estimated economy left them in."""
    economy, ladder = baseline.economy, baseline.economy.ladder
    persons = baseline.people.mass[:, :, :, t] * economy.population[t][:, None, ladder.age - FIRST_AGE, None]
    gain = (changed.plans.moments[:, :, :, t, :, BEST] - baseline.plans.moments[:, :, :, t, :, BEST]).ravel()
    group, _, rung, origin = np.indices(persons.shape).reshape(4, -1)
    breakdowns = {
        "all": (0 * group, ("all",)),
        "origin": (origin, CHOICES),
        "sex": (group // 2, SEXES),
        "area": (group % 2, AREAS),
        "age": (group_of(ladder.age, AGE_GROUPS)[rung], [f"{low}-{high}" for low, high in AGE_GROUPS]),
        "schooling": (group_of(ladder.schooling, SCHOOLING_GROUPS)[rung], [f"{a}-{b}" for a, b in SCHOOLING_GROUPS]),
    }
    rows = []
    for breakdown, (part, categories) in breakdowns.items():
        sizes, sums = np.bincount(part, persons.ravel()), np.bincount(part, persons.ravel() * gain)
        rows += [(breakdown, c, n, total / n) for c, n, total in zip(categories, sizes, sums, strict=True) if n > 0]
    table = pd.DataFrame(rows, columns=["breakdown", "category", "persons", "gain_in_annual_earnings"])
    return table.assign(year=economy.years[t], gain_rial=table["gain_in_annual_earnings"] * economy.mean_earnings)


def experiment(estimate: Estimate, scenario: str, settings: ExperimentSettings) -> dict[str, pd.DataFrame]:
    """The tables counterfactuals and gains. New costs hold from the model's first year."""
    baseline = estimate.solution
    changed = rerun(baseline, change := change_of(baseline, scenario, settings))
    tables = {
        "counterfactuals": _path_table(estimate, changed, change),
        "gains": gains(baseline, changed, change.first),
    }
    labels = {"transitions": estimate.problem.source, "scenario": scenario, "capital": change.capital}
    return {name: rows.assign(**labels) for name, rows in tables.items()}
