"""The recommended calibration: its labour market against its own equations, and its results against common sense."""

import numpy as np
import pandas as pd
import pytest
from accounts.matrices import synthetic_sam

from karnama.common.settings.cge import Bands, CgeSettings, Elasticities, Scenario
from karnama.models.accounts import education, iran_1380, to_sam
from karnama.models.accounts.matrix import sam_of
from karnama.models.cge.algebraic import pyomo_model, solve_pyomo
from karnama.models.cge.calibration import Evidence, sources
from karnama.models.cge.draws import DIMENSIONS, drawn_scenario, solve_draws
from karnama.models.cge.rankings import rankings
from karnama.models.cge.scenarios import figures, run_scenario
from karnama.models.cge.workforce import Workforce
from karnama.tasks.adapters.cge_inputs import Setup

SAM = to_sam(iran_1380().matrix)
SHIPPED = CgeSettings().in_a_refresh()


def setup(scenario, sam=None, evidence=None):
    if isinstance(scenario, dict):
        scenario = CgeSettings().complete(Scenario(calibration="recommended", **scenario))
    return Setup.of(scenario, "synthetic" if sam else "iran_1380", 1380, sam or SAM, evidence or Evidence.shipped())


def solved(scenario, sam=None, evidence=None):
    found = setup(scenario, sam, evidence)
    outcome = run_scenario(found.economy(), "test", found.scenario, found.matrix)
    assert outcome.record["warning"] is None
    return {name if of == "all" else (name, of): change for (name, of), change in figures(outcome.results).items()}


def test_fewer_workers_do_about_as_much_less_work_for_higher_pay():
    found = solved(SHIPPED["ageing.recommended"])
    for skill in ("skilled", "unskilled"):
        assert -29 < found[f"{skill}_employment"] < -21
        assert found[f"{skill}_wage"] > 0


def test_migration_lowers_the_unskilled_wage_a_little_and_a_floor_turns_that_into_unemployment():
    free, floored = solved(SHIPPED["migration.recommended"]), solved(SHIPPED["migration_wage_floor.recommended"])
    assert -20 < free["unskilled_wage"] < 0 < free["skilled_wage"]
    assert floored["unskilled_wage"] == 0
    assert floored["unskilled_unemployment"] > free["unskilled_unemployment"] + 1


def test_at_unchanged_pay_labour_follows_people():
    found = solved({"skilled_pct": -25, "unskilled_pct": -25, "capital_pct": -25})
    assert [found[name] for name in ("skilled_employment", "unskilled_employment", "gdp")] == pytest.approx([-25] * 3)
    for name in ("skilled_wage", "unskilled_wage", "unemployment_change", "gdp_per_head", "welfare_per_head"):
        assert found[name] == pytest.approx(0, abs=1e-6)


def test_hours_and_unemployment_respond_with_the_stated_elasticities():
    values = {"wage_indexation": 0, "unskilled_unemployment_pct": 10, "hours": 0.3, "wage_curve": 0.1}
    found = solved({"unskilled_pct": 10, "recommended": values})
    wage, jobless = 1 + found["unskilled_wage"] / 100, found["unskilled_unemployment"] / 100
    assert wage == pytest.approx((jobless / 0.1) ** -0.1)
    assert 1 + found["unskilled_employment"] / 100 == pytest.approx(1.1 * (1 - jobless) / 0.9 * wage**0.3)


def test_figures_per_head_count_graduates_and_others():
    found = solved({"skilled_pct": -10, "unskilled_pct": 10, "recommended": {"graduates_pct": 25}})
    assert found["population"] == pytest.approx(5)
    assert 100 + found["gdp_per_head"] == pytest.approx((100 + found["gdp"]) / 1.05)


def test_stayers_gain_the_textbooks_immigration_surplus():
    """Borjas's triangle: half of labour's share, times the fall in its wage, times the inflow."""
    rigid = {"hours": 0, "skilled_unemployment_pct": 0, "unskilled_unemployment_pct": 0}
    payments = [("workers", "activity.a", 60), ("machines", "activity.a", 40), ("activity.a", "product.a", 100)]
    payments += [("people", "workers", 60), ("people", "machines", 40), ("product.a", "people", 100)]
    roles = {"activity.a": "activity", "product.a": "product", "workers": "unskilled_labour", "machines": "capital"}
    found = solved({"unskilled_pct": 2, "recommended": rigid}, sam_of(payments, roles | {"people": "household"}))
    assert found["stayers_income"] == pytest.approx(0.5 * 0.6 * -found["unskilled_wage"] * 0.02, rel=0.01)


