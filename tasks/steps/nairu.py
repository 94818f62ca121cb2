"""The NAIRU, potential output and core inflation, from the annual macro series and from the quarterly ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...common.errors import ModelError
from ...common.findings import Finding, warning
from ...common.settings.nairu import NairuSettings
from ...data_lake.tables import nairu as tables
from ...data_lake.tables.macro import SERIES, SUBANNUAL_SERIES
from ...data_lake.tables.replication import REPLICATION
from ...readers import fold_name
from ..adapters.macro_lookup import missing_series, series_names
from ..step import Context, Group, Output, Planning, Skip, Step

if TYPE_CHECKING:
    import pandas as pd

_YEARS = f"SELECT series, year AS period, value, source_file FROM {SERIES.name} WHERE series IN (SELECT unnest($1))"
# A series that comes only by month, as prices often do, gives the means of its complete quarters.
_QUARTERS = f"""
    SELECT
        series,
        left(period, 4) || 'Q' || if(frequency = 'monthly', (subperiod + 2) // 3, subperiod) AS period,
        avg(value ORDER BY subperiod) AS value,
        min(source_file) AS source_file
    FROM {SUBANNUAL_SERIES.name} WHERE series IN (SELECT unnest($1))
    GROUP BY 1, 2, frequency HAVING frequency = 'quarterly' OR count(value) = 3
    QUALIFY frequency = max(frequency) OVER (PARTITION BY series)
"""
# What the column `doubt` holds row by row.
_DOUBTS = ("nairu_not_pinned_down", "nairu_gap_misses_unemployment", "nairu_gap_misses_inflation", "nairu_large_gap")


def _required(settings: NairuSettings) -> dict[str, str]:
    """The lake's name for each of the model's columns."""
    names = {
        "gdp_real": settings.gdp_series or "gdp_real",
        "cpi": settings.cpi_series,
        "unemployment_pct": settings.unemployment_series,
        **{name: name for name in settings.supply_series or ()},
    }
    return {column: fold_name(name) for column, name in names.items()}


def plan(planning: Planning) -> Iterator[Step | Skip]:
    settings, lake = planning.settings.nairu, planning.lake
    wanted = _required(settings).values()
    subannual = series_names(lake, "quarterly") | series_names(lake, "monthly")
    if lacking := missing_series(wanted, subannual):
        if subannual:
            yield Skip("nairu_quarterly", f"the quarterly series {lacking} in the inbox's macro folder")
    else:
        args = {"settings": settings}
        yield Step(name="nairu_quarterly", run=estimate_quarters, args=args, reads=(SUBANNUAL_SERIES.name,))
        years = tuple(period for period in settings.ignore_periods if "Q" not in str(period).upper())
        settings = settings.model_copy(update={"ignore_periods": years})
    if lacking := missing_series(wanted, series_names(lake)):
        yield Skip("nairu", f"the annual series {lacking} in the inbox's macro folder")
    else:
        yield Step(name="nairu", run=estimate, args={"settings": settings}, reads=(SERIES.name,))


def estimate(context: Context, settings: NairuSettings) -> Output:
    from ...models.nairu import estimate_nairu
    from ...models.nairu.inputs import TooShortError
    from ...models.nairu.replication import compare_with_study, study_settings

    data, rows = _read(context, _YEARS, settings)
    fit = partial(estimate_nairu, data, source=SERIES.name, rows=rows, progress=context.progress)
    try:
        result = fit(settings, revisions=True)
    except TooShortError as error:
        if context.lake.sql(f"{_YEARS} AND made_from IS NOT NULL", [list(_required(settings).values())]).empty:
            raise
        # Years made from quarters may be too few where the quarters themselves are enough.
        return Output({}, [warning("nairu_too_short", f"No annual NAIRU: {error}", table=tables.NAIRU.name)])
    frames = {
        tables.NAIRU.name: result.smoothed,
        tables.FILTERED.name: result.filtered,
        tables.PARAMETERS.name: result.parameters,
        tables.TESTS.name: result.tests,
        tables.REVISIONS.name: result.revisions,
    }
    findings = list(result.findings)
    try:
        frames[REPLICATION.name] = compare_with_study(fit(study_settings(settings)), context.lake.synthetic)
    except ModelError as error:
        findings.append(warning("nairu_replication", f"The study is not replicated: {error}", table=REPLICATION.name))
    return Output({name: frame for name, frame in frames.items() if len(frame)}, findings)


def estimate_quarters(context: Context, settings: NairuSettings) -> Output:
    from ...models.nairu import estimate_nairu
    from ...models.nairu.inputs import TooShortError, for_quarters

    data, rows = _read(context, _QUARTERS, settings)
    table = tables.QUARTERLY.name
    try:
        result = estimate_nairu(
            data, for_quarters(settings, data), source=SUBANNUAL_SERIES.name, rows=rows, progress=context.progress
        )
    except TooShortError as error:
        return Output({}, [warning("nairu_quarterly_too_short", f"No quarterly NAIRU: {error}", table=table)])
    findings = [_about_quarters(finding) for finding in result.findings]
    if any(finding.check in _DOUBTS for finding in findings):
        doubted = int((~result.smoothed["reliable"]).sum())
        message = f"The quarterly NAIRU is not reliable in {doubted} of {len(result.smoothed)} quarters; see doubt"
        findings.append(warning("nairu_quarterly_unreliable", message, table=table, column="reliable", rows=doubted))
    return Output({table: result.smoothed}, findings)


def _about_quarters(finding: Finding) -> Finding:
    finding = replace(finding, table=tables.QUARTERLY.name)
    return replace(finding, severity="note", passed=True) if finding.check in _DOUBTS else finding


def _read(context: Context, query: str, settings: NairuSettings) -> tuple[pd.DataFrame, list[str]]:
    """The model's columns by period, and the files behind each row."""
    names = {name: name for name in settings.optional_series} | _required(settings)
    long = context.lake.sql(query, [list(names.values())])
    wide = long.pivot(index="period", columns="series", values="value")
    data = wide.reindex(columns=list(names.values())).set_axis(list(names), axis=1)
    data = data.dropna(how="all", subset=["gdp_real", "cpi", "unemployment_pct"])
    files = long.groupby("period")["source_file"].agg(lambda each: " and ".join(sorted(set(each))))
    return data.reset_index(), [f"from {files[period]}" for period in data.index]


GROUPS = (
    Group(
        name="nairu",
        plan=plan,
        reads=(SERIES.name, SUBANNUAL_SERIES.name),
        writes=(*(table.name for table in tables.TABLES), REPLICATION.name),
        model="nairu",
    ),
)
