"""The settings applied to one sector: its benchmarks as corrected, and each year's method and indicator."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from ...common.errors import DataError, UsageError
from ...common.settings.employment import EmploymentSettings, SectorSettings
from .sector import Annual, Floats, Integers, Sector, indicator_on_years


class Choice(NamedTuple):
    method: str
    indicator: str | None  # None leaves it to the method


@dataclass(frozen=True, kw_only=True)
class Plan:
    name: str
    years: range
    knots: Integers  # positions in `years` of the benchmarks
    levels: Floats
    indicators: dict[str, Floats]  # the sector's own, and any other that a choice names
    own: tuple[str, ...]
    choices: list[Choice]  # one for each stretch, as `curves` numbers them
    corrected: frozenset[int]  # years


def make_plans(sectors: Sequence[Sector], settings: EmploymentSettings, series: Mapping[str, Annual]) -> list[Plan]:
    names = {sector.name.casefold() for sector in sectors}
    for name in settings.sectors:
        if name.casefold() not in names:
            raise UsageError(f"employment.sectors.{name}: the benchmarks have no such sector{_hint(name, names)}")
    chosen = {name.casefold(): own for name, own in settings.sectors.items()}
    plain = SectorSettings()
    return [_plan(sector, chosen.get(sector.name.casefold(), plain), settings, series) for sector in sectors]


def _plan(sector: Sector, own: SectorSettings, settings: EmploymentSettings, series: Mapping[str, Annual]) -> Plan:
    where = f"employment.sectors.{sector.name}"
    benchmarks = _benchmarks(sector, own, where)
    counted = sorted(benchmarks)
    spanned = [*sector.benchmarks, *counted, *(sector.years or ())]
    years = range(min(spanned), max(spanned) + 1)

    usual = Choice(own.method or settings.method, own.indicator)
    choices = [usual] * (len(counted) + 1)
    for interval in own.intervals:
        for year in (interval.start, interval.end):
            if year not in benchmarks:
                raise UsageError(f"{where}.intervals: {year} is not among the benchmark years {_listed(counted)}")
        for stretch in range(counted.index(interval.start) + 1, counted.index(interval.end) + 1):
            choices[stretch] = Choice(interval.method or usual.method, interval.indicator or usual.indicator)

    indicators = dict(sector.indicators)
    for choice in choices:
        if choice.indicator and choice.indicator not in indicators:
            indicators[choice.indicator] = _sum_of_series(choice.indicator, sector.indicators, series, where)
    return Plan(
        name=sector.name,
        years=years,
        knots=np.array(counted, dtype=np.intp) - years.start,
        levels=np.array([benchmarks[year] for year in counted], dtype=float),
        indicators={
            name: indicator_on_years(f"{name} of {sector.name}", values, years) for name, values in indicators.items()
        },
        own=tuple(sector.indicators),
        choices=choices,
        corrected=frozenset(own.correct),
    )


def _benchmarks(sector: Sector, own: SectorSettings, where: str) -> dict[int, float]:
    for year in own.drop:
        if year not in sector.benchmarks:
            raise UsageError(f"{where}.drop: {year} is not among the benchmark years {_listed(sector.benchmarks)}")
    for year in own.correct:
        if sector.benchmarks and not min(sector.benchmarks) - 100 < year < max(sector.benchmarks) + 100:
            raise UsageError(f"{where}.correct: {year} is far from the benchmark years {_listed(sector.benchmarks)}")
    benchmarks = {year: value for year, value in sector.benchmarks.items() if year not in own.drop} | own.correct
    for year, value in benchmarks.items():
        if not 0 <= value < np.inf:
            raise DataError(f"{sector.name}, {year}: employment is {value:g}, which is no number of persons")
    if len(benchmarks) < 2:
        found = f"only the one of {_listed(benchmarks)}" if benchmarks else "none"
        raise DataError(f"{sector.name}: the series is too short; it needs two benchmarks and has {found}")
    return benchmarks


def _sum_of_series(expression: str, own: Mapping[str, Annual], series: Mapping[str, Annual], where: str) -> Annual:
    """The sum has only the years that all of its terms have."""
    known = {name.casefold(): values for name, values in (*series.items(), *own.items())}
    names = [expression.casefold()] if expression.casefold() in known else re.split(r"\s*\+\s*", expression.strip())
    for name in names:
        if name.casefold() not in known:
            raise UsageError(f"{where}: there is no series '{name}' to serve as the indicator{_hint(name, known)}")
    terms = [known[name.casefold()] for name in names]
    return {year: sum(term[year] for term in terms) for year in terms[0] if all(year in term for term in terms)}


def _listed(years: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(years)))


def _hint(name: str, known: Iterable[str]) -> str:
    nearest = get_close_matches(name.casefold(), sorted(known), n=1, cutoff=0.4)
    return f"; did you mean '{nearest[0]}'?" if nearest else ""
