"""The pairs of age and years of schooling at which the model is solved, numbered by age and then by schooling.

The young have a rung for each year. Adults have one at each point where a cell, a fee or a cost changes. Someone who
falls between two rungs is split between them, which is linear interpolation, and keeps their mean and their cell.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from .arrays import (
    AGE_GROUPS,
    AGES,
    DIPLOMA,
    MOST_SCHOOLING,
    OLDER_THAN,
    SCHOOL_AGE,
    SCHOOLING,
    SCHOOLING_GROUPS,
    Floats,
    group_of,
)

_ADULT_RUNGS, _YOUNG_UNTIL = (0, 5, 8, 9, 12, 13, 16, 18), 25


class Ladder(NamedTuple):
    """Arrays by rung. A second axis of two is for a year out of school, and a year in it."""

    age: Floats
    schooling: Floats  # completed when the year begins
    first: Floats  # by age, and one more: its first rung
    next: Floats  # rung × 2: the rung at or below which the year leads; after the last age, one past the end
    upper: Floats  # rung × 2: the part that goes to the rung above that
    cell: Floats  # rung × 2: 3 × age group + schooling group
    cost_class: Floats  # 2 × over 40 + college
    spread: Floats  # rung × SCHOOLING: the part of its age's people with those years who stand on it


def _rungs(age: int, every_year: bool) -> Floats:
    kept = every_year | np.isin(SCHOOLING, _ADULT_RUNGS) | ((age <= _YOUNG_UNTIL) & (SCHOOLING > 8))
    return SCHOOLING[kept & (age - SCHOOL_AGE > SCHOOLING)]


@cache
def ladder_of(every_year: bool) -> Ladder:
    rungs = [_rungs(int(age), every_year) for age in AGES]
    sizes = [len(own) for own in rungs]
    first, age, schooling = np.cumsum([0, *sizes]), np.repeat(AGES, sizes), np.concatenate(rungs)
    reached = np.minimum(schooling[:, None] + np.arange(2), MOST_SCHOOLING)
    place = np.full(reached.shape, float(len(age)))
    for n, own in enumerate(rungs[1:]):
        place[first[n] : first[n + 1]] = first[n + 1] + np.interp(
            reached[first[n] : first[n + 1]], own, range(len(own))
        )
    return Ladder(
        age=age,
        schooling=schooling,
        first=first,
        next=place.astype(int),
        upper=place % 1,
        cell=len(SCHOOLING_GROUPS) * group_of(age, AGE_GROUPS)[:, None] + group_of(reached, SCHOOLING_GROUPS),
        cost_class=2 * (age > OLDER_THAN) + (schooling > DIPLOMA),
        spread=np.array([np.interp(SCHOOLING, own, unit) for own in rungs for unit in np.eye(len(own))]),
    )
