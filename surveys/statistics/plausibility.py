"""Warnings about headline figures that are out of range, or that jump from one year to the next."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import hypot, isfinite, log, log1p
from typing import Any

import pandas as pd

from ...common.findings import Finding, warning
from ...common.phrases import Phrase, joined
from ...common.settings.statistics import PlausibilitySettings
from .coverage import NATIONAL, label_of

__all__ = ["review"]

TABLE = "results.labour_indicators"
RATES = ("unemployment_pct", "participation_pct", "employment_pct")
TOTALS = ("population_persons", "employed_persons")
_NAMES = {
    "unemployment_pct": Phrase("the unemployment rate"),
    "participation_pct": Phrase("the participation rate"),
    "employment_pct": Phrase("the employment ratio"),
    "population_persons": Phrase("the population"),
    "employed_persons": Phrase("the number employed"),
}
_WEIGHTS = {"survey": Phrase("survey weights"), "raked": Phrase("raked weights")}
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
    within = Phrase("{count} headline rates are within their ranges.", count=len(rates))
    steady = Phrase("No jump in {count} comparisons of successive years.", count=len(pairs))
    return [
        *(out_of_range or [_passed("implausible_rate", within)]),
        *(list(_jumps(pairs, settings)) or [_passed("jump_between_years", steady)]),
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
    message = Phrase(
        "{survey} ({coverage}): {indicator} is {estimate:.1f}% from {count:,} records, outside the plausible "
        "{low:g} to {high:g}.",
        survey=label_of(row.source, row.year),
        coverage=row.coverage,
        indicator=_NAMES[row.indicator],
        estimate=row.estimate,
        count=row.sample_size,
        low=low,
        high=high,
    )
    return warning("implausible_rate", message, table=TABLE)


def _jumps(pairs: list[tuple[Any, Any]], settings: PlausibilitySettings) -> Iterator[Finding]:
    """One warning for each two years, since their jumps mostly have one cause."""
    found = defaultdict(list)
    for before, after in pairs:
        if jump := _jump(before, after, settings):
            found[after.source, before.year, after.year, after.coverage].append(jump)
    for (source, first, second, coverage), jumps in sorted(found.items()):
        message = Phrase(
            "{survey} ({coverage}): {jumps}.",
            survey=label_of(source, first, second),
            coverage=coverage,
            jumps=joined(jumps, "; "),
        )
        yield warning("jump_between_years", message, table=TABLE)


def _jump(before: Any, after: Any, settings: PlausibilitySettings) -> Phrase | None:
    years, change = after.year - before.year, abs(after.estimate - before.estimate)
    # Overlapping samples make the true error of a change smaller than this, so noise is not mistaken for a jump.
    error = hypot(before.std_error, after.std_error)
    if isfinite(error) and change <= NOISE * error:
        return None
    values = {"indicator": _NAMES[after.indicator], "before": before.estimate, "after": after.estimate}
    if after.indicator in RATES:
        plausible = change <= settings.max_jump_points * years
        return None if plausible else Phrase("{indicator} jumps from {before:.1f}% to {after:.1f}%", **values)
    growth = log(max(after.estimate, 1) / max(before.estimate, 1))
    plausible = abs(growth) <= log1p(settings.max_jump_pct / 100) * years
    return None if plausible else Phrase("{indicator} jumps from {before:,.0f} to {after:,.0f}", **values)


def _against_population(headline: pd.DataFrame, population: Mapping[int, float], limit_pct: float) -> Iterator[Finding]:
    """A file that holds every province may still be one quarter of the year, or a subsample."""
    for row in _rows(headline):
        if row.indicator == "population_persons" and row.coverage == NATIONAL and population.get(row.year, 0) > 0:
            passed = 100 * abs(row.estimate / population[row.year] - 1) <= limit_pct
            message = Phrase(
                "{survey}: the weights add up to {total:,.0f} people, and core.population has {population:,.0f}.",
                survey=label_of(row.source, row.year),
                total=row.estimate,
                population=population[row.year],
            )
            if not passed:
                message = joined(
                    [message, Phrase("If the file is only part of the survey, its totals are wrong.")], " "
                )
            yield Finding(check="weights_add_up", severity="warning", passed=passed, message=message, table=TABLE)


def _breaks(headline: pd.DataFrame) -> Iterator[Finding]:
    samples = headline.drop_duplicates(["source", "year"]).sort_values("year")
    for source, years in samples.groupby("source"):
        for before, after in pairwise(_rows(years)):
            if (before.coverage, before.weighting) != (after.coverage, after.weighting):
                first, second = (
                    Phrase("{coverage} with {weights}", coverage=row.coverage, weights=_WEIGHTS[row.weighting])
                    for row in (before, after)
                )
                message = Phrase(
                    "{survey} and {next_year} were not compared: the first is {first}, the second {second}.",
                    survey=label_of(str(source), before.year),
                    next_year=after.year,
                    first=first,
                    second=second,
                )
                yield warning("years_not_comparable", message, table=TABLE)
