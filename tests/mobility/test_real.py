"""The model on the real surveys."""

import pandas as pd
import pytest

from karnama.common.settings.mobility import MobilitySettings, MomentSettings
from karnama.models.mobility import study
from karnama.models.mobility.counterfactuals import experiment
from karnama.models.mobility.estimation import estimate
from karnama.models.mobility.identification import examine
from karnama.models.mobility.replication import replication
from karnama.models.mobility.results import estimate_tables
from karnama.models.mobility.targets import main_source, sources_in
from karnama.tasks.adapters import mobility_records as records

SETTINGS = MobilitySettings(checks=())


@pytest.fixture(scope="module")
def moments(real_lake):
    table, findings = records.moments(real_lake, SETTINGS.moments)
    assert not findings
    return table


@pytest.fixture(scope="module")
def found(moments):
    return examine(moments, "heis", SETTINGS, lambda _, problem, __: estimate(problem))


def shares_pct(moments):
    cells = moments.query("kind == 'choice_share'")
    persons = (cells["value"] * cells["persons"]).groupby([cells["year"], cells["choice"]]).sum()
    return 100 * persons / persons.groupby("year").transform("sum")


def test_cells_add_up_to_the_shares_in_the_lake_but_for_family_workers(moments, real_lake):
    at_home = shares_pct(records.moments(real_lake, MomentSettings(family_workers="home"))[0])
    shares = real_lake.read("results.choice_shares").query("source == 'heis' and breakdown == 'all' and year > 1383")
    assert at_home.to_dict() == pytest.approx(shares.set_index(["year", "choice"])["share_pct"].to_dict(), abs=0.5)
    moved = (shares_pct(moments) - at_home).unstack()
    assert moved["school"].abs().max() < 1e-9 and moved["tradable"][1384] > 2 * moved["tradable"][1396] > 1


def test_one_province_is_named_and_is_not_the_main_source(moments):
    assert sources_in(moments)["lfs"] == "Alborz, 1397-1398"
    assert main_source(moments, SETTINGS.transitions) == "heis"


def test_the_estimation_converges_and_fits(moments, found):
    tables, findings = estimate_tables(found, moments, SETTINGS)
    summary = tables["estimations"].iloc[0]
    assert (summary["first_year"], summary["last_year"]) == (1384, 1399) and summary["corrected"]
    assert summary["share_error_pct"] < 1.5 and summary["staying_error_pct"] < 2 and summary["log_earnings_error"] < 0.1
    assert not found.estimate.at_bound.any() and not any(finding.warns for finding in findings)
    assert tables["cell_fit"].query("kind == 'choice_share' and data > 0 and model == 0").empty

    runs = [experiment(found.estimate, name, SETTINGS.experiments)["counterfactuals"] for name in study.EXPERIMENTS]
    rows = replication(tables["estimations"], tables["parameters"], pd.concat(runs), 1390, False)
    assert rows["reproduced"].notna().all() and rows["figure"].is_unique
    home = rows.loc[rows["figure"].str.contains("home share")]
    assert ((home["reproduced"] > 1) == (home["published"] > 1)).tolist() == [True, True]
