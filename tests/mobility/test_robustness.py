"""The checks that estimate again, on the demo's raw files. Most parameters are held at the truth, for speed."""

import numpy as np
import pandas as pd
import pytest

from karnama.common.settings import Settings
from karnama.common.settings.mobility import EstimationSettings, MobilitySettings, ModelSettings, MomentSettings
from karnama.data_lake.lake import Lake
from karnama.data_lake.tables import declared_tables
from karnama.demo import heis_files, macro
from karnama.demo.economy import Economy
from karnama.flows.local import refresh_locally
from karnama.models.mobility.estimation import estimate
from karnama.models.mobility.identification import SHOCKS, examine
from karnama.models.mobility.parameters import SECTOR_COSTS
from karnama.models.mobility.results import estimate_tables, restored
from karnama.models.mobility.robustness import check
from karnama.models.mobility.synthetic import TRUTH
from karnama.models.mobility.targets import KINDS
from karnama.tasks.adapters import mobility_records as records
from karnama.tasks.groups import all_groups

FREE = ("log_cost.tradable.non_tradable", "log_cost.non_tradable.tradable", "log_sd.home")
HELD = EstimationSettings(hold={name: value for name, value in TRUTH.items() if name not in FREE})
SETTINGS = MobilitySettings(checks=(), estimation=HELD)


def search(_, problem, start):
    return estimate(problem, problem.begin(start()))


@pytest.fixture(scope="module")
def moments(tmp_path_factory):
    folder, demo = tmp_path_factory.mktemp("robustness"), Economy(seed=1, scale=0.6)
    for year in demo.heis_years():
        heis_files.write_year(folder / "inbox" / "heis", year)
    macro.write_macro(folder / "inbox" / "macro", demo.aggregates, demo.sectors)
    groups = [group for group in all_groups() if group.name in ("surveys", "macro", "panels")]
    refresh_locally(folder / "inbox", folder / "lake", settings=Settings(run={"settle_seconds": 0}), groups=groups)
    return records.moments(Lake(folder / "lake").snapshot(), MomentSettings())[0]


@pytest.fixture(scope="module")
def main(moments):
    return examine(moments, "heis", SETTINGS, search)


def run(name, moments, main):
    tables, findings = check(name, moments, main.estimate, SETTINGS.model, search)
    assert set(tables[name]) == set(declared_tables()[f"results.mobility_{name}"].column_names)
    return tables[name], findings


def test_the_walk_leads_from_the_studys_specification_to_the_main_estimate(moments, main):
    walked = run("specifications", moments, main)[0].groupby("change", sort=False)["cost_in_annual_earnings"]
    assert list(walked.groups)[::6] == ["study", "types"]
    study = SETTINGS.model_copy(update={"model": ModelSettings(specification="study")})
    for change, found, settings in (
        ("study", examine(moments, "heis", study, search), study),
        ("types", main, SETTINGS),
    ):
        costs = estimate_tables(found, moments, settings)[0]["costs"]
        assert walked.get_group(change).to_numpy() == pytest.approx(costs["cost_in_annual_earnings"])


def test_frames_that_disagree_are_reported(moments, main):
    alike, findings = run("frames", moments, main)
    assert not findings and alike["first_year"].unique().tolist() == [1389, 1392]

    # The later frame's moments are now those of an economy in which both moves cost a third as much.
    problem, theta = main.estimate.problem, main.estimate.theta.copy()
    theta[SECTOR_COSTS] -= np.log(3)
    rows, cheap = problem.targets.rows, problem.linearise(problem.begin(theta)).model
    fitted = rows.assign(value=rows["value"].where(rows["year"] < 1392, cheap))
    apart, findings = run("frames", pd.concat([moments.loc[~moments["kind"].isin(KINDS)], fitted]), main)
    assert [finding.check for finding in findings if finding.warns] == ["mobility_frames"]
    pd.testing.assert_frame_equal(apart.query("first_year == 1389"), alike.query("first_year == 1389"))


def test_the_holdout_sees_nothing_of_the_later_surveys_and_a_true_model_predicts_them(moments, main):
    rows, _ = run("holdout", moments, main)
    assert sorted(set(rows["year"])) == [1393, 1394, 1395] and set(rows["last_fitted_year"]) == {1392}
    misses = rows[["predicted", "no_change"]].sub(rows["data"], axis=0).abs().groupby(rows["kind"]).mean()
    assert misses.loc["choice_share", "predicted"] < 0.01
    assert misses.loc["transition", "predicted"] < misses.loc["transition", "no_change"]

    changed = moments.copy()
    surveyed = (changed["source"] == "heis") & (changed["year"] > 1392)
    even = changed["kind"].map(
        {"choice_share": 1 / 12, "transition": 1 / 4, "second_transition": 1 / 4, "entrants": 0.1}
    )
    changed.loc[surveyed, "value"] = 0.9 * changed["value"] + 0.1 * even.fillna(0)
    again, _ = run("holdout", changed, main)
    assert again["predicted"].to_numpy() == pytest.approx(rows["predicted"], abs=1e-6)
    assert not np.allclose(again["predicted_given_wage_bill"], rows["predicted_given_wage_bill"], atol=1e-4)


@pytest.mark.parametrize("name", ["frames", "holdout"])
def test_a_short_panel_gives_a_note_and_no_table(moments, main, name):
    tables, findings = check(name, moments.query("year <= 1391"), main.estimate, SETTINGS.model, search)
    assert not tables and [finding.severity for finding in findings] == ["note"]


def test_two_waves_take_the_shocks_from_three_and_say_what_they_lack(moments, main):
    table = pd.concat([moments, moments.query("kind == 'transition'").assign(source="lfs")], ignore_index=True)
    found = examine(table, "lfs", SETTINGS, search)
    tables, findings = estimate_tables(found, table, SETTINGS)
    own, lent = (t["parameters"].set_index("parameter") for t in (tables, estimate_tables(main, table, SETTINGS)[0]))
    assert own.loc[list(SHOCKS), "estimate"].equals(lent.loc[list(SHOCKS), "estimate"])
    assert set(own.loc[list(SHOCKS), "status"]) == {"held"} and "costs" not in tables
    assert {"mobility_miscoding", "mobility_shocks"} <= {finding.check for finding in findings}
    again = restored(tables, table, SETTINGS)
    assert again.parameter_errors == pytest.approx(found.estimate.parameter_errors, rel=0.02, nan_ok=True)
