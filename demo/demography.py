"""The synthetic population by year, age and sex: a baby boom around 1363, then ageing."""

import numpy as np

AGES = np.arange(101)
FEMALE_SHARE = 0.495
# Thousands who survive infancy, by year of birth; straight lines in between.
COHORTS = {1229: 250, 1300: 400, 1330: 650, 1350: 1020, 1363: 1750, 1376: 1130, 1385: 1130, 1394: 1380, 1408: 1050}
LAST_COHORT = (1479, 750)


def persons(year: int | np.ndarray, age: np.ndarray, female: bool | np.ndarray) -> np.ndarray:
    """How many are alive; the arguments broadcast. A negative age gives the size of a cohort yet to be born."""
    born = 1000 * np.interp(year - age, [*COHORTS, LAST_COHORT[0]], [*COHORTS.values(), LAST_COHORT[1]])
    surviving = np.exp(-((np.maximum(age, 0) / np.where(female, 82, 78)) ** 6))
    return born * surviving * np.where(female, FEMALE_SHARE, 1 - FEMALE_SHARE)


def total(year: int) -> float:
    return float(persons(year, AGES, True).sum() + persons(year, AGES, False).sum())


def draw_people(count: int, years: range, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Sex (true for women) and birth year of people alive midway through `years`, or born by their end."""
    middle = years[len(years) // 2]
    age = np.tile(np.arange(middle - years[-1], AGES[-1] + 1), 2)
    female = np.arange(len(age)) >= len(age) // 2
    sizes = persons(middle, age, female)
    drawn = rng.choice(len(age), count, p=sizes / sizes.sum())
    return female[drawn], middle - age[drawn]
