"""Indicators and shares for each survey year, those that need a macro series, and a review of the headlines."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...common.settings.statistics import PlausibilitySettings, StatisticsSettings
from ..adapters.macro_lookup import deflator_caveat, series_calendar, series_names
from ..adapters.survey_records import SOURCES, population_of, records_query, sample_columns, series_by_year, tables_of
from ..step import Context, Group, Output, Planning, Read, Step

if TYPE_CHECKING:
    from ...surveys.statistics.sample import Sample

INDICATORS = "results.labour_indicators"


def plan_years(planning: Planning) -> Iterator[Step]:
    # Settings that a step does not use stay out of its fingerprint.
    given = planning.settings.statistics
    settings = StatisticsSettings(rake=given.rake, precision=given.precision)
    for source in SOURCES:
        tables = tables_of(source)
        own = settings.model_copy(update={"poverty": given.poverty}) if source == "heis" else settings
        for year in planning.lake.years(tables[0]):
            yield Step(
                name=f"indicators-{source}-{year}",
                run=estimate_year,
                args={"source": source, "year": year, "settings": own},
                reads=(*(Read(table, years=(year,)) for table in tables), *(["core.population"] if given.rake else [])),
                year=year,
            )


def estimate_year(context: Context, source: str, year: int, settings: StatisticsSettings) -> Output:
    from ...surveys.statistics.summary import summarise, summary_columns

    summary = summarise(_sample(context, source, year, settings, summary_columns(source)))
    tables = {
        INDICATORS: summary.indicators,
        "results.choice_shares": summary.choice_shares,
        "results.age_structure": summary.age_structure,
        "core.raked_weights": summary.raked_weights,
    }
    return Output({name: rows for name, rows in tables.items() if rows is not None and len(rows)}, summary.findings)


def _sample(
    context: Context,
    source: str,
    year: int,
    settings: StatisticsSettings,
    columns: list[str],
    minimum_wage: float | None = None,
) -> "Sample":
    from ...surveys.statistics.columns import to_frame
    from ...surveys.statistics.sample import Sample

    people = to_frame(context.lake.arrow(records_query(source, year, sample_columns(source, columns))))
    population = population_of(context.lake, year, settings)
    return Sample(people, source=source, year=year, settings=settings, population=population, minimum_wage=minimum_wage)


def plan_low_pay(planning: Planning) -> Iterator[Step]:
    """One step for all the years, so that a revised macro series does not send each through estimation again."""
    given, lake = planning.settings.statistics, planning.lake
    if lake.has("core.heis_jobs") and "minimum_wage" in series_names(lake):
        yield Step(
            name="minimum-wage",
            run=compare_with_minimum_wage,
            args={"settings": StatisticsSettings(rake=given.rake, precision=given.precision)},
            reads=(*tables_of("heis"), "core.series", *(["core.population"] if given.rake else [])),
        )


def compare_with_minimum_wage(context: Context, settings: StatisticsSettings) -> Output:
    import pandas as pd

    from ...surveys.statistics.indicators import LOW_PAY
    from ...surveys.statistics.summary import indicator_rows

    minimum, parts, findings = series_by_year(context.lake, "minimum_wage"), [], []
    for year in context.lake.years("core.heis_persons"):
        sample = _sample(context, "heis", year, settings, ["education", *LOW_PAY.columns.split()], minimum.get(year))
        sample.findings.clear()  # the year's own step has reported on its design
        if len(rows := indicator_rows(sample, [LOW_PAY])):
            parts.append(rows)
        findings += sample.findings
    return Output({INDICATORS: pd.concat(parts, ignore_index=True)} if parts else {}, findings)


def plan_real_earnings(planning: Planning) -> Iterator[Step]:
    """A step of its own, so that a revised macro series does not send every HEIS year through estimation again."""
    steps = tuple(part.step for part in planning.lake.select(INDICATORS) if part.step.startswith("indicators-heis-"))
    if steps:
        yield Step(
            name="real-earnings",
            run=deflate_earnings,
            args={"price_year": planning.settings.statistics.price_year},
            reads=(Read(INDICATORS, steps=tuple(sorted(steps))), "core.series"),
        )


def deflate_earnings(context: Context, price_year: int) -> Output:
    from ...surveys.statistics.prices import REAL, real_figures

    nominal = context.lake.sql(f"SELECT * FROM {INDICATORS} WHERE indicator IN ?", [list(REAL)])
    deflator = deflator_caveat("cpi", series_calendar(context.lake, "cpi"))
    rows, findings = real_figures(nominal, series_by_year(context.lake, "cpi"), price_year, deflator)
    return Output({INDICATORS: rows} if len(rows) else {}, findings)


def plan_review(planning: Planning) -> Iterator[Step]:
    if planning.lake.has(INDICATORS):
        yield Step(
            name="indicators-review",
            run=review_headlines,
            args={"settings": planning.settings.statistics.plausibility},
            reads=(INDICATORS, "core.population"),
        )


def review_headlines(context: Context, settings: PlausibilitySettings) -> Output:
    from ...surveys.statistics.plausibility import review

    headline = context.lake.sql(f"SELECT * FROM {INDICATORS} WHERE breakdown = 'all'")
    population = context.lake.sql("SELECT year, sum(persons) AS persons FROM core.population GROUP BY year")
    return Output({}, review(headline, dict(zip(population["year"], population["persons"], strict=True)), settings))


GROUPS = (
    Group(
        name="indicators",
        plan=plan_years,
        reads=(
            *(f"core.{source}_persons" for source in SOURCES),
            "core.heis_households",
            "core.heis_jobs",
            "core.population",
        ),
        writes=(INDICATORS, "results.choice_shares", "results.age_structure", "core.raked_weights"),
    ),
    Group(
        name="minimum-wage",
        plan=plan_low_pay,
        reads=(*tables_of("heis"), "core.series", "core.population"),
        writes=(INDICATORS,),
    ),
    Group(name="real-earnings", plan=plan_real_earnings, reads=(INDICATORS, "core.series"), writes=(INDICATORS,)),
    Group(name="indicators-review", plan=plan_review, reads=(INDICATORS, "core.population"), writes=()),
)
