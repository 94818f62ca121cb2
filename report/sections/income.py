"""What households live on, what work pays, and who is poor."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Fold, Text
from ..edition import Edition, Row, only, split
from ..language import Language
from ..measures import indicator
from ..shared import absent, samples
from ..survey_figures import by_province, indicators, leading_sample, over_time
from . import Section


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows = [row for row in indicators(edition) if indicator(row.indicator).chapter in ("pay", "households")]
    leading = leading_sample(rows)
    figures = [f for sample in (leading, *(s for s in samples(rows) if s != leading)) for f in _figures(lang, sample)]
    if not figures:
        yield absent(lang, lang.say("a year of the household survey"))
        return
    yield Text(
        lang.say(
            "A household’s income includes the rent that it saves by owning its home, and what it gets in kind. "
            "Earnings are those of people with an income from work. Figures at constant prices compare across years; "
            "none allows for prices that differ between provinces."
        )
    )
    yield from figures[:2]
    yield Fold(lang.say("Pay, poverty and inequality"), figures[2:])


def _figures(lang: Language, sample: list[Row]) -> Iterator[Figure]:
    incomes = ("mean_real_household_income_rial", "median_real_household_income_rial")
    yield from over_time(lang, sample, incomes, "income", lang.say("Real household income"), "area")
    if only(sample, indicator="median_household_income_rial"):
        title = lang.say("Median household income by province")
        yield from by_province(lang, sample, "median_household_income_rial", "income-by-province", title)
    else:
        title = lang.say("Median earnings by province")
        yield from by_province(lang, sample, "median_earnings_rial", "earnings-by-province", title)
    earnings = ("mean_real_earnings_rial", "median_real_earnings_rial")
    yield from over_time(lang, sample, earnings, "earnings", lang.say("Real annual earnings"))
    pay = ("median_real_monthly_pay_rial", "hourly_pay_gap_pct", "under_minimum_wage_pct")
    yield from over_time(lang, sample, pay, "pay", lang.say("Employees’ pay"))
    poverty = [code for code in split(sample, "indicator") if indicator(code).pattern]
    yield from over_time(lang, sample, poverty, "poverty", lang.say("Poverty"), "area")
    ginis = ("income_per_person_gini", "spending_per_person_gini")
    yield from over_time(lang, sample, ginis, "gini", lang.say("Inequality"), "area")


SECTION = Section(place=20, title=lambda lang: lang.say("Income and pay"), blocks=blocks)
