"""What the model is given: each sector's benchmarks and indicators, by year."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...common.errors import DataError
from ...common.settings.employment import Kind

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Annual: TypeAlias = Mapping[int, float]  # a value by year; a year without one is absent

TABLE = "results.employment"

_RESIDUAL = re.compile(
    r"^un(categori[sz]ed|classified|specified|known|allocated)|^not.(stated|classified)|نامشخص|اظهار"
)
_TOTAL = re.compile(r"(grand.)?totals?|sum|all|all.sectors|total.economy|جمع|کل|جمع.کل|مجموع")
# The first that matches decides; a name that matches none is output at constant prices.
_KINDS: dict[Kind, re.Pattern[str]] = {
    "other": re.compile(r"\b(wages?|earnings|cpi|deflator|price|pct|rate|productivity|unemploy\w*|دستمزد)\b"),
    "nominal": re.compile(r"\b(nominal|nom|current|جاری)\b"),
    "head_count": re.compile(r"\b(lfs|heis|head ?count|employ(ed|ees|ment)|workers|insured|jobs|شاغلان)\b"),
}


@dataclass(frozen=True)
class SurveyCounts:
    """One sector's head counts in a household survey that counts the other sectors too."""

    name: str
    persons: Annual
    records: Mapping[int, int]


@dataclass(frozen=True, kw_only=True)
class Sector:
    name: str
    benchmarks: Annual
    indicators: Mapping[str, Annual] = field(default_factory=dict)  # by name, the preferred one first
    years: range | None = None  # the years wanted; by default from the first benchmark to the last
    sources: Mapping[int, str] = field(default_factory=dict)  # of the benchmarks that the user did not supply
    breaks: tuple[int, ...] = ()  # years that start a new definition, beside those in the settings
    survey: SurveyCounts | None = None


def is_residual(sector: str) -> bool:
    """Workers whose industry is not known. Their number follows coding practice, not the economy."""
    return bool(_RESIDUAL.search(sector.casefold()))


def split_total(benchmarks: Mapping[str, Annual], known: Annual) -> tuple[dict[str, Annual], Annual]:
    """A "sector" named total, beside others, is their known sum: as one more sector it would count everybody twice."""
    totals = [name for name in benchmarks if _TOTAL.fullmatch(name.casefold())]
    if len(totals) == len(benchmarks):
        return dict(benchmarks), known
    total = dict(known)
    for name in totals:
        for year, value in benchmarks[name].items():
            if total.setdefault(year, value) != value:
                raise DataError(f"the total of {year} is given twice, as {total[year]:,.10g} and as {value:,.10g}")
    return {name: values for name, values in benchmarks.items() if name not in totals}, total


def kind_by_name(indicator: str) -> Kind:
    words = re.sub(r"[\W_]+", " ", indicator.casefold())
    for kind, pattern in _KINDS.items():
        if pattern.search(words):
            return kind
    return "output"


def listed(years: Iterable[int]) -> str:
    """1335, 1340-1344"""
    have = set(years)
    starts, ends = (sorted(year for year in have if year + side not in have) for side in (-1, 1))
    return ", ".join(f"{start}-{end}" if end > start else str(start) for start, end in zip(starts, ends, strict=True))


def on_years(name: str, values: Annual, years: range, *, fill: bool) -> Floats:
    """An indicator in each of `years`, else NaN. With `fill`, inner blanks grow at a constant rate."""
    known = sorted(values)
    levels = np.array([values[year] for year in known], dtype=float)
    if not (usable := (levels > 0) & np.isfinite(levels)).all():
        year = known[np.argmin(usable)]
        raise DataError(f"indicator {name} is {values[year]:g} in {year}; an indicator must be a positive level")
    if not (known and fill):
        return np.array([values.get(year, np.nan) for year in years], dtype=float)
    return np.exp(np.interp(np.arange(years.start, years.stop), known, np.log(levels), left=np.nan, right=np.nan))
