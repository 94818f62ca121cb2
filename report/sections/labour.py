"""Unemployment, participation and jobs from the surveys, with their sampling intervals."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Fold, Text
from ..edition import Edition, Row
from ..language import Language
from ..official import RATES, headline, supplied_figure
from ..shared import absent, samples
from ..survey_figures import by_group, by_province, indicators, leading_sample, over_time
from ..warnings import warnings_on
from . import Figures, Section

_SECTORS = ("agriculture_pct", "industry_pct", "services_pct")
_UNDERUSE = ("lu2_pct", "lu3_pct", "lu4_pct", "long_term_unemployment_pct", "uninsured_pct")


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows = [row for row in indicators(edition) if row.indicator in RATES + _SECTORS + _UNDERUSE]
    supplied = list(supplied_figure(edition, lang))
    if not rows and not supplied:
        yield absent(lang, lang.say("a year of the labour force survey, the household survey or the census"))
        return
    yield Text(
        lang.say(
            "Official rates come from the Labour Force Survey. The household survey and the census ask about work in "
            "other ways, so their rates differ and each has its own charts."
        )
    )
    leading, title = leading_sample(rows), lang.say("Unemployment by province")
    mapped = list(by_province(lang, leading, "unemployment_pct", "unemployment-by-province", title))
    rest = [f for sample in (leading, *(s for s in samples(rows) if s != leading)) for f in _figures(lang, sample)]
    figures = supplied + mapped + rest  # another survey's rates stay folded away where there are official ones
    yield from figures[:1]
    yield Fold(lang.say("By province, over time, by group and by sector"), figures[1:])
    yield from warnings_on(edition, lang, rows)


def _figures(lang: Language, sample: list[Row]) -> Iterator[Figure]:
    yield from over_time(lang, sample, RATES, "rates", lang.say("Unemployment, participation and employment"))
    yield from by_group(lang, sample, "unemployment_pct", "unemployment-by-group", lang.say("Unemployment by group"))
    yield from over_time(lang, sample, _UNDERUSE, "underuse", lang.say("Underused labour and uninsured work"))
    yield from over_time(lang, sample, _SECTORS, "sectors", lang.say("Where the employed work"))


SECTION = Section(
    place=10,
    title=lambda lang: lang.say("Work and unemployment"),
    blocks=blocks,
    headline=headline,
    figures=Figures(
        "results.labour_indicators",
        "estimate",
        lambda lang: lang.say("Labour indicator, %"),
        f"breakdown = 'all' AND indicator IN {RATES}",
    ),
)
