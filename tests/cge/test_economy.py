import itertools

import numpy as np
import pandas as pd
import pytest
from accounts.matrices import synthetic_sam

from karnama.common.errors import DataError, ModelError
from karnama.common.settings.cge import Bands, CgeSettings, Closure, DemographicPath, Elasticities, Scenario
from karnama.models.accounts import Matrix, Sam, iran_1380, to_sam
from karnama.models.accounts.matrix import sam_of
from karnama.models.cge import Economy
from karnama.models.cge.algebraic import pyomo_model, solve_pyomo
from karnama.models.cge.demography import demographic_path, labour_by_year
from karnama.models.cge.draws import draw_elasticities, solve_draws, summarise_draws
from karnama.models.cge.replication import compare
from karnama.models.cge.scenarios import figures, run_scenario

SETTINGS = CgeSettings()
SCENARIOS = {name: SETTINGS.complete(scenario) for name, scenario in SETTINGS.scenarios.items()}
EVERYTHING = Scenario(
    skilled_pct=-10,
    unskilled_pct=15,
    capital_pct=3,
    wage_floor_pct=90,
    wage_subsidy_pct={"all": 5, "s1": 20},
    product_tax_pct={"s0": 8},
    tariff_change_pct=-50,
    elasticities={"intermediates": 0.3, "margins": 0.2, "value_added": 0.4, "capital_mobility": 2},
)
CLOSURES = [
    Closure(capital=moves, labour=moves, currency=currency, government=government)
    for moves, currency, government in itertools.product(
        ("sector", "mobile"), ("exchange_rate", "foreign_saving"), ("value_shares", "fixed_purchases")
    )
]


@pytest.fixture(scope="module")
def sam():
    return to_sam(iran_1380().matrix)


@pytest.fixture(scope="module")
def iran(sam):
    return Economy(sam)


def changes(economy, scenario):
    return figures(economy.results(economy.solve(scenario)))


def test_the_published_figures_are_met_as_closely_as_required(sam):
    compared = compare(sam, SCENARIOS)
    gaps, is_welfare = (compared["reproduced"] - compared["change_pct"]).abs(), compared["variable"] == "welfare"
    assert (is_welfare.sum(), len(compared)) == (2, 40)
    assert gaps[is_welfare].max() <= 0.3
    assert gaps[~is_welfare].mean() <= 5
    assert (compared["reproduced"] * compared["change_pct"] > 0)[~is_welfare].sum() >= 36


def test_the_floor_turns_more_unskilled_workers_into_fewer_jobs(iran):
    free, floored = (changes(iran, SCENARIOS[name]) for name in ("migration", "migration_wage_floor"))
    assert (free["unskilled_employment", "all"], free["unskilled_unemployment", "all"]) == (10, 0)
    assert floored["unskilled_wage", "all"] == 0
    employed = 100 + floored["unskilled_employment", "all"]
    assert employed < 100
    assert floored["unskilled_unemployment", "all"] == pytest.approx(100 * (1 - employed / 110))
    slack = SCENARIOS["migration"].model_copy(update={"wage_floor_pct": 5})
    assert changes(iran, slack) == pytest.approx(free, abs=1e-6)


@pytest.mark.parametrize("name", SCENARIOS)
def test_pyomo_and_newton_agree_on_the_shipped_scenarios(iran, name):
    ours = iran.solve(SCENARIOS[name])
    theirs = solve_pyomo(pyomo_model(iran.model, iran.changes(SCENARIOS[name]), numeraire=iran.numeraire))
    assert theirs == pytest.approx({key: ours[key] for key in theirs}, rel=1e-8, abs=1e-9)


@pytest.mark.parametrize(("seed", "closure"), list(enumerate(CLOSURES)))
def test_any_matrix_under_any_closure(seed, closure):
    economy = Economy(synthetic_sam(seed, sectors=2 + seed % 3, households=1 + seed % 4), closure)
    unshocked = economy.solve(Scenario())
    assert unshocked.iterations == 0
    assert not economy.results(unshocked)["change_pct"].any()
    ours = economy.solve(EVERYTHING)
    assert max(ours.walras_residual, ours.numeraire_residual) < 1e-8
    theirs = solve_pyomo(pyomo_model(economy.model, economy.changes(EVERYTHING), numeraire=economy.numeraire))
    assert theirs == pytest.approx({key: ours[key] for key in theirs}, rel=1e-7, abs=1e-8)
    assert (ours["foreign_currency"] == pytest.approx(1)) == (closure.currency == "foreign_saving")


