"""One scenario, solved and put into words."""

import json
from dataclasses import dataclass

import pandas as pd

from ...common.errors import DataError, ModelError
from ...common.settings.cge import BY_EDUCATION, Closure, Scenario
from ..accounts.matrix import named
from .economy import Economy
from .measures import ALL, UNEMPLOYMENT
from .names import of
from .newton import Solution
from .plausibility import absurdity

WAGE_COLLAPSE_PCT, ZERO_PCT = -50, -99.9999
_NUMERAIRES = {
    "consumer_prices": "consumer prices: households' cost-of-living indices, weighted by benchmark consumption",
    "exchange_rate": "the price of foreign currency",
    "skilled_wage": "the wage of the first skilled labour account",
}


@dataclass(frozen=True, eq=False)
class Outcome:
    results: pd.DataFrame  # the rows of results.cge
    record: dict[str, object]  # the row of results.cge_scenarios


def run_scenario(economy: Economy, name: str, scenario: Scenario, matrix: str) -> Outcome:
    try:
        solution = economy.solve(scenario)
    except (DataError, ModelError) as error:
        raise type(error)(f"scenario {name} on {matrix}: {error}") from None
    results = economy.results(solution)
    absurd = absurdity(economy, scenario, figures(results))
    record = {
        "scenario": name,
        "description": describe(scenario),
        "matrix": matrix,
        "skilled_pct": scenario.skilled_pct,
        "unskilled_pct": scenario.unskilled_pct,
        "wage_floor_pct": scenario.wage_floor_pct,
        "closure": _closure_in_words(economy.closure),
        "numeraire": _NUMERAIRES[economy.closure.numeraire],
        "elasticities": json.dumps(scenario.elasticities),
        "notes": " ".join(_notes(economy, scenario, matrix, solution, results)) or None,
        "iterations": solution.iterations,
        "residual": solution.residual,
        "walras_residual": solution.walras_residual,
        "numeraire_residual": solution.numeraire_residual,
        "calibration": scenario.calibration or "study",
        "warning_code": absurd.code if absurd else None,
        "warning": absurd.text if absurd else None,
    }
    results.insert(0, "scenario", name)
    return Outcome(results.assign(matrix=matrix), record)


def figures(results: pd.DataFrame) -> dict[tuple[str, str], float]:
    """change_pct by variable and sector."""
    return dict(zip(zip(results["variable"], results["sector"], strict=True), results["change_pct"], strict=True))


def describe(scenario: Scenario) -> str:
    counts_people = scenario.calibration == "recommended"
    shocks = {
        "skilled workers" if counts_people else "skilled workers' time": scenario.skilled_pct,
        "unskilled workers" if counts_people else "unskilled labour": scenario.unskilled_pct,
        "capital": scenario.capital_pct,
        "tariff rates": scenario.tariff_change_pct,
    }
    parts = [f"{what} {change:+g}%" for what, change in shocks.items() if change]
    parts += [f"a wage subsidy of {rate:g}% in {name}" for name, rate in scenario.wage_subsidy_pct.items()]
    parts += [f"a tax of {rate:g}% on {name}" for name, rate in scenario.product_tax_pct.items()]
    if scenario.wage_floor_pct:
        parts.append(f"a floor under the real unskilled wage at {scenario.wage_floor_pct:g}% of the benchmark")
    if counts_people and scenario.population_pct is not None:
        parts.append(f"population {scenario.population_pct:+g}%" if scenario.population_pct else "the same population")
    text = ", ".join(parts) or "no shock"
    return text[0].upper() + text[1:]


def _closure_in_words(closure: Closure) -> str:
    floats = closure.currency == "exchange_rate"
    parts = [
        "capital has one rent" if closure.capital == "mobile" else "capital has a rent in each sector",
        "each kind of labour has one wage" if closure.labour == "mobile" else "labour has a wage in each sector",
        f"{'the exchange rate' if floats else 'foreign saving'} clears the currency market",
        f"the government buys fixed {'value shares' if closure.government == 'value_shares' else 'volumes'}",
        f"benchmark leisure is {closure.leisure_ratio:g} times skilled earnings",
    ]
    return "; ".join(parts)


def _notes(economy: Economy, scenario: Scenario, matrix: str, solution: Solution, results: pd.DataFrame) -> list[str]:
    found = figures(results)
    notes = [f"The matrix has no {role}, so that shock does nothing." for role in economy.unused_shocks(scenario)]
    wage = (100 + found.get(("unskilled_wage", ALL), 0)) / (100 + found["consumer_prices", ALL]) * 100 - 100
    if wage < WAGE_COLLAPSE_PCT:
        notes.append(
            f"The real unskilled wage falls by {-wage:.0f}%, which no minimum wage would allow: the figures hold only "
            "if that wage is free to fall so far."
        )
    if free := [f"{variable} ({sector})" for (variable, sector), change in found.items() if change < ZERO_PCT]:
        notes.append(f"The shock is beyond what the model can absorb, and these fall to zero: {named(free, most=4)}.")
    if scenario.wage_floor_pct:
        jobless = found[UNEMPLOYMENT, ALL]
        binds = any(solution[of("unemployed", factor)] > 1e-10 for factor in economy.data.having("unskilled_labour"))
        binding = f"binds, and {jobless:.1f}% of unskilled workers are without a job" if binds else "does not bind"
        notes.append(f"The wage floor {binding}.")
    if (scenario.skilled_pct or scenario.unskilled_pct) and not economy.recommended:
        notes.append("Welfare is that of all households together, leisure and saving included; it is not per head.")
    if economy.recommended and not matrix.endswith(BY_EDUCATION):
        rates = (
            f"{getattr(economy.recommended, f'{skill}_unemployment_pct'):.1f}%" for skill in ("skilled", "unskilled")
        )
        notes.append(
            "This matrix's labour accounts are used as they are: they should be split by education and hold the work "
            f"of the self-employed. Their unemployment is {' and '.join(rates)}, as in Iran unless it is set."
        )
    return notes
