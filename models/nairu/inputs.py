"""From a user's rows to a sample, refusing what would give a wrong answer."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...common.errors import DataError, UsageError
from ...common.settings.nairu import NairuSettings
from .periods import parse_period
from .sample import COLUMNS, Sample, typical_change

LONGEST_HOLE_YEARS = 50
# From one period to the next, changes beyond these factors are changes of unit or base, not of the economy.
GDP_JUMP = 5
CPI_FALL = 2
UNEMPLOYMENT_JUMP = 15


def make_sample(data: pd.DataFrame, settings: NairuSettings, source: str, rows: Sequence[str] | None = None) -> Sample:
    """`source` and `rows` name the data and each of its rows in messages."""
    if settings.first_year and settings.last_year and settings.first_year > settings.last_year:
        raise UsageError(f"the first year, {settings.first_year}, is after the last, {settings.last_year}")
    if lacking := [name for name in ("period", *COLUMNS) if name not in data.columns]:
        raise DataError(f"{source}: there is no column {', '.join(lacking)}")
    if data.empty:
        raise DataError(f"{source}: the series is too short: it has no rows")
    rows = rows or [f"row {number + 1}" for number in range(len(data))]
    numbers, per_year = _number_periods(list(data["period"]), source, rows)
    places = np.array([f"{source}, {row} ({period})" for row, period in zip(rows, data["period"], strict=True)])

    ignored = _ignored(numbers, per_year, settings, source)
    years = numbers // per_year
    kept = np.flatnonzero((years >= (settings.first_year or 0)) & (years <= (settings.last_year or 9999)))
    if not kept.size:
        raise DataError(
            f"{source}: its years, {years.min()}-{years.max()}, lie outside nairu.first_year and nairu.last_year"
        )
    kept = kept[np.argsort(numbers[kept])]
    numbers, places = numbers[kept], places[kept]
    for hole in np.flatnonzero(np.diff(numbers) > LONGEST_HOLE_YEARS * per_year):
        raise DataError(
            f"{places[hole + 1]}: over {LONGEST_HOLE_YEARS} years have passed since {data['period'].iloc[kept[hole]]}; "
            "is a year mistyped, or are two calendars mixed?"
        )

    values = np.column_stack([_numbers(data[name].iloc[kept], name, places) for name in COLUMNS])
    _check_levels(values[:, 0], values[:, 2], numbers, places)
    _check_rates(values[:, 1], places, settings)

    every = np.arange(numbers[0], numbers[-1] + 1)
    levels = np.full((len(every), len(COLUMNS)), np.nan)
    levels[numbers - numbers[0]] = values
    sample = Sample(first=int(every[0]), per_year=per_year, levels=levels, ignored=np.isin(every, ignored))
    if shortage := sample.shortage():
        raise DataError(f"{places[-1]}: the series ends here and is too short: {shortage}")
    for name, series in zip(COLUMNS, sample.observed.T, strict=True):
        if typical_change(series)[1] < 1e-4:
            raise DataError(f"{source}: {name} is constant or follows a fixed trend, so it has no cycle to measure")
    return sample


def _number_periods(periods: list[object], source: str, rows: Sequence[str]) -> tuple[np.ndarray, int]:
    seen: dict[int, str] = {}
    per_year = 0
    for period, row in zip(periods, rows, strict=True):
        if not (parsed := parse_period(period)):
            what = "is blank" if period is None or period != period else f"{period!r} is not a year or a quarter"
            raise DataError(f"{source}, {row}: the period {what}; write 1380, 2001 or 2001Q3")
        number, frequency = parsed
        if frequency != (per_year := per_year or frequency):
            raise DataError(f"{source}, {row}: {period} and {periods[0]} ({rows[0]}) mix years and quarters")
        if number in seen:
            raise DataError(f"{source}, {row}: the period {period} is repeated; it is also in {seen[number]}")
        seen[number] = row
    return np.array(list(seen)), per_year


def _numbers(column: pd.Series, name: str, places: np.ndarray) -> np.ndarray:
    values = pd.Series(pd.to_numeric(column, errors="coerce")).to_numpy(dtype=float, na_value=np.nan)
    for row in np.flatnonzero(column.notna().to_numpy() & ~np.isfinite(values)):
        raise DataError(f"{places[row]}: {name} is {column.iloc[row]!r}, which is not a finite number")
    for row in np.flatnonzero(values <= 0):
        raise DataError(f"{places[row]}: {name} is {values[row]:g}, but must be positive; leave a missing value blank")
    return values


def _check_levels(gdp: np.ndarray, cpi: np.ndarray, numbers: np.ndarray, places: np.ndarray) -> None:
    adjacent = np.diff(numbers) == 1
    for row in np.flatnonzero(adjacent & (np.abs(np.diff(np.log(gdp))) > np.log(GDP_JUMP))):
        raise DataError(
            f"{places[row + 1]}: gdp_real goes from {gdp[row]:g} to {gdp[row + 1]:g} in one period; "
            "give the whole series in one unit and at one year's prices"
        )
    for row in np.flatnonzero(adjacent & (cpi[1:] < cpi[:-1] / CPI_FALL)):
        raise DataError(
            f"{places[row + 1]}: cpi falls from {cpi[row]:g} to {cpi[row + 1]:g} in one period; "
            "give the price level, not inflation, and on one base throughout"
        )


def _check_rates(rates: np.ndarray, places: np.ndarray, settings: NairuSettings) -> None:
    rates, places = rates[np.isfinite(rates)], places[np.isfinite(rates)]
    for row in np.flatnonzero(rates >= 100):
        raise DataError(f"{places[row]}: unemployment_pct is {rates[row]:g}, but a rate must be below 100")
    if settings.allow_low_unemployment or not rates.size:
        return
    padded = np.pad(rates, 1, mode="edge")
    neighbour = np.maximum(padded[:-2], padded[2:])
    lone = (rates < 1) & (neighbour >= 1) & (neighbour > UNEMPLOYMENT_JUMP * rates)
    for row in np.flatnonzero(lone | (rates.max() < 1)):
        raise DataError(
            f"{places[row]}: unemployment_pct is {rates[row]:g}, which looks like a fraction; give a percentage "
            f"({100 * rates[row]:g}), or set nairu.allow_low_unemployment if the rate really is that low"
        )


def _ignored(numbers: np.ndarray, per_year: int, settings: NairuSettings, source: str) -> list[int]:
    """The numbers of the periods that nairu.ignore_periods names."""
    ignored: list[int] = []
    for period in settings.ignore_periods:
        parsed = parse_period(period)
        chosen = []
        if parsed and parsed[1] <= per_year:
            chosen = numbers[numbers // (per_year // parsed[1]) == parsed[0]].tolist()
        if not chosen:
            raise UsageError(f"nairu.ignore_periods: {period!r} is not a period of {source}")
        ignored += chosen
    return ignored
