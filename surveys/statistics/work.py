"""Indicators of the population and its work: who each one is about, and what is measured."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from ...common.findings import warning
from ...common.phrases import Phrase
from .breakdowns import AGE_BANDS, age_groups
from .columns import ADULT_AGE, positions
from .estimators import mean, share, total
from .sample import Figures, Sample

LONG_HOURS = 49
LONG_SEARCH_MONTHS = 12
INDUSTRY_SECTIONS = ("mining", "manufacturing", "utilities", "construction")
ACTIVITY_CAVEATS = {
    "heis": Phrase(
        "The HEIS asks about activity in one question. Not comparable with the LFS, the source of official rates."
    ),
    "census": Phrase(
        "The census has its own activity questions, whose codes before 1395 are inferred. Not comparable with "
        "the LFS, the source of official rates."
    ),
}


def population(sample: Sample) -> Iterator[Figures]:
    if sample.totals:
        yield Figures(sample.everyone, {"population_persons": total(sample.everyone)})
    known = sample.answered(sample.everyone, np.isfinite(sample.age), Phrase("age"), Phrase("figures by age"))
    working_age = (sample.age >= ADULT_AGE) & (sample.age < 65)
    yield Figures(known, {"working_age_pct": share(working_age)}, only=("all", "sex", "area", "province"))


def labour_force(sample: Sample) -> Iterator[Figures]:
    adults, employed, unemployed = sample.adults, sample.activity == 0, sample.activity == 1
    if not adults.any():
        return
    active, caveat = employed | unemployed, ACTIVITY_CAVEATS.get(sample.source)
    # The LFS's weights are annual, so a quarter has rates and no totals.
    rates = partial(Figures, caveat=caveat, quarterly=True)
    yield rates(adults, {"employment_pct": share(employed)})
    if sample.totals:
        yield Figures(adults, {"employed_persons": total(employed)}, caveat)

    # A large sample without one unemployed person has codes that cannot tell them from the inactive.
    if sample.workers.sum() >= 300 and not unemployed.any():
        message = Phrase(
            "{survey} classes nobody as unemployed, so it has no unemployment or participation rates.",
            survey=sample.label,
        )
        sample.findings.append(warning("figures_left_out", message))
        return
    yield rates(adults, {"participation_pct": share(active)})
    yield rates(adults & active, {"unemployment_pct": share(unemployed)})
    yield rates(adults & active & (sample.age < 25), {"youth_unemployment_pct": share(unemployed)})
    if sample.totals:
        yield Figures(adults, {"unemployed_persons": total(unemployed)}, caveat)

    # SCI's headline figures were for age 10 and over until 1398.
    children = (sample.age >= 10) & (sample.age < ADULT_AGE)
    asked = sample.answered(
        children, sample.activity >= 0, Phrase("activity at 10-14"), Phrase("rates for age 10 and over")
    )
    if asked.any():
        ages, base = age_groups(sample.age, (10, *AGE_BANDS[1:])), adults | asked
        yield rates(base, {"participation_10_plus_pct": share(active)}, ages=ages)
        yield rates(base & active, {"unemployment_10_plus_pct": share(unemployed)}, ages=ages)


def idle_youth(sample: Sample) -> Iterator[Figures]:
    in_school, young = sample.numbers("in_school"), sample.adults & (sample.age < 25)
    asked = sample.answered(young, np.isfinite(in_school), Phrase("school attendance at 15-24"), Phrase("NEET rates"))
    idle = (sample.activity != 0) & (in_school == 0)
    yield Figures(asked, {"neet_pct": share(idle)}, ACTIVITY_CAVEATS.get(sample.source), quarterly=True)


def underuse(sample: Sample) -> Iterator[Figures]:
    """The ILO's LU1-LU4. Someone with an unknown answer stays in their denominators, which so agree with LU1's."""
    rates = partial(Figures, quarterly=True)
    short, potential = sample.numbers("underemployed"), sample.numbers("potential_labour_force")
    unemployed, inactive = sample.activity == 1, sample.adults & (sample.activity == 2)
    workers = sample.answered(
        sample.workers, np.isfinite(short), Phrase("wish for more hours"), Phrase("counts of the underemployed")
    )
    outside = sample.answered(
        inactive,
        np.isfinite(potential),
        Phrase("availability of the inactive"),
        Phrase("counts of the potential labour force"),
    )
    active, short, potential = sample.adults & ~inactive, workers & (short == 1), outside & (potential == 1)
    yield rates(active, {"lu1_pct": share(unemployed)})
    if workers.any():
        yield rates(workers, {"underemployment_pct": share(short)})
        yield rates(active, {"lu2_pct": share(unemployed | short)})
    if outside.any():
        yield rates(active | potential, {"lu3_pct": share(unemployed | potential)})
    if workers.any() and outside.any():
        yield rates(active | potential, {"lu4_pct": share(unemployed | short | potential)})


def long_search(sample: Sample) -> Iterator[Figures]:
    months, unemployed = sample.numbers("search_months"), sample.adults & (sample.activity == 1)
    asked = sample.answered(
        unemployed, np.isfinite(months), Phrase("length of the job search"), Phrase("long-term shares")
    )
    yield Figures(asked, {"long_term_unemployment_pct": share(months >= LONG_SEARCH_MONTHS)}, quarterly=True)


def insurance(sample: Sample) -> Iterator[Figures]:
    insured = sample.numbers("insured")
    asked = sample.answered(
        sample.workers, np.isfinite(insured), Phrase("insurance of the employed"), Phrase("uninsured shares")
    )
    yield Figures(asked, {"uninsured_pct": share(insured == 0)}, quarterly=True)


def hours(sample: Sample) -> Iterator[Figures]:
    worked = sample.numbers("hours_per_week")
    yield Figures(
        sample.answered(
            sample.workers, np.isfinite(worked), Phrase("working time of the employed"), Phrase("indicators of hours")
        ),
        {"mean_weekly_hours": mean(worked), "long_hours_pct": share(worked >= LONG_HOURS)},
        ACTIVITY_CAVEATS.get(sample.source),
    )


def skills(sample: Sample) -> Iterator[Figures]:
    skilled = sample.numbers("skilled")
    yield Figures(
        sample.answered(
            sample.workers, np.isfinite(skilled), Phrase("occupation of the employed"), Phrase("skill shares")
        ),
        {"skilled_pct": share(skilled == 1), "unskilled_pct": share(skilled == 0)},
        ACTIVITY_CAVEATS.get(sample.source),
    )


def sectors(sample: Sample) -> Iterator[Figures]:
    column = sample.people["isic_section"]
    section, names = pd.factorize(column, sort=True)
    groups = {f"sector_{name}_pct": section == place for place, name in enumerate(names)}
    farming, industry = positions(column, ("agriculture",)) >= 0, positions(column, INDUSTRY_SECTIONS) >= 0
    groups |= {"agriculture_pct": farming, "industry_pct": industry, "services_pct": ~farming & ~industry}
    yield Figures(
        sample.answered(sample.workers, section >= 0, Phrase("industry of the employed"), Phrase("sector shares")),
        {name: share(members) for name, members in groups.items()},
        ACTIVITY_CAVEATS.get(sample.source),
    )