@pytest.mark.parametrize("numeraire", ["exchange_rate", "skilled_wage"])
def test_another_numeraire_changes_no_volume_and_no_relative_price(sam, iran, numeraire):
    scenario = SCENARIOS["migration_wage_floor"]
    real, other = changes(iran, scenario), changes(Economy(sam, Closure(numeraire=numeraire)), scenario)
    assert other[numeraire, "all"] == 0
    level = 1 + other["consumer_prices", "all"] / 100
    for (variable, sector), change in other.items():
        nominal = variable.endswith(("wage", "rent", "price", "prices", "rate"))
        assert (100 + change) / (level if nominal else 1) - 100 == pytest.approx(real[variable, sector], abs=1e-6)


def test_more_of_every_factor_scales_every_volume_and_moves_no_price(iran):
    for (variable, _), change in changes(iran, Scenario(skilled_pct=20, unskilled_pct=20, capital_pct=20)).items():
        still = variable.endswith(("wage", "rent", "price", "prices", "rate", "unemployment"))
        assert change == pytest.approx(0 if still else 20, abs=1e-7)


def test_a_little_more_labour_adds_its_wage_bill_to_gdp(sam):
    found = changes(Economy(sam, Closure(leisure_ratio=0)), Scenario(skilled_pct=0.001))
    factors = sam.cells.loc[sam.having("skilled_labour", "unskilled_labour", "capital")].sum(axis=1)
    assert found["gdp", "all"] == pytest.approx(0.001 * factors["skilled_labour"] / factors.sum(), rel=1e-4)


def test_a_wage_subsidy_lowers_what_its_sector_pays_and_under_a_floor_makes_jobs(iran):
    index = {key: 1 + change / 100 for key, change in changes(iran, Scenario(wage_subsidy_pct={"food": 20})).items()}
    for sector, paid in (("food", 0.8), ("metals", 1)):
        mix = index["unskilled_employment", sector] / index["skilled_employment", sector]
        assert mix == pytest.approx((index["skilled_wage", sector] / (paid * index["unskilled_wage", sector])) ** 0.1)
    floored = SCENARIOS["migration_wage_floor"]
    subsidised = floored.model_copy(update={"wage_subsidy_pct": {"all": 30}})
    assert (
        changes(iran, subsidised)["unskilled_unemployment", "all"]
        < changes(iran, floored)["unskilled_unemployment", "all"] - 3
    )


@pytest.mark.parametrize(("skilled", "unskilled"), [(-50, 50), (-90, 0), (0, -90), (300, 300), (0, 1000), (-99, -99)])
def test_huge_shocks_are_solved(iran, skilled, unskilled):
    solution = iran.solve(Scenario(skilled_pct=skilled, unskilled_pct=unskilled))
    assert max(solution.residual, solution.walras_residual, solution.numeraire_residual) < 1e-8
    assert (solution.steps > 1) or skilled > -99


def test_a_wage_that_falls_to_zero_leaves_workers_idle_and_says_so(iran):
    outcome = run_scenario(iran, "rigid", Scenario(unskilled_pct=10, elasticities={"skills": 0}), "iran_1380")
    assert figures(outcome.results)["unskilled_unemployment", "all"] > 5
    assert "fall to zero: unskilled_wage" in outcome.record["notes"]


def test_losses_dissaving_stocks_own_consumption_and_re_exports_hold_at_the_benchmark():
    base = synthetic_sam(5)
    output = base.cells.loc[base.having("activity"), "product.s3"].sum()
    loops = [
        (["activity.s0", "household.h0", "graduates"], 4),
        (["land", "activity.s1", "product.s1", "household.h1"], -base.cells.loc["land", "activity.s1"] - 1),
        (["product.s3", "rest_of_world"], 2 * output),
        (["rest_of_world", "activity.s2", "product.s2"], 3),
    ]
    payments = base.payments()
    for accounts, value in loops:  # each account is paid by the next, so that all stay in balance
        payments += [(to, by, value) for to, by in zip(accounts, [*accounts[1:], accounts[0]], strict=True)]
    # A household spends more than it saved, on a product that is drawn from stocks.
    spree = base.cells.loc["savings", "household.h0"] + base.cells.loc["product.s1", "savings"]
    payments += [
        ("product.s1", "household.h0", spree),
        ("savings", "household.h0", -spree),
        ("product.s1", "savings", -spree),
    ]
    economy = Economy(sam_of(payments, base.roles))
    assert economy.solve(Scenario()).iterations == 0
    found = changes(economy, Scenario(skilled_pct=5, unskilled_pct=5))
    assert found["gdp", "all"] > 0
    assert {("price", "own.s0"), ("exports", "s3")} <= set(found)


