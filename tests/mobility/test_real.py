"""The model on the real surveys."""

import pandas as pd
import pytest

from karnama.common.settings.mobility import MobilitySettings
from karnama.models.mobility import study
from karnama.models.mobility.counterfactuals import experiment
from karnama.models.mobility.estimation import estimate
from karnama.models.mobility.gather import gather
from karnama.models.mobility.inputs import economy_of
from karnama.models.mobility.replication import replication
from karnama.models.mobility.results import estimate_tables, main_source
from karnama.models.mobility.targets import sources_in
from karnama.tasks.adapters import mobility_records as records

SETTINGS = MobilitySettings()


@pytest.fixture(scope="module")
def moments(real_lake):
    panels = {source: records.moves(real_lake, source) for source in ("lfs", "heis")}
    macro = real_lake.read("core.series"), real_lake.read("core.population")
    table, findings = gather(records.people(real_lake), panels, *macro, SETTINGS.moments)
    assert not findings
    return table


def test_cells_add_up_to_the_shares_in_the_lake(moments, real_lake):
    cells = moments.query("kind == 'choice_share'")
    persons = (cells["value"] * cells["persons"]).groupby([cells["year"], cells["choice"]]).sum()
    shares = real_lake.read("results.choice_shares").query("source == 'heis' and breakdown == 'all' and year > 1383")
    expected = shares.set_index(["year", "choice"])["share_pct"].to_dict()
    assert (100 * persons / persons.groupby("year").transform("sum")).to_dict() == pytest.approx(expected, abs=0.5)


def test_one_province_is_named_and_is_not_the_main_source(moments):
    assert sources_in(moments)["lfs"] == "Alborz, 1397-1398"
    assert main_source(moments, SETTINGS.transitions) == "heis"


@pytest.mark.parametrize("source", ["heis", "printed"])
def test_the_estimation_converges_and_fits(moments, source):
    found = estimate(moments, economy_of(moments, SETTINGS.model), source, SETTINGS.estimation)
    tables = estimate_tables(found, moments, SETTINGS)[0]
    summary = tables["estimations"].iloc[0]
    assert (summary["first_year"], summary["last_year"]) == (1384, 1399)
    assert summary["share_error_pct"] < 2 and summary["staying_error_pct"] < 5 and summary["market_gap"] < 1e-8

    runs = [experiment(found.solution, name, SETTINGS.experiments)["counterfactuals"] for name in study.EXPERIMENTS]
    rows = replication(
        tables["estimations"], tables["parameters"], pd.concat(runs).assign(transitions=source), 1390, False
    )
    assert rows["reproduced"].notna().all() and rows["figure"].is_unique
    home = rows.loc[rows["figure"].str.contains("home share")]
    assert ((home["reproduced"] > 1) == (home["published"] > 1)).tolist() == [True, True]
