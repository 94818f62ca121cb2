"""The behaviour behind the demo: what working-age people do and earn, and what the two sectors produce.

Households, keys, codes, unemployment, hours, spending and the sector series are all built on these two functions.
"""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ..common.choices import FIRST_AGE, LAST_AGE, SCHOOL
from . import demography
from .aggregates import BASE_YEAR, YEARS, Aggregates, at
from .lives import Lives
from .sampling import URBAN_SHARE

if TYPE_CHECKING:
    from ..models.mobility.equilibrium import Solution

BASE_TRADABLE_SHARE = 0.45
# The mobility model explains the years after the first HEIS, as it will when it is estimated.
MODEL_YEARS = range(1389, 1396)
LABOUR_SHARES = (0.1, 0.22)
# Roughly the model's choices in the base year. The macro files need no more, so they need not wait for it to solve.
BASE_CHOICE_SHARES = (0.12, 0.31, 0.09, 0.48)


@lru_cache(maxsize=1)
def equilibrium(aggregates: Aggregates) -> "Solution":
    """The mobility model at its synthetic truth, with this economy's population, value added and capital."""
    from ..models.mobility.economy import observed_demand
    from ..models.mobility.equilibrium import solve
    from ..models.mobility.parameters import vector
    from ..models.mobility.synthetic import TRUTH, synthetic_economy

    years, (female, urban) = np.array(MODEL_YEARS), np.divmod(np.arange(4)[:, None], 2)
    persons = demography.persons(years[:, None, None], np.arange(FIRST_AGE, LAST_AGE + 1), female == 1)
    economy = synthetic_economy(
        MODEL_YEARS,
        population=persons * np.where(urban, URBAN_SHARE, 1 - URBAN_SHARE),
        value_added=1e9 * value_added(aggregates)[at(years)],
        capital=aggregates.potential_output[at(years), None] * np.ones(2),
        labour_share=np.array(LABOUR_SHARES),
    )
    return solve(economy, observed_demand(economy), vector(TRUTH))


def draw_lives(
    aggregates: Aggregates,
    female: np.ndarray,
    urban: np.ndarray,
    birth_year: np.ndarray,
    years: range,
    rng: np.random.Generator,
) -> Lives:
    """Independent lives over `years`, for people who are each aged 15-65 in at least one of them.

    They are the lives that a survey would record, so each year some choices are miscoded.
    """
    from ..models.mobility.people import draw_careers

    careers = draw_careers(equilibrium(aggregates), 2 * female.astype(int) + urban, birth_year, years, rng)
    completed = careers.schooling - (careers.recorded == SCHOOL)
    return Lives(schooling=completed, choice=careers.recorded, earnings=careers.earnings)


def value_added(aggregates: Aggregates) -> np.ndarray:
    """Tradable and non-tradable value added (columns) in each of YEARS, in billion rials of 1390; they sum to GDP."""
    # The tradable sector shrinks slowly, and swings more than the rest.
    share = BASE_TRADABLE_SHARE * np.exp(-0.004 * (YEARS - BASE_YEAR) + 0.003 * aggregates.output_gap_pct)
    return aggregates.gdp_real[:, None] * np.column_stack([share, 1 - share])
