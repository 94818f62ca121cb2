"""A panel, with its link rates and transitions, for each two successive years of the LFS and the HEIS."""

from collections.abc import Iterator

from ...common.findings import note
from ...common.settings.statistics import StatisticsSettings
from ..step import Context, Group, Output, Planning, Read, Step

# Where each survey keeps its people, and the column `frame`.
_TABLES = {"lfs": ("core.lfs_persons",), "heis": ("core.heis_persons", "core.heis_households")}
_SHARED = "household_id, member, female, age, urban, province, activity, isic_section, choice"
_OWN = {
    "lfs": "visit, quarter, member_reported, birth_year, birth_month, substitute",
    "heis": "relation, earnings_rial",
}
_FIRST_YEAR = "education, education_years, weight, stratum, cluster"


def plan(planning: Planning) -> Iterator[Step]:
    given = planning.settings.statistics
    settings = StatisticsSettings(reweight_attrition=given.reweight_attrition, precision=given.precision)
    for source, tables in _TABLES.items():
        years = planning.lake.years(tables[0])
        for year in years:
            if year + 1 in years:
                yield Step(
                    name=f"panel-{source}-{year}-{year + 1}",
                    run=link_years,
                    args={"source": source, "year": year, "settings": settings},
                    reads=tuple(Read(table, years=(year, year + 1)) for table in tables),
                    year=year,
                )


def link_years(context: Context, source: str, year: int, settings: StatisticsSettings) -> Output:
    from ...surveys.statistics.columns import to_frame
    from ...surveys.statistics.panel import NoPanel, build_panel

    lake, tables = context.lake, _TABLES[source]
    frames = lake.arrow(f"SELECT DISTINCT frame FROM {tables[-1]}")["frame"].to_pylist()
    if len(frames) != 1 or frames[0] is None:
        message = (
            f"{source.upper()} {year} and {year + 1} are not in one panel frame, so they are not linked: "
            "a key that both use belongs to different households."
        )
        return Output({}, [note("no_panel", message)])

    query = f"SELECT {_SHARED}, {_OWN[source]}{{}} FROM {tables[0]} WHERE year = ?"
    first = to_frame(lake.arrow(query.format(f", {_FIRST_YEAR}"), [year]))
    second = to_frame(lake.arrow(query.format(""), [year + 1]))
    panel = build_panel(first, second, source=source, year=year, settings=settings)
    if isinstance(panel, NoPanel):
        return Output({}, [panel.reason])
    made = {
        f"core.{source}_panel": panel.people,
        "results.link_rates": panel.link_rates,
        "results.transitions": panel.transitions,
        "results.labour_flows": panel.labour_flows,
    }
    return Output({name: rows for name, rows in made.items() if len(rows)}, panel.findings)


GROUPS = (
    Group(
        name="panels",
        plan=plan,
        reads=tuple(table for tables in _TABLES.values() for table in tables),
        writes=(
            "core.lfs_panel",
            "core.heis_panel",
            "results.link_rates",
            "results.transitions",
            "results.labour_flows",
        ),
    ),
)
