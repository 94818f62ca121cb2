"""A survey year as one row for each person, with the columns of the household and the totals of the jobs."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...common.settings.statistics import StatisticsSettings
from ...data_lake.snapshot import Snapshot
from ...data_lake.sql import literal
from ...data_lake.tables import declared_tables

if TYPE_CHECKING:
    import pandas as pd

SOURCES = ("lfs", "heis", "census")
HOUSEHOLDS, JOBS = "core.heis_households", "core.heis_jobs"
# A county without a name goes by its code, so that the unnamed do not make one group.
_NAMED_HOMES = f"""(SELECT h.*, coalesce(name_en, name_fa, county) AS county_name
    FROM {HOUSEHOLDS} h LEFT JOIN core.counties USING (county))"""

_PAID = "kind = 'wage' AND net_month_rial > 0"
# A sum that lacks one of the jobs is unknown.
_HOURS, _GROSS = (
    f"CASE WHEN min(coalesce({name}, 0)) FILTER ({_PAID}) > 0 THEN sum({name}) FILTER ({_PAID}) END"
    for name in ("hours_per_week", "gross_month_rial")
)
# Over a person's current jobs. The persons' own earnings_rial counts one sector only.
_OF_JOBS = {
    "all_earnings_rial": "sum(net_income_rial)",
    "monthly_pay_rial": f"sum(net_month_rial) FILTER ({_PAID})",
    "gross_monthly_pay_rial": _GROSS,
    "paid_hours_per_week": _HOURS,
    "hourly_pay_rial": f"sum(net_month_rial) FILTER ({_PAID}) / ({_HOURS} * 52 / 12)",
}


def tables_of(source: str) -> list[str]:
    return [f"core.{source}_persons", *([HOUSEHOLDS, JOBS] if source == "heis" else [])]


def person_columns(source: str) -> list[str]:
    own = declared_tables()[f"core.{source}_persons"].column_names
    return [*own, *(_OF_JOBS if source == "heis" else ()), *_named_groups()]


def household_columns(source: str) -> list[str]:
    """Those that the table of persons lacks."""
    own = declared_tables()[f"core.{source}_persons"].column_names
    names = [*declared_tables()[HOUSEHOLDS].column_names, "county_name"]
    return [name for name in names if name not in own and source == "heis"]


def words_of(expression: str) -> set[str]:
    """The names in a piece of SQL."""
    return set(re.findall(r"[a-z_]\w*", re.sub(r"'[^']*'", "", expression.lower())))


def sample_columns(source: str, others: Iterable[str]) -> list[str]:
    """The design's columns and `others`, each once."""
    from ...surveys.statistics.sample import DESIGN_COLUMNS

    return list(dict.fromkeys([*DESIGN_COLUMNS, *(("visit", "quarter") if source == "lfs" else ()), *others]))


def records_query(source: str, year: int, selected: Iterable[str]) -> str:
    """`selected` are columns or expressions of the row called `person`. Only the tables that they need are joined."""
    columns = ", ".join(selected)
    words, joins, of_year = words_of(columns), "", f"year = {int(year)}"
    if needed := [name for name in household_columns(source) if name in words]:
        table = _NAMED_HOMES if "county_name" in needed else HOUSEHOLDS
        homes = f"SELECT household_id, {', '.join(needed)} FROM {table} WHERE {of_year}"
        joins += f" LEFT JOIN ({homes}) USING (household_id)"
    if source == "heis" and (needed := [f"{sql} AS {name}" for name, sql in _OF_JOBS.items() if name in words]):
        jobs = (
            f'SELECT household_id, member, {", ".join(needed)} FROM {JOBS} WHERE {of_year} AND "current" GROUP BY ALL'
        )
        joins += f" LEFT JOIN ({jobs}) USING (household_id, member)"
    groups = "".join(f", {sql} AS {name}" for name, sql in _named_groups().items() if name in words)
    return f"SELECT {columns} FROM (SELECT *{groups} FROM core.{source}_persons{joins} WHERE {of_year}) AS person"


def series_by_year(lake: Snapshot, name: str) -> dict[int, float]:
    rows = lake.arrow("SELECT year, value FROM core.series WHERE series = ?", [name]).to_pydict()
    return dict(zip(rows["year"], rows["value"], strict=True))


def population_of(lake: Snapshot, year: int, settings: StatisticsSettings) -> "pd.DataFrame | None":
    """What the year is raked to, if it is."""
    query = "SELECT age, female, persons FROM core.population WHERE year = ?"
    return lake.sql(query, [year]) if settings.rake else None


def _named_groups() -> dict[str, str]:
    """The categories of results.labour_indicators, as columns."""
    from ...surveys.statistics.breakdowns import AGE_BANDS, age_labels
    from ...surveys.statistics.coverage import PROVINCES

    bands = reversed(list(zip(AGE_BANDS, age_labels(AGE_BANDS), strict=True)))
    names = " ".join(f"WHEN {code} THEN {literal(name)}" for code, name in enumerate(PROVINCES))
    return {
        "sex": "CASE WHEN female THEN 'female' WHEN NOT female THEN 'male' END",
        "area": "CASE WHEN urban THEN 'urban' WHEN NOT urban THEN 'rural' END",
        "age_group": "CASE " + " ".join(f"WHEN age >= {start} THEN '{label}'" for start, label in bands) + " END",
        "province_code": "province",
        "province_name": f"CASE province {names} END",
    }
