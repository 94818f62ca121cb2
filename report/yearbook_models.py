"""The yearbook's tables from the models."""

from collections.abc import Iterator

from .edition import Edition, Row, first, only, split
from .language import Language
from .sections.shared import in_order, model_source
from .yearbook import Cell, Line, Sheet


def model_sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    for sheets in (_employment, _nairu, _scenarios, _mobility):
        yield from sheets(edition, lang)


def _cell(value: float | None, decimals: int = 1, *, per: float = 1, doubtful: bool = False) -> Cell | None:
    return None if value is None else Cell(value / per, decimals, doubtful)


def _employment(edition: Edition, lang: Language) -> Iterator[Sheet]:
    rows, totals = edition.rows("results.employment"), edition.rows("results.employment_total")
    if not rows:
        return
    sectors = in_order("sector", split(rows, "sector"))

    def cell(row: Row | None, column: str = "employed") -> Cell | None:
        return row and _cell(getattr(row, column), 0, per=1e3)

    lines = []
    for year, members in sorted(split(rows, "year").items()):
        cells = [cell(first(totals, year=year), column) for column in ("employed", "lower", "upper")]
        cells += [cell(first(members, sector=sector)) for sector in sectors]
        lines.append(Line(year, cells, bold=all(row.is_benchmark for row in members)))
    notes = [lang.say("Years in bold were counted; the others are estimates.")]
    if beyond := only(rows, is_extrapolated=True):
        notes.append(lang.say("Outside the counted years: {years}.", years=lang.years(row.year for row in beyond)))
    if breaks := only(rows, is_break=True):
        notes.append(lang.say("The definition changes in {years}.", years=lang.years(row.year for row in breaks)))
    yield Sheet(
        chapter="models",
        tab=lang.say("Employment by sector"),
        title=lang.say("Employment by sector"),
        unit=lang.name("unit", "persons"),
        headings=[
            lang.say("Year"),
            lang.name("breakdown", "all"),
            *_band(lang),
            *(lang.name("sector", sector) for sector in sectors),
        ],
        lines=lines,
        rows=rows,
        source=model_source(edition, lang, "employment", rows),
        notes=notes,
    )


def _nairu(edition: Edition, lang: Language) -> Iterator[Sheet]:
    def line(row: Row) -> Line:
        ends = ("_pct", "_lower_pct", "_upper_pct")
        cells = [_cell(getattr(row, f"nairu{end}"), doubtful=not row.reliable) for end in ends]
        cells += [_cell(getattr(row, f"output_gap{end}")) for end in ends]
        return Line(row.period, [_cell(row.unemployment_pct), *cells])

    if rows := edition.rows("results.nairu"):
        names = (lang.say("Observed unemployment"), lang.say("NAIRU"), *_band(lang), lang.say("Output gap"))
        yield Sheet(
            chapter="models",
            tab=lang.say("NAIRU and the output gap"),
            title=lang.say("NAIRU and the output gap"),
            unit=lang.say("% of the labour force; the output gap is in log points, about % of potential output"),
            headings=[lang.say("Year"), *names, *_band(lang)],
            lines=list(map(line, rows)),
            rows=rows,
            source=model_source(edition, lang, "nairu", rows),
        )


def _scenarios(edition: Edition, lang: Language) -> Iterator[Sheet]:
    if rows := edition.rows("results.cge", "sector = 'all'"):
        scenarios, variables = in_order("scenario", split(rows, "scenario")), split(rows, "variable")

        def cell(variable: str, scenario: str) -> Cell | None:
            row = first(variables[variable], scenario=scenario)
            return row and _cell(row.change_pct)

        yield Sheet(
            chapter="models",
            tab=lang.say("Migration and demographic change"),
            title=lang.say("Migration and demographic change"),
            unit=lang.say("% change from the benchmark; unemployment is a rate"),
            headings=["", *(lang.name("scenario", name) for name in scenarios)],
            lines=[
                Line(lang.name("variable", variable), [cell(variable, name) for name in scenarios])
                for variable in in_order("variable", variables)
            ],
            rows=rows,
            source=model_source(edition, lang, "migration", rows),
            notes=[lang.say("These are model results, not forecasts.")],
        )


def _mobility(edition: Edition, lang: Language) -> Iterator[Sheet]:
    if rows := edition.rows("results.mobility_costs"):
        origins, destinations = (in_order("state", split(rows, end)) for end in ("origin", "destination"))

        def cell(origin: str, destination: str) -> Cell | None:
            row = first(rows, origin=origin, destination=destination)
            return row and _cell(row.cost_in_annual_earnings, 2, doubtful=not row.identified)

        yield Sheet(
            chapter="models",
            tab=lang.say("The cost of each move"),
            title=lang.say("The cost of each move"),
            unit=lang.say("Years of workers’ mean earnings"),
            headings=[lang.say("From ↓") + "  " + lang.say("To →"), *(lang.name("state", s) for s in destinations)],
            lines=[Line(lang.name("state", a), [cell(a, b) for b in destinations]) for a in origins],
            rows=rows,
            source=model_source(edition, lang, "mobility", rows),
            notes=[
                lang.say(
                    "One-off costs for a rural man aged 40 or less without college. "
                    "Staying put and leaving work or school for home cost nothing."
                )
            ],
        )


def _band(lang: Language) -> tuple[str, str]:
    return lang.say("90% band, from"), lang.say("90% band, to")
