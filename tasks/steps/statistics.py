"""Indicators and shares for each survey year, and a review of the headline figures."""

from collections.abc import Iterator

from ...common.settings.statistics import PlausibilitySettings, StatisticsSettings
from ..step import Context, Group, Output, Planning, Read, Step

SOURCES = ("lfs", "heis", "census")
INDICATORS = "results.labour_indicators"
_COLUMNS = """household_id, member, female, age, urban, province, education, in_school, weight, activity, isic_section,
    skilled, choice, hours_per_week, stratum, cluster"""
_QUERIES = {
    "lfs": f"SELECT {_COLUMNS}, visit FROM core.lfs_persons",
    "census": f"SELECT {_COLUMNS} FROM core.census_persons",
    "heis": f"SELECT {_COLUMNS}, earnings_rial FROM core.heis_persons",
}


def plan_years(planning: Planning) -> Iterator[Step]:
    # Settings that a step does not use stay out of its fingerprint.
    given = planning.settings.statistics
    for source in SOURCES:
        for year in planning.lake.years(f"core.{source}_persons"):
            reads: list[Read | str] = [Read(f"core.{source}_persons", years=(year,))]
            settings = StatisticsSettings(rake=given.rake, precision=given.precision)
            if source == "heis":
                reads += [Read("core.heis_households", years=(year,)), "core.series"]
                settings = settings.model_copy(update={"price_year": given.price_year})
            if given.rake:
                reads.append("core.population")
            yield Step(
                name=f"indicators-{source}-{year}",
                run=estimate_year,
                args={"source": source, "year": year, "settings": settings},
                reads=tuple(reads),
                year=year,
            )


def estimate_year(context: Context, source: str, year: int, settings: StatisticsSettings) -> Output:
    from ...surveys.statistics.columns import to_frame
    from ...surveys.statistics.summary import summarise

    lake, cpi, population = context.lake, None, None
    people = to_frame(lake.arrow(_QUERIES[source]))
    if source == "heis":
        spending = lake.read("core.heis_households", ["household_id", "net_spending_rial"])
        people = people.merge(spending, on="household_id", how="left", validate="many_to_one")
        cpi = lake.sql("SELECT year, value FROM core.series WHERE series = 'cpi'").set_index("year")["value"]
    if settings.rake:
        population = lake.sql("SELECT age, female, persons FROM core.population WHERE year = ?", [year])
    summary = summarise(people, source=source, year=year, settings=settings, cpi=cpi, population=population)
    tables = {
        INDICATORS: summary.indicators,
        "results.choice_shares": summary.choice_shares,
        "results.age_structure": summary.age_structure,
        "core.raked_weights": summary.raked_weights,
    }
    return Output({name: rows for name, rows in tables.items() if rows is not None and len(rows)}, summary.findings)


def plan_review(planning: Planning) -> Iterator[Step]:
    if planning.lake.has(INDICATORS):
        settings = planning.settings.statistics.plausibility
        yield Step(name="indicators-review", run=review_headlines, args={"settings": settings}, reads=(INDICATORS,))


def review_headlines(context: Context, settings: PlausibilitySettings) -> Output:
    from ...surveys.statistics.plausibility import review

    return Output({}, review(context.lake.sql(f"SELECT * FROM {INDICATORS} WHERE breakdown = 'all'"), settings))


GROUPS = (
    Group(
        name="indicators",
        plan=plan_years,
        reads=(
            *(f"core.{source}_persons" for source in SOURCES),
            "core.heis_households",
            "core.series",
            "core.population",
        ),
        writes=(INDICATORS, "results.choice_shares", "results.age_structure", "core.raked_weights"),
    ),
    Group(name="indicators-review", plan=plan_review, reads=(INDICATORS,), writes=()),
)
