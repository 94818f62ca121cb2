"""The model's dimensions, and the cells in which it is compared with data."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]

CHOICES = ("tradable", "non_tradable", "school", "home")
SECTORS = CHOICES[:2]
TRADABLE, NON_TRADABLE, SCHOOL, HOME = range(4)
SEXES, AREAS = ("male", "female"), ("rural", "urban")
TYPES = tuple(f"{sex}_{area}" for sex in SEXES for area in AREAS)  # a type's place is 2 × female + urban

FIRST_AGE, LAST_AGE, OLDER_THAN = 16, 65, 40
AGES = np.arange(FIRST_AGE, LAST_AGE + 1)
MOST_SCHOOLING, DIPLOMA, BACHELOR = 18, 12, 16
SCHOOLING = np.arange(MOST_SCHOOLING + 1)
AFTER_SCHOOL = np.minimum(SCHOOLING + 1, MOST_SCHOOLING)

AGE_GROUPS = ((16, 18), (19, 22), (23, 29), (30, 40), (41, 52), (53, 65))
SCHOOLING_GROUPS = ((0, 8), (9, 12), (13, 18))


def inner(x: Floats, y: Floats) -> Any:
    """x'y over a long first axis. BLAS splits the sum among threads, whose number would show in the last bits."""
    return np.einsum("ni,nj->ij" if y.ndim > 1 else "n...,n->...", x, y)


def group_of(values: Floats, groups: tuple[tuple[int, int], ...]) -> Floats:
    return np.searchsorted([last for _, last in groups], values)


AGE_GROUP, SCHOOLING_GROUP = group_of(AGES, AGE_GROUPS), group_of(SCHOOLING, SCHOOLING_GROUPS)

# What is summed over the people of each year, type, age group and schooling group: moves (4 × origin + destination),
# choices, and by sector earnings, their log and its square. Choices count the year being attended as schooling.
MOVES, CHOSEN, EARNED, LOG_EARNED, LOG_EARNED_SQUARED, TOTALS = 0, 16, 20, 22, 24, 26
CELLS = (len(TYPES), len(AGE_GROUPS), len(SCHOOLING_GROUPS), TOTALS)
