"""Raking weights to the population by sex and five-year age group."""

import numpy as np
import pandas as pd
from scipy import sparse

from ...common.errors import DataError
from ...common.phrases import Phrase
from .breakdowns import FIVE_YEARS, SEXES, age_groups, age_labels
from .columns import Floats, Ints, numbers
from .design import Design, calibrated

_CELLS = 2 * len(FIVE_YEARS)


def raked(design: Design, people: pd.DataFrame, population: pd.DataFrame, by_household: bool) -> Design:
    """The design with weights that reproduce `population` (age, female, persons) in every cell.

    This is the generalised raking of Deville and Särndal (1992): w = c · d · exp(x'λ), where x counts a unit's
    members in each cell. A unit is a household, whose members then keep one weight, or a person. The constant c
    brings the total into line first; left to λ, that would fall mostly on large households.
    """
    cell, population_cell = _cells(people), _cells(population)
    known = cell >= 0
    target = np.bincount(population_cell, numbers(population["persons"]), _CELLS).astype(np.float64)
    sampled = np.bincount(cell[known], minlength=_CELLS)
    for name, filled in (("core.population", target > 0), (Phrase("the sample"), sampled)):
        if not filled.all():
            raise DataError(Phrase("{name} has no {people}", name=name, people=_describe(int(np.argmin(filled)))))

    unit = pd.factorize(people["household_id"])[0] if by_household else np.arange(len(people))
    counts = sparse.csr_array((np.ones(known.sum()), (unit[known], cell[known])), shape=(unit.max() + 1, _CELLS))
    start = design.weight[np.unique(unit, return_index=True)[1]]
    start = start * target.sum() / (start @ counts).sum()
    return calibrated(design, _solve(start, counts, target)[unit], unit, counts)


def _solve(start: Floats, counts: sparse.csr_array, target: Floats) -> Floats:
    """Newton's method on λ, with steps short enough that no weight changes more than e-fold at once."""
    weight = start
    for _ in range(100):
        gap = target - weight @ counts
        if np.abs(gap / target).max() < 1e-10:
            return weight
        slope = (counts.T @ (sparse.diags_array(weight) @ counts)).toarray()
        step = counts @ np.linalg.lstsq(slope, gap)[0]
        weight = weight * np.exp(step / max(1.0, np.abs(step).max()))
    raise DataError(Phrase("no positive household weights meet the totals of core.population"))


def _cells(frame: pd.DataFrame) -> Ints:
    group, female = age_groups(numbers(frame["age"]), FIVE_YEARS).code, numbers(frame["female"])
    return np.where((group >= 0) & np.isfinite(female), 2 * group + (female == 1), -1)


def _describe(cell: int) -> Phrase:
    group, female = divmod(cell, 2)
    return Phrase("{sex} aged {ages}", sex=SEXES[female], ages=age_labels(FIVE_YEARS)[group])
