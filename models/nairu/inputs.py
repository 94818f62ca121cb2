"""From a user's rows to a sample, refusing what would give a wrong answer."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...common.errors import DataError, UsageError
from ...common.phrases import Phrase
from ...common.settings.nairu import DOLLAR, NON_OIL, NairuSettings
from .periods import parse_period, period_label
from .sample import COLUMNS, FEWEST_SUPPLY_CHANGES, Sample, typical_change

LONGEST_HOLE_YEARS = 50
# From one period to the next, changes beyond these factors are changes of unit or base, not of the economy.
GDP_JUMP = 5
CPI_FALL = 2
UNEMPLOYMENT_JUMP = 15
ZERO_LEAP = 2  # points
LFS_BEGINS = 1384  # the Labour Force Survey brought a new definition of unemployment


class TooShortError(DataError):
    """The data are sound, but too few."""

    def __init__(self, message: str, reason: Phrase | None = None) -> None:
        super().__init__(message)
        self.reason = reason


def make_sample(data: pd.DataFrame, settings: NairuSettings, source: str, rows: Sequence[str] | None = None) -> Sample:
    """`source` and `rows` name the data and each of its rows in messages."""
    if settings.first_year and settings.last_year and settings.first_year > settings.last_year:
        raise UsageError(f"the first year, {settings.first_year}, is after the last, {settings.last_year}")
    if lacking := [name for name in ("period", *COLUMNS, *(settings.supply_series or ())) if name not in data.columns]:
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
        reason = Phrase(
            "its years, {first}-{last}, lie outside nairu.first_year and nairu.last_year",
            first=years.min(),
            last=years.max(),
        )
        raise TooShortError(f"{source}: {reason}", reason)
    kept = kept[np.argsort(numbers[kept])]
    numbers, places = numbers[kept], places[kept]
    for hole in np.flatnonzero(np.diff(numbers) > LONGEST_HOLE_YEARS * per_year):
        raise DataError(
            f"{places[hole + 1]}: over {LONGEST_HOLE_YEARS} years have passed since {data['period'].iloc[kept[hole]]}; "
            "is a year mistyped, or are two calendars mixed?"
        )

    optional = [name for name in settings.optional_series if name in data.columns]
    given = {
        name: _numbers(data[name].iloc[kept], name, places)
        for name in (*COLUMNS, *optional, *(settings.supply_series or ()))
    }
    _check_levels(given, numbers, places)
    _check_rates(given["unemployment_pct"], places, settings)

    every = np.arange(numbers[0], numbers[-1] + 1)
    series = {name: pd.Series(values, numbers).reindex(every).to_numpy() for name, values in given.items()}
    basis = np.full(len(every), "total", dtype=object)
    if NON_OIL in optional and np.isfinite(non_oil := series[NON_OIL]).any():
        series["gdp_real"] = _carry_on(non_oil, series["gdp_real"], source)
        basis = np.where(np.isfinite(non_oil), "non_oil", "non_oil_carried")
    sample = Sample(
        first=int(every[0]),
        per_year=per_year,
        levels=np.column_stack([series[name] for name in COLUMNS]),
        ignored=np.isin(every, ignored),
        gdp_basis=basis,
        supply={name: series[name] for name in settings.supply_series or {DOLLAR} & set(optional)},
        breaks=_breaks(per_year, settings),
    )
    if shortage := sample.shortage():
        raise TooShortError(f"{places[-1]}: the series ends here and is too short: {shortage}", shortage)
    for name, series in zip(COLUMNS, sample.observed.T, strict=True):
        if typical_change(series)[1] < 1e-4:
            raise DataError(f"{source}: {name} is constant or follows a fixed trend, so it has no cycle to measure")
    _check_asked_for(sample, settings, source)
    return sample


def for_quarters(settings: NairuSettings, data: pd.DataFrame) -> NairuSettings:
    """Settings that also serve an annual fit, less what does not apply to these quarters."""

    def number(period: object) -> int:
        parsed = parse_period(period)
        return parsed[0] * 4 // parsed[1] if parsed else -1

    years = {number(period) // 4 for period in data["period"]}
    ignored = [each for each in settings.ignore_periods if "Q" in str(each).upper() or number(each) // 4 in years]
    changes: dict[str, object] = {"hp_smoothing": None, "ignore_periods": tuple(ignored)}
    if settings.unemployment_breaks:
        rated = [number(period) for period in data.loc[data["unemployment_pct"].notna(), "period"]]
        spanned = [each for each in settings.unemployment_breaks if min(rated) < number(each) <= max(rated)]
        changes["unemployment_breaks"] = tuple(spanned)
    return settings.model_copy(update=changes)


def _carry_on(non_oil: np.ndarray, total: np.ndarray, source: str) -> np.ndarray:
    """Non-oil GDP, moving with the total where it is not known."""
    share = non_oil / total
    both = np.flatnonzero(np.isfinite(share))
    if not both.size:
        raise DataError(
            f"{source}: {NON_OIL} and gdp_real share no period, so one cannot carry the other on; "
            "choose one with nairu.gdp_series"
        )
    return np.where(np.isfinite(non_oil), non_oil, total * np.interp(np.arange(len(total)), both, share[both]))


def _breaks(per_year: int, settings: NairuSettings) -> tuple[int, ...]:
    if settings.unemployment_breaks is None:
        return (LFS_BEGINS * per_year,) if settings.potential_trend == "auto" else ()
    numbers = []
    for period in settings.unemployment_breaks:
        if not (parsed := parse_period(period)):
            raise UsageError(f"nairu.unemployment_breaks: {period!r} is not a year or a quarter")
        # Among years, a quarter stands for the first year that is at least half on the new definition.
        numbers.append(parsed[0] * per_year if parsed[1] == 1 else parsed[0] if per_year == 4 else (parsed[0] + 1) // 4)
    return tuple(numbers)


def _check_asked_for(sample: Sample, settings: NairuSettings, source: str) -> None:
    """A term that a setting names must reach the model."""
    for name in settings.supply_series or ():
        if f"supply_{name}_0" not in sample.regressors:
            raise DataError(
                f"{source}: {name}, of nairu.supply_series, needs at least {FEWEST_SUPPLY_CHANGES} changes, not all "
                "alike, in periods whose inflation is known"
            )
    for number in sample.breaks if settings.unemployment_breaks else ():
        if f"unemployment_break_{(period := period_label(number, sample.per_year))}" not in sample.regressors:
            raise UsageError(f"nairu.unemployment_breaks: {source} has no unemployment rate on one side of {period}")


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
    is_rate = name == "unemployment_pct"
    for row in np.flatnonzero(values < 0 if is_rate else values <= 0):
        must = "cannot be negative" if is_rate else "must be positive"
        raise DataError(f"{places[row]}: {name} is {values[row]:g}, but {must}; leave a missing value blank")
    return values


def _check_levels(given: dict[str, np.ndarray], numbers: np.ndarray, places: np.ndarray) -> None:
    adjacent, cpi = np.diff(numbers) == 1, given["cpi"]
    for name in sorted(given.keys() & {"gdp_real", NON_OIL}):
        gdp = given[name]
        for row in np.flatnonzero(adjacent & (np.abs(np.diff(np.log(gdp))) > np.log(GDP_JUMP))):
            raise DataError(
                f"{places[row + 1]}: {name} goes from {gdp[row]:g} to {gdp[row + 1]:g} in one period; "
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
    # A true zero lies among low rates. One that is reached in a single leap stands for a missing value.
    for row in np.flatnonzero((rates == 0) & (neighbour >= ZERO_LEAP)):
        raise DataError(
            f"{places[row]}: unemployment_pct is 0 beside a rate of {neighbour[row]:g}; leave a missing value blank, "
            "or set nairu.allow_low_unemployment if the rate really is zero"
        )
    for row in np.flatnonzero((rates > 0) & (lone | (rates.max() < 1))):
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
