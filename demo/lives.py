"""What the demo needs to know of a working life, whatever model it comes from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..common.choices import CHOICES, FIRST_AGE, HOME, LAST_AGE, NON_TRADABLE, SCHOOL, TRADABLE
from .aggregates import Aggregates

__all__ = ["CHOICES", "FIRST_AGE", "HOME", "LAST_AGE", "NON_TRADABLE", "SCHOOL", "TRADABLE", "DrawLives", "Lives"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Lives:
    """Arrays of people by years. Entries are read only where year − birth year is within 15-65."""

    schooling: np.ndarray
    """Whole years completed when the year begins."""
    choice: np.ndarray
    """A position in CHOICES."""
    earnings: np.ndarray
    """Rials of 1390 a year; read only for those who work."""


# Called with the aggregates; each person's female, urban and birth year; consecutive years; a generator.
DrawLives = Callable[[Aggregates, np.ndarray, np.ndarray, np.ndarray, range, np.random.Generator], Lives]
