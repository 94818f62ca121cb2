"""Denton, Chow-Lin and Fernandez against R's tempdisagg, published examples, and closed forms for censuses."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from karnama.models.employment.disaggregation import chow_lin, denton, fernandez


@pytest.fixture(scope="module")
def oracles(shared_data):
    return shared_data / "oracles" / "disaggregation"


@pytest.fixture(scope="module")
def pharma(oracles):
    annual, quarters = (pd.read_csv(oracles / f"swisspharma_{name}.csv") for name in ("annual", "quarterly"))
    tie = (annual["year"].to_numpy()[:, None] == quarters["year"].to_numpy()).astype(float)
    regressors = np.column_stack([np.ones(len(quarters)), quarters["exports"], quarters["imports"]])
    return annual["sales"].to_numpy(), tie, regressors


@pytest.mark.parametrize(
    ("name", "run", "tolerance"),
    [
        ("fer", fernandez, 1e-9),
        ("ols", lambda *data: chow_lin(*data, rho=0), 1e-9),
        ("cl_fix", lambda *data: chow_lin(*data, rho=0.6), 1e-9),
        ("cl_log", lambda *data: chow_lin(*data, lowest_rho=-0.999), 1e-5),
        ("ols", chow_lin, 1e-5),  # R also stops at ρ = 0 by default
    ],
)
def test_regressions_match_tempdisagg(oracles, pharma, name, run, tolerance):
    result = run(*pharma)
    fit = json.loads((oracles / "swisspharma_expected_fits.json").read_text())[name]
    assert result.values == pytest.approx(pd.read_csv(oracles / "swisspharma_expected.csv")[name], rel=tolerance)
    assert result.coefficients == pytest.approx(fit["coefficients"], rel=tolerance)
    assert result.log_likelihood == pytest.approx(fit["logl"], rel=tolerance)


def test_denton_matches_tempdisagg(oracles, pharma):
    sales, tie, regressors = pharma
    expected = pd.read_csv(oracles / "swisspharma_expected.csv")["dencho_ind_p_1"]
    assert denton(sales, tie, regressors[:, 1]) == pytest.approx(expected, rel=1e-9)


# The IMF prints one decimal, rounded so that the quarters add up to the year.
@pytest.mark.parametrize(("name", "printed_to"), [("denton_1971", 1e-5), ("denton_imf_qna", 0.06)])
def test_denton_matches_published_examples(oracles, name, printed_to):
    case = {key: np.array(values, float) for key, values in json.loads((oracles / f"{name}.json").read_text()).items()}
    tie = (np.arange(len(case["annual"]))[:, None] == np.arange(len(case["indicator"])) // 4).astype(float)
    assert denton(case["annual"], tie, case["indicator"]) == pytest.approx(case["expected"], abs=printed_to)


KNOTS, LEVELS = np.array([2, 7, 12, 22, 27]), np.array([100.0, 140, 150, 210, 205])
INDICATOR = np.exp(np.random.default_rng(0).normal(0.04, 0.05, 30).cumsum())
TIE, YEARS = np.eye(30)[KNOTS], np.arange(30)


def test_denton_between_censuses_is_a_straight_line_in_the_ratio():
    ratio = np.interp(YEARS, KNOTS, LEVELS / INDICATOR[KNOTS])
    assert denton(LEVELS, TIE, 1e15 * INDICATOR) == pytest.approx(INDICATOR * ratio)


def test_fernandez_between_censuses_has_the_smoothest_residuals():
    def residuals(slope):
        return np.interp(YEARS, KNOTS, LEVELS - slope * INDICATOR[KNOTS])

    slope = minimize(lambda slope: (np.diff(residuals(slope)) ** 2).sum(), 0).x
    result = fernandez(LEVELS, TIE, np.column_stack([np.ones(30), INDICATOR]))
    assert result.values == pytest.approx(slope * INDICATOR + residuals(slope), rel=1e-6)


def test_chow_lin_finds_the_likeliest_rho_between_censuses():
    regressors = np.column_stack([np.ones(30), INDICATOR])
    levels = 50 * INDICATOR[KNOTS] + np.array([0.0, 20, 30, 22, 4])
    best = max(chow_lin(levels, TIE, regressors, rho).log_likelihood for rho in np.linspace(0, 0.999, 500))
    assert chow_lin(levels, TIE, regressors).log_likelihood >= best - 1e-9
