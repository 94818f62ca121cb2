"""The behaviour behind the demo: what working-age people do and earn, and what the two sectors produce.

Households, keys, codes, unemployment, hours, spending and the sector series are all built on these two functions.
"""

import numpy as np

from . import chain
from .aggregates import BASE_YEAR, YEARS, Aggregates
from .lives import Lives

BASE_TRADABLE_SHARE = 0.45


def draw_lives(
    aggregates: Aggregates,
    female: np.ndarray,
    urban: np.ndarray,
    birth_year: np.ndarray,
    years: range,
    rng: np.random.Generator,
) -> Lives:
    """Independent lives over `years`, for people who are each aged 16-65 in at least one of them."""
    return chain.draw_lives(aggregates, female, urban, birth_year, years, rng)


def value_added(aggregates: Aggregates) -> np.ndarray:
    """Tradable and non-tradable value added (columns) in each of YEARS, in billion rials of 1390; they sum to GDP."""
    # The tradable sector shrinks slowly, and swings more than the rest.
    share = BASE_TRADABLE_SHARE * np.exp(-0.004 * (YEARS - BASE_YEAR) + 0.003 * aggregates.output_gap_pct)
    return aggregates.gdp_real[:, None] * np.column_stack([share, 1 - share])
