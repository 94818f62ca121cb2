"""The indicators: who each one is about, and what is measured."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from ...common.findings import warning
from .breakdowns import AGE_BANDS, age_groups
from .columns import ACTIVITIES, ADULT_AGE, Floats, numbers, positions
from .design import Domains
from .estimators import Distribution, Estimate, mean, share, total
from .tabulate import Tabulator

LONG_HOURS = 49
INDUSTRY_SECTIONS = ("mining", "manufacturing", "utilities", "construction")


class Indicators:
    """The rows of one sample's indicators, by topic. `totals` says that the weights add up to the population."""

    def __init__(self, people: pd.DataFrame, sample: Tabulator, totals: bool) -> None:
        self.people = people
        self.sample = sample
        self.totals = totals
        self.age = numbers(people["age"])
        activity = positions(people["activity"], ACTIVITIES)
        self.classified, self.employed, self.unemployed = activity >= 0, activity == 0, activity == 1
        self.adults = sample.answered(self.age >= ADULT_AGE, self.classified, "activity", "labour indicators")
        self.workers = self.adults & self.employed

    def population(self) -> Iterator[pd.DataFrame]:
        everyone, working_age = np.ones(len(self.age), dtype=bool), (self.age >= ADULT_AGE) & (self.age < 65)
        sample = self.sample.only("all", "sex", "area", "province")
        known = sample.answered(everyone, np.isfinite(self.age), "age", "figures by age")
        yield sample.table(known, lambda d: {"working_age_pct": share(d, working_age)})
        if self.totals:
            yield self.sample.table(everyone, lambda d: {"population_persons": total(d, everyone)})

    def labour_force(self) -> Iterator[pd.DataFrame]:
        sample, adults, employed, unemployed = self.sample, self.adults, self.employed, self.unemployed
        if not adults.any():
            return
        active, young = employed | unemployed, adults & (self.age < 25)
        yield sample.table(adults, lambda d: {"employment_pct": share(d, employed)})
        if self.totals:
            yield sample.table(adults, lambda d: {"employed_persons": total(d, employed)})

        in_school = numbers(self.people["in_school"])
        asked = sample.answered(young, np.isfinite(in_school), "school attendance at 15-24", "NEET rates")
        idle = ~employed & (in_school == 0)
        yield sample.table(asked, lambda d: {"neet_pct": share(d, idle)})

        # A large sample without one unemployed person has codes that cannot tell them from the inactive.
        if self.workers.sum() >= 300 and not unemployed.any():
            message = f"{sample.label} classes nobody as unemployed, so it has no unemployment or participation rates."
            sample.findings.append(warning("figures_left_out", message))
            return
        yield sample.table(adults, lambda d: {"participation_pct": share(d, active)})
        yield sample.table(adults & active, lambda d: {"unemployment_pct": share(d, unemployed)})
        yield sample.table(young & active, lambda d: {"youth_unemployment_pct": share(d, unemployed)})
        if self.totals:
            yield sample.table(adults, lambda d: {"unemployed_persons": total(d, unemployed)})

        # SCI's headline figures were for age 10 and over until 1398.
        children = (self.age >= 10) & (self.age < ADULT_AGE)
        asked = sample.answered(children, self.classified, "activity at 10-14", "rates for age 10 and over")
        if asked.any():
            sample, base = sample.with_ages(age_groups(self.age, (10, *AGE_BANDS[1:]))), adults | asked
            yield sample.table(base, lambda d: {"participation_10_plus_pct": share(d, active)})
            yield sample.table(base & active, lambda d: {"unemployment_10_plus_pct": share(d, unemployed)})

    def jobs(self) -> Iterator[pd.DataFrame]:
        sample, people = self.sample, self.people
        hours = numbers(people["hours_per_week"])
        yield sample.table(
            sample.answered(self.workers, np.isfinite(hours), "working time of the employed", "indicators of hours"),
            lambda d: {"mean_weekly_hours": mean(d, hours), "long_hours_pct": share(d, hours >= LONG_HOURS)},
        )

        skilled = numbers(people["skilled"])
        yield sample.table(
            sample.answered(self.workers, np.isfinite(skilled), "occupation of the employed", "skill shares"),
            lambda d: {"skilled_pct": share(d, skilled == 1), "unskilled_pct": share(d, skilled == 0)},
        )

        section, names = pd.factorize(people["isic_section"], sort=True)
        groups = {f"sector_{name}_pct": section == place for place, name in enumerate(names)}
        farming = positions(people["isic_section"], ("agriculture",)) >= 0
        industry = positions(people["isic_section"], INDUSTRY_SECTIONS) >= 0
        groups |= {"agriculture_pct": farming, "industry_pct": industry, "services_pct": ~farming & ~industry}
        yield sample.table(
            sample.answered(self.workers, section >= 0, "industry of the employed", "sector shares"),
            lambda d: {name: share(d, members) for name, members in groups.items()},
        )

    def earnings(self) -> Iterator[pd.DataFrame]:
        """Of adults with an income from their current jobs, whatever they answered about their activity."""
        earnings = numbers(self.people["all_earnings_rial"])
        yield self.sample.table(
            (self.age >= ADULT_AGE) & (earnings > 0),
            lambda d: {
                "mean_earnings_rial": mean(d, earnings),
                "median_earnings_rial": Distribution(d, earnings).quantile(0.5),
            },
        )

    def spending(self) -> Iterator[pd.DataFrame]:
        """Each household is counted through its head, so that it shares its members' design and raking."""
        sample, spending = self.sample, numbers(self.people["net_spending_rial"])
        household = pd.factorize(self.people["household_id"])[0]
        # Where a file names no head, or two, the first member stands in.
        heads_first = np.argsort(-positions(self.people["relation"], ("head",)), kind="stable")
        head = np.zeros(len(household), dtype=bool)
        head[heads_first[np.unique(household[heads_first], return_index=True)[1]]] = True
        households = sample.answered(head, np.isfinite(spending), "spending", "spending indicators")
        if not households.any():
            return
        rows = sample.table(households, lambda d: _household_spending(d, spending))
        personal = rows["breakdown"].isin(["sex", "age", "education"])
        yield rows.assign(caveat=np.where(personal, "Households are grouped by their head.", np.array(None)))
        per_person = spending / np.bincount(household)[household]
        yield sample.table(
            np.isfinite(per_person),
            lambda d: {
                "mean_spending_per_person_rial": mean(d, per_person),
                "spending_per_person_gini": Distribution(d, per_person).gini(),
            },
        )


def _household_spending(domains: Domains, spending: Floats) -> dict[str, Estimate]:
    ranked = Distribution(domains, spending)
    return {
        "mean_net_spending_rial": mean(domains, spending),
        "spending_gini": ranked.gini(),
        **{f"spending_p{percent}_rial": ranked.quantile(percent / 100) for percent in range(10, 100, 10)},
        **{
            f"spending_decile_{high:02}_mean_rial": ranked.mean_between(low / 10, high / 10)
            for low, high in pairwise(range(11))
        },
    }
