"""The Kalman filter and smoother against one large Gaussian calculation, made straight from the equations."""

import numpy as np
import pytest
from scipy.signal import lfilter

from karnama.common.settings.nairu import NairuSettings
from karnama.models.nairu.inputs import make_sample
from karnama.models.nairu.simulate import simulate_economy
from karnama.models.nairu.statespace import NairuModel

PAST = 150  # periods before the sample, enough for the cycles to reach their stationary distribution
CASES = {
    "study": {},
    "no lags": {"unemployment_lags": 0, "okun_gap_lags": 0, "inflation_lags": 0},
    "many lags": {"unemployment_lags": 3, "okun_gap_lags": 4, "phillips_gap_lags": 2},
    "damped": dict.fromkeys(("potential_trend", "nairu_trend", "core_inflation_trend"), "damped"),
    "smooth": dict.fromkeys(("potential_trend", "nairu_trend", "core_inflation_trend"), "smooth"),
}


def written_out(v, settings, periods):
    """Every variable as a matrix on all shocks since long before the sample, and the trends' unknown starts."""
    total = PAST + periods
    shocks = iter(np.split(np.eye(6 * total), 6))

    def run(lags, forcing, weights=(1,)):
        return lfilter(weights, [1, *(-lag for lag in lags)], forcing, axis=0)

    gap = run([2 * v["gap_damping"] * np.cos(v["gap_frequency"]), -(v["gap_damping"] ** 2)], v["gap_sd"] * next(shocks))
    trends, starts = [], []
    for position, name in enumerate(("potential", "nairu", "core_inflation")):
        kind = getattr(settings, f"{name}_trend")
        rho = {"smooth": 1, "damped": v.get(f"{name}_rho")}.get(kind, 0)
        trends.append(np.cumsum(run([rho], v[f"{name}_sd"] * next(shocks)), axis=0))
        starts += [(position, np.ones(total)), *([(position, np.arange(total) - PAST)] if kind == "smooth" else [])]
    # The unknown starts are further columns, which pass through the same equations.
    trends = [np.column_stack([trend, *(path * (at == i) for at, path in starts)]) for i, trend in enumerate(trends)]
    widen = ((0, 0), (0, len(starts)))
    gap = np.pad(gap, widen)

    series = [trends[0] + gap]
    for name, trend, count, gap_lags in (
        ("okun", trends[1], settings.unemployment_lags, settings.okun_gap_lags),
        ("phillips", trends[2], settings.inflation_lags, settings.phillips_gap_lags),
    ):
        lags = [v[f"{name}_lag_{i + 1}"] for i in range(count)]
        effect = run([], gap, [v[f"{name}_gap_{j}"] for j in range(gap_lags + 1)])
        series.append(run(lags, (1 - sum(lags)) * trend + effect + v[f"{name}_sd"] * np.pad(next(shocks), widen)))
    return np.stack(series, axis=1)[PAST:], np.stack([*trends, gap], axis=1)[PAST:], len(starts)


def direct(v, settings, observed, periods):
    """The log likelihood, and the states' means and variances, by generalised least squares."""
    series, states, unknown = written_out(v, settings, periods)
    drift = v.get("potential_growth", 0) * np.arange(periods)
    known = np.isfinite(observed)
    y = (observed - np.outer(drift, [1, 0, 0]))[known]
    a, x = np.split(series[known], [-unknown], axis=1)
    b, w = np.split(states.reshape(4 * periods, -1), [-unknown], axis=1)
    # Shocks along the unknown starts change nothing, and taking them out keeps the covariance well conditioned.
    along = np.linalg.lstsq(x, a)[0]
    a, b = a - x @ along, b - w @ along
    covariance = a @ a.T + x @ x.T
    inverse = np.linalg.inv(covariance)
    information = x.T @ inverse @ x
    start = np.linalg.solve(information, x.T @ inverse @ y)
    error = y - x @ start
    determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
    loglike = -(len(y) * np.log(2 * np.pi) + determinants + error @ inverse @ error) / 2

    gain = (b @ a.T + w @ x.T) @ inverse
    weights = gain + (w - gain @ x) @ np.linalg.solve(information, x.T @ inverse)
    mean = (weights @ y).reshape(periods, 4) + np.outer(drift, [1, 0, 0, 0])
    return loglike, mean, ((b - weights @ a) ** 2).sum(axis=1).reshape(periods, 4)


@pytest.fixture(params=[(name, gaps) for name in CASES for gaps in (False, True)], ids=str)
def case(request):
    name, gaps = request.param
    settings, data = NairuSettings(**CASES[name]), simulate_economy(1, years=28)
    if gaps:
        data.loc[[0, 1, 2, 3, 5, 6, 7, 9, 15, 27], "unemployment_pct"] = np.nan
        data.loc[[0, 15], "gdp_real"] = data.loc[[15, 20], "cpi"] = np.nan
    model = NairuModel(make_sample(data, settings, "test"), settings)
    limits = model.parameters
    z = np.random.default_rng(2).uniform(np.maximum(limits.lower, -0.7), np.minimum(limits.upper, 0.7))
    return settings, model, z, {name: float(value) for name, value in limits.values(z).items()}


def test_likelihood_and_smoother_equal_the_direct_calculation(case):
    settings, model, z, values = case
    loglike, mean, variance = direct(values, settings, model.endog, model.nobs)
    moments = model.moments(z)
    assert model.loglike(z) == pytest.approx(loglike, abs=1e-6)
    assert moments.loglike == pytest.approx(loglike, abs=1e-6)
    np.testing.assert_allclose(moments.mean[0], mean, atol=1e-5)
    np.testing.assert_allclose(moments.variance[0], variance, rtol=1e-5)


def test_a_filtered_state_is_the_direct_one_from_the_data_so_far(case):
    settings, model, z, values = case
    _, mean, variance = direct(values, settings, model.endog[:16], 16)
    moments = model.moments(z)
    np.testing.assert_allclose(moments.mean[1, 15], mean[-1], atol=1e-5)
    np.testing.assert_allclose(moments.variance[1, 15], variance[-1], rtol=1e-5)


def test_the_score_is_the_slope_of_the_likelihood(case):
    _, model, z, _ = case
    slopes = [(model.loglike(z + step) - model.loglike(z - step)) / 2e-5 for step in 1e-5 * np.eye(len(z))]
    np.testing.assert_allclose(model.loglike_and_score(z)[1], slopes, atol=1e-4, rtol=1e-5)
