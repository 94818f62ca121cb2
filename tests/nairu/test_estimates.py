"""Whole fits on synthetic economies, whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr
from statsmodels.tools.numdiff import approx_hess
from statsmodels.tsa.filters.hp_filter import hpfilter

from karnama.common.phrases import recall
from karnama.common.settings.nairu import NairuSettings
from karnama.models.nairu import estimate_nairu
from karnama.models.nairu.bands import mixture_margin, temper
from karnama.models.nairu.fit import fit_model
from karnama.models.nairu.hodrick_prescott import hp_trend
from karnama.models.nairu.inference import parameter_table
from karnama.models.nairu.inputs import make_sample
from karnama.models.nairu.replication import compare_with_study
from karnama.models.nairu.simulate import simulate_economy

QUICK = {"starts": 1, "draws": 32}
STUDY = {"potential_trend": "random_walk"}


def estimate(data, revisions=False, **settings):
    return estimate_nairu(data, NairuSettings(**QUICK | settings), revisions=revisions)


def warnings_of(result):
    return {finding.check: finding.message for finding in result.findings if finding.warns}


def test_bands_cover_the_truth_and_the_model_beats_the_hp_filter():
    scores = []
    for seed in range(1000, 1016):
        truth = simulate_economy(seed)
        ours = estimate(truth).smoothed
        nairu, gap = truth["true_nairu_pct"], truth["true_output_gap_pct"]
        covered = (
            nairu.between(ours["nairu_lower_pct"], ours["nairu_upper_pct"]),
            gap.between(ours["output_gap_lower_pct"], ours["output_gap_upper_pct"]),
        )
        scores.append([*covered, (ours["output_gap_pct"] - gap) ** 2, (ours["hp_output_gap_pct"] - gap) ** 2])
    nairu_covered, gap_covered, our_error, hp_error = np.mean(scores, axis=(0, 2))
    assert 0.8 <= nairu_covered <= 0.97
    assert 0.8 <= gap_covered <= 0.97
    assert our_error < hp_error


def test_bands_are_wider_than_if_the_parameters_were_known():
    data, settings = simulate_economy(0), NairuSettings(**QUICK, **STUDY)
    (peak,) = fit_model(make_sample(data, settings, "test"), settings).best
    known = 1.645 * np.sqrt(peak.moments.variance[0, :, 1])
    ours = estimate(data, **STUDY).smoothed
    assert (ours["nairu_upper_pct"] - ours["nairu_pct"]).mean() > 1.05 * known.mean()


def test_standard_errors_equal_those_from_second_differences_of_the_posterior():
    settings = NairuSettings(**QUICK, **STUDY, sign_restrictions=False)
    fit = fit_model(make_sample(simulate_economy(0), settings, "test"), settings)
    z, model, scales = fit.best[0].z, fit.best[0].model, fit.best[0].scales
    curvature = approx_hess(z, lambda z: z @ z / 2 - model.loglikes(z[None], scales)[0], epsilon=1e-3)
    errors, table = np.sqrt(np.diag(np.linalg.inv(curvature))), parameter_table(fit).set_index("parameter")
    for name in ("okun_gap_0", "nairu_sd"):
        at = model.parameters.names.index(name)
        slope = model.parameters.coordinates[at].spread * (table.at[name, "estimate"] if name == "nairu_sd" else 1)
        assert table.at[name, "std_error"] == pytest.approx(slope * errors[at], rel=1e-3)


def test_units_and_row_order_change_nothing_and_a_rerun_is_identical():
    data = simulate_economy(2)
    first = estimate(data).smoothed
    pd.testing.assert_frame_equal(estimate(data[::-1]).smoothed, first, check_exact=True)
    other = estimate(data.assign(gdp_real=data["gdp_real"] * 1e9, cpi=data["cpi"] / 37)).smoothed
    percents = [name for name in first if name.endswith("_pct")]
    np.testing.assert_allclose(other[percents], first[percents], atol=0.01)
    np.testing.assert_allclose(first["potential_output"] * np.exp(first["output_gap_pct"] / 100), data["gdp_real"])


def test_series_that_start_late_and_skip_years_give_every_year_an_estimate():
    data = simulate_economy(3)
    data.loc[:30, "unemployment_pct"] = data.loc[:9, "gdp_real"] = np.nan
    result = estimate(data.drop(index=[40, 41]), reliable_margin_pct=1)
    smoothed = result.smoothed
    assert list(smoothed["period"]) == list(range(1960, 2020))
    assert smoothed[["nairu_pct", "output_gap_pct", "potential_output_upper"]].notna().all(axis=None)
    assert list(result.filtered["nairu_pct"].isna()) == [True] * 31 + [False] * 29
    assert result.filtered["nairu_pct"].iloc[-1] == pytest.approx(smoothed["nairu_pct"].iloc[-1])
    assert not smoothed["reliable"][smoothed["nairu_upper_pct"] - smoothed["nairu_pct"] > 1].any()
    assert "down in 1960-" in warnings_of(result)["nairu_not_pinned_down"]


def test_a_revision_is_what_a_user_would_have_got_at_the_time():
    data = simulate_economy(4)
    result = estimate(data, revisions=True, revision_years=2)
    assert sorted(set(result.revisions["last_period"])) == [2017, 2018]
    vintage = result.revisions.query("last_period == 2017")
    then = estimate(data, last_year=2017).smoothed["nairu_pct"]
    np.testing.assert_allclose(vintage["nairu_pct"], then)
    np.testing.assert_allclose(vintage["nairu_revision_pct"], result.smoothed["nairu_pct"][:58] - then)


def test_a_lasting_slowdown_goes_into_potential_output_and_not_into_the_gap():
    data = simulate_economy(0)
    slowing = data.assign(gdp_real=data["gdp_real"] * np.exp(-0.0015 * (np.arange(60) - 30) ** 2))
    errors = {}
    for trend in ("auto", "random_walk"):
        result = estimate(slowing, potential_trend=trend)
        errors[trend] = (result.smoothed["output_gap_pct"] - data["true_output_gap_pct"]).abs().mean()
        assert ("potential_rho" in set(result.parameters["parameter"])) == (trend == "auto")
    assert errors["auto"] < errors["random_walk"]


def test_a_wrong_sign_is_held_on_its_bound_or_reported():
    data = simulate_economy(0)
    data["unemployment_pct"] = 30 - data["unemployment_pct"]
    data["cpi"] = 1 / data["cpi"] * np.exp(0.3 * np.arange(60))
    assert "okun_gap" in warnings_of(estimate(data, sign_restrictions=False))["nairu_wrong_sign"]
    held = estimate(data, **STUDY)
    bound = held.parameters.query("on_bound and parameter.str.contains('_gap_')")
    assert len(bound) and (bound["estimate"] == 0).all() and bound["std_error"].isna().all()
    said = {finding.check: finding.message for finding in held.findings}
    assert bound["parameter"].iloc[0] in said["nairu_parameter_on_bound"]


def test_maximum_likelihood_fits_better_and_says_when_a_variance_vanishes():
    data = simulate_economy(5, years=20)
    plain = estimate(data, priors=False, **STUDY)
    assert plain.log_likelihood > estimate(data, **STUDY).log_likelihood
    assert "too narrow" in warnings_of(plain)["nairu_parameter_on_bound"]


@pytest.mark.parametrize("form", [{}, STUDY])
def test_an_outlier_is_named_and_can_be_ignored(form):
    data = simulate_economy(6)
    data.loc[45, "unemployment_pct"] += 25
    assert "2005" in warnings_of(estimate(data, **form))["nairu_outlier_in_unemployment"]
    ignored = estimate(data, ignore_periods=[2005], **form)
    assert "nairu_outlier_in_unemployment" not in warnings_of(ignored)
    assert ignored.smoothed.at[45, "unemployment_pct"] == data.at[45, "unemployment_pct"]


def test_seasons_are_taken_out_of_quarters():
    data = simulate_economy(7, years=20, per_year=4)
    plain = estimate(data)
    assert "nairu_seasonal_input" not in {finding.check for finding in plain.findings}
    pattern = np.tile([-1, 0.4, 1, -0.4], 20)
    data["gdp_real"] *= np.exp(pattern * np.linspace(0.15, 0.05, 80))
    data["unemployment_pct"] -= pattern
    data["cpi"] *= np.exp(pattern / 50)
    data.loc[30:35, "gdp_real"] = np.nan
    ours = estimate(data).smoothed
    for name, within in (("output_gap_pct", 1), ("nairu_pct", 0.25), ("unemployment_pct", 0.1), ("inflation_pct", 1)):
        assert (ours[name] - plain.smoothed[name]).abs().mean() < within
    assert_gap_agrees_with_its_row(ours, ours["gdp_real"])


def assert_gap_agrees_with_its_row(table, gdp):
    for gap, potential in (("", ""), ("_lower", "_upper"), ("_upper", "_lower")):
        implied = 100 * np.log(gdp / table[f"potential_output{potential}"])
        np.testing.assert_allclose(table[f"output_gap{gap}_pct"][gdp.notna()], implied[gdp.notna()], atol=1e-6)


@pytest.mark.parametrize("settings", [{}, {"ignore_periods": [2010, 2011]}, {"last_year": 2010}])
def test_a_pandemic_goes_into_the_gap_and_leaves_the_other_years_alone(settings):
    data = simulate_economy(11)
    calm = estimate(data, **settings).smoothed
    data.loc[[50, 51], "gdp_real"] *= np.exp([-0.25, -0.1])
    result = estimate(data, starts=8, **settings)
    change = result.smoothed["output_gap_pct"] - calm["output_gap_pct"]
    assert change[50] == pytest.approx(-25, abs=4)
    assert change[:50].abs().mean() < 1
    assert not result.smoothed.at[50, "reliable"]
    for table in (result.smoothed, result.filtered):
        assert_gap_agrees_with_its_row(table, result.smoothed["gdp_real"])


@pytest.mark.parametrize(("column", "doubt"), [("unemployment_pct", "okun_fails"), ("cpi", "phillips_fails")])
def test_no_row_is_reliable_when_an_equation_fails_however_narrow_the_band(column, doubt):
    data = simulate_economy(11)
    assert estimate(data, reliable_margin_pct=50).smoothed["reliable"].mean() > 0.9
    noise = np.random.default_rng(0).normal(5, 0.5, len(data))
    data[column] = np.exp(noise.cumsum() / 100) if column == "cpi" else noise
    ours = estimate(data, reliable_margin_pct=50).smoothed
    assert not ours["reliable"].any() and set(ours["doubt"]) == {doubt}


def test_no_row_is_reliable_before_the_first_rate_or_after_the_last():
    data = simulate_economy(11)
    data.loc[[0, 1, 30, 59], "unemployment_pct"] = np.nan
    ours = estimate(data, reliable_margin_pct=50).smoothed
    assert list(ours.index[ours["doubt"] == "extrapolated"]) == [0, 1, 59]


def test_every_stored_sentence_keeps_its_key():
    data = simulate_economy(6).assign(usd_free=1.0)
    data.loc[45, "unemployment_pct"] += 25
    data.loc[3, "cpi"] = np.nan
    result = estimate(data, revisions=True, revision_years=1, ignore_periods=[1970])
    assert "nairu_supply_unused" in {finding.check for finding in result.findings}
    compared = compare_with_study(replace(result, smoothed=result.smoothed.assign(period=range(1340, 1400))))
    texts = [
        *result.parameters["description"],
        *result.tests["null_hypothesis"],
        *compared["figure"],
        *compared["note"],
    ]
    assert [text for text in (*texts, *(finding.message for finding in result.findings)) if not recall(text)] == []


def test_a_break_and_a_supply_price_are_recovered():
    data, rng = simulate_economy(11), np.random.default_rng(1)
    before = estimate(data).smoothed
    data["unemployment_pct"] += 6 * (data["period"] >= 1990)
    data["oil"] = np.exp(rng.normal(0, 0.3, len(data)).cumsum())
    data["cpi"] *= data["oil"] ** 0.2
    result = estimate(data, unemployment_breaks=[1990], supply_series=["oil"])
    found = result.parameters.set_index("parameter")["estimate"]
    assert found["unemployment_break_1990"] == pytest.approx(6, abs=1.5)
    assert found["supply_oil_0"] == pytest.approx(0.2, abs=0.03)
    assert (result.smoothed["output_gap_pct"] - before["output_gap_pct"]).abs().mean() < 0.75


@pytest.mark.parametrize(("quarter", "year"), [("1990Q1", 1990), ("1990Q3", 1990), ("1990Q4", 1991)])
def test_a_break_given_as_a_quarter_serves_the_annual_fit_too(quarter, year):
    settings = NairuSettings(unemployment_breaks=[quarter])
    assert list(make_sample(simulate_economy(0), settings, "test").regressors) == [f"unemployment_break_{year}"]
    quarters = make_sample(simulate_economy(0, 40, 4), settings, "test")
    assert list(quarters.regressors) == [f"unemployment_break_{quarter}"]


def test_non_oil_gdp_is_carried_on_by_the_total():
    data = simulate_economy(11)
    oil = np.exp(np.sin(np.arange(60)) / 10)
    data["gdp_real_non_oil"] = (data["gdp_real"] / oil / 2).where(data["period"].between(1970, 2015))
    ours = estimate(data).smoothed
    np.testing.assert_allclose(ours["gdp_real"][10:56], data["gdp_real_non_oil"][10:56])
    for years in (slice(0, 11), slice(55, 60)):
        np.testing.assert_allclose(*(table["gdp_real"][years].pct_change() for table in (ours, data)))
    assert list(ours["gdp_basis"][[9, 10, 55, 56]]) == ["non_oil_carried", "non_oil", "non_oil", "non_oil_carried"]
    for settings in ({"gdp_series": "gdp_real"}, STUDY):
        np.testing.assert_allclose(estimate(data, **settings).smoothed["gdp_real"], data["gdp_real"])


def test_unit_root_tests_tell_output_from_its_growth():
    tests = estimate(simulate_economy(8, years=100)).tests.set_index(["test", "series"])["p_value"]
    assert tests["adf", "output_change"] < 0.01 < tests["adf", "output"]


def test_the_hp_filter_is_that_of_statsmodels_and_bridges_gaps():
    series = np.random.default_rng(0).normal(size=50).cumsum()
    np.testing.assert_allclose(hp_trend(series, 100), hpfilter(series, 100)[1], atol=1e-9)
    line = np.array([np.nan, 1, 2, np.nan, np.nan, 5, 6, np.nan])
    np.testing.assert_allclose(hp_trend(line, 100), [np.nan, 1, 2, 3, 4, 5, 6, np.nan])


def test_the_margin_holds_nine_tenths_of_a_mixture():
    assert mixture_margin(np.zeros((1, 1)), np.full((1, 1), 2), np.ones(1)) == pytest.approx(2 * 1.64485, abs=1e-3)
    # Half the mass lies well inside, so the margin is the 80th percentile of the other half.
    margin = mixture_margin(np.array([[0], [10]]), np.ones((2, 1)), np.array([0.5, 0.5]))
    assert ndtr(margin - 10) == pytest.approx(0.8, abs=1e-3)


def test_weights_are_flattened_only_when_a_few_draws_would_decide():
    np.testing.assert_allclose(temper(np.log([1, 2, 3, np.nan, 4])), [0.1, 0.2, 0.3, 0, 0.4])
    assert 1 / np.sum(temper(np.arange(100.0)) ** 2) == pytest.approx(25)
