"""One scenario, solved and recorded."""

import json
from dataclasses import dataclass

import pandas as pd

from ...common.errors import DataError, ModelError
from ...common.phrases import joined
from ...common.settings.cge import Scenario
from .economy import Economy
from .plausibility import absurdity
from .wording import NUMERAIRES, describe, describe_closure, notes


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
    found = figures(results)
    absurd = absurdity(economy, scenario, found)
    record = {
        "scenario": name,
        "description": describe(scenario),
        "matrix": matrix,
        "skilled_pct": scenario.skilled_pct,
        "unskilled_pct": scenario.unskilled_pct,
        "wage_floor_pct": scenario.wage_floor_pct,
        "closure": describe_closure(economy.closure),
        "numeraire": NUMERAIRES[economy.closure.numeraire],
        "elasticities": json.dumps(scenario.elasticities),
        "notes": joined(notes(economy, scenario, matrix, solution, found), " ") or None,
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
