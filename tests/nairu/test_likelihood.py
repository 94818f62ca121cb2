"""The Kalman filter and smoother against one large Gaussian calculation, made straight from the equations."""

import numpy as np
import pytest
from scipy.signal import lfilter

from karnama.common.settings.nairu import NairuSettings
from karnama.models.nairu.inputs import make_sample
from karnama.models.nairu.search import Surface
from karnama.models.nairu.simulate import simulate_economy
from karnama.models.nairu.specification import specifications
from karnama.models.nairu.statespace import NairuModel

PAST = 150  # periods before the sample, enough for the cycles to reach their stationary distribution
STUDY = {"potential_trend": "random_walk"}
CASES = {
    "study": STUDY,
    "no lags": STUDY | {"unemployment_lags": 0, "okun_gap_lags": 0, "inflation_lags": 0},
    "many lags": STUDY | {"unemployment_lags": 3, "okun_gap_lags": 4, "phillips_gap_lags": 2},
    "damped": dict.fromkeys(("potential_trend", "nairu_trend", "core_inflation_trend"), "damped"),
    "smooth": dict.fromkeys(("potential_trend", "nairu_trend", "core_inflation_trend"), "smooth"),
    "default": {"unemployment_breaks": [1972]},
    "default with a smooth NAIRU": {"nairu_trend": "smooth"},
}


def written_out(v, model, scales, periods):
    """Every variable as a matrix on all shocks since long before the sample, and the trends' unknown starts."""
    settings, kinds, names = model.specification.settings, model.specification.trends, model.system.shocks
    total = PAST + periods
    sizes = np.vstack([np.ones((PAST + 1, len(names))), np.sqrt(scales[: periods - 1])])
    units = np.split(np.diag(sizes.T.ravel()), len(names))
    shocks = {name: v[f"{name}_sd"] * unit for name, unit in zip(names, units, strict=True)}

    def run(lags, forcing, weights=(1,)):
        return lfilter(weights, [1, *(-lag for lag in lags)], forcing, axis=0)

    cycle = run([2 * v["gap_damping"] * np.cos(v["gap_frequency"]), -(v["gap_damping"] ** 2)], shocks["gap"])
    gap = cycle + (run([0.4], shocks["passing"]) if "passing" in shocks else 0)
    trends, drifts, starts = [], [], []
    for position, (name, kind) in enumerate(kinds.items()):
        rho = {"smooth": 1, "damped": v.get(f"{name}_rho")}.get(kind, 0)
        drifts.append(run([v[f"{name}_rho"]], shocks[f"{name}_drift"]) if kind == "drifting" else 0)
        trends.append(np.cumsum(run([rho], shocks[name]) + drifts[-1], axis=0))
        starts += [(position, np.ones(total)), *([(position, np.arange(total) - PAST)] if kind == "smooth" else [])]
    if "hysteresis" in v:
        trends[0] -= v["hysteresis"] * np.cumsum(drifts[1], axis=0)
    # The unknown starts are further columns, which pass through the same equations.
    trends = [np.column_stack([trend, *(path * (at == i) for at, path in starts)]) for i, trend in enumerate(trends)]
    widen = ((0, 0), (0, len(starts)))
    cycle, gap = np.pad(cycle, widen), np.pad(gap, widen)

    series = [trends[0] + gap]
    for name, trend, count, gap_lags in (
        ("okun", trends[1], settings.unemployment_lags, settings.okun_gap_lags),
        ("phillips", trends[2], settings.inflation_lags, settings.phillips_gap_lags),
    ):
        lags = [v[f"{name}_lag_{i + 1}"] for i in range(count)]
        effect = run([], cycle, [v[f"{name}_gap_{j}"] for j in range(gap_lags + 1)])
        series.append(run(lags, (1 - sum(lags)) * trend + effect + np.pad(shocks[name], widen)))
    return np.stack(series, axis=1)[PAST:], np.stack([*trends, gap], axis=1)[PAST:], len(starts)


