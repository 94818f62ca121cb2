"""The HEIS's jobs and incomes, and the sector that they put each person in."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..common.phrases import Phrase
from .dirt import TableDirt, weigh_together
from .heis_parts import Release, Rows
from .people import choices
from .schema import INCOMES
from .work import HOURS_IN_A_WEEK, JOB_COLUMNS, job_columns

_PERSON = ["household", "member"]
# The kind of job in each table, and the field that tells the status in employment.
_KINDS = {"wage_jobs": ("wage", "sector"), "own_jobs": ("self_employed", "own_status")}
# For each table of jobs or incomes, its dirt and each row's weighted income.
IncomeSizes = list[tuple[TableDirt, np.ndarray]]


def read_jobs(
    release: Release, households: pd.Series, people: pd.DataFrame, tradable: Collection[int], sizes: IncomeSizes
) -> pd.DataFrame | None:
    tables, weights = [], []
    for holds, (kind, status_field) in _KINDS.items():
        for rows in release.rows(holds, households):
            answers = rows.answers
            jobs = job_columns(answers, tradable, status_field).assign(
                household=rows.household,
                member=_members(rows, people),
                kind=kind,
                current=answers.flag("current"),
                net_income_rial=answers.number("net_income"),
                net_month_rial=answers.number("net_month"),
                gross_month_rial=answers.number("gross_month"),
                hours_per_week=answers.whole("hours_a_day", 0, 24) * answers.whole("days_a_week", 0, 7),
            )
            rows.refuse_if_doubled(jobs)
            why, remedy = Phrase("do not say whether the job is still held"), Phrase("They count as past jobs")
            answers.complain(jobs["current"].isna().to_numpy(), "current", "no_answer", why, remedy)
            answers.require_some("net_income")
            tables.append(jobs)
            weights.append((answers.dirt, rows.weight))
            sizes.append((answers.dirt, rows.weight * jobs["net_income_rial"].to_numpy()))
    if not tables:
        return None
    weigh_together("jobs", weights, counts=True)
    jobs = pd.concat(tables).sort_values("household", kind="stable", ignore_index=True)
    return jobs.assign(job=jobs.groupby("household").cumcount() + 1)


def add_main_job(people: pd.DataFrame, jobs: pd.DataFrame | None, release: Release) -> pd.DataFrame:
    """A person works in the sector whose current jobs pay most, and the main job is the best paid one there."""
    if jobs is None:
        return people.assign(**dict.fromkeys([*JOB_COLUMNS, "hours_per_week", "earnings_rial", "choice"], np.nan))
    held = jobs[jobs["current"].fillna(False) & jobs["member"].notna()].astype({"member": np.int64})
    held["paid"] = held["net_income_rial"].clip(lower=0).fillna(0)
    held["earnings_rial"] = held.groupby([*_PERSON, "tradable"], dropna=False)["paid"].transform("sum")
    held["hours_per_week"] = held.groupby(_PERSON)["hours_per_week"].transform("sum", min_count=1)
    # Jobs held in different seasons can add up to more hours than a week has.
    held["hours_per_week"] = held["hours_per_week"].where(held["hours_per_week"] <= HOURS_IN_A_WEEK)
    ranked = held.sort_values(["earnings_rial", "paid", "job"], ascending=[False, False, True])
    main = ranked.drop_duplicates(_PERSON)[[*_PERSON, *JOB_COLUMNS, "tradable", "hours_per_week", "earnings_rial"]]
    people = people.merge(main, how="left", on=_PERSON, validate="one_to_one")
    working = (people["earnings_rial"] > 0).to_numpy()
    people["earnings_rial"] = people["earnings_rial"].where(working)
    people["choice"] = choices(people, working, ~working, people.pop("tradable"), release.origin, release.findings)
    return people


def read_incomes(
    release: Release, households: pd.Series, people: pd.DataFrame, jobs: pd.DataFrame | None, sizes: IncomeSizes
) -> pd.DataFrame | None:
    tables = []
    if jobs is not None:
        tables.append(jobs[_PERSON].assign(source=jobs["kind"], income_rial=jobs["net_income_rial"]))
    for rows in release.rows("incomes", households):
        amounts = {source: rows.answers.number(source) for source in INCOMES if source in rows.part.columns}
        wide = pd.DataFrame({"household": rows.household, "member": _members(rows, people), **amounts})
        rows.refuse_if_doubled(wide)
        sizes.append((rows.answers.dirt, rows.weight * wide[list(amounts)].sum(axis=1, min_count=1).to_numpy()))
        tables.append(wide.melt(_PERSON, var_name="source", value_name="income_rial"))
    if not tables:
        return None
    incomes = pd.concat(tables).dropna(subset="income_rial").fillna({"member": 0})
    incomes = incomes.groupby([*_PERSON, "source"], as_index=False)[["income_rial"]].sum()
    return incomes[incomes["income_rial"] != 0]


def _members(rows: Rows, people: pd.DataFrame) -> np.ndarray:
    """The member in each row, or NaN if the household has no such person."""
    member = rows.answers.whole("member", 0, 9999)
    known = pd.Index(rows.household * 10_000 + member).isin(people["household"] * 10_000.0 + people["member"])
    why, remedy = Phrase("name nobody in their household"), Phrase("Their income counts for the household alone")
    rows.answers.complain(~known, "member", "no_member", why, remedy)
    return np.where(known, member, np.nan)
