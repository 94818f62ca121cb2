"""The lake's surveys as the records that the mobility model's moments are made from."""

import pandas as pd

from ...data_lake.snapshot import Snapshot

_PLACE = "(list_position(['tradable', 'non_tradable', 'school', 'home'], {}) - 1)::TINYINT"
_SHARED = """
    year, female, urban, least(education_years, 18)::TINYINT AS schooling, weight,
    hash(stratum, coalesce(cluster, household_id)) AS cluster
"""
_COMPLETE = "female IS NOT NULL AND urban IS NOT NULL AND education_years IS NOT NULL AND weight > 0"
# The lake gives no choice at 15, the age from which each cohort enters the model.
_CHOICE = """
    CASE WHEN age > 15 THEN choice
        WHEN activity = 'employed' AND isic_section IN ('agriculture', 'mining', 'manufacturing') THEN 'tradable'
        WHEN activity = 'employed' AND isic_section IS NOT NULL THEN 'non_tradable'
        WHEN in_school THEN 'school' ELSE 'home' END
"""


def people(lake: Snapshot) -> pd.DataFrame:
    return lake.sql(f"""
        SELECT {_SHARED}, age, {_PLACE.format(_CHOICE)} AS choice, earnings_rial AS earnings
        FROM core.heis_persons WHERE {_COMPLETE} AND age BETWEEN 15 AND 65 AND {_CHOICE} IS NOT NULL
        ORDER BY year, household_id, member
    """)


def unusable_shares(lake: Snapshot) -> dict[int, float]:
    """By year, the share of people aged 16-65 whom `people` leaves out."""
    rows = lake.sql(f"""
        SELECT year, avg((NOT coalesce({_COMPLETE} AND choice IS NOT NULL, false))::INTEGER) AS share
        FROM core.heis_persons WHERE age BETWEEN 16 AND 65 GROUP BY year ORDER BY year
    """)
    return dict(zip(rows["year"], rows["share"], strict=True))


def moves(lake: Snapshot, source: str) -> pd.DataFrame:
    return lake.sql(f"""
        SELECT {_SHARED}, age + 1 AS age, coverage,
            {_PLACE.format("origin")} AS origin, {_PLACE.format("destination")} AS choice
        FROM core.{source}_panel
        WHERE {_COMPLETE} AND age BETWEEN 16 AND 64 AND origin IS NOT NULL AND destination IS NOT NULL
        ORDER BY ALL
    """)
