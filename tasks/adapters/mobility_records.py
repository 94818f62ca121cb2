"""The lake's surveys as the records that the mobility model's moments are made from."""

import pandas as pd

from ...common.choices import CHOICES
from ...common.findings import Finding
from ...common.settings.mobility import MomentSettings
from ...data_lake.snapshot import Snapshot
from ...models.mobility.gather import gather
from .macro_lookup import deflator_caveat, series_calendar

_PLACE = f"(list_position({list(CHOICES)}, {{}}) - 1)::TINYINT"
_SHARED = """
    year, female, urban, least(education_years, 18)::TINYINT AS schooling, weight,
    hash(stratum, coalesce(cluster, household_id)) AS cluster
"""
_COMPLETE = "female IS NOT NULL AND urban IS NOT NULL AND education_years IS NOT NULL AND weight > 0"


def _persons(family_workers: str) -> str:
    """The HEIS's people with the model's choice. The lake gives none at 15, the age from which a cohort enters."""
    unpaid = "choice = 'home' AND job_status = 'family_worker'" if family_workers == "working" else "false"
    choice = f"""CASE WHEN activity = 'employed' AND sector IS NOT NULL AND (age = 15 OR {unpaid}) THEN sector
        WHEN age > 15 THEN choice WHEN in_school THEN 'school' ELSE 'home' END"""
    return f"""(
        SELECT person.* REPLACE ({_PLACE.format(choice)} AS choice) FROM core.heis_persons person LEFT JOIN (
            SELECT isic_revision, isic_division, if(bool_or(tradable), 'tradable', 'non_tradable') AS sector
            FROM core.heis_jobs WHERE tradable IS NOT NULL GROUP BY ALL
        ) USING (isic_revision, isic_division)
    )"""


def people(lake: Snapshot, family_workers: str) -> pd.DataFrame:
    return lake.sql(f"""
        SELECT {_SHARED}, age, choice, earnings_rial AS earnings
        FROM {_persons(family_workers)} WHERE {_COMPLETE} AND age BETWEEN 15 AND 65 AND choice IS NOT NULL
        ORDER BY year, household_id, member
    """)


def unusable_shares(lake: Snapshot) -> dict[int, float]:
    """By year, the share of people aged 16-65 whom `people` leaves out."""
    rows = lake.sql(f"""
        SELECT year, avg((NOT coalesce({_COMPLETE} AND choice IS NOT NULL, false))::INTEGER) AS share
        FROM core.heis_persons WHERE age BETWEEN 16 AND 65 GROUP BY year ORDER BY year
    """)
    return dict(zip(rows["year"], rows["share"], strict=True))


def lfs_moves(lake: Snapshot) -> pd.DataFrame:
    return lake.sql(f"""
        SELECT {_SHARED}, age + 1 AS age, coverage, national,
            {_PLACE.format("origin")} AS origin, {_PLACE.format("destination")} AS choice
        FROM core.lfs_panel
        WHERE {_COMPLETE} AND age BETWEEN 16 AND 64 AND origin IS NOT NULL AND destination IS NOT NULL
        ORDER BY ALL
    """)


def heis_moves(lake: Snapshot, family_workers: str) -> pd.DataFrame:
    """Each link, with the choice at the link before it. Choices are those of `people`."""
    return lake.sql(f"""
        WITH seen AS (
            SELECT year, household_id, member, choice, earnings_rial
            FROM {_persons(family_workers)} WHERE age BETWEEN 16 AND 65
        ), links AS (
            SELECT link.* EXCLUDE (origin, destination), a.choice AS origin, b.choice,
                a.earnings_rial AS earned_before, b.earnings_rial AS earnings
            FROM core.heis_panel link JOIN seen a USING (year, household_id, member)
            JOIN seen b ON (b.year, b.household_id, b.member) = (link.year + 1, link.household_id, link.next_member)
            WHERE a.choice IS NOT NULL AND b.choice IS NOT NULL
        )
        SELECT {_SHARED}, age + 1 AS age, coverage, national, origin, choice, earned_before, earnings,
            CASE WHEN age > 16 THEN coalesce(earlier, -1) ELSE -1 END AS earlier
        FROM links LEFT JOIN (
            SELECT year + 1 AS year, household_id, next_member AS member, origin AS earlier FROM links
        ) USING (year, household_id, member)
        WHERE {_COMPLETE} AND age BETWEEN 16 AND 64 ORDER BY year, household_id, member
    """)


def moments(lake: Snapshot, settings: MomentSettings) -> tuple[pd.DataFrame | None, list[Finding]]:
    panels = {"lfs": lfs_moves(lake), "heis": heis_moves(lake, settings.family_workers)}
    macro = lake.read("core.series"), lake.read("core.population")
    table, findings = gather(people(lake, settings.family_workers), panels, *macro, settings)
    if table is not None:
        cpi = settings.cpi_series.lower()
        table["deflator"] = table["kind"].map({"wage_bill": deflator_caveat(cpi, series_calendar(lake, cpi))})
    return table, findings
