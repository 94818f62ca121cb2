"""Matrices on their way into the lake and out of it, and the estimate that the lake's own data gives."""

import pandas as pd

from ...common.findings import Finding, warning
from ...common.phrases import Phrase, joined
from ...common.settings.accounts import AccountsSettings
from ...common.settings.cge import BY_EDUCATION
from ...data_lake.snapshot import Snapshot
from ...models.accounts import Matrix, Sam, education, estimate, iran_1380, printed, to_mcm, to_sam
from ...models.accounts.matrix import frame_of, named
from ..step import Output

_JOBS = """
    SELECT isic_section, isic_revision, isic_division, skilled, count(*) AS jobs,
        sum(weight * net_income_rial) AS earnings
    FROM core.heis_jobs JOIN core.heis_households USING (year, household_id)
    WHERE kind = 'wage' AND net_income_rial > 0 AND weight > 0 AND isic_section IS NOT NULL AND skilled IS NOT NULL
    GROUP BY ALL ORDER BY ALL
"""
GRADUATE = "education IN ('associate', 'bachelor', 'master', 'doctorate')"
_JOBS_BY_EDUCATION = f"""
    SELECT household_id, kind, jobs.isic_section, jobs.isic_revision, jobs.isic_division, jobs.hours_per_week,
        {GRADUATE} AS graduate, weight, coalesce(net_income_rial, 0) AS net_income_rial
    FROM core.heis_jobs jobs JOIN core.heis_persons USING (year, household_id, member)
    WHERE weight > 0 AND jobs.isic_section IS NOT NULL AND education IS NOT NULL
    ORDER BY household_id, job
"""
_DIVISIONS = ", ".join(f"sum(net_spending_rial) FILTER (division = {code}) AS division_{code}" for code in range(1, 13))
# The matrix has no transfers, so households' operating surplus stands for all income that is not from work.
_HOUSEHOLDS = f"""
    SELECT household_id, urban, weight, size, net_spending_rial, jobs.* EXCLUDE (household_id), other.operating_surplus,
        spending.* EXCLUDE (household_id)
    FROM core.heis_households
    LEFT JOIN (
        SELECT household_id,
            sum(net_income_rial) FILTER (kind = 'wage' AND skilled) AS skilled_labour,
            sum(net_income_rial) FILTER (kind = 'wage' AND NOT skilled) AS unskilled_labour,
            sum(net_income_rial) FILTER (kind = 'self_employed') AS mixed_income
        FROM core.heis_jobs GROUP BY ALL
    ) jobs USING (household_id)
    LEFT JOIN (
        SELECT household_id, sum(income_rial) AS operating_surplus
        FROM core.heis_incomes WHERE source NOT IN ('wage', 'self_employed') GROUP BY ALL
    ) other USING (household_id)
    LEFT JOIN (SELECT household_id, {_DIVISIONS} FROM core.heis_spending GROUP BY ALL) spending USING (household_id)
    WHERE weight > 0 AND urban IS NOT NULL AND net_spending_rial IS NOT NULL
    ORDER BY household_id
"""


def matrix_tables(
    name: str, sam: Sam, mcm: Matrix | None = None, *, kind: str, year: int | None, unit: str | None, description: str
) -> dict[str, pd.DataFrame]:
    accounts = list(sam.cells.index)
    about = {"matrix": name, "kind": kind, "year": year, "unit": unit, "description": description}
    return {
        "results.matrices": pd.DataFrame([about]),
        "results.sam": sam.matrix.long(name),
        "results.mcm": (mcm or to_mcm(sam)).long(name),
        "results.accounts": pd.DataFrame(
            {
                "matrix": name,
                "account": accounts,
                "position": range(1, len(accounts) + 1),
                "role": [sam.roles[account] for account in accounts],
                "total": sam.cells.to_numpy().sum(axis=1),
            }
        ),
    }


def stored_matrix(lake: Snapshot) -> tuple[str, int | None, Sam]:
    """The name, the year and the SAM of the one matrix that `lake` shows."""
    (about,) = lake.arrow("SELECT matrix, year FROM results.matrices").to_pylist()
    accounts = lake.sql("SELECT account, role FROM results.accounts ORDER BY position")
    roles = dict(zip(accounts["account"], accounts["role"], strict=True))
    cells = list(lake.sql("SELECT row_account, column_account, value FROM results.sam").itertuples(False, None))
    return about["matrix"], about["year"], Sam(frame_of(cells, list(roles), list(roles)), roles)


