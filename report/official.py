"""The official rates: a national labour force survey's or, failing that, the series that the office supplied."""

from collections.abc import Iterator

from markupsafe import Markup

from .blocks import Figure, Tile
from .charts import Lines, Point, Series
from .edition import Edition, Row, is_national, only, split
from .language import Language, code
from .shared import latest, samples
from .survey_figures import indicators, point

RATES = ("unemployment_pct", "youth_unemployment_pct", "participation_pct", "employment_pct")
_YEARS_DRAWN = 20


def _surveyed(edition: Edition) -> list[Row]:
    """No other survey stands in for the LFS, nor does a part of the country."""
    rows = only(indicators(edition), source="lfs", breakdown="all", reliable=True)
    national = [row for row in rows if row.indicator in RATES and is_national(row)]
    return next((sample for sample in samples(national) if only(sample, indicator=RATES[0])), [])


def _supplied(edition: Edition) -> list[Row]:
    return edition.rows("core.series", f"series IN {RATES}")


def supplied_figure(edition: Edition, lang: Language) -> Iterator[Figure]:
    """Only where no survey gives the rates."""
    rows = _supplied(edition)
    if not rows or _surveyed(edition):
        return
    points = _points(rows)
    panels = [
        Lines(lang.name("indicator", name), [Series("", points[name], 0, "both")]) for name in RATES if name in points
    ]
    yield Figure(
        name="official-rates",
        title=lang.say("Official rates"),
        unit=lang.say("%"),
        panels=panels,
        rows=rows,
        columns="series year value calendar source_file",
        source=lang.join(map(code, split(rows, "source_file"))),
        notes=[lang.say("As supplied, and not estimated here. Definitions may differ between years.")],
    )


def _points(rows: list[Row]) -> dict[str, list[Point]]:
    return {name: [Point(row.year, row.value) for row in members] for name, members in split(rows, "series").items()}


def headline(edition: Edition, lang: Language) -> Tile:
    surveyed, supplied = _surveyed(edition), _supplied(edition)
    if surveyed:
        return _from_survey(lang, surveyed, only(supplied, series=RATES[0]))
    if only(supplied, series=RATES[0]):
        return _from_series(lang, supplied)
    lacking = lang.say(
        "This version has no official rates: neither a national labour force survey nor a series of them."
    )
    return Tile(topic=lang.say("Official rates"), section="labour", sentence=lacking)


def _from_survey(lang: Language, rows: list[Row], supplied: list[Row]) -> Tile:
    points = {name: list(map(point, members)) for name, members in split(rows, "indicator").items()}
    last = max(points[RATES[0]], key=lambda point: point.year)
    notes = [lang.name("source", "lfs") + "."]
    if last.interval:
        low, high = (lang.number(end, 1) for end in last.interval)
        notes.append(lang.say("95% interval: {low} to {high}.", low=low, high=high))
    later = [row for row in supplied and latest(supplied) if row.year > last.year]
    for row in later:
        notes.append(
            lang.say("The supplied series has {rate}% for {year}.", rate=lang.number(row.value, 1), year=row.year)
        )
    return _tile(lang, points, rows + later, notes)


def _from_series(lang: Language, rows: list[Row]) -> Tile:
    [last] = latest(only(rows, series=RATES[0]))
    notes = [
        lang.say(
            "As supplied in {file}; this version has no national labour force survey.", file=code(last.source_file)
        )
    ]
    if last.calendar == "gregorian":
        notes.append(lang.say("The figure is for January to December {year}.", year=last.year + 621))
    return _tile(lang, _points(rows), rows, notes)


def _tile(lang: Language, points: dict[str, list[Point]], rows: list[Row], notes: list[Markup]) -> Tile:
    line = sorted(points[RATES[0]], key=lambda point: point.year)
    year = line[-1].year
    sentence = lang.say("was the unemployment rate in {year}.", year=year)
    if len(line) > 1 and line[-2].year == year - 1:
        before = lang.number(line[-2].value, 1)
        sentence = lang.say(
            "was the unemployment rate in {year}, after {before}% a year earlier.", year=year, before=before
        )
    drawn = [point for point in line if point.year > year - _YEARS_DRAWN]
    return Tile(
        topic=lang.say("Official rates"),
        section="labour",
        figure=lang.say("{rate}%", rate=lang.number(line[-1].value, 1)),
        sentence=sentence,
        chart=Lines(lang.name("indicator", RATES[0]), [Series("", drawn)]) if len(drawn) > 1 else None,
        others=[
            (lang.name("indicator", name), lang.say("{rate}%", rate=lang.number(point.value, 1)))
            for name in RATES[1:]
            for point in points.get(name, ())
            if point.year == year
        ],
        notes=notes,
        rows=rows,
    )
