"""Panels of the LFS and the HEIS: links between successive years, longer histories, and the moves in them."""

from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path

from ...common.findings import note
from ...common.phrases import Phrase
from ...common.settings.statistics import PrecisionSettings, StatisticsSettings
from ...surveys.layouts import Layouts
from ...surveys.schema import title
from ..step import Context, Group, Output, Planning, Read, Step

# Where each survey keeps its people, and the column `frame`.
_TABLES = {"lfs": ("core.lfs_persons",), "heis": ("core.heis_persons", "core.heis_households")}
_SHARED = "household_id, member, female, age, urban, province, activity, isic_section, choice"
_OWN = {
    "lfs": "visit, quarter, member_reported, birth_year, birth_month, substitute",
    "heis": "relation, earnings_rial, substitute, newcomer",
}
_PEOPLE = {
    "lfs": "core.lfs_persons",
    "heis": """
        core.heis_persons LEFT JOIN (SELECT year, household_id, substitute, newcomer FROM core.heis_households)
        USING (year, household_id)
    """,
}
_ORDER = {"lfs": "household_id, visit, member", "heis": "household_id, member"}
_FIRST_YEAR = "education, education_years, weight, stratum, cluster"


def plan(planning: Planning) -> Iterator[Step]:
    given = planning.settings.statistics
    settings = StatisticsSettings(reweight_attrition=given.reweight_attrition, precision=given.precision)
    own_layouts = planning.settings.surveys.layouts
    layouts = Layouts(Path(own_layouts).expanduser() if own_layouts else None)
    for source, tables in _TABLES.items():
        years = planning.lake.years(tables[0])
        for year in years:
            if year + 1 in years and _may_link(layouts, source, year):
                yield Step(
                    name=f"panel-{source}-{year}-{year + 1}",
                    run=link_years,
                    args={"source": source, "year": year, "settings": settings},
                    reads=tuple(Read(table, years=(year, year + 1)) for table in tables),
                    year=year,
                )


def _may_link(layouts: Layouts, source: str, year: int) -> bool:
    """A year whose layout is no longer known may still be in the lake. The step then reads its frame there."""
    first, second = layouts.get(source, year), layouts.get(source, year + 1)
    return first is None or second is None or (first.frame is not None and first.frame == second.frame)


def link_years(context: Context, source: str, year: int, settings: StatisticsSettings) -> Output:
    from ...surveys.statistics.columns import to_frame
    from ...surveys.statistics.panel import NoPanel, build_panel

    lake, tables = context.lake, _TABLES[source]
    frames = lake.arrow(f"SELECT DISTINCT frame FROM {tables[-1]}")["frame"].to_pylist()
    if len(frames) != 1 or frames[0] is None:
        message = Phrase(
            "{survey} and {next_year} are not in one panel frame, so they are not linked: "
            "a key that both use belongs to different households.",
            survey=title(source, year),
            next_year=year + 1,
        )
        return Output({}, [note("no_panel", message)])

    query = f"SELECT {_SHARED}, {_OWN[source]}{{}} FROM {_PEOPLE[source]} WHERE year = ? ORDER BY {_ORDER[source]}"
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


def plan_histories(planning: Planning) -> Iterator[Step]:
    """A step for each run of linked years. No link crosses a change of frame, so no run does."""
    for source in _TABLES:
        panel = f"core.{source}_panel"
        years = planning.lake.years(panel)
        for first in (year for year in years if year - 1 not in years):
            run = tuple(takewhile(years.__contains__, count(first)))
            yield Step(
                name=f"histories-{source}-{first}",
                run=follow_people,
                args={"source": source, "precision": planning.settings.statistics.precision},
                reads=(Read(panel, years=run),),
            )


def follow_people(context: Context, source: str, precision: PrecisionSettings) -> Output:
    from ...surveys.statistics.columns import to_frame
    from ...surveys.statistics.histories import chain_links
    from ...surveys.statistics.latent import correct_transitions

    links = to_frame(context.lake.arrow(f"SELECT * FROM core.{source}_panel"))
    interviews = chain_links(links, source)
    latent = correct_transitions(interviews, source=source, precision=precision)
    weighting = "survey" if (links["attrition_factor"] == 1).all() else "attrition"
    made = {
        f"core.{source}_histories": interviews,
        "results.latent_transitions": latent.transitions.assign(weighting=weighting),
        "results.classification": latent.classification,
        "results.latent_fit": latent.fit,
    }
    return Output({name: rows for name, rows in made.items() if len(rows)}, latent.findings)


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
    Group(
        name="histories",
        plan=plan_histories,
        reads=("core.lfs_panel", "core.heis_panel"),
        writes=(
            "core.lfs_histories",
            "core.heis_histories",
            "results.latent_transitions",
            "results.classification",
            "results.latent_fit",
        ),
    ),
)
