"""The general equilibrium model's scenarios, and its path under the population projection."""

from collections.abc import Iterator
from math import isclose

from markupsafe import Markup

from ..blocks import Block, Bullets, Figure, Text
from ..charts import Dot, Dots, Interval, Lines, Point, Series
from ..edition import Edition, Row, first, only, split
from ..language import Language
from ..marks import badges
from .shared import absent, in_order, model_source, warnings_on

_ON_THE_PATH = ("gdp", "welfare", "investment", "skilled_wage", "unskilled_wage")
_VOLUMES = ("welfare", "consumption", "gdp", "investment", "activity", "exports", "imports")
_DRAWN = "sector = 'all' OR variable = 'activity'"


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows, path = (
        _with_bands(edition),
        edition.rows("results.cge_path", f"sector = 'all' AND variable IN {_ON_THE_PATH}"),
    )
    if not rows and not path:
        yield absent(lang, lang.say("the general equilibrium model"))
        return
    yield Text(
        lang.say(
            "A computable general equilibrium (CGE) model compares the economy after a change in labour supply with "
            "its benchmark. These are model results, not forecasts. The bands show how far a result moves over draws "
            "of the elasticities; they are not confidence intervals."
        )
    )
    if caveats := edition.rows("results.cge_caveats"):
        title = lang.say("What the results depend on, with figures from the printed 1380 matrix")
        yield Bullets(title, [lang.stored(row.text) + badges(edition, lang, [row]) for row in caveats])
    scenarios = split(rows, "scenario")
    for name in in_order("scenario", scenarios):
        yield _scenario(edition, lang, scenarios[name])
    if path:
        yield _path(edition, lang, path)
    yield from warnings_on(edition, lang, [*rows, *path])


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
    whole = [totals[variable][0] for variable in in_order("variable", totals)]
    sectors = sorted((row for row in rows if row.sector != "all"), key=lambda row: -row.change_pct)
    panels = [
        panel(lang.say("The whole economy"), [row for row in whole if row.variable in _VOLUMES], "variable"),
        panel(lang.say("Output by sector"), sectors, "sector"),
        panel(lang.say("Jobs, wages and prices"), [row for row in whole if row.variable not in _VOLUMES], "variable"),
    ]
    about = first(edition.rows("results.cge_scenarios"), scenario=rows[0].scenario)
    unit, notes = lang.say("% change from the benchmark; unemployment is a rate; each panel has its own scale"), []
    if about:
        unit = Markup("{}.<br>{}").format(lang.stored(about.description), unit)
        notes = [about.notes and lang.stored(about.notes)]
        notes.append(lang.say("Wages and prices are relative to {price}.", price=lang.stored(about.numeraire)))
    study = "demography" if rows[0].scenario in ("young", "ageing") else "migration"
    return Figure(
        name="cge-scenario",
        title=lang.say("Scenario: {name}", name=lang.name("scenario", rows[0].scenario)),
        unit=unit,
        panels=[panel for panel in panels if panel.dots],
        rows=[*whole, *sectors],
        columns="scenario variable sector change_pct lower_pct upper_pct matrix",
        source=_source(edition, lang, study, rows[0]),
        notes=notes,
    )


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
        source=_source(edition, lang, "demography", rows[0]),
        notes=[
            lang.say("Each year is a separate equilibrium in which only labour follows the population projection."),
            lang.say("The band is computed for some years, and drawn straight between them.") if banded else "",
        ],
    )


def _band(row: Row) -> Interval | None:
    return None if row.lower_pct is None else (row.lower_pct, row.upper_pct)


def _source(edition: Edition, lang: Language, study: str, row: Row) -> str:
    matrix = first(edition.rows("results.matrices"), matrix=row.matrix)
    name = lang.verbatim(row.matrix)
    if matrix:
        name += " (" + lang.name("matrix_kind", matrix.kind) + ")"
    model = model_source(edition, lang, study, [row])
    return lang.say("{model}; accounting matrix {matrix}", model=model, matrix=name)
