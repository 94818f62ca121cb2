"""The NAIRU, potential output and core inflation, from the annual macro series and from the quarterly ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...common.errors import ModelError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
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
        calendar,
        4 * left(period, 4)::INTEGER + if(frequency = 'monthly', (subperiod + 2) // 3, subperiod) - 1 AS quarter,
        avg(value ORDER BY subperiod) AS value,
        min(source_file) AS source_file
    FROM {SUBANNUAL_SERIES.name} WHERE series IN (SELECT unnest($1))
    GROUP BY 1, 2, 3, frequency HAVING frequency = 'quarterly' OR count(value) = 3
    QUALIFY frequency = max(frequency) OVER (PARTITION BY series)
"""
# Spring 1399 is 2020Q2, less its last ten days and with the eleven before it.
_QUARTERS_AHEAD = {"solar_hijri": 0, "gregorian": 4 * 621 + 1}
# What the column `doubt` holds row by row.
_DOUBTS = {"nairu_not_pinned_down", "nairu_gap_misses_unemployment", "nairu_gap_misses_inflation", "nairu_large_gap"}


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

    data, rows = _side_by_side(_read(context, _YEARS, settings), settings)
    fit = partial(estimate_nairu, data, source=SERIES.name, rows=rows, progress=context.progress)
    try:
        result = fit(settings, revisions=True)
    except TooShortError as error:
        if context.lake.sql(f"{_YEARS} AND made_from IS NOT NULL", [list(_required(settings).values())]).empty:
            raise
        # Years made from quarters may be too few where the quarters themselves are enough.
        message = Phrase("No annual NAIRU: {reason}", reason=error.reason or str(error))
        return Output({}, [warning("nairu_too_short", message, table=tables.NAIRU.name)])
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
    except (ModelError, TooShortError) as error:  # total GDP, which the study uses, may be shorter than non-oil GDP
        reason = error.reason if isinstance(error, TooShortError) else Phrase("the model did not converge")
        message = Phrase("The study is not replicated: {reason}", reason=reason)
        findings.append(warning("nairu_replication", message, table=REPLICATION.name))
    return Output({name: frame for name, frame in frames.items() if len(frame)}, findings)


def estimate_quarters(context: Context, settings: NairuSettings) -> Output:
    from ...models.nairu import estimate_nairu
    from ...models.nairu.inputs import TooShortError, for_quarters

    table = tables.QUARTERLY.name
    long, findings = _in_one_calendar(_read(context, _QUARTERS, settings), settings)
    data, rows = _side_by_side(long, settings)
    try:
        result = estimate_nairu(
            data, for_quarters(settings, data), source=SUBANNUAL_SERIES.name, rows=rows, progress=context.progress
        )
    except TooShortError as error:
        message = Phrase("No quarterly NAIRU: {reason}", reason=error.reason or str(error))
        return Output({}, [warning("nairu_quarterly_too_short", message, table=table)])
    # One warning stands for every doubt, and where no quarter may be quoted, for the residuals too.
    reliable = result.smoothed["reliable"].to_numpy()
    summed_up = _DOUBTS if reliable.any() else _DOUBTS | {"nairu_residuals"}
    for finding in (replace(finding, table=table) for finding in result.findings):
        findings.append(replace(finding, severity="note", passed=True) if finding.check in summed_up else finding)
    if any(finding.check in _DOUBTS for finding in findings):
        doubted = int((~reliable).sum())
        message = Phrase(
            "The quarterly NAIRU is unreliable in {some} of {all} quarters", some=doubted, all=len(reliable)
        )
        findings.append(warning("nairu_quarterly_unreliable", message, table=table, column="reliable", rows=doubted))
    return Output({table: result.smoothed}, findings)


def _in_one_calendar(long: pd.DataFrame, settings: NairuSettings) -> tuple[pd.DataFrame, list[Finding]]:
    """The quarters, labelled in the calendar of the required series; in Solar Hijri if those differ."""
    from ...models.nairu.periods import period_label

    required = long.loc[long["series"].isin(list(_required(settings).values()))]
    calendar = "gregorian" if set(required["calendar"]) == {"gregorian"} else "solar_hijri"
    periods = [
        period_label(int(quarter) - _QUARTERS_AHEAD[its] + _QUARTERS_AHEAD[calendar], 4)
        for quarter, its in zip(long["quarter"], long["calendar"], strict=True)
    ]
    findings = []
    if moved := sorted(set(long.loc[long["calendar"] != calendar, "series"])):
        message = Phrase(
            "Taken from the other calendar's nearest quarters, which start about ten days apart: {names}",
            names=joined(moved),
        )
        findings.append(note("nairu_quarterly_calendars", message, table=tables.QUARTERLY.name))
    return long.assign(period=periods), findings


def _names(settings: NairuSettings) -> dict[str, str]:
    return {name: name for name in settings.optional_series} | _required(settings)


def _read(context: Context, query: str, settings: NairuSettings) -> pd.DataFrame:
    return context.lake.sql(query, [list(_names(settings).values())])


def _side_by_side(long: pd.DataFrame, settings: NairuSettings) -> tuple[pd.DataFrame, list[str]]:
    """The model's columns by period, and the files behind each row."""
    names = _names(settings)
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
