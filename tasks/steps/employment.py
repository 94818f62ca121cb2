"""Employment by sector in every year, from the supplied benchmarks, national samples and the macro series."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...common.errors import UsageError
from ...common.findings import Finding, note
from ...common.settings.employment import USUAL_TOTAL, EmploymentSettings
from ...readers import fold_name
from ..step import Context, Group, Output, Planning, Skip, Step

if TYPE_CHECKING:
    from ...data_lake.snapshot import Snapshot
    from ...models.employment.samples import Sample

NAME = "employment"
BENCHMARKS, SERIES = "core.employment_benchmarks", "core.series"
PERSONS = {"census": "core.census_persons", "lfs": "core.lfs_persons"}
WRITES = ("results.employment", "results.employment_total", "results.employment_choices", "results.replication")


def plan(planning: Planning) -> Iterator[Step | Skip]:
    settings, lake = planning.settings.employment, planning.lake
    wanted = {"census": settings.census, "lfs": settings.lfs != "ignore"}
    sources = [source for source in PERSONS if wanted[source] and lake.has(PERSONS[source])]
    if lake.has(BENCHMARKS):
        yield Step(
            name=NAME,
            run=estimate,
            args={"settings": settings, "sources": sources},
            reads=(BENCHMARKS, SERIES, *(PERSONS[source] for source in sources)),
        )
    else:
        yield Skip(NAME, "employment benchmarks in the inbox's macro folder, with the columns year, sector, employed")


def estimate(context: Context, settings: EmploymentSettings, sources: list[str]) -> Output:
    from ...models.employment import interpolate
    from ...models.employment.iran import with_value_added
    from ...models.employment.replication import replicate
    from ...models.employment.samples import with_samples
    from ...models.employment.sector import split_total

    lake = context.lake
    series = _annual(lake, f"SELECT series, year, value FROM {SERIES} ORDER BY ALL")
    supplied = _annual(lake, f"SELECT sector, year, employed FROM {BENCHMARKS} ORDER BY ALL")
    if fold_name(settings.total) not in (USUAL_TOTAL, *series):
        raise UsageError(f"employment.total: there is no series '{settings.total}'")
    supplied, total = split_total(supplied, series.get(fold_name(settings.total), {}))
    samples, findings = _national_samples(lake, sources)
    sectors, on_samples = with_samples(supplied, samples, settings)
    sectors = with_value_added(sectors, series, total, settings)
    result = interpolate(sectors, settings, series=series, total=total)

    by_spline = {name: own.model_copy(update={"method": None}) for name, own in settings.sectors.items()}
    as_studied = settings.model_copy(update={"method": "monotone_spline", "guard": True, "sectors": by_spline})
    replication = replicate(result, interpolate(sectors, as_studied, series=series), synthetic=lake.synthetic)
    frames = (result.by_sector, result.total, result.choices, replication)
    tables = {name: frame for name, frame in zip(WRITES, frames, strict=True) if len(frame)}
    return Output(tables, [*findings, *on_samples, *result.findings])


def _annual(lake: Snapshot, query: str) -> dict[str, dict[int, float]]:
    values: dict[str, dict[int, float]] = {}
    for name, year, value in lake.sql(query).itertuples(index=False):
        values.setdefault(name, {})[int(year)] = float(value)
    return values


def _national_samples(lake: Snapshot, sources: list[str]) -> tuple[list[Sample], list[Finding]]:
    from ...models.employment.samples import Cell, Sample
    from ...surveys.statistics.coverage import NATIONAL, coverage

    samples, findings = [], []
    for source in sources:
        quarters = "list(DISTINCT quarter) FILTER (quarter IS NOT NULL)" if source == "lfs" else "NULL"
        places = f"""
            SELECT year, list(DISTINCT province) FILTER (province IS NOT NULL) AS provinces,
                list(DISTINCT urban) FILTER (urban IS NOT NULL) AS areas, {quarters} AS quarters
            FROM {PERSONS[source]} GROUP BY year ORDER BY year
        """
        industries = f"""
            SELECT year, isic_section, isic_revision, isic_division, sum(weight), count(*)
            FROM {PERSONS[source]} WHERE activity = 'employed' AND weight > 0 GROUP BY ALL ORDER BY ALL
        """
        counted = [tuple(row.values()) for row in lake.arrow(industries).to_pylist()]
        for row in lake.arrow(places).to_pylist():
            year, cells = row["year"], [Cell(*cell[1:]) for cell in counted if cell[0] == row["year"]]
            where = coverage(year, row["provinces"] or (), row["areas"] or (), row["quarters"] or (), source=source)
            if where == NATIONAL and any(cell.section for cell in cells):
                samples.append(Sample(source=source, year=year, cells=cells))
            else:
                why = "it does not record industry" if where == NATIONAL else f"it is not national, but covers {where}"
                findings.append(note("sample_applies", f"{source} {year} is not used: {why}", table=WRITES[0]))
    return samples, findings


GROUPS = (Group(name=NAME, plan=plan, reads=(BENCHMARKS, SERIES, *PERSONS.values()), writes=WRITES, model=NAME),)
