"""The forms that figures of the surveys' indicators take: over time, by group, and by province."""

from collections.abc import Iterator, Sequence
from math import inf

from .blocks import Figure
from .charts import Dot, Dots, Lines, Map, Panel, Point, Series
from .edition import Edition, Row, is_national, only, shown, split
from .language import Language
from .measures import indicator
from .shared import in_order, interval, latest, samples, survey_notes, survey_source, survey_title

_COLUMNS = "source year breakdown category indicator estimate std_error sample_size reliable weighting caveat"
_COLOURS = {"all": 0, "male": 1, "female": 2, "urban": 1, "rural": 3}


def indicators(edition: Edition) -> list[Row]:
    """Those that the report can draw."""
    by_group = ("unemployment_pct", "median_household_income_rial", "median_earnings_rial")
    unused = "^sector_|_p[0-9]+_|_decile_|_10_plus_|hours|skilled"
    over_time = f"breakdown IN ('all', 'sex', 'area') AND NOT regexp_matches(indicator, '{unused}')"
    return edition.rows("results.labour_indicators", f"{over_time} OR indicator IN {by_group}")


def leading_sample(rows: Sequence[Row]) -> list[Row]:
    """The best one that is national; failing that, the best."""
    ranked = [sample for sample in samples(rows) if shown(sample)]
    return next((sample for sample in ranked if is_national(sample[0])), ranked[0] if ranked else [])


def point(row: Row) -> Point:
    measure = indicator(row.indicator)
    value, error = row.estimate / measure.per, row.std_error and row.std_error / measure.per
    ends = interval(value, error, 100 if row.indicator.endswith("_pct") else inf, -inf if "gap" in row.indicator else 0)
    return Point(row.year, value, ends, not row.reliable, row.weighting)


def over_time(
    lang: Language, sample: list[Row], names: Sequence[str], name: str, title: str, by: str = "sex"
) -> Iterator[Figure]:
    """A panel for each indicator, with a line for everyone and for each category of the breakdown `by`."""
    rows = [row for row in sample if row.indicator in names and row.breakdown in ("all", by)]
    drawn = split(shown(rows), "indicator")
    units = {indicator(code).unit for code in drawn}

    def panel(code: str) -> Panel:
        measure, groups = indicator(code), split(drawn[code], "category")
        lines = [
            Series(_group(lang, by, group), list(map(point, groups[group])), colour, "both", lang.say("95% interval"))
            for group, colour in _COLOURS.items()
            if group in groups
        ]
        unit = lang.name("unit", measure.unit) if len(units) > 1 else ""
        if len({row.year for row in rows}) > 1:
            return Lines(measure.title(lang), lines, decimals=measure.decimals, unit=unit)
        dots = [Dot(line.label, p.value, p.interval, p.doubtful) for line in lines for p in line.points]
        return Dots(measure.title(lang), dots, measure.decimals, band=lang.say("95% interval"), unit=unit)

    if drawn:
        unit = lang.name("unit", *units) if len(units) == 1 else lang.say("Each panel names its unit")
        yield _figure(lang, name, title, unit, [panel(code) for code in names if code in drawn], rows)


def by_group(lang: Language, sample: list[Row], code: str, name: str, title: str) -> Iterator[Figure]:
    rows = _latest_year(sample, code)

    def ordered(*breakdowns: str) -> list[Row]:
        groups = {name: split(only(rows, breakdown=name), "category") for name in breakdowns}
        return [group[category][0] for name, group in groups.items() for category in in_order(name, sorted(group))]

    halves = {
        lang.say("By sex, area and age"): ordered("sex", "area", "age"),
        lang.say("By education"): ordered("education"),
    }
    if members := [row for half in halves.values() for row in half]:
        panels = [_dots(lang, heading, half, members) for heading, half in halves.items() if half]
        yield _figure(lang, name, title, lang.name("unit", indicator(code).unit), panels, members)


def by_province(lang: Language, sample: list[Row], code: str, name: str, title: str) -> Iterator[Figure]:
    rows = only(_latest_year(sample, code), breakdown="province")
    rows.sort(key=lambda row: inf if row.confidential else -row.estimate)
    if len(rows) > 1:
        half = (len(rows) + 1) // 2
        panels: list[Panel] = [_dots(lang, "", part, rows) for part in (rows[:half], rows[half:])]
        if shown(rows):
            panels.insert(0, Map({row.category: _dot(lang, row) for row in rows}))
        yield _figure(lang, name, title, lang.name("unit", indicator(code).unit), panels, rows)


def _latest_year(sample: list[Row], code: str) -> list[Row]:
    rows = only(sample, indicator=code)
    return shown(rows) and only(rows, year=latest(shown(rows))[0].year)


def _group(lang: Language, breakdown: str, category: str) -> str:
    return lang.name("breakdown" if category == "all" else breakdown, category)


def _dot(lang: Language, row: Row) -> Dot:
    label = lang.name(row.breakdown, row.category)
    if row.confidential:
        return Dot(label, None)
    found = point(row)
    return Dot(label, found.value, found.interval, found.doubtful)


def _dots(lang: Language, title: str, rows: list[Row], axis: list[Row]) -> Dots:
    dots, others = ([_dot(lang, row) for row in among] for among in (rows, axis))
    return Dots(title, dots, band=lang.say("95% interval"), axis_of=others)


def _figure(lang: Language, name: str, title: str, unit: str, panels: Sequence[Panel], rows: list[Row]) -> Figure:
    return Figure(
        name=f"{name}-{rows[0].source}",
        title=survey_title(lang, title, rows),
        unit=unit,
        panels=panels,
        rows=rows,
        columns=_COLUMNS,
        source=survey_source(lang, rows),
        notes=survey_notes(lang, rows),
    )
