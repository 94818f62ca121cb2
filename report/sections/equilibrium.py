"""The general equilibrium model's scenarios: the recommended calibration first, then the studies' own."""

from collections.abc import Collection, Iterator
from math import isclose

from markupsafe import Markup

from ..blocks import Block, Bullets, Figure, Fold, Text, Tile
from ..charts import Dot, Dots, Interval, Lines, Point, Series
from ..edition import Edition, Row, first, only, split
from ..language import Language, code, labels
from ..marks import badge, badges
from ..shared import absent, in_order, model_source, no_headline, strong
from ..sheets import Cell, Line, Sheet, cell_of
from ..warnings import warnings_on
from . import Figures, Section

RECOMMENDED = ".recommended"
_ON_THE_PATH = ("gdp", "welfare", "investment", "skilled_wage", "unskilled_wage")
_VOLUMES = (
    *("gdp_per_head", "consumption_per_head", "welfare_per_head", "stayers_income", "gdp_per_worker", "population"),
    *("welfare", "consumption", "gdp", "investment", "activity", "exports", "imports"),
)
_DRAWN = "sector = 'all' OR variable IN ('activity', 'stayers_income')"


def headline(edition: Edition, lang: Language) -> Tile:
    topic, name = lang.name("study", "migration"), "migration" + RECOMMENDED
    about = first(edition.rows("results.cge_scenarios"), scenario=name, warning_code=None)
    whole = only(_with_bands(edition), scenario=name, sector="all")
    rows = [
        row for variable in ("gdp_per_head", "skilled_wage", "unskilled_wage") for row in only(whole, variable=variable)
    ]
    if not about or len(rows) < 3:
        return no_headline(lang, topic, "equilibrium")
    skilled, unskilled = (_more_or_fewer(lang, change) for change in (about.skilled_pct, about.unskilled_pct))
    size = lang.number(abs(rows[0].change_pct), 1)
    change = lang.say("{size}% lower", size=size) if rows[0].change_pct < 0 else lang.say("{size}% higher", size=size)
    dots = [Dot(lang.name("projected", row.variable), row.change_pct, _band(row)) for row in rows]
    notes = [lang.say("A model result, not a forecast.")]
    if (stayers := first(whole, variable="stayers_income")) and (people := first(whole, variable="population")):
        heads, income = (lang.number(row.change_pct, 1, signed=True) for row in (people, stayers))
        words = lang.say("Population {heads}%; income of those who stay {income}%.", heads=heads, income=income)
        notes.insert(0, words)
    return Tile(
        topic=topic,
        section="equilibrium",
        sentence=lang.say(
            "If migration left {skilled} graduate workers and {unskilled} others, GDP per head would be {change}.",
            skilled=skilled,
            unskilled=unskilled,
            change=strong(change),
        ),
        chart=Dots(lang.say("% change, with its range over the assumptions"), dots, signed=True),
        notes=notes,
        rows=rows,
    )


def _more_or_fewer(lang: Language, change: float) -> Markup:
    size = lang.number(abs(change), 0 if change.is_integer() else 1)
    return lang.say("{size}% fewer", size=size) if change < 0 else lang.say("{size}% more", size=size)


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows = _with_bands(edition)
    path = edition.rows("results.cge_path", f"sector = 'all' AND variable IN {_ON_THE_PATH}")
    if not rows and not path:
        yield absent(lang, lang.say("the general equilibrium model"))
        return
    yield Text(
        lang.say(
            "A general equilibrium model compares the economy after a change in its labour force with the economy "
            "before. These are model results, not forecasts. A band shows how far a result moves as the assumptions "
            "vary; it is no confidence interval."
        )
    )
    scenarios = split(rows, "scenario")
    figures = {name: _scenario(edition, lang, scenarios[name]) for name in in_scenario_order(scenarios)}
    recommended = [figure for name, figure in figures.items() if is_recommended(edition, name)]
    yield from recommended[:1]
    yield Fold(lang.say("Other scenarios"), recommended[1:])
    quotable = [scenarios[name] for name in figures if is_recommended(edition, name)]
    yield Fold(lang.say("Who gains and who loses"), [f for own in quotable for f in _households(edition, lang, own)])
    studies: list[Block] = [figure for name, figure in figures.items() if not is_recommended(edition, name)]
    if path:
        studies.append(_path(edition, lang, path))
    if caveats := edition.rows("results.cge_caveats"):
        title = lang.say("What the results depend on, with figures from the printed 1380 matrix")
        studies.append(Bullets(title, [lang.stored(row.text) + badges(edition, lang, [row]) for row in caveats]))
    if studies:
        caution = lang.say("These reproduce the studies, whose assumptions give extreme wages. Do not quote them.")
        title = lang.say("Under the studies’ own assumptions")
        yield Fold(title, [Text(caution, "caveat"), *studies], technical=True)
    yield from warnings_on(edition, lang, [*rows, *path])


