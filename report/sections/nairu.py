"""The NAIRU, the output gap and core inflation, by year and by quarter."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Fold, Text, Tile
from ..charts import Lines, Point, Series
from ..edition import Edition, Row, only, split
from ..language import Language
from ..shared import absent, model_source, no_headline, strong
from ..sheets import Line, Sheet, band_headings, cell_of
from ..warnings import warnings_on
from . import Figures, Section

_YEARS_DRAWN = 20
_LARGEST_CYCLE = 15  # log points; a wider gap is no business cycle


def headline(edition: Edition, lang: Language) -> Tile:
    """The NAIRU if it may be quoted; failing that, the output gap."""
    topic = lang.say("Slack in the economy")
    rows = sorted(edition.rows("results.nairu", "gdp_real IS NOT NULL"), key=lambda row: row.period)[-_YEARS_DRAWN:]
    if not rows:
        return no_headline(lang, topic, "nairu")
    last, unknown = rows[-1], lang.say("The data cannot tell at what rate of unemployment inflation would settle.")
    if last.reliable:
        stem, rows, title = "nairu", only(rows, reliable=True), lang.say("NAIRU, %")
        rate = strong(lang.say("{rate}%", rate=lang.number(last.nairu_pct, 1)))
        sentence = lang.say(
            "In {year}, inflation would have settled with unemployment at about {rate}.", year=last.period, rate=rate
        )
    elif last.doubt and abs(last.output_gap_pct) <= _LARGEST_CYCLE:
        stem, title, sentence = "output_gap", lang.say("Output against its trend, about %"), _gap_in_words(lang, last)
    else:
        return no_headline(lang, topic, "nairu", unknown)
    low, high = (lang.number(getattr(last, f"{stem}_{end}_pct"), 1) for end in ("lower", "upper"))
    return Tile(
        topic=topic,
        section="nairu",
        sentence=sentence,
        chart=Lines(title, [Series("", [_estimate(row, stem) for row in rows])]),
        notes=[
            lang.say("An estimate, with a 90% band of {low} to {high}.", low=low, high=high),
            unknown * (not last.reliable),
        ],
        rows=rows,
    )


def _gap_in_words(lang: Language, row: Row) -> str:
    output = lang.say("output") if row.gdp_basis in (None, "total") else lang.say("output without oil")
    words = {"year": row.period, "output": output}
    if row.output_gap_lower_pct < 0 < row.output_gap_upper_pct:
        unclear = strong(lang.say("neither clearly above nor below"))
        return lang.say("In {year}, {output} was {unclear} its trend.", unclear=unclear, **words)
    size = strong(lang.say("{rate}%", rate=lang.number(abs(row.output_gap_pct), 0)))
    if row.output_gap_pct > 0:
        return lang.say("In {year}, {output} was about {size} above its trend.", size=size, **words)
    return lang.say("In {year}, {output} was about {size} below its trend.", size=size, **words)


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    years, quarters = edition.rows("results.nairu"), edition.rows("results.nairu_quarterly")
    if not years and not quarters:
        yield absent(lang, lang.say("the NAIRU model, and series of real GDP, consumer prices and unemployment"))
        return
    yield Text(
        lang.say(
            "The NAIRU is the unemployment rate at which inflation settles at its core rate. Neither it nor potential "
            "output can be observed: both are estimated from the whole sample, and the latest years are revised most "
            "as data are added."
        )
    )
    annual, quarterly = (list(_figures(edition, lang, rows)) for rows in (years, quarters))
    yield from annual[:1]
    yield Fold(lang.say("The output gap and core inflation"), annual[1:])
    yield Fold(lang.say("By quarter"), quarterly)
    yield from warnings_on(edition, lang, years + quarters)


def _figures(edition: Edition, lang: Language, rows: list[Row]) -> Iterator[Figure]:
    if not rows:
        return
    quarterly = isinstance(rows[0].period, str)
    step = 0.25 if quarterly else 1

    def figure(stem: str, title: str, unit: str, other: str, label: str, *notes: str) -> Figure:
        others = [Point(time_of(row), value) for row in rows if (value := getattr(row, other)) is not None]
        series = [
            Series(lang.say("Estimate"), [_estimate(row, stem) for row in rows], band=lang.say("90% band"), step=step),
            Series(label, others, 2, "markers" if stem == "nairu" and not quarterly else "line", step=step),
        ]
        flags = {"nairu": "reliable doubt", "output_gap": "gdp_basis"}.get(stem, "")
        adjusted = lang.say("A separate fit to the quarterly series, which are seasonally adjusted.")
        return Figure(
            name=f"{stem}-quarterly" if quarterly else stem,
            title=lang.say("{title}, by quarter", title=title) if quarterly else title,
            unit=unit,
            panels=[Lines("", series, wide=True)],
            rows=rows,
            columns=f"period {stem}_pct {stem}_lower_pct {stem}_upper_pct {other} {flags}",
            source=model_source(edition, lang, "nairu", rows),
            notes=[*notes, adjusted * quarterly],
        )

    yield figure(
        "nairu",
        lang.say("The NAIRU and unemployment"),
        lang.say("% of the labour force"),
        "unemployment_pct",
        lang.say("Observed unemployment"),
        *doubts(lang, rows),
        lang.say("The line is dashed where it may not be quoted.") * bool(only(rows, reliable=False)),
    )
    yield figure(
        "output_gap",
        lang.say("Output gap"),
        lang.say("Log points: 100 × log(GDP / potential output), about a percentage when small"),
        "hp_output_gap_pct",
        lang.say("Hodrick–Prescott filter, for comparison"),
        *gdp_notes(lang, rows),
    )
    yield figure(
        "core_inflation",
        lang.say("Core inflation"),
        lang.say("Log points a year: 100 × the change in log prices, about a percentage when small"),
        "inflation_pct",
        lang.say("Observed inflation"),
    )


def doubts(lang: Language, rows: list[Row]) -> Iterator[str]:
    """Older lakes give no reason, for a wide band was the only one."""
    for doubt, members in split(only(rows, reliable=False), lambda row: row.doubt or "wide_band").items():
        years = lang.years(int(time_of(row)) for row in members)
        yield lang.say(
            "The NAIRU may not be quoted in {years}: {reason}.", years=years, reason=lang.name("doubt", doubt)
        )


def gdp_notes(lang: Language, rows: list[Row]) -> Iterator[str]:
    if any(row.gdp_basis not in (None, "total") for row in rows):
        yield lang.say("Output is GDP without oil.")
    if forecast := only(rows, gdp_real=None):
        years = lang.years(int(time_of(row)) for row in forecast)
        yield lang.say("GDP is not known for all of {years}, so the gap there is the model’s guess.", years=years)
    if carried := only(rows, gdp_basis="non_oil_carried"):
        yield lang.say(
            "In {years} it follows the growth of total GDP.", years=lang.years(int(time_of(r)) for r in carried)
        )


def time_of(row: Row) -> float:
    year, _, quarter = str(row.period).partition("Q")
    return int(year) + (int(quarter) - 1) / 4 if quarter else int(year)


def _estimate(row: Row, stem: str) -> Point:
    value, low, high = (getattr(row, f"{stem}{end}_pct") for end in ("", "_lower", "_upper"))
    return Point(
        time_of(row), value, (low, high), doubtful=not row.reliable if stem == "nairu" else row.gdp_real is None
    )


def sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    def line(row: Row) -> Line:
        ends = ("_pct", "_lower_pct", "_upper_pct")
        cells = [cell_of(getattr(row, f"nairu{end}"), doubtful=not row.reliable) for end in ends]
        cells += [cell_of(getattr(row, f"output_gap{end}"), doubtful=row.gdp_real is None) for end in ends]
        period = row.period if isinstance(row.period, int) else lang.period(time_of(row), 0.25)
        return Line(period, [cell_of(row.unemployment_pct), *cells])

    title = lang.say("NAIRU and the output gap")
    for table, name in (("nairu", title), ("nairu_quarterly", lang.say("{title}, by quarter", title=title))):
        if rows := edition.rows(f"results.{table}"):
            names = (lang.say("Observed unemployment"), lang.say("NAIRU"), *band_headings(lang), lang.say("Output gap"))
            yield Sheet(
                chapter="models",
                tab=name,
                title=name,
                unit=lang.say("% of the labour force; the output gap is in log points, about % of potential output"),
                headings=["", *names, *band_headings(lang)],
                lines=list(map(line, rows)),
                rows=rows,
                source=model_source(edition, lang, "nairu", rows),
                notes=[*doubts(lang, rows), *gdp_notes(lang, rows)],
            )


SECTION = Section(
    place=50,
    title=lambda lang: lang.say("NAIRU and the output gap"),
    blocks=blocks,
    headline=headline,
    sheets=sheets,
    figures=Figures("results.nairu", "nairu_pct", lambda lang: lang.say("NAIRU, %")),
)
