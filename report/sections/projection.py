"""The economy as its population ages: the projection, and what each policy or fate changes in it."""

from collections.abc import Iterator, Sequence

from ..blocks import Block, Figure, Fold, Text, Tile
from ..charts import Dot, Dots, Interval, Lines, Point, Series
from ..edition import Edition, Row, first, only, split
from ..language import Language, labels
from ..shared import absent, in_order, no_headline, strong
from ..sheets import Line, Sheet, cell_of
from ..warnings import warnings_on
from . import Figures, Section
from .equilibrium import source

_PATHS = ("support_ratio", "pension_bill_pct", "gdp_per_head", "unemployment_pct", "skilled_wage", "unskilled_wage")
_EFFECTS = ("gdp_per_head", "pension_bill_pct", "unemployment_pct", "skilled_wage")
_COLUMNS = "scenario year variable value lower upper matrix"


def headline(edition: Edition, lang: Language) -> Tile:
    topic, rows = lang.name("study", "demography"), only(_rows(edition), scenario="baseline", variable="support_ratio")
    if not rows:
        return no_headline(lang, topic, "projection")
    about = first(edition.rows("results.cge_projection_scenarios"), scenario="baseline")
    last = max(rows, key=lambda row: row.year)
    start = first(rows, year=about and about.from_year) or min(rows, key=lambda row: row.year)
    return Tile(
        topic=topic,
        section="projection",
        sentence=lang.say(
            "For each person aged 65 or over, {now} people are in work in {start}, and {then} would be in {end}.",
            now=strong(lang.number(start.value, 1)),
            then=strong(lang.number(last.value, 1)),
            start=start.year,
            end=last.year,
        ),
        chart=Lines(lang.name("projected", "support_ratio"), [_series(lang, rows)]),
        notes=[lang.say("A projection, not a forecast.")],
        rows=rows,
    )


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows = _rows(edition)
    if not rows:
        yield absent(lang, lang.say("the general equilibrium model, and a projection of the population"))
        return
    yield Text(
        lang.say(
            "Year by year, investment builds capital and the labour force follows the population, its schooling and "
            "its habits of work. This is a projection, not a forecast, nor a source for past years. What a "
            "scenario changes is surer than the path itself."
        )
    )
    figures = [*_effects(edition, lang, rows), *_baseline(edition, lang, only(rows, scenario="baseline"))]
    yield from figures[:1]
    yield Fold(lang.say("The baseline, year by year"), figures[1:])
    yield from warnings_on(edition, lang, rows)


def _rows(edition: Edition) -> list[Row]:
    drawn = (*_PATHS, *(f"{name}_vs_baseline" for name in _EFFECTS))
    return edition.rows("results.cge_projection", f"variable IN {drawn}")


def _band(row: Row) -> Interval | None:
    return None if row.lower is None else (row.lower, row.upper)


def _series(lang: Language, rows: Sequence[Row]) -> Series:
    band = lang.say("Range over the assumptions (90% of draws)") if any(map(_band, rows)) else None
    return Series("", [Point(row.year, row.value, _band(row)) for row in rows], band=band)


def _effects(edition: Edition, lang: Language, rows: list[Row]) -> Iterator[Figure]:
    year = max(row.year for row in rows)
    drawn = [
        row for row in only(rows, year=year) if row.variable.endswith("_vs_baseline") and row.scenario != "baseline"
    ]
    scenarios, panels = in_order("projection", split(drawn, "scenario")), []
    for name in _EFFECTS:
        members = [
            row for scenario in scenarios for row in only(drawn, scenario=scenario, variable=f"{name}_vs_baseline")
        ]
        if dots := [Dot(lang.name("projection", row.scenario), row.value, _band(row)) for row in members]:
            unit = lang.say("Percentage points") if name.endswith("_pct") else lang.say("%")
            panels.append(
                Dots(lang.name("projected", name), dots, signed=True, band=_series(lang, members).band, unit=unit)
            )
    if panels:
        yield Figure(
            name="projection-effects",
            title=lang.say("What each scenario changes by {year}", year=year),
            unit=lang.say("Difference from the baseline"),
            panels=panels,
            rows=drawn,
            columns=_COLUMNS,
            source=source(edition, lang, "demography", drawn[0]),
            notes=list(assumptions(edition, lang)),
        )


