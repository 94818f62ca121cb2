"""Matrices on their way into the lake and out of it, and the estimate that the lake's own data gives."""

import pandas as pd

from ...common.findings import Finding, warning
from ...common.settings.accounts import AccountsSettings
from ...data_lake.snapshot import Snapshot
from ...models.accounts import Matrix, Sam, estimate, iran_1380, printed, to_mcm, to_sam
from ...models.accounts.matrix import frame_of, named
from ..step import Output

_JOBS = """
    SELECT isic_section, isic_revision, isic_division, skilled, count(*) AS jobs,
        sum(weight * net_income_rial) AS earnings
    FROM core.heis_jobs JOIN core.heis_households USING (year, household_id)
    WHERE kind = 'wage' AND net_income_rial > 0 AND weight > 0 AND isic_section IS NOT NULL AND skilled IS NOT NULL
    GROUP BY ALL ORDER BY ALL
"""
_DIVISIONS = ", ".join(f"sum(net_spending_rial) FILTER (division = {code}) AS division_{code}" for code in range(1, 13))
# The matrix has no transfers, so households' operating surplus stands for all income that is not from work.
_HOUSEHOLDS = f"""
    SELECT urban, weight, size, net_spending_rial, jobs.* EXCLUDE (household_id), other.operating_surplus,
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
    sam, year, done = to_sam(iran_1380().matrix), printed.YEAR, []
    findings: list[Finding] = []
    if settings.year != printed.YEAR:
        rows = lake.sql("SELECT series, value FROM core.series WHERE year = ?", [settings.year])
        series = dict(zip(rows["series"], rows["value"], strict=True))
        if missing := sorted({name for names in settings.value_added.values() for name in names} - set(series)):
            message = f"the 1380 matrix is not updated: core.series has no {named(missing)} for {settings.year}"
            findings.append(warning("matrix_update", message))
        else:
            sam = estimate.update_value_added(sam, estimate.value_added_targets(sam, series, settings.value_added))
            year = settings.year
            done.append(f"scaled by GRAS to the value added of {year}")
    if heis_year is not None:
        jobs, households = lake.sql(_JOBS), lake.sql(_HOUSEHOLDS).fillna(0)
        if len(jobs):
            sam, notes = estimate.split_labour(sam, jobs)
            findings += notes
            done.append(f"wages split by skill as in HEIS {heis_year}")
        else:
            findings.append(
                warning("labour_split", f"HEIS {heis_year} has no weighted wage jobs: the 1380 split stays")
            )
        if len(households):
            sam, notes = estimate.split_households(sam, households, settings.household_groups)
            findings += notes
            done.append(f"households split into {len(sam.having('household'))} groups as in HEIS {heis_year}")
        else:
            findings.append(
                warning("household_split", f"HEIS {heis_year} has no weighted spending: one household stays")
            )
    if not done:
        return Output({}, findings)
    unit = printed.UNIT if year == printed.YEAR else "as the series of value added"
    description = f"An estimate, not an official table: the 1380 matrix, {'; '.join(done)}."
    tables = matrix_tables(f"iran_{year}_estimate", sam, kind="estimate", year=year, unit=unit, description=description)
    return Output(tables, findings)
