"""A population by year, sex and single age, and the same population with another fertility."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.phrases import Phrase

AGES = np.arange(101)  # the last is open-ended
MALE, FEMALE = 0, 1
# Births by the mother's age, as shares of her lifetime's: a bell around 28.5, about where Iran's lies.
_BELL = np.exp(-0.5 * ((AGES - 28.5) / 6.5) ** 2) * ((AGES >= 15) & (AGES < 50))
_BIRTHS = _BELL / _BELL.sum()
# Only to spread an open-ended group, such as 65+: deaths of 3% a year at 70, which double every eight years.
_SURVIVING = np.exp(-np.cumsum(0.03 * 2 ** ((AGES - 70) / 8)))


@dataclass(frozen=True, eq=False)
class Population:
    years: np.ndarray  # without gaps
    persons: np.ndarray  # by year, sex and age

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Population":
        """From the columns year, female, age and persons. An age stands for a group that reaches to the next age.

        A group is spread evenly over its ages, the last is open-ended, and missing years lie on straight lines.
        """
        year, female, age, count = (rows[name].to_numpy() for name in ("year", "female", "age", "persons"))
        given = np.unique(year)
        groups = [[(one, (year == one) & (female == sex)) for sex in (False, True)] for one in given]
        persons = [[_single_ages(age[own], count[own], one) for one, own in sexes] for sexes in groups]
        years = np.arange(given[0], given[-1] + 1)
        weights = np.array([np.interp(years, given, column) for column in np.eye(len(given))])
        return cls(years, np.einsum("gy,gsa->ysa", weights, np.array(persons)))

    def between(self, first: int, last: int) -> "Population":
        kept = (self.years >= first) & (self.years <= last)
        return Population(self.years[kept], self.persons[kept])

    def with_fertility(self, change: np.ndarray) -> "Population":
        """`change` is in children per woman, by year. The children who are added have children in their turn."""
        sizes = np.ones(len(AGES))  # of each cohort, over its size in this population
        persons = self.persons.copy()
        for at in range(1, len(self.years)):
            sizes = np.concatenate([[1.0], sizes[:-1]])
            mothers, births = _BIRTHS * persons[at, FEMALE], persons[at, :, 0].sum()
            if births:
                fertility = births / mothers.sum()
                sizes[0] = mothers @ sizes / mothers.sum() * max(1 + change[at] / fertility, 0)
            persons[at] *= sizes
        return Population(self.years, persons)

    def scaled_as(self, variant: "Population", medium: "Population") -> "Population":
        """Each age differs from this population as `variant` does from `medium`, which may be of another revision."""
        first, last = int(self.years[0]), int(self.years[-1])
        if min(variant.years[-1], medium.years[-1]) < last:
            raise DataError(f"the population's variants end before {last}; set cge.projection.until")
        first = max(first, variant.years[0], medium.years[0])
        top, bottom = (one.between(first, last).persons for one in (variant, medium))
        persons = self.persons.copy()
        persons[self.years >= first] *= np.divide(top, bottom, out=np.ones_like(top), where=bottom > 0)
        return Population(self.years, persons)


def _single_ages(ages: np.ndarray, persons: np.ndarray, year: int) -> np.ndarray:
    starts, group = np.unique(np.minimum(ages.astype(int), AGES[-1]), return_inverse=True)
    if not len(starts) or starts[0] > 0 or starts[-1] < 65 or np.median(widths := np.diff(starts)) > 10:
        raise DataError(
            Phrase("the population of {year} must have both sexes and every age from 0 to 65 or more", year=year)
        )
    # A group that is wider than the others hides one that is missing.
    usual = int(np.median(widths))
    if widths.max() > usual:
        missing = starts[np.argmax(widths > usual)] + usual
        raise DataError(Phrase("the population of {year} lacks the age {age}", year=year, age=missing))
    sizes, oldest = np.bincount(group, persons.astype(float)), _SURVIVING[starts[-1] :]
    return np.concatenate([np.repeat(sizes[:-1] / widths, widths), sizes[-1] * oldest / oldest.sum()])
