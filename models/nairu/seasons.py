"""Seasonal patterns in quarterly series."""

from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import minimize
from statsmodels.tsa.statespace.structural import UnobservedComponents

SEASONAL_BELOW = 0.01  # p-value
OUTLIER = 4  # standard deviations
FEWEST_YEARS = 3


def seasonality_test(changes: np.ndarray) -> Any:
    """Kruskal and Wallis's test that the four quarters are alike. It uses ranks, so one wild quarter hides nothing."""
    quarters = [quarter[np.isfinite(quarter)] for quarter in (changes[first::4] for first in range(4))]
    if min(map(len, quarters)) < FEWEST_YEARS or np.ptp(np.concatenate(quarters)) < 1e-8:
        return np.nan, np.nan
    return stats.kruskal(*quarters)


def seasonal_pattern(series: np.ndarray, is_change: bool) -> np.ndarray:
    """What to take from each quarter; zeros if no pattern shows."""
    changes = series if is_change else np.diff(series, prepend=np.nan)
    if not seasonality_test(changes)[1] < SEASONAL_BELOW:
        return np.zeros(len(series))
    unit = np.nanstd(changes)
    scaled = (series - np.nanmean(series)) / unit
    fitted = _structural_model(scaled)
    # A pandemic's quarter would leak into the same quarter of the years around it.
    if (far := np.abs(fitted.standardized_forecasts_error[0]) > OUTLIER)[fitted.nobs_diffuse :].any():
        far[: fitted.nobs_diffuse] = False
        fitted = _structural_model(np.where(far, np.nan, scaled))
    return unit * fitted.seasonal.smoothed


def _structural_model(series: np.ndarray) -> Any:
    """A drifting level, noise, and a seasonal pattern that changes as fast as maximum likelihood says it does."""
    form: dict[str, Any] = {"level": "lldtrend", "seasonal": 4, "use_exact_diffuse": True}
    model: Any = UnobservedComponents(series, **form)
    start = np.full(model.k_params, -4.0)
    best = minimize(lambda logs: -model.loglike(np.exp(logs)), start, bounds=[(-14, 2)] * len(start), tol=1e-7)
    return model.smooth(np.exp(best.x), cov_type="none")