def test_a_closed_economy_without_government_or_saving():
    cells = pd.DataFrame(
        {"x": [100, 0, -50, -50], "y": [0, 50, -20, -30], "households": [-100, -50, 70, 80]},
        index=["x", "y", "unskilled_labour", "capital"],
    )
    sam = to_sam(Matrix("mcm", cells.astype(float)))
    economy = Economy(sam, Closure(capital="mobile", labour="mobile"))
    assert changes(economy, Scenario(unskilled_pct=10))["welfare", "all"] == pytest.approx(100 * (1.1 ** (7 / 15) - 1))
    assert -1 < changes(economy, Scenario(product_tax_pct={"x": 10}))["welfare", "all"] < 0
    with pytest.raises(DataError, match="no skilled_labour for the scenario to change"):
        economy.solve(Scenario(skilled_pct=10))
    with pytest.raises(DataError, match="needs an account with the role world"):
        Economy(sam, Closure(numeraire="exchange_rate"))


@pytest.mark.parametrize(
    ("account", "role"),
    [("graduates", "product"), ("graduates", "household"), ("household.h0", "capital"), ("activity.s0", "product")],
)
def test_a_wrong_role_is_refused_with_the_account_named(account, role):
    sam = synthetic_sam(0)
    with pytest.raises(DataError, match=rf"wrong role.*{account} \({role}\)"):
        Economy(Sam(sam.cells, {**sam.roles, account: role}))


def test_an_unbalanced_matrix_and_an_unknown_sector_are_refused(sam, iran):
    cells = sam.cells.copy()
    cells.loc["savings", "government"] += 50
    with pytest.raises(DataError, match="savings by 50, government by -50"):
        Economy(Sam(cells, sam.roles))
    with pytest.raises(DataError, match="wage_subsidy_pct names fod"):
        iran.solve(Scenario(wage_subsidy_pct={"fod": 5}))


def test_subsidies_that_the_government_cannot_pay_are_refused(iran):
    with pytest.raises(ModelError, match="more than all of the government's income"):
        iran.solve(Scenario(wage_subsidy_pct={"all": 99}))


def test_draws_are_the_same_however_they_are_split(iran):
    scenario, bands = SCENARIOS["migration"], Bands()
    whole = solve_draws(iran, scenario, bands, range(1, 21))
    parts = [solve_draws(iran, scenario, bands, part) for part in (range(1, 8), range(8, 21))]
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), whole, check_exact=True)
    alone = changes(iran, scenario.model_copy(update={"elasticities": draw_elasticities({}, bands, 13)}))
    assert figures(whole[whole["draw"] == 13]) == pytest.approx(alone, abs=1e-6)
    band = summarise_draws(whole).set_index(["variable", "sector"]).loc["welfare", "all"]
    welfare = whole.query("variable == 'welfare' and sector == 'all'")["change_pct"]
    assert band[["lower_pct", "upper_pct"]].tolist() == pytest.approx(np.percentile(welfare, [5, 95]))


def test_draws_follow_their_stated_distribution():
    drawn = pd.DataFrame(draw_elasticities({}, Bands(held=("imports",)), draw) for draw in range(2000))
    assert list(drawn) == list(Elasticities.model_fields)
    assert (drawn["imports"] == 3).all()
    assert drawn["skills"].quantile([0, 0.5, 1]).tolist() == pytest.approx([0.05, 0.1, 0.2], rel=0.04)
    assert drawn["margins"].quantile([0.45, 0.75, 1]).tolist() == pytest.approx([0, 0.25, 0.5], abs=0.03)


@pytest.mark.parametrize(("driver", "shock"), [("share", -25), ("persons", 50)])
def test_each_year_of_the_path_is_the_scenario_of_its_shock(iran, driver, shock):
    rows = [(1380, 30, 80), (1380, 65, 20), (1381, 15, 120), (1381, 14, 80), (1382, 30, 9), (1399, 30, 1)]
    population = pd.DataFrame(rows, columns=["year", "age", "persons"])
    labour = labour_by_year(population, 1380, DemographicPath(years=5, driver=driver))
    path = demographic_path(iran, Scenario(), labour, Bands(draws=1), every=2)
    assert path.groupby("year")["lower_pct"].count().gt(0).to_dict() == {1380: True, 1381: False, 1382: True}
    last, pct = path[path["year"] == 1382], labour["labour_change_pct"][2]
    drawn = Scenario(skilled_pct=pct, unskilled_pct=pct, elasticities=draw_elasticities({}, Bands(), 1))
    assert figures(last.assign(change_pct=last["upper_pct"])) == pytest.approx(changes(iran, drawn), abs=1e-6)
    assert not path.loc[path["year"] == 1380, "change_pct"].any()
    expected = changes(iran, Scenario(skilled_pct=shock, unskilled_pct=shock))
    assert figures(path[path["year"] == 1381]) == pytest.approx(expected, abs=1e-6)