@pytest.mark.parametrize("sam", [None, synthetic_sam(2)], ids=["iran", "synthetic"])
def test_pyomo_agrees(sam):
    found = setup({"skilled_pct": -10, "unskilled_pct": 10, "wage_floor_pct": 99}, sam)
    economy = found.economy()
    ours = economy.solve(found.scenario)
    theirs = solve_pyomo(pyomo_model(economy.model, economy.changes(found.scenario), numeraire=economy.numeraire))
    assert theirs == pytest.approx({key: ours[key] for key in theirs}, rel=1e-7, abs=1e-8)


def test_the_mobility_models_elasticity_moves_labour_between_sectors_unless_one_is_set():
    evidence = Evidence(Workforce.of(), {1: 0.2, 20: 2.5, 50: 4.0})
    for given, elasticity in (({}, 2.5), ({"mobility_horizon_years": 2}, 0.2), ({"labour_mobility": 0.7}, 0.7)):
        found = solved({"product_tax_pct": {"food": 10}, "recommended": given}, evidence=evidence)
        moved, gap = (
            np.log((100 + found[name, "food"]) / (100 + found[name, "services"]))
            for name in ("unskilled_employment", "unskilled_wage")
        )
        assert moved / gap == pytest.approx(elasticity, rel=1e-5)


def test_every_elasticity_that_plays_a_part_has_a_source_and_a_changed_one_loses_it():
    scenario = CgeSettings.model_validate({"recommended": {"skills": 2}}).complete(Scenario(calibration="recommended"))
    listed = sources(scenario, Evidence(Workforce.of(), {20: 2.5}), 1390).set_index("parameter")
    assert set(Elasticities.model_fields) - set(listed.index) == {"leisure"}
    origins = listed.loc[["skills", "hours", "labour_mobility", "graduates_pct"], "origin"]
    assert list(origins) == ["settings", "literature", "lake", "shipped"]


def test_draws_also_take_labour_supply_and_the_capital_closure():
    scenario = setup(SHIPPED["migration.recommended"]).scenario
    low, high = (drawn_scenario(scenario, Bands(), [luck] * DIMENSIONS) for luck in (-1, 1))
    assert (low.recommended["hours"], high.recommended["hours"]) == (0.08, 0.32)
    assert (low.closure["capital"], high.closure["capital"]) == ("sector", "mobile")
    held = Bands(held=(*Elasticities.model_fields, "hours", "wage_curve"))
    drawn = solve_draws(setup(scenario).economy(), scenario, held, range(1, 9)).query("variable == 'activity'")
    shock = {"skilled_pct": -10, "unskilled_pct": 10}
    either = [solved(shock | {"closure": {"capital": one}})["activity", "metals"] for one in ("sector", "mobile")]
    assert sorted(set(drawn.query("sector == 'metals'")["change_pct"].round(5))) == pytest.approx(sorted(either), 1e-4)


@pytest.mark.parametrize(("noise", "survives"), [(0.1, True), (20, False)])
def test_a_ranking_survives_only_if_the_draws_keep_it(noise, survives):
    rng = np.random.default_rng(0)
    rows = [(draw, f"urban_{at:02}", at, at + rng.normal(0, noise)) for draw in range(50) for at in range(1, 11)]
    draws = pd.DataFrame(rows, columns=["draw", "sector", "central_pct", "change_pct"]).assign(variable="welfare")
    (row,) = rankings(draws).to_dict("records")
    assert (row["households"], row["best"], row["worst"], row["survives"]) == (
        "urban",
        "urban_10",
        "urban_01",
        survives,
    )


def test_the_self_employed_earn_an_employees_wage_as_far_as_their_income_goes():
    columns = ["household_id", "kind", "hours_per_week", "net_income_rial"]
    employees = [(f"e{at}", "wage", 40, 400) for at in range(30)]
    own = [("rich", "self_employed", 20, 1000), ("poor", "self_employed", 40, 100), ("loss", "self_employed", 40, -50)]
    family = [("farm", "self_employed", 40, 900), ("farm", "self_employed", 10, 0)]
    jobs = pd.DataFrame(employees + own + family, columns=columns).assign(isic_section="a", graduate=False, weight=1)
    assert list(education.labour_income(jobs)[30:]) == pytest.approx([200, 100, 0, 400, 100])


def test_the_split_by_education_moves_income_between_factors_and_nothing_else():
    split = education.by_education(SAM).cells
    factors = ["skilled_labour", "unskilled_labour", "mixed_income", "operating_surplus"]
    np.testing.assert_allclose(split.sum(axis=0), split.sum(axis=1))
    np.testing.assert_allclose(split.loc[factors].sum(), SAM.cells.loc[factors].sum())
    shares = split.loc[factors].sum(axis=1) / split.loc[factors].sum(axis=None)
    # The Penn World Table 10.01 has a labour share of 0.36 for Iran in 2001.
    assert shares.iloc[:2].sum() == pytest.approx(0.36, abs=0.04)
    assert shares["unskilled_labour"] > shares["skilled_labour"]