def estimate_from(lake: Snapshot, settings: AccountsSettings, heis_year: int | None) -> Output:
    """As much of the estimate as the lake's data allows; its description says how much that is."""
    sam, year, done, findings = _updated(lake, settings)
    if heis_year is not None:
        jobs, households = lake.sql(_JOBS), _households(lake)
        if len(jobs):
            sam, notes = estimate.split_labour(sam, jobs)
            findings += notes
            done.append(Phrase("wages split by skill as in HEIS {year}", year=heis_year))
        else:
            findings.append(
                warning(
                    "labour_split",
                    Phrase("HEIS {year} has no weighted wage jobs: the 1380 split stays", year=heis_year),
                )
            )
        if len(households):
            sam, notes = estimate.split_households(sam, households, settings.household_groups)
            findings += notes
            done.append(_split_into(sam, heis_year))
        else:
            findings.append(
                warning(
                    "household_split",
                    Phrase("HEIS {year} has no weighted spending: one household stays", year=heis_year),
                )
            )
    return Output(_estimate_tables(sam, year, done, "estimate") if done else {}, findings)


def estimate_by_education(lake: Snapshot, settings: AccountsSettings, heis_year: int | None) -> Output:
    """The estimate that the recommended calibration uses. What the lake lacks, the plain estimate has reported."""
    sam, year, done, _ = _updated(lake, settings)
    jobs = jobs_by_education(lake) if heis_year is not None else pd.DataFrame()
    if jobs.empty and not done:
        return Output({})
    sam = education.by_education(sam, education.labour_shares(jobs) if len(jobs) else None)
    surveyed = heis_year if len(jobs) else education.SHIPPED_YEAR
    done.append(Phrase("wages and the work of the self-employed split by education as in HEIS {year}", year=surveyed))
    if len(jobs) and len(households := _households(lake)):
        work, own = jobs["labour_income"], jobs["kind"] == "self_employed"
        incomes = {
            "skilled_labour": work * jobs["graduate"],
            "unskilled_labour": work * ~jobs["graduate"],
            "mixed_income": (jobs["net_income_rial"] - work) * own,
        }
        households[list(incomes)] = pd.DataFrame(incomes).groupby(jobs["household_id"]).sum()
        sam, _ = estimate.split_households(sam, households.fillna(0), settings.household_groups)
        done.append(_split_into(sam, heis_year))
    return Output(_estimate_tables(sam, year, done, "by_education"))


def jobs_by_education(lake: Snapshot) -> pd.DataFrame:
    jobs = lake.sql(_JOBS_BY_EDUCATION)
    return jobs.assign(labour_income=education.labour_income(jobs)) if len(jobs) else jobs


def _split_into(sam: Sam, year: int | None) -> Phrase:
    return Phrase(
        "households split into {count} groups as in HEIS {year}", count=len(sam.having("household")), year=year
    )


def _households(lake: Snapshot) -> pd.DataFrame:
    return lake.sql(_HOUSEHOLDS).set_index("household_id").fillna(0)


def _updated(lake: Snapshot, settings: AccountsSettings) -> tuple[Sam, int, list[Phrase], list[Finding]]:
    """The 1380 matrix at the value added of the settings' year if the lake has it, its year, and what was done."""
    sam = to_sam(iran_1380().matrix)
    if settings.year == printed.YEAR:
        return sam, printed.YEAR, [], []
    rows = lake.sql("SELECT series, value FROM core.series WHERE year = ?", [settings.year])
    series = dict(zip(rows["series"], rows["value"], strict=True))
    if missing := sorted({name for names in settings.value_added.values() for name in names} - set(series)):
        message = Phrase(
            "the 1380 matrix is not updated: core.series has no {series} for {year}",
            series=named(missing),
            year=settings.year,
        )
        return sam, printed.YEAR, [], [warning("matrix_update", message)]
    sam = estimate.update_value_added(sam, estimate.value_added_targets(sam, series, settings.value_added))
    return sam, settings.year, [Phrase("scaled by GRAS to the value added of {year}", year=settings.year)], []


def _estimate_tables(sam: Sam, year: int, done: list[Phrase], kind: str) -> dict[str, pd.DataFrame]:
    name = f"iran_{year}_estimate" + (BY_EDUCATION if kind == "by_education" else "")
    unit = printed.UNIT if year == printed.YEAR else Phrase("as the series of value added")
    description = Phrase("An estimate, not an official table: the 1380 matrix, {steps}.", steps=joined(done, "; "))
    return matrix_tables(name, sam, kind=kind, year=year, unit=unit, description=description)
