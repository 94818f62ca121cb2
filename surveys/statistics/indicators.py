"""The list of indicators: which function defines each, from which columns, in which surveys."""

from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from typing import NamedTuple

from . import money, work
from .sample import Figures, Sample

_ALL, _HEIS, _LFS = ("lfs", "heis", "census"), ("heis",), ("lfs",)


class Topic(NamedTuple):
    define: Callable[[Sample], Iterator[Figures]]
    sources: tuple[str, ...]
    columns: str  # those that it reads besides the design's, with spaces between
    indicators: str  # likewise; * stands for any text

    def has(self, indicator: str) -> bool:
        return any(fnmatchcase(indicator, pattern) for pattern in self.indicators.split())


# It needs a macro series, so the refresh gives it a step of its own.
LOW_PAY = Topic(
    money.low_pay,
    _HEIS,
    "gross_monthly_pay_rial paid_hours_per_week",
    "under_minimum_wage_pct full_time_under_minimum_wage_pct",
)

TOPICS = (
    Topic(
        work.labour_force,
        _ALL,
        "activity",
        "employment_pct participation_pct unemployment_pct youth_unemployment_pct participation_10_plus_pct "
        "unemployment_10_plus_pct employed_persons unemployed_persons",
    ),
    Topic(work.idle_youth, _ALL, "activity in_school", "neet_pct"),
    Topic(
        work.underuse,
        _LFS,
        "activity underemployed potential_labour_force",
        "underemployment_pct lu1_pct lu2_pct lu3_pct lu4_pct",
    ),
    Topic(work.long_search, _LFS, "activity search_months", "long_term_unemployment_pct"),
    Topic(work.insurance, _LFS, "activity insured", "uninsured_pct"),
    Topic(work.hours, _ALL, "activity hours_per_week", "mean_weekly_hours long_hours_pct"),
    Topic(work.skills, _ALL, "activity skilled", "skilled_pct unskilled_pct"),
    Topic(work.sectors, _ALL, "activity isic_section", "agriculture_pct industry_pct services_pct sector_*_pct"),
    Topic(work.population, _ALL, "", "working_age_pct population_persons"),
    Topic(money.earnings, _HEIS, "all_earnings_rial", "mean_earnings_rial median_earnings_rial"),
    Topic(
        money.pay,
        _HEIS,
        "monthly_pay_rial hourly_pay_rial",
        "mean_monthly_pay_rial median_monthly_pay_rial monthly_pay_gap_pct "
        "mean_hourly_pay_rial median_hourly_pay_rial hourly_pay_gap_pct",
    ),
    Topic(
        money.income,
        _HEIS,
        "relation total_income_rial",
        "mean_household_income_rial median_household_income_rial mean_income_per_person_rial income_per_person_gini",
    ),
    Topic(
        money.spending,
        _HEIS,
        "relation net_spending_rial",
        "mean_net_spending_rial spending_gini spending_p*_rial spending_decile_*_mean_rial "
        "mean_spending_per_person_rial spending_per_person_gini",
    ),
    Topic(
        money.poverty,
        _HEIS,
        "net_spending_rial equivalent_size",
        "relative_poverty_*_pct poverty_*_pct median_equivalent_spending_rial",
    ),
)


def topics_of(source: str) -> list[Topic]:
    return [topic for topic in TOPICS if source in topic.sources]
