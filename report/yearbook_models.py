"""The yearbook's tables from the models."""

from collections.abc import Iterator

from .edition import Edition, Row, first, only, split
from .language import Language, labels
from .sections.employment import is_unchecked
from .sections.equilibrium import in_scenario_order, scenario_name, shock, source
from .sections.nairu import doubts, gdp_notes, time_of
from .sections.projection import assumptions
from .sections.shared import in_order, model_source
from .yearbook import Cell, Line, Sheet

_TOTALS = ("employed", "lower", "upper", "net_jobs", "net_jobs_lower", "net_jobs_upper")


def model_sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    for sheets in (_employment, _nairu, _scenarios, _projection, _mobility):
        yield from sheets(edition, lang)


def _cell(value: float | None, decimals: int = 1, *, per: float = 1, doubtful: bool = False) -> Cell | None:
    return None if value is None else Cell(value / per, decimals, doubtful)


def _employment(edition: Edition, lang: Language) -> Iterator[Sheet]:
    rows, totals = edition.rows("results.employment"), edition.rows("results.employment_total")
    if not rows:
        return
    sectors = in_order("sector", split(rows, "sector"))

    def cell(row: Row | None, column: str = "employed") -> Cell | None:
        return row and _cell(getattr(row, column), 0, per=1e3, doubtful=is_unchecked(row))

    lines = []
    for year, members in sorted(split(rows, "year").items()):
        cells = [cell(first(totals, year=year), column) for column in _TOTALS]
        cells += [cell(first(members, sector=sector)) for sector in sectors]
        lines.append(Line(year, cells, bold=all(row.is_benchmark for row in members)))
    notes = [lang.say("Years in bold were counted; the others are estimates.")]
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
            lang.say("Net job creation"),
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
        period = row.period if isinstance(row.period, int) else lang.period(time_of(row), 0.25)
        return Line(period, [_cell(row.unemployment_pct), *cells])

    title = lang.say("NAIRU and the output gap")
    for table, name in (("nairu", title), ("nairu_quarterly", lang.say("{title}, by quarter", title=title))):
        if rows := edition.rows(f"results.{table}"):
            names = (lang.say("Observed unemployment"), lang.say("NAIRU"), *_band(lang), lang.say("Output gap"))
            yield Sheet(
                chapter="models",
                tab=name,
                title=name,
                unit=lang.say("% of the labour force; the output gap is in log points, about % of potential output"),
                headings=["", *names, *_band(lang)],
                lines=list(map(line, rows)),
                rows=rows,
                source=model_source(edition, lang, "nairu", rows),
                notes=[*doubts(lang, rows), *gdp_notes(lang, rows)],
            )


def _scenarios(edition: Edition, lang: Language) -> Iterator[Sheet]:
    """Only those that may be quoted."""
    sound = split(only(edition.rows("results.cge_scenarios"), calibration="recommended", warning_code=None), "scenario")
    if rows := [row for row in edition.rows("results.cge", "sector = 'all'") if row.scenario in sound]:
        scenarios, variables = in_scenario_order(split(rows, "scenario")), split(rows, "variable")

        def cell(variable: str, scenario: str) -> Cell | None:
            row = first(variables[variable], scenario=scenario)
            return row and _cell(row.change_pct)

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


def _projection(edition: Edition, lang: Language) -> Iterator[Sheet]:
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
            lines.append(Line(lang.name("projection", name), [_cell(values.get(year)) for year in years]))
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
