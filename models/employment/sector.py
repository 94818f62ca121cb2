"""What the model is given: each sector's benchmarks and indicators, by year."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...common.errors import DataError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Annual: TypeAlias = Mapping[int, float]  # a value by year; a year without one is absent


@dataclass(frozen=True, kw_only=True)
class Sector:
    name: str
    benchmarks: Annual
    indicators: Mapping[str, Annual] = field(default_factory=dict)  # by name, the preferred one first
    years: range | None = None  # the years wanted; by default from the first benchmark to the last


def on_years(values: Annual, years: range) -> Floats:
    """One value for each of `years`; NaN where there is none."""
    return np.array([values.get(year, np.nan) for year in years], dtype=float)


def indicator_on_years(name: str, values: Annual, years: range) -> Floats:
    """As `on_years`, with blanks between two known years filled at constant growth."""
    known = sorted(values)
    levels = np.array([values[year] for year in known], dtype=float)
    if not known:
        return np.full(len(years), np.nan)
    if not (levels > 0).all():
        year = known[np.argmin(levels > 0)]
        raise DataError(f"indicator {name} is {values[year]:g} in {year}; an indicator must be a positive level")
    return np.exp(np.interp(np.arange(years.start, years.stop), known, np.log(levels), left=np.nan, right=np.nan))
