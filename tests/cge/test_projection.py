"""The projection against closed forms and accounting, on synthetic populations."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from accounts.matrices import synthetic_sam

from karnama.common.errors import DataError
from karnama.common.settings.cge import Bands, CgeSettings
from karnama.common.settings.projection import SHIPPED_FUTURES, Future, Projection
from karnama.models.accounts.matrix import sam_of
from karnama.models.cge.algebraic import pyomo_model, solve_pyomo
from karnama.models.cge.dynamics import follow
from karnama.models.cge.population import AGES, Population
from karnama.models.cge.projection import Projector
from karnama.models.cge.workforce import Workforce
from karnama.tasks.adapters.cge_projection import shipped_setup
from karnama.tasks.adapters.population_file import read_population

YEARS = np.arange(1380, 1431)
T = YEARS - YEARS[0]
N, G = 0.012, 0.02
BALANCED_PCT = 100 * ((1 + N) * (1 + G) - 1)
ALPHA, SAVING = 0.4, 0.25


def stable(growth=N):
    """Every age grows at the same rate."""
    persons = 1000 * (1 + growth) ** (T[:, None] - AGES) * np.clip((95 - AGES) / 30, 0, 1)
    return Population(YEARS, np.stack([persons, persons], axis=1))


def with_one_education():
    rows = Workforce.of().rows
    return Workforce(rows.assign(value=rows["value"].mask(rows["measure"] == "graduates_pct", 20)))


def projector(sam=None, recommended=None, capital_growth_pct=3, workforce=None, history=None, **settings):
    setup = shipped_setup(CgeSettings.model_validate({"recommended": recommended or {}}))
    return Projector(
        sam=sam or setup.sam,
        scenario=setup.scenario,
        settings=Projection(**{"draws": 0} | settings),
        workforce=workforce or Workforce.of(),
        population=stable(),
        variants={},
        capital_growth_pct=capital_growth_pct,
        history=history or {},
    )


def central(built, future=None):
    run = built.run(future or Future(), Bands())
    return {name if sector == "all" else (name, sector): values[0] for (name, sector), values in run.figures.items()}


def path_of(built):
    drivers = built.drivers(Future(), built.people(Future()), (0, 0, 0, 0), 1.5)
    return follow(built.economy, built.economy.changes(built.scenario), drivers)


@pytest.mark.parametrize("sam", [None, synthetic_sam(1)], ids=["iran", "with taxes, transfers and a deficit"])
def test_steady_growth_stays_on_the_balanced_path(sam):
    rates = {"productivity_growth_pct": 100 * G, "oil_growth_pct": BALANCED_PCT, "capital_growth_pct": BALANCED_PCT}
    found = central(projector(sam, workforce=with_one_education(), food_elasticity=1, follow_data=False, **rates))
    expected = {
        **dict.fromkeys(("gdp", "capital", "output"), (1 + N) * (1 + G)),
        **dict.fromkeys(("gdp_per_head", "consumption_per_head", "skilled_wage", "unskilled_wage"), 1 + G),
        **dict.fromkeys(("population", "labour_force", "employment"), 1 + N),
    }
    for key, values in found.items():
        growth = expected.get(key if isinstance(key, str) else key[0], 1)
        np.testing.assert_allclose(values, values[0] * growth**T, rtol=1e-9, err_msg=str(key))


def solow(depreciation):
    roles = {"activity.a": "activity", "product.a": "product", "workers": "unskilled_labour", "machines": "capital"}
    payments = [
        *(("workers", "activity.a", 1 - ALPHA), ("machines", "activity.a", ALPHA), ("activity.a", "product.a", 1)),
        *(("people", "workers", 1 - ALPHA), ("people", "machines", ALPHA), ("product.a", "people", 1 - SAVING)),
        *(("savings", "people", SAVING), ("product.a", "savings", SAVING)),
    ]
    sam = sam_of(payments, roles | {"people": "household", "savings": "savings"})
    inelastic = {"hours": 0, "skilled_unemployment_pct": 0, "unskilled_unemployment_pct": 0}
    rates = {"productivity_growth_pct": 100 * G, "depreciation_pct": 100 * depreciation}
    found = central(projector(sam, inelastic, 12, with_one_education(), **rates))
    return {name: found[name] / 100 / ((1 + N) * (1 + G)) ** T for name in ("capital", "gdp")}


def test_one_sector_with_full_depreciation_is_solows_closed_form():
    found, first_growth = solow(1), 1.12 / ((1 + N) * (1 + G))
    capital = first_growth ** ((1 - ALPHA**T) / (1 - ALPHA))
    np.testing.assert_allclose(found["capital"], capital, rtol=1e-9)
    np.testing.assert_allclose(found["gdp"], capital**ALPHA, rtol=1e-9)


def test_one_sector_follows_solows_equation_to_its_steady_state():
    depreciation, growth = 0.5, (1 + N) * (1 + G)
    capital, invested = solow(depreciation)["capital"], depreciation + 0.12
    following = ((1 - depreciation) * capital + invested * capital**ALPHA) / growth
    np.testing.assert_allclose(capital[1:], following[:-1], rtol=1e-9)
    assert capital[-1] == pytest.approx((invested / (growth - 1 + depreciation)) ** (1 / (1 - ALPHA)), rel=1e-6)


@pytest.fixture(scope="module")
def iran():
    built = projector(oil_price_growth_pct=1)
    return built, path_of(built)


def test_walras_law_holds_every_year_and_income_is_all_spent(iran):
    _, path = iran
    assert path.walras_residuals.shape == YEARS.shape
    assert path.walras_residuals.max() < 1e-9
    # The same from the national accounts: what factors earn buys all that sectors deliver and do not use themselves.
    delivered = sum(
        -leaf.side * path.quantities[:, at] * path[leaf.flow.commodity]
        for at, leaf in enumerate(path.economy.system.forest.leaves)
        if leaf.flow.commodity.startswith("product[") and not leaf.sector.startswith(("consumption[", "investing"))
    )
    np.testing.assert_allclose(delivered, sum(path.value_added().values()), rtol=1e-9)


def test_pyomo_finds_the_last_years_equilibrium_too(iran):
    _, path = iran
    economy = path.economy
    changes = {name: path[name][-1] for name in economy.model.parameters}
    theirs = solve_pyomo(pyomo_model(economy.model, changes, numeraire=economy.numeraire))
    assert theirs == pytest.approx({name: path[name][-1] for name in theirs}, rel=1e-6, abs=1e-7)


def test_food_follows_engels_law_where_prices_cannot_move():
    """Both goods are made alike, so their prices stay equal."""
    roles = {"workers": "unskilled_labour", "machines": "capital", "people": "household", "savings": "savings"}
    payments = [("people", "workers", 60), ("people", "machines", 40), ("savings", "people", 20)]
    payments += [("product.food", "people", 30), ("product.rest", "people", 50), ("product.rest", "savings", 20)]
    for name, size in (("food", 30), ("rest", 70)):
        activity, product = f"activity.{name}", f"product.{name}"
        roles |= {activity: "activity", product: "product"}
        payments += [("workers", activity, 0.6 * size), ("machines", activity, 0.4 * size), (activity, product, size)]
    built = projector(sam_of(payments, roles), food_elasticity=0.6, productivity_growth_pct=2)
    scenario = built.scenario.model_copy(update={"closure": built.scenario.closure | {"labour": "mobile"}})
    found = central(replace(built, scenario=scenario))
    spent, food = found["consumption_per_head"] / 100, found["output", "food"] / found["population"]
    assert spent[-1] > 2
    np.testing.assert_allclose(spent, found["gdp_per_head"] / 100, rtol=1e-9)
    np.testing.assert_allclose(food[1:] / spent[1:], spent[:-1] ** -0.4, rtol=3e-3)


def test_the_past_meets_the_data_and_no_later_figure_is_used():
    gdp = {1380: 50, 1381: 48, 1383: 60, 1390: 1000}
    history = {"gdp_real": gdp, "unemployment_pct": {1381: 15, 1384: 8, 1390: 50}}
    built = projector(history=history, from_year=1390)
    found, free = central(built), central(projector(history=history, from_year=1390, follow_data=False))
    assert found["gdp"][[1, 3]] == pytest.approx([96, 120])
    assert found["unemployment_pct"][[1, 4]] == pytest.approx([15, 8])
    assert found["gdp"][10] < 170
    assert found["unemployment_pct"][10] < 10
    # A fall in the productivity of all factors lowers wages and investment alike, and leaves employment.
    fall = found["gdp"][1] / free["gdp"][1]
    assert found["unskilled_wage"][1] == pytest.approx(fall * free["unskilled_wage"][1])
    assert found["employment"][1] == pytest.approx(free["employment"][1])
    invested = [one["capital"][2] - 0.96 * one["capital"][1] for one in (found, free)]
    assert invested[0] == pytest.approx(fall * invested[1])
    assert built.record(Future(), built.run(Future(), Bands()))["data_until"] == 1383


@pytest.mark.parametrize(
    ("name", "higher", "lower"),
    [
        ("low_fertility", ["gdp_per_head", "pension_bill_pct"], ["population", "support_ratio"]),
        ("high_fertility", ["population", "support_ratio"], ["gdp_per_head", "pension_bill_pct"]),
        ("graduate_emigration", ["skilled_wage"], ["graduates_pct", "population", "gdp"]),
        ("women_participation", ["participation_pct", "gdp_per_head"], ["pension_bill_pct"]),
        ("later_retirement", ["support_ratio", "gdp_per_head"], ["pension_bill_pct"]),
    ],
)
def test_each_scenario_shares_the_past_and_then_moves_the_right_way(name, higher, lower):
    built = projector()
    baseline, found = central(built), central(built, SHIPPED_FUTURES[name])
    for key, values in found.items():
        np.testing.assert_allclose(values[YEARS < 1405], baseline[key][YEARS < 1405], rtol=1e-8, err_msg=str(key))
    assert [key for key in higher if not found[key][-1] > baseline[key][-1]] == []
    assert [key for key in lower if not found[key][-1] < baseline[key][-1]] == []


def test_emigration_and_fertility_count_people_as_by_hand():
    built = projector(workforce=with_one_education())
    before, after = (built.people(future) for future in (Future(), Future(graduate_emigration_pct=10)))
    young = stable().persons[YEARS == 1405][0, :, 25:40].sum()
    assert (before.population - after.population)[YEARS == 1405] == pytest.approx(0.1 * 0.2 * young)
    # Half a child more for each woman is half a birth a year for each of one age, where all ages are as many.
    level = stable(0.0)
    more = level.with_fertility(np.full(len(YEARS), 0.5)).persons - level.persons
    assert (more[1, :, 0].sum(), more[1, :, 1:].sum()) == pytest.approx((500, 0))


def test_pensions_follow_the_number_of_the_old():
    built = projector(from_year=1381)
    persons = stable().persons.copy()
    persons[-1, :, 80:] *= 2
    older = replace(built, population=Population(YEARS, persons))
    ratio = central(older)["pension_bill_pct"][-1] / central(built)["pension_bill_pct"][-1]
    pensions = older.people(Future()).pensions[-1] / built.people(Future()).pensions[-1]
    assert ratio == pytest.approx(pensions, rel=0.01)  # a few of them also work
    assert ratio > 1.03


def test_bands_hold_the_central_path_and_differences_use_the_same_draws():
    built = projector(draws=10)
    baseline = built.run(Future(), Bands())
    last = baseline.against(baseline.compared()).frame().query("year == 1430").set_index("variable")
    assert last.loc["gdp", "lower"] < last.loc["gdp", "value"] < last.loc["gdp", "upper"]
    later = built.run(SHIPPED_FUTURES["later_retirement"], Bands()).against(baseline.compared()).frame()
    gap = later.query("year == 1430 and variable == 'gdp_vs_baseline'").iloc[0]
    assert 0 < gap["lower"] < gap["upper"] < 10
    assert later.query("year < 1405 and variable == 'gdp_vs_baseline'")[["lower", "upper"]].abs().max(axis=None) < 1e-6


def test_groups_of_ages_and_years_are_spread_and_a_missing_age_is_refused():
    rows = [(year, sex, age, size) for year, size in ((1380, 50), (1385, 100)) for sex in (0, 1) for age in AGES[:90:5]]
    rows = pd.DataFrame(rows, columns=["year", "female", "age", "persons"])
    assert Population.of(rows).persons[2, 1, :85] == pytest.approx(14)
    oldest = Population.of(rows.query("age <= 65")).persons[0, 0, 65:]
    assert (oldest.sum(), oldest[0] > oldest[15] > 1) == (pytest.approx(50), True)
    with pytest.raises(DataError, match="1380 lacks the age 30"):
        Population.of(rows.query("age != 30"))
    with pytest.raises(DataError, match="every age from 0"):
        Population.of(rows.query("age >= 15"))


@pytest.mark.parametrize(
    ("title", "column", "value"),
    [("", "persons", "1250"), ("", "thousands", "1.25"), ("Population (thousand persons)\n", "value", "1.250")],
)
def test_a_file_of_variants_may_count_in_thousands(tmp_path, title, column, value):
    rows = [
        f"{variant},2020,{sex},0-4,{value}\n" for variant in ("Low variant", "Medium") for sex in ("male", "female")
    ]
    (tmp_path / "people.csv").write_text(f"{title}variant,year,sex,age,{column}\n{''.join(rows)}")
    found = read_population(tmp_path / "people.csv").groupby(["variant", "year"])["persons"].sum()
    assert found.to_dict() == {("low", 1399): 2500, ("medium", 1399): 2500}
