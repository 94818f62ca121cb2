"""How far the results move when the elasticities are drawn at random around their values."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...common.errors import ModelError
from ...common.progress import Progress, silent
from ...common.settings.cge import Bands, Elasticities, Scenario
from .economy import Economy


def draw_elasticities(central: Mapping[str, float], bands: Bands, draw: int) -> dict[str, float]:
    """Each draw has a seed of its own, so it is the same however the draws are shared out."""
    values = Elasticities().model_dump() | dict(central)
    luck = np.random.default_rng([bands.seed, draw]).uniform(-1, 1, len(values))
    drawn = {
        name: value * bands.factor**u if value else bands.zero_up_to * max(u, 0)
        for (name, value), u in zip(values.items(), luck.tolist(), strict=True)
    }
    return drawn | {name: values[name] for name in bands.held}


def solve_draws(
    economy: Economy, scenario: Scenario, bands: Bands, draws: range, progress: Progress = silent
) -> pd.DataFrame:
    """The columns draw, variable, sector, change_pct and central_pct.

    One draw without an equilibrium fails them all, since a band over the others would look narrower than it is.
    """
    central, changes = economy.solve(scenario), []
    for draw in draws:
        elasticities = draw_elasticities(scenario.elasticities, bands, draw)
        try:
            solution = economy.solve(scenario.model_copy(update={"elasticities": elasticities}), central)
        except ModelError as error:
            raise ModelError(f"draw {draw} of the elasticities: {error}; narrow the draws in [cge.bands]") from None
        changes.append(economy.measures.changes(solution))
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
