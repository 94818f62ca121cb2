"""The path of equilibria that a population projection gives."""

import numpy as np
import pandas as pd

from ...common.errors import DataError, ModelError
from ...common.progress import Progress, silent
from ...common.settings.cge import Bands, DemographicPath, Scenario
from .draws import solve_draws, summarise_draws
from .economy import Economy


def labour_by_year(population: pd.DataFrame, base_year: int, path: DemographicPath) -> pd.DataFrame:
    """The columns year, working_age_pct and labour_change_pct, from the columns year, age and persons."""
    working = population["persons"].where(population["age"].between(*path.working_ages), 0)
    totals = population.assign(working=working).groupby("year")[["working", "persons"]].sum()
    totals = totals.loc[base_year : base_year + path.years]
    if empty := [year for year in (base_year, *totals.index) if not totals["working"].get(year, 0) > 0]:
        raise DataError(f"the population has nobody of working age in {empty[0]}")
    share = totals["working"] / totals["persons"]
    labour = share if path.driver == "share" else totals["working"]
    columns = {"working_age_pct": 100 * share, "labour_change_pct": 100 * (labour / labour.iloc[0] - 1)}
    return pd.DataFrame(columns).reset_index()


def demographic_path(
    economy: Economy, scenario: Scenario, labour: pd.DataFrame, bands: Bands, every: int, progress: Progress = silent
) -> pd.DataFrame:
    """One equilibrium for each row of `labour`, against the benchmark, with bands in the years that `every` gives."""
    frames, solution, first = [], None, labour["year"].min()
    for row in labour.to_dict("records"):
        shocked = scenario.model_copy(update=dict.fromkeys(("skilled_pct", "unskilled_pct"), row["labour_change_pct"]))
        try:
            solution = economy.solve(shocked, solution)
            results = economy.results(solution).assign(lower_pct=np.nan, upper_pct=np.nan)
            if bands.draws and every and (row["year"] - first) % every == 0:
                band = summarise_draws(solve_draws(economy, shocked, bands, range(1, bands.draws + 1)))
                results = results.assign(lower_pct=band["lower_pct"], upper_pct=band["upper_pct"])
        except ModelError as error:
            raise ModelError(f"the demographic path, in {row['year']}: {error}") from None
        frames.append(results.assign(year=row["year"]))
        progress("demographic path", len(frames), len(labour))
    return pd.concat(frames).merge(labour, on="year", validate="many_to_one")
