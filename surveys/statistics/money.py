"""The HEIS's indicators of earnings, pay, income, spending and poverty: who each is about, and what is measured."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...common.findings import note, warning
from ...common.phrases import Phrase
from .columns import ADULT_AGE, Floats, Mask
from .estimators import Ranked, mean, share, share_below_median, shortfall
from .sample import Figures, Sample

FULL_TIME_HOURS = 44  # the working week of the Labour Law, for which the minimum wage is set
# A minimum wage outside these multiples of median pay is in another unit: tomans, thousands, a day or a year.
CREDIBLE_MINIMUM = (0.2, 3)

NOT_SCIS_GINI = Phrase("This is not SCI's official Gini.")
UNADJUSTED_GAP = Phrase("Not adjusted for education, occupation or experience.")
MINIMUM_WAGE = Phrase("Reported gross pay, allowances included, against the base minimum wage.")
NOT_OFFICIAL_POVERTY = Phrase(
    "Not an official rate. By spending, with no allowance for prices by place or within the year."
)


def earnings(sample: Sample) -> Iterator[Figures]:
    """Of adults with an income from their current jobs, whatever they answered about their activity."""
    earned = sample.numbers("all_earnings_rial")
    yield Figures(
        (sample.age >= ADULT_AGE) & (earned > 0),
        {"mean_earnings_rial": mean(earned), "median_earnings_rial": Ranked(earned).quantile(0.5)},
    )


def pay(sample: Sample) -> Iterator[Figures]:
    """Of adults who were paid last month in a wage job that they still hold."""
    monthly, hourly = sample.numbers("monthly_pay_rial"), sample.numbers("hourly_pay_rial")
    paid = (sample.age >= ADULT_AGE) & (monthly > 0)
    yield from _pay(sample, "monthly", paid, monthly)
    timed = sample.answered(
        paid, np.isfinite(hourly), Phrase("working time of employees"), Phrase("figures of hourly pay")
    )
    yield from _pay(sample, "hourly", timed, hourly)


def _pay(sample: Sample, period: str, paid: Mask, rials: Floats) -> Iterator[Figures]:
    female = sample.numbers("female")
    yield Figures(
        paid, {f"mean_{period}_pay_rial": mean(rials), f"median_{period}_pay_rial": Ranked(rials).quantile(0.5)}
    )
    yield Figures(paid & np.isfinite(female), {f"{period}_pay_gap_pct": shortfall(rials, female == 1)}, UNADJUSTED_GAP)


def low_pay(sample: Sample) -> Iterator[Figures]:
    """Part-timers are held against their part of the minimum wage."""
    gross, hours = sample.numbers("gross_monthly_pay_rial"), sample.numbers("paid_hours_per_week")
    paid, minimum = (sample.age >= ADULT_AGE) & (gross > 0), sample.minimum_wage
    if minimum is None:
        message = Phrase(
            "core.series has no minimum_wage for {year}, so {survey} has no share under it.",
            year=sample.year,
            survey=sample.label,
        )
        sample.findings.append(note("figures_left_out", message))
        return
    if not paid.any():
        return
    median = np.median(gross[paid])
    if not CREDIBLE_MINIMUM[0] <= minimum / median <= CREDIBLE_MINIMUM[1]:
        message = Phrase(
            "{survey} has no share under the minimum wage: the series minimum_wage is {minimum:,.0f} and "
            "employees' median pay {median:,.0f}. Give the series in rials a month.",
            survey=sample.label,
            minimum=minimum,
            median=median,
        )
        sample.findings.append(warning("figures_left_out", message))
        return
    timed = sample.answered(
        paid, np.isfinite(hours), Phrase("working time of employees"), Phrase("shares under the minimum wage")
    )
    under = share(gross < minimum * np.minimum(hours / FULL_TIME_HOURS, 1))
    yield Figures(timed, {"under_minimum_wage_pct": under}, MINIMUM_WAGE)
    yield Figures(timed & (hours >= FULL_TIME_HOURS), {"full_time_under_minimum_wage_pct": under}, MINIMUM_WAGE)


def income(sample: Sample) -> Iterator[Figures]:
    rials = sample.numbers("total_income_rial")
    households = sample.answered(sample.heads, np.isfinite(rials), Phrase("total income"), Phrase("income indicators"))
    if households.any():
        measures = {
            "mean_household_income_rial": mean(rials),
            "median_household_income_rial": Ranked(rials).quantile(0.5),
        }
        yield Figures(households, measures, by_household=True, by_head=True)
        yield from _per_person(sample, "income", rials)


def spending(sample: Sample) -> Iterator[Figures]:
    rials = sample.numbers("net_spending_rial")
    households = sample.answered(sample.heads, np.isfinite(rials), Phrase("spending"), Phrase("spending indicators"))
    if not households.any():
        return
    ranked = Ranked(rials)
    measures = {
        "mean_net_spending_rial": mean(rials),
        **{f"spending_p{percent}_rial": ranked.quantile(percent / 100) for percent in range(10, 100, 10)},
        **{
            f"spending_decile_{high:02}_mean_rial": ranked.mean_between(low / 10, high / 10)
            for low, high in pairwise(range(11))
        },
    }
    yield Figures(households, measures, by_household=True, by_head=True)
    yield Figures(households, {"spending_gini": ranked.gini()}, NOT_SCIS_GINI, by_household=True, by_head=True)
    yield from _per_person(sample, "spending", rials)


def _per_person(sample: Sample, name: str, rials: Floats) -> Iterator[Figures]:
    each = rials / sample.household_size
    yield Figures(np.isfinite(each), {f"mean_{name}_per_person_rial": mean(each)}, by_household=True)
    yield Figures(np.isfinite(each), {f"{name}_per_person_gini": Ranked(each).gini()}, NOT_SCIS_GINI, by_household=True)


def poverty(sample: Sample) -> Iterator[Figures]:
    """Shares of people, by their household's spending."""
    settings, rials = sample.settings.poverty, sample.numbers("net_spending_rial")
    known = sample.answered(sample.everyone, np.isfinite(rials), Phrase("spending"), Phrase("poverty rates"))
    if not known.any():
        return
    monthly = rials / 12 / sample.household_size
    for name, line in settings.lines.items():
        if sample.year in line:
            poor = share(monthly < line[sample.year])
            yield Figures(known, {f"poverty_{name}_pct": poor}, NOT_OFFICIAL_POVERTY, by_household=True)
        else:
            message = Phrase(
                "statistics.poverty.lines.{name} has no line for {year}, so {survey} has no rate at it.",
                name=name,
                year=sample.year,
                survey=sample.label,
            )
            sample.findings.append(note("figures_left_out", message))

    equivalent = rials / sample.numbers("equivalent_size")
    known = sample.answered(known, np.isfinite(equivalent), Phrase("equivalent size"), Phrase("relative poverty rates"))
    if (known & (equivalent > 0)).sum() > known.sum() / 2:
        yield Figures(known, {"median_equivalent_spending_rial": Ranked(equivalent).quantile(0.5)}, by_household=True)
        for percent in sorted(set(settings.relative_lines_pct)):
            poor = share_below_median(sample.design, known, equivalent, percent / 100)
            yield Figures(known, {f"relative_poverty_{percent}_pct": poor}, NOT_OFFICIAL_POVERTY, by_household=True)