def assumptions(edition: Edition, lang: Language) -> Iterator[str]:
    scenarios = split(edition.rows("results.cge_projection_scenarios"), "scenario")
    for name in in_order("projection", scenarios):
        yield from _assumed(lang, scenarios[name][0])


def _assumed(lang: Language, row: Row) -> Iterator[str]:
    if row.scenario == "baseline":
        productivity, oil = (lang.number(rate, 1) for rate in (row.productivity_growth_pct, row.oil_growth_pct))
        yield lang.say(
            "Productivity is assumed to grow by {productivity}% a year, and oil by {oil}%.",
            productivity=productivity,
            oil=oil,
        )
    changes = []
    if row.fertility_change:
        changes.append(
            lang.say("{change} children per woman", change=lang.number(row.fertility_change, 1, signed=True))
        )
    if row.graduate_emigration_pct:
        changes.append(
            lang.say("{share}% of graduates leave each year", share=lang.number(row.graduate_emigration_pct, 1))
        )
    if row.women_gap_closed_pct:
        closed = lang.number(row.women_gap_closed_pct, 0)
        changes.append(lang.say("women close {share}% of their gap to men in participation", share=closed))
    if row.retirement_delay_years:
        changes.append(lang.say("people retire {years} years later", years=lang.number(row.retirement_delay_years, 0)))
    if changes:
        name = lang.name("projection", row.scenario)
        yield lang.say("{name}, from {year}: {changes}.", name=name, year=row.from_year, changes=lang.join(changes))


def _baseline(edition: Edition, lang: Language, rows: list[Row]) -> Iterator[Figure]:
    paths, start = split(rows, "variable"), min((row.year for row in rows), default=0)
    units = {
        "support_ratio": lang.say("Persons"),
        "pension_bill_pct": lang.say("% of GDP"),
        "unemployment_pct": lang.say("% of the labour force"),
    }
    index = lang.say("Index: {year} is 100", year=start)
    panels = [
        Lines(lang.name("projected", name), [_series(lang, paths[name])], unit=units.get(name, index))
        for name in _PATHS
        if name in paths
    ]
    about = only(edition.rows("results.cge_projection_scenarios"), scenario="baseline")
    if panels:
        yield Figure(
            name="projection-baseline",
            title=lang.name("projection", "baseline"),
            unit=lang.say("Each panel names its unit"),
            panels=panels,
            rows=[row for row in rows if row.variable in _PATHS],
            columns=_COLUMNS,
            source=source(edition, lang, "demography", rows[0]),
            notes=[note for row in about for note in _assumed(lang, row)],
        )


def sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    rows = edition.rows("results.cge_projection", f"year % 10 = 0 AND variable IN {tuple(labels('projected'))}")
    if not rows:
        return
    years, variables, lines = sorted(split(rows, "year")), split(rows, "variable"), []
    start = min(row.first_year for row in edition.rows("results.cge_projection_scenarios"))
    for variable in in_order("projected", variables):
        lines.append(Line(lang.name("projected", variable)))
        scenarios = split(variables[variable], "scenario")
        for name in in_order("projection", scenarios):
            values = {row.year: row.value for row in scenarios[name]}
            lines.append(Line(lang.name("projection", name), [cell_of(values.get(year)) for year in years]))
    yield Sheet(
        chapter="models",
        tab=lang.say("The decades ahead"),
        title=lang.say("The decades ahead"),
        unit=lang.say("Shares and rates in %; GDP and wages as indices on which {year} is 100", year=start),
        headings=["", *years],
        lines=lines,
        rows=rows,
        source=source(edition, lang, "demography", rows[0]),
        notes=[*assumptions(edition, lang), lang.say("A projection, not a forecast.")],
    )


SECTION = Section(
    place=70,
    title=lambda lang: lang.say("The decades ahead"),
    blocks=blocks,
    headline=headline,
    sheets=sheets,
    figures=Figures(
        "results.cge_projection",
        "value",
        lambda lang: lang.say("Projection"),
        f"year % 10 = 0 AND variable IN {_PATHS}",
    ),
)
