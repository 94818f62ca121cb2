"""Tests of the inputs (unit roots, seasons) and of the residuals."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import adfuller, breakvar_heteroskedasticity_test, kpss

from ...common.phrases import Phrase
from .sample import EQUATIONS, Sample
from .seasons import seasonality_test

FEWEST_OBSERVATIONS = 12
SIGNIFICANCE = 0.05

Test = Callable[[np.ndarray], Any]  # its result starts with the statistic and the p-value
Row = tuple[str, str, str, float, float, int]


def run_tests(sample: Sample, residuals: np.ndarray, gap_effects: Mapping[str, tuple[float, int]]) -> pd.DataFrame:
    rows: list[Row] = []
    for name, series, season, errors in zip(EQUATIONS, sample.observed.T, sample.seasons.T, residuals.T, strict=True):
        rows += _unit_roots(name, series, trending=name == "output")
        rows += _unit_roots(f"{name}_change", np.diff(series), trending=False)
        if sample.per_year > 1:
            values = series + season if name == "inflation" else np.diff(series + season)
            alike = Phrase("Before any adjustment, the four quarters change alike")
            rows.append(_row("seasonality", name, alike, seasonality_test, values))
        errors = errors[np.isfinite(errors)]
        rows += _residual_tests(name, errors, sample.per_year)
        if name in gap_effects:
            wald, degrees = gap_effects[name]
            p_value = float(stats.chi2.sf(wald, degrees))
            null = Phrase("The output gap has no effect at any lag")
            rows.append(("gap_effect", name, null, wald, p_value, len(errors)))
    table = pd.DataFrame(rows, columns=["test", "series", "null_hypothesis", "statistic", "p_value", "observations"])
    table.insert(5, "rejected", (table["p_value"] < SIGNIFICANCE).astype("boolean").mask(table["p_value"].isna()))
    return table


def longest_run(series: np.ndarray) -> np.ndarray:
    """The longest stretch without a missing value; of equal ones, the latest."""
    edges = np.flatnonzero(np.diff(np.isfinite(series).astype(int), prepend=0, append=0)).reshape(-1, 2)
    return max((series[start:end] for start, end in edges[::-1]), key=len, default=series[:0])


def _unit_roots(name: str, series: np.ndarray, trending: bool) -> Iterator[Row]:
    run = longest_run(series)
    regression, around = ("ct", Phrase("a linear trend")) if trending else ("c", Phrase("a constant"))
    # Schwert's rule with 4 in place of 12, which in a short annual series would use up most of the observations.
    lags = int(4 * (len(run) / 100) ** 0.25)
    adf = partial(adfuller, maxlag=lags, regression=regression, autolag="AIC")
    yield _row("adf", name, Phrase("A unit root, against stationarity around {what}", what=around), adf, run)
    stationary = Phrase("Stationary around {what}", what=around)
    yield _row("kpss", name, stationary, partial(kpss, regression=regression, nlags=lags), run)


def _residual_tests(name: str, errors: np.ndarray, per_year: int) -> Iterator[Row]:
    lags = min(4 if per_year == 1 else 8, len(errors) // 4)

    def ljung_box(values: np.ndarray) -> np.ndarray:
        return acorr_ljungbox(values, lags=[lags]).to_numpy()[0]

    yield _row("ljung_box", name, Phrase("The residuals are not autocorrelated"), ljung_box, errors)
    yield _row("jarque_bera", name, Phrase("The residuals are normal"), stats.jarque_bera, errors)
    same = Phrase("The residuals vary as much in the last third as in the first")
    yield _row("heteroskedasticity", name, same, breakvar_heteroskedasticity_test, errors)


def _row(test: str, series: str, null: str, run: Test, values: np.ndarray) -> Row:
    known = values[np.isfinite(values)]
    statistic = p_value = np.nan
    if len(known) >= FEWEST_OBSERVATIONS and np.ptp(known) > 1e-8:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # KPSS warns whenever its p-value lies outside its table
            statistic, p_value, *_ = run(values)
    if not np.isfinite(statistic + p_value):
        statistic = p_value = np.nan
    return test, series, null, float(statistic), float(p_value), len(known)