def is_recommended(edition: Edition, scenario: str) -> bool:
    return bool(only(edition.rows("results.cge_scenarios"), scenario=scenario, calibration="recommended"))


def in_scenario_order(names: Collection[str]) -> list[str]:
    order = in_order("scenario", (name.removesuffix(RECOMMENDED) for name in names))
    return sorted(names, key=lambda name: order.index(name.removesuffix(RECOMMENDED)))


def scenario_name(lang: Language, name: str) -> Markup:
    if name in labels("scenario"):
        return lang.say("{name}, as in the study", name=lang.name("scenario", name))
    return lang.name("scenario", name.removesuffix(RECOMMENDED))


def _with_bands(edition: Edition) -> list[Row]:
    bands = {(row.scenario, row.variable, row.sector): row for row in edition.rows("results.cge_bands", _DRAWN)}
    rows = []
    for row in edition.rows("results.cge", _DRAWN):
        band = bands.get((row.scenario, row.variable, row.sector))
        # A band left from an earlier run may lie around another figure.
        belongs = band and isclose(band.change_pct, row.change_pct, rel_tol=1e-6, abs_tol=1e-6)
        rows.append(row.joined(band if belongs else None, "lower_pct", "upper_pct"))
    return rows


def _scenario(edition: Edition, lang: Language, rows: list[Row]) -> Figure:
    def panel(title: str, members: list[Row], column: str) -> Dots:
        dots = [
            Dot(
                lang.name(column, getattr(row, column)),
                row.change_pct,
                _band(row),
            )
            for row in members
        ]
        band = lang.say("5th to 95th percentile of the draws") if any(dot.interval for dot in dots) else None
        return Dots(title, dots, signed=True, band=band)

    totals = split(only(rows, sector="all"), "variable")
    # A rate would dwarf the changes beside it, so its own change stands for it where there is one.
    whole = [totals[variable][0] for variable in in_order("variable", totals) if f"{variable}_change" not in totals]
    sectors = sorted(
        (row for row in only(rows, variable="activity") if row.sector != "all"), key=lambda row: -row.change_pct
    )
    panels = [
        panel(lang.say("The whole economy"), [row for row in whole if row.variable in _VOLUMES], "variable"),
        panel(lang.say("Output by sector"), sectors, "sector"),
        panel(lang.say("Jobs, wages and prices"), [row for row in whole if row.variable not in _VOLUMES], "variable"),
    ]
    about = first(edition.rows("results.cge_scenarios"), scenario=rows[0].scenario)
    unit, notes = lang.say("% change from the benchmark; each panel has its own scale"), []
    if "unskilled_unemployment" in totals and "unskilled_unemployment_change" not in totals:
        notes.append(lang.say("Unemployment is a rate, not a change."))
    if about:
        unit = Markup("{}<br>{}").format(shock(lang, about), unit)
        notes.append(lang.say("Wages and prices are relative to {price}.", price=lang.stored(about.numeraire)))
        if about.calibration == "recommended":
            notes.append(lang.say("Skilled workers are those with higher education. Capital does not grow or shrink."))
        notes += map(lang.stored, lang.phrases.sentences(about.notes))
        if about.warning_code:
            warning = lang.say("Not to be quoted: {reason}.", reason=lang.name("cge_warning", about.warning_code))
            unit += Markup("<br>") + badge("stale", warning)
    return Figure(
        name="cge-scenario",
        title=lang.say("Scenario: {name}", name=scenario_name(lang, rows[0].scenario)),
        unit=unit,
        panels=[panel for panel in panels if panel.dots],
        rows=[*whole, *sectors],
        columns="scenario variable sector change_pct lower_pct upper_pct matrix",
        source=source(edition, lang, _study_of(rows[0].scenario), rows[0]),
        notes=notes,
    )


def _households(edition: Edition, lang: Language, rows: list[Row]) -> Iterator[Figure]:
    """Only the areas whose order of households survives the draws."""
    name = rows[0].scenario
    firm = only(edition.rows("results.cge_rankings"), scenario=name, variable="stayers_income", survives=True)
    numbered = (row for row in only(rows, variable="stayers_income") if row.sector.rpartition("_")[2].isdecimal())
    groups = split(numbered, lambda row: row.sector.rpartition("_")[0])
    areas = {area: groups[area] for area in labels("area") if area in groups and only(firm, households=area)}
    if not areas or not only(edition.rows("results.cge_scenarios"), scenario=name, warning_code=None):
        return

    def dot(row: Row) -> Dot:
        return Dot(lang.say("Group {number}", number=int(row.sector.rpartition("_")[2])), row.change_pct, _band(row))

    drawn = [row for members in areas.values() for row in members]
    band, axis = lang.say("5th to 95th percentile of the draws"), list(map(dot, drawn))
    yield Figure(
        name="cge-households",
        title=lang.say("Income of those who stay: {name}", name=scenario_name(lang, name)),
        unit=lang.say("% change from the benchmark"),
        panels=[
            Dots(lang.name("area", area), list(map(dot, members)), signed=True, band=band, axis_of=axis)
            for area, members in areas.items()
        ],
        rows=drawn,
        columns="scenario variable sector change_pct lower_pct upper_pct matrix",
        source=source(edition, lang, _study_of(name), drawn[0]),
        notes=[
            lang.say("The real income of households whose own members neither come nor go. Group 1 is the poorest.")
        ],
    )


