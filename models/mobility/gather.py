"""From survey records and macro series to the one table that the model reads."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...common.choices import FIRST_AGE
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...common.settings.mobility import MomentSettings
from . import exogenous
from .arrays import SCHOOL_AGE
from .moments import as_table, survey_moments, transition_moments

LEAST_YEARS = 3


def _capped(records: pd.DataFrame, years_ago: int) -> pd.DataFrame:
    """A level counts in full from its first day, which would give pupils years that they are too young for."""
    return records.assign(schooling=np.minimum(records["schooling"], records["age"] - years_ago - SCHOOL_AGE))


def gather(
    people: pd.DataFrame,
    panels: Mapping[str, pd.DataFrame],
    series: pd.DataFrame,
    counts: pd.DataFrame,
    settings: MomentSettings,
) -> tuple[pd.DataFrame | None, list[Finding]]:
    """The table, or None and a note of what it needs. `people` are aged 15-65, with earnings in current prices."""
    accounts = exogenous.accounts(series, settings)
    if isinstance(accounts, str):
        return None, [note("mobility_inputs", Phrase("The mobility model needs {what}.", what=accounts))]
    first, last = settings.first_year or 0, settings.last_year or 9999
    wanted = [int(year) for year in np.unique(people["year"]) if first <= year <= last]
    known = {int(year) for year in accounts.index if year <= last}
    # The longest run of survey years over which the accounts have no gap; of equals, the latest.
    runs = [[year for year in wanted if year >= start and known.issuperset(range(start, year + 1))] for start in wanted]
    surveyed = max(reversed(runs), key=len, default=[])
    if len(surveyed) < LEAST_YEARS:
        message = Phrase(
            "The mobility model needs {least} HEIS years with prices and value added from the first to the last; "
            "it has {count}.",
            least=LEAST_YEARS,
            count=len(surveyed),
        )
        return None, [note("mobility_inputs", message)]

    findings = []
    if left_out := [str(year) for year in wanted if year not in surveyed]:
        message = Phrase(
            "The mobility model leaves out HEIS {years}, for want of prices or value added.", years=joined(left_out)
        )
        findings.append(warning("mobility_years", message))
    linked = {int(year) + 1 for moves in panels.values() for year in moves["year"].unique()}
    end = max(surveyed[-1], *(year for year in linked if known.issuperset(range(surveyed[0], year + 1))), 0)
    years = range(surveyed[0], end + 1)

    people = _capped(people.loc[people["year"].isin(surveyed)], 0)
    people = people.assign(earnings=people["earnings"] / people["year"].map(accounts["prices"]))
    adults = people.loc[people["age"] >= FIRST_AGE]
    population, counted = exogenous.population_of(people, counts, years)
    if not counted:
        message = Phrase(
            "core.population lacks some of ages 16-65 in {first}-{last}, so the mobility model takes the HEIS "
            "weights for the population. If their total jumps from year to year, so will its skill prices.",
            first=years[0],
            last=years[-1],
        )
        findings.append(warning("mobility_population", message))
    base = min(surveyed, key=lambda year: abs(year - settings.base_year))
    explained = adults.loc[adults["year"] > years[0]]
    rows = [
        *survey_moments(explained, settings.min_cell_size),
        *exogenous.wage_bill_rows(explained, population, years),
        *exogenous.population_rows(population, years, "macro" if counted else "heis"),
        *exogenous.state_rows(people, years[0]),
        *exogenous.account_rows(accounts, years),
        *exogenous.earnings_rows(adults.loc[adults["year"] == base], base, population[years.index(base)].sum()),
    ]
    for source, moves in panels.items():
        own = transition_moments(_capped(moves.loc[moves["year"].isin(years[:-1])], 1), source, settings.min_cell_size)
        # The model has no earnings in the year that gives its start, and no choices before it.
        rows += [row for row in own if row["kind"] == "transition" or row["year"] > years[0]]
    if not any(row["kind"] == "capital" for row in rows):
        message = Phrase(
            "The mobility model has no capital stock for some year, so it lets capital move with value added."
        )
        findings.append(note("mobility_capital", message))
    return as_table(rows), findings
