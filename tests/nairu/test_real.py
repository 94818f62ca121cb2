"""Default settings on real series."""

import numpy as np
import pandas as pd
import pytest

from karnama.models.nairu import estimate_nairu
from karnama.models.nairu.replication import compare_with_study


def test_the_united_states_agrees_with_the_congressional_budget_office(shared_data):
    us = pd.read_csv(shared_data / "reference/us_quarterly.csv").query("period < '2020'")
    ours = estimate_nairu(us[["period", "gdp_real", "cpi", "unemployment_pct"]]).smoothed
    assert np.corrcoef(ours["output_gap_pct"], np.log(us["gdp_real"] / us["cbo_potential"]))[0, 1] >= 0.85
    assert np.sqrt(np.mean((ours["nairu_pct"] - us["cbo_nairu"]) ** 2)) <= 0.75


def test_iran_has_the_study_s_turning_points_and_a_nairu_that_is_not_pinned_down(shared_data):
    series = pd.read_csv(shared_data / "inbox/macro/series.csv").pivot(index="year", columns="series", values="value")
    result = estimate_nairu(series.dropna(subset="gdp_real").reset_index(names="period"))
    figures = compare_with_study(result).set_index("figure")["reproduced"]
    assert figures["Year of the highest output gap, 1348-81"] == pytest.approx(1355, abs=1)
    assert figures["Year of the lowest output gap, 1348-81"] == pytest.approx(1367, abs=1)
    late = result.smoothed.query("1376 <= period <= 1381")
    assert figures["Mean NAIRU, 1376-81 (%)"] == pytest.approx(late["nairu_pct"].mean())
    assert "nairu_not_pinned_down" in {finding.check for finding in result.findings if finding.warns}


def test_france_s_slowdown_since_the_1970s_is_not_taken_for_a_cycle(shared_data):
    ameco = pd.read_csv(shared_data / "oracles/nairu/ameco_2018_autumn_france.csv").query("year <= 2017")
    names = {"year": "period", "gdp": "gdp_real", "pconsp": "cpi", "ur": "unemployment_pct"}
    ours = estimate_nairu(ameco.rename(columns=names)).smoothed
    assert ours["output_gap_pct"].abs().max() < 8
    assert ours["nairu_pct"].iloc[0] < 3 and ours["nairu_pct"].iloc[-1] > 7
