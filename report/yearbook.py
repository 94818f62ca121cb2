"""The yearbook's tables from the surveys: one for each measure and sample, with years across and groups down."""

from collections.abc import Iterator

from markupsafe import Markup

from ..data_lake.declare import Table
from ..data_lake.disclosure import survey_tables
from .edition import Edition, Row, is_national, only, split
from .language import Language, labels
from .measures import Measure, indicator, measure_of, outcome_columns, outcome_name, value_of
from .shared import caveats, in_order, samples, survey_source, survey_title
from .sheets import Cell, Line, Sheet


def survey_sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    order = [*labels("indicator"), *labels("indicator_set"), *labels("table")]
    found = [
        (order.index(code) if code in order else len(order), table, rows)
        for table in survey_tables()
        for code, rows in split(edition.rows(table.name), lambda row, table=table: measure_of(table, row).code).items()
    ]
    for _, table, rows in sorted(found, key=lambda entry: entry[0]):
        for sample in samples(rows):
            yield _sheet(lang, table, measure_of(table, sample[0]), sample)


def _sheet(lang: Language, table: Table, measure: Measure, rows: list[Row]) -> Sheet:
    years, single = sorted({row.year for row in rows}), measure.kind == "indicator"
    if not single:
        rows = [row for row in rows if row.breakdown in ("all", "area") or _by_sex(row, measure)]

    def line(label: str, members: list[Row], bold: bool = False) -> Line:
        cells = {row.year: _cell(row, measure) for row in members}
        return Line(label, [cells.get(year) for year in years], bold)

    lines, breakdowns = [], split(rows, "breakdown")
    for breakdown in in_order("breakdown", breakdowns):
        groups = split(breakdowns[breakdown], "category")
        if single and breakdown != "all":
            lines.append(Line(lang.name("breakdown", breakdown)))
        for category in in_order(breakdown, sorted(groups)):
            name = lang.name("breakdown" if breakdown == "all" else breakdown, category)
            if single:
                lines.append(line(name, groups[category], breakdown == "all"))
            else:
                lines += [Line(name), *(line(*outcome) for outcome in _outcomes(lang, table, groups[category]))]
    title = measure.title(lang)
    place = [] if is_national(rows[0]) else [lang.stored(rows[0].coverage)]
    return Sheet(
        chapter=measure.chapter,
        tab=Markup("{} {}").format(lang.name("short_source", rows[0].source), title),
        title=lang.join([survey_title(lang, title, rows), *place]),
        unit=lang.name("unit", measure.unit),
        headings=["", *years],
        lines=lines,
        rows=rows,
        source=survey_source(lang, rows),
        notes=caveats(lang, rows),
    )


def _by_sex(row: Row, measure: Measure) -> bool:
    return row.breakdown == "sex" and measure.chapter != "households"


def _cell(row: Row, measure: Measure) -> Cell:
    value = value_of(row)
    return Cell(None if value is None else value / measure.per, measure.decimals, not row.reliable)


def _outcomes(lang: Language, table: Table, rows: list[Row]) -> Iterator[tuple[Markup, list[Row]]]:
    if "indicator" in table.key:
        members = {(indicator(code).member or ("", code)): code for code in split(rows, "indicator")}
        kind = next(iter(members))[0]
        for member in in_order(kind, sorted(code for _, code in members)):
            code = members[kind, member]
            yield indicator(code).member_name(lang), only(rows, indicator=code)
        return
    columns, states = outcome_columns(table), list(labels("state"))
    outcomes = split(rows, lambda row: tuple(getattr(row, name) for name in columns))
    for codes in sorted(outcomes, key=lambda codes: [states.index(code) for code in codes if code in states]):
        names = {column: outcome_name(lang, column, code) for column, code in zip(columns, codes, strict=True)}
        is_move = "origin" in names
        yield (
            lang.say("{origin} → {destination}", origin=names["origin"], destination=names["destination"])
            if is_move
            else lang.join(names.values()),
            outcomes[codes],
        )
