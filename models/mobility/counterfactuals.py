"""The estimated economy with other moving costs, or after a shock to the tradable sector's price.

Productivity z keeps its estimated path. If capital is mobile at the estimated rental rate, z alone fixes r, and output
moves with skill S. If capital is fixed, r moves with S^(α − 1) and output with S^α.
"""

import numpy as np
import pandas as pd

from ...common.errors import UsageError
from ...common.settings.mobility import ExperimentSettings
from .arrays import (
    AGE_GROUP,
    AGE_GROUPS,
    AREAS,
    CHOICES,
    CHOSEN,
    SCHOOLING_GROUP,
    SCHOOLING_GROUPS,
    SEXES,
    Floats,
)
from .economy import Demand
from .equilibrium import Solution, respond, solve
from .forecast import fit_rule
from .parameters import COSTS, vector
from .quadrature import BEST

PROHIBITIVE = 1e6  # years of earnings
FURTHEST = 1.0  # in log r: the values' polynomial means little further from its grid


def _parameters(baseline: Solution, scenario: str) -> Floats:
    theta = baseline.theta.copy()
    if scenario == "no_costs":
        theta[COSTS] = -np.inf
    elif scenario == "prohibitive_costs":
        theta[COSTS] = np.log(PROHIBITIVE * baseline.economy.mean_earnings)
    return vector({"kappa.female": 0}, theta) if scenario == "women_as_men" else theta


def rerun(baseline: Solution, theta: Floats, capital: str, log_shock: Floats | None = None) -> Solution:
    """The equilibrium at `theta`. A shock to log z is a surprise, so people keep the forecast rule that they had."""
    economy, prices, alpha = baseline.economy, baseline.log_prices, baseline.economy.labour_share
    log_z, shock = baseline.demand.productivity(prices), 0 if log_shock is None else log_shock
    demand = Demand(
        log_bill=np.log(baseline.wage_bill) + (alpha * prices + shock) / (1 - alpha),
        bill_slope=-alpha / (1 - alpha),
        log_z=log_z + shock,
        z_slope=np.zeros(2),
        rule=None if log_shock is None else fit_rule(prices, log_z),
    )
    if capital == "fixed":
        return solve(economy, demand, theta, prices)
    moved = prices + shock / alpha
    if np.abs(moved - prices).max() > FURTHEST:
        raise UsageError(
            f"with mobile capital and a labour share of {alpha[0]:.2g}, this shock would multiply the skill price by "
            f"{np.exp(moved - prices)[-1, 0]:.2g}, which is beyond the model's grid; make "
            'mobility.experiments.shock_pct smaller, or set shock_capital = "fixed"'
        )
    return respond(economy, demand, theta, moved)


def _shares_pct(solution: Solution) -> Floats:
    chosen = solution.totals[..., CHOSEN : CHOSEN + 4].sum(axis=(1, 2, 3))
    return 100 * chosen / chosen.sum(axis=1, keepdims=True)


def _paths(baseline: Solution, changed: Solution, log_shock: Floats) -> pd.DataFrame:
    economy = baseline.economy
    # Labour's share is constant, so value added moves with the wage bill; the change in its price is taken out.
    output = economy.value_added * changed.wage_bill / baseline.wage_bill / np.exp(log_shock)
    pairs = {
        "share_pct": (_shares_pct(baseline), _shares_pct(changed)),
        "output_rial": (economy.value_added, output),
        "skill_price_rial": (np.exp(baseline.log_prices), np.exp(changed.log_prices)),
    }
    rows = [
        (economy.years[t], variable, CHOICES[j], value, after[t, j], after[t, j] / value)
        for variable, (before, after) in pairs.items()
        for (t, j), value in np.ndenumerate(before)
    ]
    return pd.DataFrame(rows, columns=["year", "variable", "choice", "baseline", "counterfactual", "ratio"])


def _gains(baseline: Solution, changed: Solution, t: int) -> pd.DataFrame:
    """In year `t` people are still in the states that the estimated economy left them in."""
    economy = baseline.economy

    def values(solution: Solution) -> Floats:
        case = t - len(economy.years)
        return np.array([[moments[case, :, :, BEST] for moments in life.moments] for life in solution.lives])

    persons = np.array([life.mass for life in baseline.lives])[:, :, t] * economy.population[t, :, :, None, None]
    gain = (values(changed) - values(baseline)).ravel()
    kind, age, schooling, origin = np.indices(persons.shape).reshape(4, -1)
    breakdowns = {
        "all": (0 * kind, ("all",)),
        "origin": (origin, CHOICES),
        "sex": (kind // 2, SEXES),
        "area": (kind % 2, AREAS),
        "age": (AGE_GROUP[age], [f"{low}-{high}" for low, high in AGE_GROUPS]),
        "schooling": (SCHOOLING_GROUP[schooling], [f"{low}-{high}" for low, high in SCHOOLING_GROUPS]),
    }
    rows = []
    for breakdown, (group, categories) in breakdowns.items():
        sizes, sums = np.bincount(group, persons.ravel()), np.bincount(group, persons.ravel() * gain)
        rows += [(breakdown, c, n, total / n) for c, n, total in zip(categories, sizes, sums, strict=True) if n > 0]
    table = pd.DataFrame(rows, columns=["breakdown", "category", "persons", "gain_rial"])
    return table.assign(year=economy.years[t], gain_in_annual_earnings=table["gain_rial"] / economy.mean_earnings)


def experiment(baseline: Solution, scenario: str, settings: ExperimentSettings) -> dict[str, pd.DataFrame]:
    """The tables counterfactuals and gains. New costs hold from the model's first year."""
    years, theta = baseline.economy.years, _parameters(baseline, scenario)
    log_shock, first, capital = np.zeros((len(years), 2)), 0, settings.capital
    if scenario == "price_shock":
        if (year := settings.shock_year or years[1]) not in years[1:]:
            raise UsageError(f"mobility.experiments.shock_year must lie in {years[1]}-{years[-1]}, not {year}")
        first, capital = years.index(year), settings.shock_capital
        log_shock[first:, 0] = np.log1p(settings.shock_pct / 100)
    changed = rerun(baseline, theta, capital, log_shock if scenario == "price_shock" else None)
    tables = {"counterfactuals": _paths(baseline, changed, log_shock), "gains": _gains(baseline, changed, first)}
    return {name: rows.assign(scenario=scenario, capital=capital) for name, rows in tables.items()}
