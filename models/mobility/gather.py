"""From survey records and macro series to the one table that the model reads."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...common.findings import Finding, note, warning
from ...common.settings.mobility import MomentSettings
from . import givens
from .arrays import FIRST_AGE
from .moments import as_table, survey_moments, transition_moments

LEAST_YEARS = 3


def gather(
    people: pd.DataFrame,
    panels: Mapping[str, pd.DataFrame],
    series: pd.DataFrame,
    counts: pd.DataFrame,
    settings: MomentSettings,
) -> tuple[pd.DataFrame | None, list[Finding]]:
    """The table, or None and a note of what it needs. `people` are aged 15-65, with earnings in current prices."""
    accounts = givens.accounts(series, settings)
    if isinstance(accounts, str):
        return None, [note("mobility_inputs", f"The mobility model needs {accounts}.")]
    first, last = settings.first_year or 0, settings.last_year or 9999
    wanted = [int(year) for year in np.unique(people["year"]) if first <= year <= last]
    known = {int(year) for year in accounts.index if year <= last}
    # The longest run of survey years over which the accounts have no gap; of equals, the latest.
    runs = [[year for year in wanted if year >= start and known.issuperset(range(start, year + 1))] for start in wanted]
    surveyed = max(reversed(runs), key=len, default=[])
    if len(surveyed) < LEAST_YEARS:
        needs = f"{LEAST_YEARS} HEIS years with prices and value added from the first to the last"
        return None, [note("mobility_inputs", f"The mobility model needs {needs}; it has {len(surveyed)}.")]

    findings = []
    if left_out := [str(year) for year in wanted if year not in surveyed]:
        message = f"The mobility model leaves out HEIS {', '.join(left_out)}, for want of prices or value added."
        findings.append(warning("mobility_years", message))
    linked = {int(year) + 1 for moves in panels.values() for year in moves["year"].unique()}
    end = max(surveyed[-1], *(year for year in linked if known.issuperset(range(surveyed[0], year + 1))), 0)
    years = range(surveyed[0], end + 1)

    people = people.loc[people["year"].isin(surveyed)]
    people = people.assign(earnings=people["earnings"] / people["year"].map(accounts["prices"]))
    adults = people.loc[people["age"] >= FIRST_AGE]
    population, counted = givens.population_of(people, counts, years)
    if not counted:
        message = (
            f"core.population lacks some of ages 16-65 in {years[0]}-{years[-1]}, so the mobility model takes the HEIS "
            "weights for the population. If their total jumps from year to year, so will its skill prices."
        )
        findings.append(warning("mobility_population", message))
    base = min(surveyed, key=lambda year: abs(year - settings.base_year))
    rows = [
        *survey_moments(adults.loc[adults["year"] > years[0]], settings.min_cell_size),
        *givens.population_rows(population, years, "macro" if counted else "heis"),
        *givens.state_rows(people, years[0]),
        *givens.account_rows(accounts, years),
        *givens.earnings_rows(adults.loc[adults["year"] == base], base, population[years.index(base)].sum()),
    ]
    for source, moves in panels.items():
        rows += transition_moments(moves.loc[moves["year"].isin(years[:-1])], source, settings.min_cell_size)
    if not any(row["kind"] == "capital" for row in rows):
        message = "The mobility model has no capital stock for some year, so it lets capital move with value added."
        findings.append(note("mobility_capital", message))
    return as_table(rows), findings
