"""A year of the Household Expenditure and Income Survey."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ..common.findings import Finding, warning
from ..common.progress import Progress
from ..readers import RawTable
from .heis_income import add_main_job, read_incomes, read_jobs
from .heis_parts import Release
from .heis_spending import read_spending
from .heis_visits import read_visits
from .keys import drop_copies, place_columns, read_members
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
) -> dict[str, pd.DataFrame]:
    release = Release(tables, layout, findings, progress)
    with release.reading_ahead():
        return _harmonise(release, weight_files, tradable)


def _harmonise(
    release: Release, weight_files: Sequence[RawTable], tradable: Collection[int]
) -> dict[str, pd.DataFrame]:
    """Until they are named at the end, rows refer to a household by `household`, its place among the sorted keys."""
    layout, findings = release.layout, release.findings
    people = _read_people(release)
    # The table of visits lists more households than responded, so the members say which there are.
    keys, first, places, sizes = np.unique(
        people.pop("key"), return_index=True, return_inverse=True, return_counts=True
    )
    people["household"] = places
    households = people.loc[first, ["year", "household_id", "urban", "province", "stratum", "cluster"]]
    households = households.reset_index(drop=True).assign(size=sizes, frame=layout.frame or np.nan)
    visits, own_weights = read_visits(release, keys)
    households = households.join(visits)
    households["weight"] = household_weights(keys, own_weights, weight_files, layout, release.origin, findings)
    people["weight"] = households["weight"].to_numpy()[places]

    index = pd.Index(keys)
    jobs = read_jobs(release, index, people, tradable)
    people = add_main_job(people, jobs, release)
    incomes = read_incomes(release, index, people, jobs)
    spending = read_spending(release, index)
    households["net_spending_rial"] = np.nan if spending is None else _totals(spending, "net_spending_rial")
    households["income_rial"] = np.nan
    if lacking := release.lacking("wage_jobs", "own_jobs", "incomes"):
        lost = "income_rial is" if jobs is not None else "income_rial, jobs, earnings and choices are"
        message = f"{release.origin}: {layout.title} has no tables {', '.join(lacking)}, so {lost} NULL"
        findings.append(warning("tables_absent", message))
    elif incomes is not None:
        households["income_rial"] = _totals(incomes, "income_rial").reindex(households.index, fill_value=0.0)

    made = {"core.heis_households": households, "core.heis_persons": people.drop(columns="household")}
    for name, rows in (("core.heis_jobs", jobs), ("core.heis_incomes", incomes), ("core.heis_spending", spending)):
        if rows is not None and len(rows):
            named = households["household_id"].array.take(rows["household"].to_numpy())
            made[name] = rows.drop(columns="household").assign(year=layout.year, household_id=named)
    return made


def _read_people(release: Release) -> pd.DataFrame:
    halves = []
    for answers, keys in release.members():
        report_absent_columns(answers)
        keys = keys[drop_copies(answers, keys)]
        people = pd.DataFrame({"key": keys} | place_columns(answers, keys) | personal_columns(answers))
        people["member"], _ = read_members(answers, keys)
        people["activity"] = answers.category("activity")
        check_heads(answers, keys, people)
        halves.append(people)
    return pd.concat(halves).sort_values(["key", "member"], ignore_index=True)


def _totals(rows: pd.DataFrame, column: str) -> pd.Series:
    return rows.groupby("household")[column].sum()
