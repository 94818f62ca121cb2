"""How far the results move when the elasticities are drawn at random around their values."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...common.errors import ModelError
from ...common.progress import Progress, silent
from ...common.settings.cge import ALSO_DRAWN, Bands, Elasticities, Scenario
from .economy import Economy, economy_for
from .names import HOURS, WAGE_CURVE
from .newton import Solution

DIMENSIONS = len(Elasticities.model_fields) + len(ALSO_DRAWN)


def _luck(bands: Bands, draw: int) -> list[float]:
    """Each draw has a seed of its own, so it is the same however the draws are shared out."""
    return np.random.default_rng([bands.seed, draw]).uniform(-1, 1, DIMENSIONS).tolist()


def draw_elasticities(central: Mapping[str, float], bands: Bands, draw: int) -> dict[str, float]:
    return _elasticities(central, bands, _luck(bands, draw))


def drawn_scenario(scenario: Scenario, bands: Bands, luck: Sequence[float]) -> Scenario:
    """`luck` has a number between -1 and 1 for each of the `DIMENSIONS`."""
    update: dict[str, object] = {"elasticities": _elasticities(scenario.elasticities, bands, luck)}
    if scenario.calibration == "recommended":
        free = {name: u for name, u in zip(ALSO_DRAWN, luck[-len(ALSO_DRAWN) :], strict=True) if name not in bands.held}
        update["recommended"] = scenario.recommended | {
            name: float(scenario.recommended[name] or 0) * bands.factor ** free.get(name, 0)
            for name in (HOURS, WAGE_CURVE)
        }
        if "capital" in free:
            update["closure"] = scenario.closure | {"capital": "mobile" if free["capital"] > 0 else "sector"}
    return scenario.model_copy(update=update)


def _elasticities(central: Mapping[str, float], bands: Bands, luck: Sequence[float]) -> dict[str, float]:
    values = Elasticities().model_dump() | dict(central)
    drawn = {
        name: value * bands.factor**u if value else bands.zero_up_to * max(u, 0)
        for (name, value), u in zip(values.items(), luck, strict=False)
    }
    return drawn | {name: values[name] for name in bands.held if name in values}


def solve_draws(
    economy: Economy, scenario: Scenario, bands: Bands, draws: range, progress: Progress = silent
) -> pd.DataFrame:
    """The columns draw, variable, sector, change_pct and central_pct.

    One draw without an equilibrium fails them all, since a band over the others would look narrower than it is.
    """
    central, changes = economy.solve(scenario), []
    starts: dict[str, tuple[Economy, Solution]] = {economy.closure.capital: (economy, central)}
    for draw in draws:
        drawn = drawn_scenario(scenario, bands, _luck(bands, draw))
        capital = str(drawn.closure.get("capital", economy.closure.capital))
        try:
            if capital not in starts:
                other = economy_for(economy.sam, drawn)
                starts[capital] = other, other.solve(scenario)
            solver, start = starts[capital]
            solution = solver.solve(drawn, start)
        except ModelError as error:
            raise ModelError(f"draw {draw} of the elasticities: {error}; narrow the draws in [cge.bands]") from None
        changes.append(solver.measures.changes(solution))
        progress("draws", len(changes), len(draws))
    rows = economy.results(central).rename(columns={"change_pct": "central_pct"})
    repeated = rows.iloc[np.tile(np.arange(len(rows)), len(draws))].reset_index(drop=True)
    return repeated.assign(draw=np.repeat(draws, len(rows)), change_pct=np.concatenate(changes))


def summarise_draws(draws: pd.DataFrame) -> pd.DataFrame:
    """The columns of results.cge_bands, but for scenario and matrix. The figures keep their order."""
    agrees = np.sign(draws["change_pct"]) == np.sign(draws["central_pct"])
    groups = draws.assign(agrees=agrees).groupby(["variable", "sector"], sort=False)
    changes = groups["change_pct"]
    bands = {
        "change_pct": groups["central_pct"].first(),
        "lower_pct": changes.quantile(0.05),
        "median_pct": changes.median(),
        "upper_pct": changes.quantile(0.95),
        "same_sign_pct": 100 * groups["agrees"].mean(),
        "draws": changes.count(),
    }
    return pd.DataFrame(bands).reset_index()