def _study_of(scenario: str) -> str:
    return "demography" if scenario.removesuffix(RECOMMENDED) in ("young", "ageing") else "migration"


def shock(lang: Language, about: Row) -> Markup:
    skilled, unskilled = (lang.number(change, 1, signed=True) for change in (about.skilled_pct, about.unskilled_pct))
    words = lang.say("Skilled labour {skilled}%, unskilled labour {unskilled}%.", skilled=skilled, unskilled=unskilled)
    if about.wage_floor_pct is not None:
        floor = lang.number(about.wage_floor_pct, 0)
        words += " " + lang.say("The real unskilled wage cannot fall below {floor}% of what it was.", floor=floor)
    return words


def _path(edition: Edition, lang: Language, rows: list[Row]) -> Figure:
    banded = any(map(_band, rows))
    band = lang.say("5th to 95th percentile of the draws") if banded else None
    shares = [Point(year, members[0].working_age_pct) for year, members in split(rows, "year").items()]
    panels = [Lines(lang.say("Population of working age, %"), [Series("", shares, 3)], zero=False)]
    for variable in _ON_THE_PATH:
        if points := [Point(row.year, row.change_pct, _band(row)) for row in only(rows, variable=variable)]:
            panels.append(Lines(lang.name("variable", variable), [Series("", points, band=band)]))
    return Figure(
        name="demographic-path",
        title=lang.say("The demographic path"),
        unit=lang.say("% change from {year}, except in the first panel", year=min(row.year for row in rows)),
        panels=panels,
        rows=rows,
        columns="year variable change_pct lower_pct upper_pct working_age_pct labour_change_pct matrix",
        source=source(edition, lang, "demography", rows[0]),
        notes=[
            lang.say("Each year is a separate equilibrium in which only labour follows the population projection."),
            lang.say("The band is computed for some years, and drawn straight between them.") if banded else "",
        ],
    )


def _band(row: Row) -> Interval | None:
    return None if row.lower_pct is None else (row.lower_pct, row.upper_pct)


def source(edition: Edition, lang: Language, study: str, row: Row) -> str:
    matrix = first(edition.rows("results.matrices"), matrix=row.matrix)
    name = code(row.matrix)
    if matrix and matrix.kind != "supplied" and matrix.year:
        name = lang.say("of {year} ({kind})", year=matrix.year, kind=lang.name("matrix_kind", matrix.kind))
    model = model_source(edition, lang, study, [row])
    return lang.say("{model}; accounting matrix {matrix}", model=model, matrix=name)


def sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    """Only those that may be quoted."""
    sound = split(only(edition.rows("results.cge_scenarios"), calibration="recommended", warning_code=None), "scenario")
    if rows := [row for row in edition.rows("results.cge", "sector = 'all'") if row.scenario in sound]:
        scenarios, variables = in_scenario_order(split(rows, "scenario")), split(rows, "variable")

        def cell(variable: str, scenario: str) -> Cell | None:
            row = first(variables[variable], scenario=scenario)
            return row and cell_of(row.change_pct)

        yield Sheet(
            chapter="models",
            tab=lang.say("Migration and demographic change"),
            title=lang.say("Migration and demographic change"),
            unit=lang.say("% change from the benchmark"),
            headings=["", *(scenario_name(lang, name) for name in scenarios)],
            lines=[
                Line(lang.name("variable", variable), [cell(variable, name) for name in scenarios])
                for variable in in_order("variable", variables)
                if f"{variable}_change" not in variables
            ],
            rows=rows,
            source=source(edition, lang, "migration", rows[0]),
            notes=[
                *(scenario_name(lang, name) + ": " + shock(lang, sound[name][0]) for name in scenarios),
                lang.say("A model result, not a forecast."),
            ],
        )


SECTION = Section(
    place=60,
    title=lambda lang: lang.say("Migration and demographic change"),
    blocks=blocks,
    headline=headline,
    sheets=sheets,
    figures=Figures(
        "results.cge",
        "change_pct",
        lambda lang: lang.say("Equilibrium model, % change"),
        "sector = 'all' OR variable = 'activity'",
    ),
)
