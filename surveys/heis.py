"""A year of the Household Expenditure and Income Survey."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from ..common.findings import Finding, warning
from ..common.phrases import Phrase
from ..common.progress import Progress
from ..readers import RawTable
from .dirt import TableDirt, weigh_together
from .heis_dwellings import read_dwellings
from .heis_income import IncomeSizes, add_main_job, read_incomes, read_jobs
from .heis_parts import Release
from .heis_spending import IN_KIND, Spending, read_spending
from .heis_visits import read_visits
from .keys import counties, drop_copies, place_columns, read_members
from .living_standards import deciles, equivalent_sizes
from .people import check_heads, personal_columns, report_absent_columns
from .schema import Layout
from .weights import household_weights


def read_heis(
    tables: Sequence[RawTable],
    weight_files: Sequence[RawTable],
    layout: Layout,
    tradable: Collection[int],
    findings: list[Finding],
    progress: Progress,
) -> dict[str, pd.DataFrame | pa.Table]:
    release = Release(tables, layout, findings, progress)
    with release.reading_ahead():
        return _harmonise(release, weight_files, tradable)


def _harmonise(
    release: Release, weight_files: Sequence[RawTable], tradable: Collection[int]
) -> dict[str, pd.DataFrame | pa.Table]:
    """Until they are named at the end, rows refer to a household by `household`, its place among the sorted keys."""
    layout = release.layout
    people, halves = _read_people(release)
    # The table of visits lists more households than responded, so the members say which there are.
    keys, first, places, sizes = np.unique(
        people.pop("key"), return_index=True, return_inverse=True, return_counts=True
    )
    people["household"] = places
    visits, own_weights = read_visits(release, keys)
    weights = pd.Series(
        household_weights(keys, own_weights, weight_files, layout, release.origin, release.findings), keys
    )
    people["weight"] = weights.to_numpy()[places]
    weigh_together("persons", [(dirt, weights.reindex(rows).to_numpy()) for dirt, rows in halves], counts=True)

    households = people.loc[first, ["year", "household_id", "urban", "province", "stratum", "cluster", "weight"]]
    households = households.reset_index(drop=True).join(visits).join(read_dwellings(release, weights))
    households = households.assign(
        size=sizes,
        equivalent_size=equivalent_sizes(people),
        frame=layout.frame or np.nan,
        county=counties(keys, layout),
    )
    income_sizes: IncomeSizes = []
    jobs = read_jobs(release, weights, people, tradable, income_sizes)
    people = add_main_job(people, jobs, release)
    incomes = read_incomes(release, weights, people, jobs, income_sizes)
    weigh_together("income", income_sizes)
    spending = read_spending(release, weights)
    households["income_rial"] = _money_income(release, jobs, incomes, len(households))

    made: dict[str, pd.DataFrame | pa.Table] = {
        "core.heis_households": _add_budget(households, spending),
        "core.heis_persons": people.drop(columns="household"),
    }
    divisions = spending and spending.divisions
    for name, rows in (("core.heis_jobs", jobs), ("core.heis_incomes", incomes), ("core.heis_spending", divisions)):
        if rows is not None and len(rows):
            named = households["household_id"].array.take(rows["household"].to_numpy())
            made[name] = rows.drop(columns="household").assign(year=layout.year, household_id=named)
    return made | ({"core.heis_items": spending.items} if spending and len(spending.items) else {})


def _read_people(release: Release) -> tuple[pd.DataFrame, list[tuple[TableDirt, np.ndarray]]]:
    """Everybody, and for each of the two tables its dirt and the key of each row."""
    tables, halves = [], []
    for answers, keys in release.members():
        report_absent_columns(answers)
        keys = keys[drop_copies(answers, keys)]
        people = pd.DataFrame({"key": keys} | place_columns(answers, keys) | personal_columns(answers))
        people["member"], _ = read_members(answers, keys)
        people["activity"] = answers.category("activity")
        check_heads(answers, keys, people)
        tables.append(people)
        halves.append((answers.dirt, keys))
    return pd.concat(tables).sort_values(["key", "member"], ignore_index=True), halves


def _money_income(release: Release, jobs: pd.DataFrame | None, incomes: pd.DataFrame | None, count: int) -> np.ndarray:
    if lacking := release.lacking("wage_jobs", "own_jobs", "incomes"):
        lost = (
            Phrase("income_rial is NULL")
            if jobs is not None
            else Phrase("income_rial, jobs, earnings and choices are NULL")
        )
        message = Phrase(
            "{file}: {survey} has no tables {tables}, so {lost}", **release.names, tables=", ".join(lacking), lost=lost
        )
        release.findings.append(warning("tables_absent", message))
    elif incomes is not None:
        return np.bincount(incomes["household"], incomes["income_rial"], count)
    return np.full(count, np.nan)


def _add_budget(households: pd.DataFrame, spending: Spending | None) -> pd.DataFrame:
    if spending is None:
        households = households.assign(**dict.fromkeys(["net_spending_rial", *IN_KIND], np.nan))
    else:
        households = households.join(spending.households)
    income = households[["income_rial", *IN_KIND]].sum(axis=1, skipna=False)
    spent, weight = households["net_spending_rial"], households["weight"]
    return households.assign(
        total_income_rial=income,
        income_decile=deciles(income, weight),
        spending_decile=deciles(spent, weight),
        equivalent_spending_decile=deciles(spent / households["equivalent_size"], weight * households["size"]),
    )
