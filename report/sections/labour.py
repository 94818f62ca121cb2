"""Rates, shares and earnings from the surveys, with their sampling intervals."""

from collections.abc import Iterator, Sequence
from math import inf

from ..blocks import Block, Figure, Text
from ..charts import Dot, Dots, Lines, Panel, Point, Series
from ..edition import Edition, Row, is_national, only, shown, split
from ..language import Language
from .shared import absent, in_order, interval, latest, samples, survey_notes, survey_source, survey_title, warnings_on

RATES = ("unemployment_pct", "youth_unemployment_pct", "participation_pct", "employment_pct")
_SECTORS = ("agriculture_pct", "industry_pct", "services_pct")
_EARNINGS = ("mean_real_earnings_rial", "median_real_earnings_rial")
_SEXES = {"all": 0, "male": 1, "female": 2}  # with their colours
_COLUMNS = "source year breakdown category indicator estimate std_error sample_size reliable weighting"


def indicators(edition: Edition) -> list[Row]:
    drawn = f"breakdown IN ('all', 'sex') AND indicator IN {RATES + _SECTORS + _EARNINGS}"
    return edition.rows("results.labour_indicators", f"{drawn} OR indicator = 'unemployment_pct'")


def headline_rows(sample: Sequence[Row]) -> list[Row]:
    """The rates of the whole population, in the latest year that has any."""
    rates = [row for name in RATES for row in only(shown(sample), breakdown="all", indicator=name)]
    return rates and latest(rates)


def leading_samples(rows: Sequence[Row]) -> list[list[Row]]:
    """The sample to quote; if that is not national, then also the best one that is."""
    ranked = [sample for sample in samples(rows) if headline_rows(sample)]
    if not ranked or is_national(ranked[0][0]):
        return ranked[:1]
    return ranked[:1] + [sample for sample in ranked if is_national(sample[0])][:1]


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows = indicators(edition)
    if not rows:
        yield absent(lang, lang.say("a year of the labour force survey, the household survey or the census"))
        return
    yield Text(
        lang.say(
            "Rates are for people aged 15 and over, and youth are those aged 15 to 24. The intervals allow for each "
            "survey’s strata, clusters and weights. The Labour Force Survey (LFS), the Household Expenditure and "
            "Income Survey (HEIS) and the census ask about work in different ways, so each has its own charts."
        )
    )
    leading = leading_samples(rows)
    for sample in samples(rows):
        yield from _over_time(lang, sample, RATES, "rates", lang.say("Unemployment, participation and employment"))
        if sample in leading:
            yield from _unemployment_by_group(
                lang, only(sample, year=headline_rows(sample)[0].year, indicator="unemployment_pct")
            )
            yield from _over_time(lang, sample, _SECTORS, "sectors", lang.say("Where the employed work"))
        yield from _over_time(lang, sample, _EARNINGS, "earnings", lang.say("Real annual earnings"))
    yield from warnings_on(edition, lang, rows)


def _over_time(lang: Language, sample: list[Row], names: Sequence[str], name: str, title: str) -> Iterator[Figure]:
    rows = [row for row in sample if row.indicator in names and row.breakdown in ("all", "sex")]
    if not shown(rows):
        return
    years = {row.year for row in rows}
    size, top = (1e6, inf) if names == _EARNINGS else (1, 100)

    def point(row: Row) -> Point:
        value, error = row.estimate / size, row.std_error and row.std_error / size
        return Point(row.year, value, interval(value, error, top), not row.reliable, row.weighting)

    def series(indicator: str, sex: str) -> Series:
        points = [point(row) for row in only(shown(rows), indicator=indicator, category=sex)]
        return Series(lang.name("sex", sex), points, _SEXES[sex], "both", lang.say("95% interval"))

    def panel(indicator: str) -> Panel:
        label, lines = lang.name("indicator", indicator), [series(indicator, sex) for sex in _SEXES]
        if len(years) > 1:
            return Lines(label, lines, axis_of=() if names == RATES else [point(row) for row in shown(rows)])
        dots = [Dot(line.label, p.value, p.interval, p.doubtful) for line in lines for p in line.points]
        return Dots(label, dots, band=lang.say("95% interval"))

    units = {
        RATES: lang.say("% of the labour force for unemployment; otherwise % of the population"),
        _SECTORS: lang.say("% of the employed"),
        _EARNINGS: lang.say("Million rials a year, at constant prices"),
    }
    yield Figure(
        name=f"{name}-{rows[0].source}",
        title=survey_title(lang, title, rows),
        unit=units[tuple(names)],
        panels=[panel(indicator) for indicator in names if only(shown(rows), indicator=indicator)],
        rows=rows,
        columns=_COLUMNS + " caveat",
        source=survey_source(lang, rows),
        notes=survey_notes(lang, rows),
    )


def _unemployment_by_group(lang: Language, rows: list[Row]) -> Iterator[Figure]:
    def dot(row: Row) -> Dot:
        label = lang.name(row.breakdown, row.category)
        return Dot(label, row.estimate, interval(row.estimate, row.std_error), not row.reliable)

    def figure(name: str, title: str, panels: Sequence[tuple[str, list[Row]]]) -> Figure:
        members = [row for _, members in panels for row in members]
        axis, band = [dot(row) for row in members], lang.say("95% interval")
        return Figure(
            name=f"unemployment-by-{name}-{rows[0].source}",
            title=survey_title(lang, title, rows),
            unit=lang.say("% of the labour force"),
            panels=[Dots(head, [dot(row) for row in part], band=band, axis_of=axis) for head, part in panels if part],
            rows=members,
            columns=_COLUMNS + " caveat",
            source=survey_source(lang, members),
            notes=survey_notes(lang, members),
        )

    def ordered(*breakdowns: str) -> list[Row]:
        groups = {name: split(only(rows, breakdown=name), "category") for name in breakdowns}
        return [group[category][0] for name, group in groups.items() for category in in_order(name, sorted(group))]

    groups = [
        (lang.say("By sex, area and age"), ordered("sex", "area", "age")),
        (lang.say("By education"), ordered("education")),
    ]
    if any(members for _, members in groups):
        yield figure("group", lang.say("Unemployment by group"), groups)
    provinces = sorted(only(rows, breakdown="province"), key=lambda row: inf if row.confidential else -row.estimate)
    if len(provinces) > 1:
        half = (len(provinces) + 1) // 2
        title = lang.say("Unemployment by province")
        yield figure("province", title, [("", provinces[:half]), ("", provinces[half:])])
