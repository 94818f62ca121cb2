"""The model's dimensions, and the cells in which it is compared with data."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.choices import FIRST_AGE, LAST_AGE

Floats = NDArray[Any]

SEXES, AREAS = ("male", "female"), ("rural", "urban")
GROUPS = tuple(f"{sex}_{area}" for sex in SEXES for area in AREAS)  # a group's place is 2 × female + urban

OLDER_THAN, SCHOOL_AGE = 40, 6
AGES = np.arange(FIRST_AGE, LAST_AGE + 1)
MOST_SCHOOLING, DIPLOMA, BACHELOR = 18, 12, 16
SCHOOLING = np.arange(MOST_SCHOOLING + 1)

AGE_GROUPS = ((16, 18), (19, 22), (23, 29), (30, 40), (41, 52), (53, 65))
SCHOOLING_GROUPS = ((0, 8), (9, 12), (13, 18))


def inner(x: Floats, y: Floats) -> Any:
    """x'y over a long first axis. BLAS splits the sum among threads, whose number would show in the last bits."""
    return np.einsum("ni,nj->ij" if y.ndim > 1 else "n...,n->...", x, y)


def group_of(values: Floats, groups: tuple[tuple[int, int], ...]) -> Floats:
    return np.searchsorted([last for _, last in groups], values)
