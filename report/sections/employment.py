"""Employment in every year: the benchmarks, and the estimates between and beyond them."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Fold, Text, Tile
from ..charts import Lines, Point, Series
from ..edition import Edition, Row, first, only, split
from ..language import Language
from ..shared import absent, in_order, latest, model_source, no_headline, strong
from ..sheets import Cell, Line, Sheet, band_headings, cell_of
from ..warnings import warnings_on
from . import Figures, Section

_YEARS_DRAWN, _YEARS_COMPARED = 30, 10
_TOTALS = ("employed", "lower", "upper", "net_jobs", "net_jobs_lower", "net_jobs_upper")


def headline(edition: Edition, lang: Language) -> Tile:
    topic = lang.say("Employment")
    rows = [row for row in edition.rows("results.employment_total") if not is_unchecked(row)]
    if not rows:
        return no_headline(lang, topic, "employment")
    [last] = latest(rows)
    rows = [row for row in rows if row.year > last.year - _YEARS_DRAWN]
    now, low, high = (lang.number(value / 1e6, 1) for value in (last.employed, last.lower, last.upper))
    figure = strong(lang.say("{count} million", count=now))
    sentence = lang.say("{count} people were in work in {year}.", count=figure, year=last.year)
    # Counts by different definitions do not compare.
    broken = any(row.is_break and row.year > last.year - _YEARS_COMPARED for row in rows)
    if not broken and (earlier := first(rows, year=last.year - _YEARS_COMPARED)):
        sentence = lang.say(
            "{count} people were in work in {year}, against {before} million ten years earlier.",
            count=figure,
            year=last.year,
            before=lang.number(earlier.employed / 1e6, 1),
        )
    band = lang.say("An estimate, with a 90% band of {low} to {high} million.", low=low, high=high)
    return Tile(
        topic=topic,
        section="employment",
        sentence=sentence,
        chart=Lines(lang.say("Million persons"), _series(lang, rows, 1e6), zero=False),
        notes=[band if low != high else "", lang.say("Diamonds mark the years that were counted.")],
        rows=rows,
    )


def is_unchecked(row: Row) -> bool:
    """Beyond the benchmarks, and held to no published total or share."""
    return row.is_extrapolated and not row.anchored_to


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows, totals = edition.rows("results.employment"), edition.rows("results.employment_total")
    if not rows:
        yield absent(lang, lang.say("the employment model, and employment by sector in two benchmark years or more"))
        return
    yield Text(
        lang.say(
            "Employment by sector is counted only in benchmark years, such as those of a census. The other years are "
            "estimates, held to the published totals and shares where there are any."
        )
    )
    source = model_source(edition, lang, "employment", rows)
    columns = (
        "employed lower upper net_jobs net_jobs_lower net_jobs_upper anchored_to is_benchmark is_extrapolated is_break"
    )
    figures = []
    if totals:
        figures += [
            Figure(
                name="employment-total",
                title=lang.say("Total employment and job creation"),
                unit=lang.say("Each panel names its unit"),
                panels=[
                    Lines(
                        lang.say("Total employment"),
                        _series(lang, totals, 1e6),
                        decimals=2,
                        unit=lang.say("Million persons"),
                    ),
                    *_job_creation(lang, totals),
                ],
                rows=totals,
                columns=f"year {columns}",
                source=source,
                notes=list(_notes(lang, totals)),
            )
        ]
    sectors = sorted(split(rows, "sector").items(), key=lambda item: -max(row.employed for row in item[1]))
    figures.append(
        Figure(
            name="employment-by-sector",
            title=lang.say("Employment in each sector"),
            unit=lang.say("Thousand persons; each sector has its own scale"),
            panels=[
                Lines(lang.name("sector", name), _series(lang, years, 1e3), decimals=None) for name, years in sectors
            ],
            rows=rows,
            columns=f"year sector {columns} method",
            source=source,
            notes=list(_notes(lang, rows)),
        )
    )
    yield figures[0]
    yield Fold(lang.say("Each sector"), figures[1:])
    yield from warnings_on(edition, lang, rows)


def _job_creation(lang: Language, rows: list[Row]) -> Iterator[Lines]:
    def point(row: Row) -> Point:
        band = None if row.net_jobs_lower is None else (row.net_jobs_lower / 1e3, row.net_jobs_upper / 1e3)
        return Point(row.year, row.net_jobs / 1e3, band, is_unchecked(row))

    if points := [point(row) for row in rows if row.net_jobs is not None]:
        series = Series(lang.say("Estimate"), points, band=lang.say("90% band"))
        yield Lines(lang.say("Net job creation"), [series], decimals=0, unit=lang.say("Thousand persons a year"))


def _series(lang: Language, rows: list[Row], size: float) -> list[Series]:
    breaks = [row.year for row in only(rows, is_break=True)]
    estimates = [
        Point(
            row.year,
            row.employed / size,
            (row.lower / size, row.upper / size),
            doubtful=is_unchecked(row),
            regime=sum(row.year >= year for year in breaks),
        )
        for row in rows
        if not (row.is_benchmark and row.is_break and row.year + 1 in breaks)  # its own marker shows a lone count
    ]
    counted = [Point(row.year, row.employed / size) for row in only(rows, is_benchmark=True)]
    return [
        Series(lang.say("Estimate"), estimates, band=lang.say("90% band")),
        Series(lang.say("Benchmark"), counted, 2, "markers"),
    ]


def _notes(lang: Language, rows: list[Row]) -> Iterator[str]:
    if any(map(is_unchecked, rows)):
        yield lang.say(
            "The line is dashed where it rests on the model alone, beyond the benchmarks and any published total."
        )
    if breaks := only(rows, is_break=True):
        years = lang.years(row.year for row in breaks)
        yield lang.say("The line breaks where the definition or the source changes: {years}.", years=years)


def sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    rows, totals = edition.rows("results.employment"), edition.rows("results.employment_total")
    if not rows:
        return
    sectors = in_order("sector", split(rows, "sector"))

    def cell(row: Row | None, column: str = "employed") -> Cell | None:
        return row and cell_of(getattr(row, column), 0, per=1e3, doubtful=is_unchecked(row))

    lines = []
    for year, members in sorted(split(rows, "year").items()):
        cells = [cell(first(totals, year=year), column) for column in _TOTALS]
        cells += [cell(first(members, sector=sector)) for sector in sectors]
        lines.append(Line(year, cells, bold=all(row.is_benchmark for row in members)))
    notes = [lang.say("Years in bold were counted; the others are estimates.")]
    if breaks := only(rows, is_break=True):
        notes.append(
            lang.say("The definition or the source changes in {years}.", years=lang.years(row.year for row in breaks))
        )
    yield Sheet(
        chapter="models",
        tab=lang.say("Employment by sector"),
        title=lang.say("Employment by sector"),
        unit=lang.name("unit", "persons"),
        headings=[
            lang.say("Year"),
            lang.name("breakdown", "all"),
            *band_headings(lang),
            lang.say("Net job creation"),
            *band_headings(lang),
            *(lang.name("sector", sector) for sector in sectors),
        ],
        lines=lines,
        rows=rows,
        source=model_source(edition, lang, "employment", rows),
        notes=notes,
    )


SECTION = Section(
    place=40,
    title=lambda lang: lang.say("Employment by sector"),
    blocks=blocks,
    headline=headline,
    sheets=sheets,
    figures=Figures("results.employment", "employed", lambda lang: lang.say("Employment, persons")),
)
