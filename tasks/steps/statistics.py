"""Indicators and shares for each survey year, earnings in constant prices, and a review of the headline figures."""

from collections.abc import Iterator

from ...common.settings.statistics import PlausibilitySettings, StatisticsSettings
from ..adapters.macro_lookup import deflator_caveat, series_calendar
from ..step import Context, Group, Output, Planning, Read, Step

SOURCES = ("lfs", "heis", "census")
INDICATORS = "results.labour_indicators"
_COLUMNS = """household_id, member, female, age, urban, province, education, in_school, weight, activity, isic_section,
    skilled, choice, hours_per_week, stratum, cluster"""
_QUERIES = {
    "lfs": f"SELECT {_COLUMNS}, visit, quarter FROM core.lfs_persons",
    "census": f"SELECT {_COLUMNS} FROM core.census_persons",
    # The persons' own earnings_rial counts one sector only.
    "heis": f"""
        SELECT {_COLUMNS}, relation, net_spending_rial, all_earnings_rial
        FROM core.heis_persons
        LEFT JOIN (SELECT household_id, net_spending_rial FROM core.heis_households) USING (household_id)
        LEFT JOIN (
            SELECT household_id, member, sum(net_income_rial) AS all_earnings_rial
            FROM core.heis_jobs WHERE "current" GROUP BY ALL
        ) USING (household_id, member)
        ORDER BY household_id, member
    """,
}


def plan_years(planning: Planning) -> Iterator[Step]:
    # Settings that a step does not use stay out of its fingerprint.
    given = planning.settings.statistics
    settings = StatisticsSettings(rake=given.rake, precision=given.precision)
    for source in SOURCES:
        tables = [f"core.{source}_persons", *(["core.heis_households", "core.heis_jobs"] if source == "heis" else [])]
        for year in planning.lake.years(tables[0]):
            yield Step(
                name=f"indicators-{source}-{year}",
                run=estimate_year,
                args={"source": source, "year": year, "settings": settings},
                reads=(*(Read(table, years=(year,)) for table in tables), *(["core.population"] if given.rake else [])),
                year=year,
            )


def estimate_year(context: Context, source: str, year: int, settings: StatisticsSettings) -> Output:
    from ...surveys.statistics.columns import to_frame
    from ...surveys.statistics.summary import summarise

    lake, population = context.lake, None
    if settings.rake:
        population = lake.sql("SELECT age, female, persons FROM core.population WHERE year = ?", [year])
    people = to_frame(lake.arrow(_QUERIES[source]))
    summary = summarise(people, source=source, year=year, settings=settings, population=population)
    tables = {
        INDICATORS: summary.indicators,
        "results.choice_shares": summary.choice_shares,
        "results.age_structure": summary.age_structure,
        "core.raked_weights": summary.raked_weights,
    }
    return Output({name: rows for name, rows in tables.items() if rows is not None and len(rows)}, summary.findings)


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
    from ...surveys.statistics.prices import NOMINAL_EARNINGS, real_earnings

    nominal = context.lake.sql(f"SELECT * FROM {INDICATORS} WHERE indicator IN ?", [list(NOMINAL_EARNINGS)])
    cpi = context.lake.sql("SELECT year, value FROM core.series WHERE series = 'cpi'").set_index("year")
    deflator = deflator_caveat("cpi", series_calendar(context.lake, "cpi"))
    rows, findings = real_earnings(nominal, cpi.loc[:, "value"], price_year, deflator)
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
    Group(name="real-earnings", plan=plan_real_earnings, reads=(INDICATORS, "core.series"), writes=(INDICATORS,)),
    Group(name="indicators-review", plan=plan_review, reads=(INDICATORS, "core.population"), writes=()),
)