def known_parts(v, model, periods):
    """What mean growth, the break and the dollar add to output, unemployment and inflation."""
    push = np.zeros(periods)
    if "supply_usd_free_0" in v:
        change = 100 * np.diff(np.log(model.sample.supply["usd_free"]), prepend=np.nan)
        change = np.nan_to_num(change - np.nanmean(change[np.isfinite(model.observed[:, 2])]))
        push = lfilter([v["supply_usd_free_0"], v["supply_usd_free_1"]], [1], change[:periods])
        push = lfilter([1], [1, *(-v[f"phillips_lag_{i}"] for i in range(1, 5))], push)
    steps = np.arange(periods)
    shift = v.get("unemployment_break_1972", 0) * (steps >= 12)
    return np.column_stack([v.get("potential_growth", 0) * steps, shift, push])


def direct(v, model, scales, periods):
    """The log likelihood, and the states' means and variances, by generalised least squares."""
    series, states, unknown = written_out(v, model, scales, periods)
    observed, parts = model.observed[:periods], known_parts(v, model, periods)
    known = np.isfinite(observed)
    y = (observed - parts)[known]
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
    mean = (weights @ y).reshape(periods, 4) + np.pad(parts[:, :2], ((0, 0), (0, 2)))
    return loglike, mean, ((b - weights @ a) ** 2).sum(axis=1).reshape(periods, 4)


@pytest.fixture(params=[(name, gaps) for name in CASES for gaps in (False, True)], ids=str)
def case(request):
    name, gaps = request.param
    settings, data = NairuSettings(**CASES[name]), simulate_economy(1, years=28)
    rng = np.random.default_rng(2)
    data["usd_free"] = np.exp(rng.normal(0.1, 0.2, len(data)).cumsum())
    if gaps:
        data.loc[[0, 1, 2, 3, 5, 6, 7, 9, 15, 27], "unemployment_pct"] = np.nan
        data.loc[[0, 15], "gdp_real"] = data.loc[[15, 20], "cpi"] = data.loc[:4, "usd_free"] = np.nan
    surface = Surface(NairuModel(make_sample(data, settings, "test"), specifications(settings)[0]))
    point = rng.uniform(np.maximum(surface.lower, -0.7), np.minimum(surface.upper, 0.7))
    z, scales = surface.split(point)
    return surface, point, z, scales, {name: float(value) for name, value in surface.model.parameters.values(z).items()}


def test_likelihood_and_smoother_equal_the_direct_calculation(case):
    surface, _, z, scales, values = case
    loglike, mean, variance = direct(values, surface.model, scales, len(scales))
    moments = surface.model.moments(z, scales)
    assert surface.model.loglikes(z[None], scales)[0] == pytest.approx(loglike, abs=1e-6)
    assert moments.loglike == pytest.approx(loglike, abs=1e-6)
    np.testing.assert_allclose(moments.mean[0], mean, atol=1e-5)
    np.testing.assert_allclose(moments.variance[0], variance, rtol=1e-5)


def test_a_filtered_state_is_the_direct_one_from_the_data_so_far(case):
    surface, _, z, scales, values = case
    _, mean, variance = direct(values, surface.model, scales, 16)
    moments = surface.model.moments(z, scales)
    np.testing.assert_allclose(moments.mean[1, 15], mean[-1], atol=1e-5)
    np.testing.assert_allclose(moments.variance[1, 15], variance[-1], rtol=1e-5)


def test_the_score_is_the_slope_of_the_posterior(case):
    surface, point, *_ = case
    slopes = [(surface.depth(point + h)[0] - surface.depth(point - h)[0]) / 2e-5 for h in 1e-5 * np.eye(len(point))]
    np.testing.assert_allclose(surface.depth(point)[1], slopes, atol=1e-4, rtol=1e-5)
