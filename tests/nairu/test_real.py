"""Default settings on real series."""

import numpy as np
import pandas as pd
import pytest

from karnama.common.settings.nairu import NairuSettings
from karnama.models.nairu import estimate_nairu
from karnama.models.nairu.replication import compare_with_study, study_settings

FEW_DRAWS = NairuSettings(draws=16)


def country(shared_data, source, code):
    return pd.read_csv(shared_data / f"reference/{source}_annual.csv").query("country == @code").reset_index(drop=True)


def test_the_united_states_agrees_with_the_congressional_budget_office(shared_data):
    us = pd.read_csv(shared_data / "reference/us_quarterly.csv").query("period < '2020'")
    ours = estimate_nairu(us[["period", "gdp_real", "cpi", "unemployment_pct"]], FEW_DRAWS).smoothed
    assert np.corrcoef(ours["output_gap_pct"], np.log(us["gdp_real"] / us["cbo_potential"]))[0, 1] >= 0.85
    assert np.sqrt(np.mean((ours["nairu_pct"] - us["cbo_nairu"]) ** 2)) <= 0.75


def test_the_study_s_specification_has_its_turning_points_and_a_nairu_that_is_not_pinned_down(shared_data):
    series = pd.read_csv(shared_data / "inbox/macro/series.csv").pivot(index="year", columns="series", values="value")
    result = estimate_nairu(series.dropna(subset="gdp_real").reset_index(names="period"), study_settings(FEW_DRAWS))
    figures = compare_with_study(result).set_index("figure")["reproduced"]
    assert figures["Year of the highest output gap, 1348-81"] == pytest.approx(1355, abs=1)
    assert figures["Year of the lowest output gap, 1348-81"] == pytest.approx(1367, abs=1)
    late = result.smoothed.query("1376 <= period <= 1381")
    assert figures["Mean NAIRU, 1376-81 (%)"] == pytest.approx(late["nairu_pct"].mean())
    assert "nairu_not_pinned_down" in {finding.check for finding in result.findings if finding.warns}


def test_iran_without_oil_obeys_okun_s_law_and_has_no_gap_beyond_25(shared_data):
    series = pd.read_csv(shared_data / "inbox-extra/macro/series.csv")
    result = estimate_nairu(series.pivot(index="year", columns="series", values="value").reset_index(names="period"))
    assert result.smoothed["output_gap_pct"].abs().max() < 25
    assert result.tests.set_index(["test", "series"]).at[("gap_effect", "unemployment"), "rejected"]
    assert {"supply_usd_free_0", "unemployment_break_1384"} <= set(result.parameters["parameter"])


@pytest.mark.parametrize(("code", "year", "within"), [("GRC", 2018, 10), ("BEL", 1974, 3), ("LUX", 1970, 3)])
def test_gaps_are_near_the_european_commission_s(shared_data, code, year, within):
    data = country(shared_data, "ameco", code)
    errors = estimate_nairu(data, FEW_DRAWS).smoothed["output_gap_pct"] - data["official_gap_pct"]
    assert abs(errors[year - 1960]) < within and np.sqrt(np.mean(errors**2)) < 4


def test_spain_s_pandemic_needs_no_setting(shared_data):
    data = country(shared_data, "weo", "ESP")
    plain, told = (
        estimate_nairu(data, NairuSettings(draws=16, ignore_periods=years)).smoothed["output_gap_pct"]
        for years in ([], ["2020", "2021"])
    )
    assert plain[40] < -7 and (plain - told).abs().max() < 1.5


def test_italy_s_highest_peak_is_found_from_any_seed(shared_data):
    data = country(shared_data, "ameco", "ITA")
    fits = [estimate_nairu(data, NairuSettings(potential_trend="random_walk", draws=16, seed=seed)) for seed in (0, 2)]
    assert fits[0].log_likelihood == pytest.approx(fits[1].log_likelihood, abs=0.05)
    assert fits[0].parameters.set_index("parameter").at["gap_cycle_years", "estimate"] > 30


def test_latvia_s_hyperinflation_is_read_alike_from_any_seed(shared_data):
    data = country(shared_data, "ameco", "LVA")
    first, second = (estimate_nairu(data, NairuSettings(draws=16, seed=seed)).smoothed for seed in (0, 2))
    assert (first["output_gap_pct"] - second["output_gap_pct"]).abs().max() < 3


def test_france_s_slowdown_since_the_1970s_is_not_taken_for_a_cycle(shared_data):
    ameco = pd.read_csv(shared_data / "oracles/nairu/ameco_2018_autumn_france.csv").query("year <= 2017")
    names = {"year": "period", "gdp": "gdp_real", "pconsp": "cpi", "ur": "unemployment_pct"}
    ours = estimate_nairu(ameco.rename(columns=names)).smoothed
    assert ours["output_gap_pct"].abs().max() < 8
    assert ours["nairu_pct"].iloc[0] < 3 and ours["nairu_pct"].iloc[-1] > 7
