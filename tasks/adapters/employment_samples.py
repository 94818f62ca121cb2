"""The employed of each national census sample and survey year in the lake, by industry."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...common.findings import Finding, note
from ...common.phrases import Phrase

if TYPE_CHECKING:
    from ...data_lake.snapshot import Snapshot
    from ...models.employment.samples import Sample

PERSONS = {"census": "core.census_persons", "lfs": "core.lfs_persons", "heis": "core.heis_persons"}
POPULATION = "core.population"
_AGE_BAND = "least((age + 5) // 10, 7)"  # 0-4, 5-14, ... 55-64, 65 and over


def national_samples(lake: Snapshot, sources: list[str]) -> tuple[list[Sample], list[Finding]]:
    from ...models.employment.samples import Cell, Sample, not_used
    from ...models.employment.sector import TABLE
    from ...surveys.statistics.coverage import NATIONAL, coverage

    samples, findings = [], []
    for source in sources:
        quarters = "list(DISTINCT quarter) FILTER (quarter IS NOT NULL)" if source == "lfs" else "NULL"
        places = f"""
            SELECT year, list(DISTINCT province) FILTER (province IS NOT NULL) AS provinces,
                list(DISTINCT urban) FILTER (urban IS NOT NULL) AS areas, {quarters} AS quarters
            FROM {PERSONS[source]} GROUP BY year ORDER BY year
        """
        persons = (
            _scaled_to_population(PERSONS[source]) if source == "heis" and lake.has(POPULATION) else PERSONS[source]
        )
        # Summed as decimals, so that the order of the rows cannot change the last digit.
        industries = f"""
            SELECT year, isic_section, isic_revision, isic_division, sum(weight::DECIMAL(24, 6))::DOUBLE, count(*)
            FROM {persons} WHERE activity = 'employed' AND weight > 0 GROUP BY ALL ORDER BY ALL
        """
        counted = [tuple(row.values()) for row in lake.arrow(industries).to_pylist()]
        for row in lake.arrow(places).to_pylist():
            year, cells = row["year"], [Cell(*cell[1:]) for cell in counted if cell[0] == row["year"]]
            where = coverage(year, row["provinces"] or (), row["areas"] or (), row["quarters"] or (), source=source)
            if where == NATIONAL and any(cell.section for cell in cells):
                samples.append(Sample(source=source, year=year, cells=cells))
                continue
            why = Phrase("it does not record industry") if cells else Phrase("it has no weighted employed persons")
            why = why if where == NATIONAL else Phrase("it is not national, but covers {where}", where=where)
            findings.append(note("sample_applies", not_used(source, year, why), table=TABLE))
    return samples, findings


def _scaled_to_population(persons: str) -> str:
    """The persons, with weights that add up to the population of each sex and age band.

    The HEIS's own weights add up to a population that jumps by up to a fifth between years. A band is left as it is
    unless every survey year has its population, since scaling some years and not others would make a step.
    """
    return f"""(
        WITH sampled AS (
            SELECT year, female, {_AGE_BAND} AS band, sum(weight::DECIMAL(24, 6)) AS persons
            FROM {persons} WHERE weight > 0 GROUP BY ALL
        ), living AS (
            SELECT year, female, {_AGE_BAND} AS band, sum(persons::DECIMAL(24, 6)) AS persons
            FROM {POPULATION} WHERE persons > 0 GROUP BY ALL
        ), factors AS (
            SELECT year, female, band, living.persons / sampled.persons AS factor
            FROM sampled LEFT JOIN living USING (year, female, band)
            QUALIFY bool_and(living.persons IS NOT NULL) OVER (PARTITION BY female, band)
        )
        SELECT * REPLACE (weight * coalesce(factor, 1) AS weight)
        FROM (SELECT *, {_AGE_BAND} AS band FROM {persons}) LEFT JOIN factors USING (year, female, band)
    )"""
