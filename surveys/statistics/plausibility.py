"""Warnings about headline figures that are out of range, or that jump from one year to the next."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import hypot, isfinite, log, log1p
from typing import Any

import pandas as pd

from ...common.findings import Finding, warning
from ...common.settings.statistics import PlausibilitySettings
from .coverage import NAMES, NATIONAL

__all__ = ["review"]

TABLE = "results.labour_indicators"
RATES = ("unemployment_pct", "participation_pct", "employment_pct")
TOTALS = ("population_persons", "employed_persons")
NOISE = 3  # a change within this many standard errors may be sampling error


def review(indicators: pd.DataFrame, population: Mapping[int, float], settings: PlausibilitySettings) -> list[Finding]:
    """Check the rows of results.labour_indicators for the whole population. A check that finds nothing says so.

    `population` is the country's, in the years for which it is known.
    """
    headline = indicators[(indicators["breakdown"] == "all") & indicators["indicator"].isin(RATES + TOTALS)]
    headline = headline.sort_values(["source", "indicator", "year"])
    bounds = {"unemployment_pct": settings.unemployment_pct, "participation_pct": settings.participation_pct}
    rates = [row for row in _rows(headline) if row.indicator in bounds]
    # Each year is compared with the latest earlier one that describes the same population with the same weights.
    series = headline.groupby(["source", "indicator", "coverage", "weighting"])
    pairs = [pair for _, years in series for pair in pairwise(_rows(years))]

    out_of_range = [found for row in rates if (found := _out_of_range(row, *bounds[row.indicator]))]
    jumps = [found for before, after in pairs if (found := _jump(before, after, settings))]
    return [
        *(out_of_range or [_passed("implausible_rate", f"{len(rates)} headline rates are within their ranges.")]),
        *(jumps or [_passed("jump_between_years", f"No jump in {len(pairs)} comparisons of successive years.")]),
        *_breaks(headline),
        *_against_population(headline, population, settings.max_population_gap_pct),
    ]


def _rows(frame: pd.DataFrame) -> list[Any]:
    return list(frame.itertuples())


def _passed(check: str, message: str) -> Finding:
    return Finding(check=check, severity="warning", passed=True, message=message, table=TABLE)


def _out_of_range(row: Any, low: float, high: float) -> Finding | None:
    if low <= row.estimate <= high:
        return None
    message = (
        f"{NAMES[row.source]} {row.year} ({row.coverage}): {row.indicator} is {row.estimate:.1f} "
        f"from {row.sample_size:,} records, outside the plausible {low:g} to {high:g}."
    )
    return warning("implausible_rate", message, table=TABLE)


def _jump(before: Any, after: Any, settings: PlausibilitySettings) -> Finding | None:
    years, change = after.year - before.year, abs(after.estimate - before.estimate)
    # Overlapping samples make the true error of a change smaller than this, so noise is not mistaken for a jump.
    error = hypot(before.std_error, after.std_error)
    if isfinite(error) and change <= NOISE * error:
        return None
    if after.indicator in RATES:
        plausible, style = change <= settings.max_jump_points * years, ".1f"
    else:
        growth = log(max(after.estimate, 1) / max(before.estimate, 1))
        plausible, style = abs(growth) <= log1p(settings.max_jump_pct / 100) * years, ",.0f"
    if plausible:
        return None
    message = (
        f"{NAMES[after.source]} ({after.coverage}): {after.indicator} jumps from {before.estimate:{style}} "
        f"in {before.year} to {after.estimate:{style}} in {after.year}."
    )
    return warning("jump_between_years", message, table=TABLE)


def _against_population(headline: pd.DataFrame, population: Mapping[int, float], limit_pct: float) -> Iterator[Finding]:
    """A file that holds every province may still be one quarter of the year, or a subsample."""
    for row in _rows(headline):
        if row.indicator == "population_persons" and row.coverage == NATIONAL and population.get(row.year, 0) > 0:
            passed = 100 * abs(row.estimate / population[row.year] - 1) <= limit_pct
            message = (
                f"{NAMES[row.source]} {row.year}: the weights add up to {row.estimate:,.0f} people, and "
                f"core.population has {population[row.year]:,.0f}."
                + ("" if passed else " If the file is only part of the survey, its totals are wrong.")
            )
            yield Finding(check="weights_add_up", severity="warning", passed=passed, message=message, table=TABLE)


def _breaks(headline: pd.DataFrame) -> Iterator[Finding]:
    samples = headline.drop_duplicates(["source", "year"]).sort_values("year")
    for source, years in samples.groupby("source"):
        for before, after in pairwise(_rows(years)):
            if (before.coverage, before.weighting) != (after.coverage, after.weighting):
                first, second = (f"{row.coverage} with {row.weighting} weights" for row in (before, after))
                message = (
                    f"{NAMES[str(source)]} {before.year} and {after.year} were not compared: "
                    f"the first is {first}, the second {second}."
                )
                yield warning("years_not_comparable", message, table=TABLE)
