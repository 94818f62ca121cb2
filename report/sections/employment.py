"""Employment in every year: the benchmarks, and the estimates between and beyond them."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Text
from ..charts import Lines, Point, Series
from ..edition import Edition, Row, only, split
from ..language import Language
from .shared import absent, model_source, warnings_on


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows, totals = edition.rows("results.employment"), edition.rows("results.employment_total")
    if not rows:
        yield absent(lang, lang.say("the employment model, and employment by sector in two benchmark years or more"))
        return
    yield Text(
        lang.say(
            "Employment is counted only in benchmark years, such as those of a census. The other years are "
            "estimates, and their band widens with the distance from a benchmark."
        )
    )
    source = model_source(edition, lang, "employment", rows)
    columns = "employed lower upper is_benchmark is_extrapolated is_break"
    if totals:
        yield Figure(
            name="employment-total",
            title=lang.say("Total employment"),
            unit=lang.say("Million persons"),
            panels=[Lines("", _series(lang, totals, 1e6), wide=True, decimals=2)],
            rows=totals,
            columns=f"year {columns}",
            source=source,
            notes=list(_notes(lang, totals)),
        )
    sectors = sorted(split(rows, "sector").items(), key=lambda item: -max(row.employed for row in item[1]))
    yield Figure(
        name="employment-by-sector",
        title=lang.say("Employment in each sector"),
        unit=lang.say("Thousand persons; each sector has its own scale"),
        panels=[Lines(lang.name("sector", name), _series(lang, years, 1e3), decimals=None) for name, years in sectors],
        rows=rows,
        columns=f"year sector {columns} method",
        source=source,
        notes=list(_notes(lang, rows)),
    )
    yield from warnings_on(edition, lang, rows)


def _series(lang: Language, rows: list[Row], size: float) -> list[Series]:
    breaks = [row.year for row in only(rows, is_break=True)]
    estimates = [
        Point(
            row.year,
            row.employed / size,
            (row.lower / size, row.upper / size),
            doubtful=row.is_extrapolated,
            regime=sum(row.year >= year for year in breaks),
        )
        for row in rows
    ]
    counted = [Point(row.year, row.employed / size) for row in only(rows, is_benchmark=True)]
    return [
        Series(lang.say("Estimate"), estimates, band=lang.say("90% band")),
        Series(lang.say("Benchmark"), counted, 2, "markers"),
    ]


def _notes(lang: Language, rows: list[Row]) -> Iterator[str]:
    if only(rows, is_extrapolated=True):
        yield lang.say("The line is dashed where it is extrapolated beyond the benchmarks.")
    if breaks := only(rows, is_break=True):
        years = lang.years(row.year for row in breaks)
        yield lang.say("The line breaks where the definition of employment changes: {years}.", years=years)
