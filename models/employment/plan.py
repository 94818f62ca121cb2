"""The settings applied to one sector: its benchmarks as corrected, and each year's method and indicator."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from ...common.errors import DataError, UsageError
from ...common.phrases import Phrase
from ...common.settings.employment import EmploymentSettings, Kind, SectorSettings
from .sector import Annual, Floats, Integers, Sector, SurveyCounts, is_residual, kind_by_name, listed, on_years

MOST_YEARS = 300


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
    head_counts: dict[str, Floats]  # those of `own` of that kind again, with their blanks left blank
    survey: SurveyCounts | None
    kinds: dict[str, Kind]
    own: tuple[str, ...]  # those that a method may pick from, the preferred one first
    choices: list[Choice]  # one for each stretch, as `curves` numbers them
    sources: list[str]  # of each benchmark
    breaks: dict[int, float | None]  # by year: the step in logs, if it is known
    residual: bool

    def of_kind(self, kind: Kind) -> list[str]:
        return [name for name in self.own if self.kinds[name] == kind]

    def touches_zero(self, stretch: int) -> bool:
        return not self.levels[max(stretch - 1, 0) : stretch + 1].all()

    def indicator_for(self, choice: Choice) -> str | None:
        return choice.indicator or next(iter(self.own), None)


def make_plans(sectors: Sequence[Sector], settings: EmploymentSettings, series: Mapping[str, Annual]) -> list[Plan]:
    names = {name_key(sector.name) for sector in sectors}
    if len(names) < len(sectors) or not sectors:
        raise DataError("two sectors have the same name" if sectors else "there is no sector to interpolate")
    counted = [year for sector in sectors for year in (*sector.benchmarks, *(sector.years or ())[-1:])]
    if counted and max(counted) - min(counted) > MOST_YEARS:
        raise DataError(
            f"the years run from {min(counted)} to {max(counted)}; is one mistyped, or in another calendar?"
        )
    for name in settings.sectors:
        if name_key(name) not in names:
            raise UsageError(f"employment.sectors.{name}: the benchmarks have no such sector{hint(name, names)}")
    for entry in (*settings.breaks, *(entry for own in settings.sectors.values() for entry in own.breaks)):
        if counted and not min(counted) - 100 < entry.year < max(counted) + 100:
            raise UsageError(
                f"employment: the break of {entry.year} is far from the years {min(counted)}-{max(counted)}"
            )
    offered = {name_key(name) for name in (*series, *(name for sector in sectors for name in sector.indicators))}
    for name in settings.kinds:
        if name_key(name) not in offered and "+" not in name:
            raise UsageError(f"employment.kinds: there is no series '{name}'{hint(name, offered)}")
    chosen = {name_key(name): own for name, own in settings.sectors.items()}
    plain = SectorSettings()
    return [_plan(sector, chosen.get(name_key(sector.name), plain), settings, series) for sector in sectors]


def _plan(sector: Sector, own: SectorSettings, settings: EmploymentSettings, series: Mapping[str, Annual]) -> Plan:
    where = f"employment.sectors.{sector.name}"
    benchmarks = _benchmarks(sector, own, where)
    counted = sorted(benchmarks)
    spanned = [*sector.benchmarks, *counted, *(sector.years or ())]
    years = range(min(spanned), max(spanned) + 1)

    residual = is_residual(sector.name)
    usual = Choice(own.method or ("constant_growth" if residual else settings.method), own.indicator)
    choices = [usual] * (len(counted) + 1)
    for interval in own.intervals:
        for year in (interval.start, interval.end):
            if year not in benchmarks:
                raise UsageError(f"{where}.intervals: {year} is not among the benchmark years {listed(counted)}")
        for stretch in range(counted.index(interval.start) + 1, counted.index(interval.end) + 1):
            method = interval.method or usual.method
            if method == "auto" and interval.indicator:  # nothing is left to choose
                method = "log_model"
            choices[stretch] = Choice(method, interval.indicator or usual.indicator)

    indicators = dict(sector.indicators)
    for choice in choices:
        if choice.indicator and choice.indicator not in indicators:
            indicators[choice.indicator] = _sum_of_series(choice.indicator, sector.indicators, series, where)
    declared: dict[str, Kind] = {name_key(name): kind for name, kind in settings.kinds.items()}
    kinds: dict[str, Kind] = {name: declared.get(name_key(name), kind_by_name(name)) for name in indicators}
    on_grid = {
        name: on_years(f"{name} of {sector.name}", values, years, fill=True) for name, values in indicators.items()
    }
    usable = [name for name in sector.indicators if np.isfinite(on_grid[name]).sum() > 1]
    # A column that never changes, such as a sector's code, must not take the place of one that does.
    usable = [name for name in usable if np.nanmax(on_grid[name]) > np.nanmin(on_grid[name])] or usable
    offered = (own.indicator,) if own.indicator else tuple(sorted(usable, key=lambda name: kinds[name] != "output"))
    counts = {
        name: on_years(name, indicators[name], years, fill=False) for name in offered if kinds[name] == "head_count"
    }
    breaks: dict[int, float | None] = dict.fromkeys(sector.breaks)
    for entry in (*settings.breaks, *own.breaks):
        breaks[entry.year] = None if entry.shift_pct is None else float(np.log1p(entry.shift_pct / 100))
    return Plan(
        name=sector.name,
        years=years,
        knots=np.array(counted, dtype=np.intp) - years.start,
        levels=np.array([benchmarks[year] for year in counted], dtype=float),
        indicators=on_grid,
        head_counts={name: values for name, values in counts.items() if np.isfinite(values).sum() > 1},
        survey=None if own.indicator else _within(sector.survey, years),
        kinds=kinds,
        own=offered,
        choices=choices,
        sources=["corrected" if year in own.correct else sector.sources.get(year, "supplied") for year in counted],
        breaks={year: shift for year, shift in breaks.items() if year in years[1:]},
        residual=residual,
    )


def _within(survey: SurveyCounts | None, years: range) -> SurveyCounts | None:
    persons = {year: count for year, count in sorted(survey.persons.items()) if year in years} if survey else {}
    return replace(survey, persons=persons) if survey and len(persons) > 1 else None


def _benchmarks(sector: Sector, own: SectorSettings, where: str) -> dict[int, float]:
    for year in own.drop:
        if year not in sector.benchmarks:
            raise UsageError(f"{where}.drop: {year} is not among the benchmark years {listed(sector.benchmarks)}")
    for year in own.correct:
        if sector.benchmarks and not min(sector.benchmarks) - 100 < year < max(sector.benchmarks) + 100:
            raise UsageError(f"{where}.correct: {year} is far from the benchmark years {listed(sector.benchmarks)}")
    benchmarks = {year: value for year, value in sector.benchmarks.items() if year not in own.drop} | own.correct
    for year, value in benchmarks.items():
        if not 0 <= value < np.inf:
            raise DataError(f"{sector.name}, {year}: employment is {value:g}, which is no number of persons")
        if value == 0 and year not in own.correct and not is_residual(sector.name):
            raise DataError(
                f"{sector.name}, {year}: employment is 0, and a level must be positive; leave out a year that was not "
                f"counted, or confirm a true zero with {where}.correct"
            )
    if len(benchmarks) < 2:
        found = f"only the one of {listed(benchmarks)}" if benchmarks else "none"
        raise DataError(f"{sector.name}: the series is too short; it needs two benchmarks and has {found}")
    return benchmarks


def _sum_of_series(expression: str, own: Mapping[str, Annual], series: Mapping[str, Annual], where: str) -> Annual:
    """The sum has only the years that all of its terms have."""
    known = {name_key(name): values for name, values in (*series.items(), *own.items())}
    names = [expression] if name_key(expression) in known else re.split(r"\s*\+\s*", expression.strip())
    for name in names:
        if name_key(name) not in known:
            raise UsageError(f"{where}: there is no series '{name}' to serve as the indicator{hint(name, known)}")
    terms = [known[name_key(name)] for name in names]
    return {year: sum(term[year] for term in terms) for year in terms[0] if all(year in term for term in terms)}


def name_key(name: str) -> str:
    """Names in the settings match whatever their case and word separators."""
    return re.sub(r"[ _-]+", "_", name.strip().casefold())


def hint(name: str, known: Iterable[str]) -> str:
    nearest = get_close_matches(name_key(name), sorted(known), n=1, cutoff=0.4)
    return Phrase("; did you mean '{name}'?", name=nearest[0]) if nearest else ""
