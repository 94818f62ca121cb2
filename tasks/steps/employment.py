"""Employment by sector in every year, from the supplied benchmarks, national samples and the macro series."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from ...common.errors import UsageError
from ...common.findings import Finding, note
from ...common.phrases import Phrase
from ...common.settings.employment import USUAL_GROWTH, USUAL_TOTAL, EmploymentSettings
from ...readers import fold_name
from ..adapters.employment_samples import PERSONS, POPULATION, national_samples
from ..adapters.macro_lookup import missing_series, nearest
from ..step import Context, Group, Output, Planning, Skip, Step

if TYPE_CHECKING:
    from ...data_lake.snapshot import Snapshot
    from ...models.employment import Sector
    from ...models.employment.sector import Annual

NAME = "employment"
BENCHMARKS, SERIES = "core.employment_benchmarks", "core.series"
WRITES = ("results.employment", "results.employment_total", "results.employment_choices", "results.replication")


def plan(planning: Planning) -> Iterator[Step | Skip]:
    settings, lake = planning.settings.employment, planning.lake
    wanted = {"census": settings.census, "lfs": settings.lfs != "ignore", "heis": settings.heis}
    sources = [source for source in PERSONS if wanted[source] and lake.has(PERSONS[source])]
    if lake.has(BENCHMARKS):
        yield Step(
            name=NAME,
            run=estimate,
            args={"settings": settings, "sources": sources},
            found=("sources",),
            reads=(BENCHMARKS, SERIES, *(PERSONS[source] for source in sources), *[POPULATION] * ("heis" in sources)),
        )
    else:
        yield Skip(NAME, "employment benchmarks in the inbox's macro folder, with the columns year, sector, employed")


def estimate(context: Context, settings: EmploymentSettings, sources: list[str]) -> Output:
    from ...models.employment import interpolate
    from ...models.employment.aggregates import is_aggregate
    from ...models.employment.iran import with_value_added
    from ...models.employment.replication import replicate
    from ...models.employment.samples import with_samples
    from ...models.employment.sector import split_total

    lake = context.lake
    series = _annual(lake, f"SELECT series, year, value FROM {SERIES} ORDER BY ALL")
    supplied = _annual(lake, f"SELECT sector, year, employed FROM {BENCHMARKS} ORDER BY ALL")
    for key, name, usual in (
        ("total", settings.total, [USUAL_TOTAL]),
        ("total_growth", settings.total_growth, [USUAL_GROWTH, ""]),
    ):
        if fold_name(name) not in (*usual, *series):
            near = "".join(f"; did you mean '{one}'?" for one in nearest(fold_name(name), series)[:1])
            raise UsageError(f"employment.{key}: there is no series '{name}'{near}")
    aggregates = {name: values for name, values in series.items() if is_aggregate(name, settings)}
    supplied, total = split_total(supplied, series.get(fold_name(settings.total), {}))
    samples, findings = national_samples(lake, sources)
    sectors, on_samples = with_samples(supplied, samples, settings)
    sectors = with_value_added(sectors, series, [total, *aggregates.values()], settings)
    findings += _on_missing_series(sectors, series, settings)
    result = interpolate(sectors, settings, series=series, total=total, aggregates=aggregates)

    by_spline = {name: own.model_copy(update={"method": None}) for name, own in settings.sectors.items()}
    as_studied = settings.model_copy(
        update={"method": "monotone_spline", "guard": True, "sectors": by_spline, "groups": {}}
    )
    replication = replicate(result, interpolate(sectors, as_studied, series=series), synthetic=lake.synthetic)
    frames = (result.by_sector, result.total, result.choices, replication)
    tables = {name: frame for name, frame in zip(WRITES, frames, strict=True) if len(frame)}
    return Output(tables, [*findings, *on_samples, *result.findings])


def _annual(lake: Snapshot, query: str) -> dict[str, dict[int, float]]:
    values: dict[str, dict[int, float]] = {}
    for name, year, value in lake.sql(query).itertuples(index=False):
        values.setdefault(name, {})[int(year)] = float(value)
    return values


def _on_missing_series(
    sectors: Sequence[Sector], series: Mapping[str, Annual], settings: EmploymentSettings
) -> list[Finding]:
    """Series that would have served, beside the nearest of those that serve nothing else here."""
    from ...models.employment.aggregates import is_aggregate
    from ...models.employment.sector import is_residual

    used = {name for sector in sectors for indicator in sector.indicators for name in indicator.split(" | ")}
    spare = {name for name in series if name not in used and not is_aggregate(name, settings)}
    chosen = {fold_name(name) for name, own in settings.sectors.items() if own.indicator}
    wanted = [
        f"va_real.{sector.name}"
        for sector in sectors
        if not (is_residual(sector.name) or fold_name(sector.name) in chosen)
        and not any(name.startswith("va_real.") for name in sector.indicators)
    ]
    if any(name.startswith("employ") for name in spare):
        wanted.append(fold_name(settings.total))
    if lacking := missing_series(wanted, spare):
        return [
            note("has_series", Phrase("the model could also use the series {names}", names=lacking), table=WRITES[0])
        ]
    return []


GROUPS = (
    Group(name=NAME, plan=plan, reads=(BENCHMARKS, SERIES, *PERSONS.values(), POPULATION), writes=WRITES, model=NAME),
)
