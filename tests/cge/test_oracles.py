"""Published models with published answers, declared on the same engine as the studies' economy."""

import json
import math

import pandas as pd
import pytest

from karnama.common.settings.cge import Closure, Scenario
from karnama.models.accounts import Matrix, to_sam
from karnama.models.cge import (
    Auxiliary,
    Consumer,
    Economy,
    Endowment,
    Flow,
    Model,
    Nest,
    Sector,
    System,
    Tax,
    Term,
    solve,
)
from karnama.models.cge.algebraic import pyomo_model, solve_pyomo


@pytest.fixture
def oracles(shared_data):
    return shared_data / "oracles" / "cge"


def two_by_two():
    return Model(
        sectors=[
            Sector("X", Nest(1, [Flow("PL", 50), Flow("PK", 50)]), Flow("PX", 100)),
            Sector("Y", Nest(1, [Flow("PL", 20), Flow("PK", 30)]), Flow("PY", 50)),
            Sector("U", Nest(1, [Flow("PX", 100), Flow("PY", 50)]), Flow("PU", 150)),
        ],
        consumers=[Consumer("RA", 150, {"PU": 1}, [Endowment("PL", 70, "labour"), Endowment("PK", 80)])],
        parameters={"labour": 1},
    )


def test_two_by_two_in_closed_form():
    solution = solve(System(two_by_two()), {"labour": 1.1}, numeraire="PL")
    found = [solution[name] for name in ("X", "Y", "U", "PK")]
    assert found == pytest.approx([1.1**0.5, 1.1**0.4, 1.1 ** (70 / 150), 1.1], rel=1e-10)


@pytest.mark.parametrize("column", ["benchmark", "PX=1", "PL=1"])
def test_two_by_two(oracles, column):
    expected = pd.read_csv(oracles / "two_by_two_expected.csv", index_col=0)[column].to_dict()
    shock = {} if column == "benchmark" else {"labour": 77 / 70}
    solution = solve(System(two_by_two()), shock, numeraire="PL" if column == "PL=1" else "PX")
    flows = {"LX": "X PL", "LY": "Y PL", "KX": "X PK", "KY": "Y PK", "DX": "U PX", "DY": "U PY"}
    found = {name: solution.flow(*flow.split()) / solution[flow[0]] for name, flow in flows.items()}
    found |= {name: solution[name] for name in expected if name not in flows}
    assert found == pytest.approx(expected, rel=1e-6)


def one_two_three(instrument, floor):
    def taxed(commodity, quantity, revenue, *others):
        return Flow(commodity, quantity, [Tax("GOVT", revenue / quantity), *others])

    direct = 35.583 - 38.315 - (12.837 + 3.539 + 1.136 + 32.027 + 18.617)
    factors = Nest(1, [taxed("RK", 143.862, 12.837), taxed("PL", 163.32, 3.539, Tax("GOVT", 1, "TAU_TL"))])
    imports = Flow("PM", 144.701, [Tax("GOVT", 18.617 / 144.701, "tariff")])
    household = [Endowment("RK", 143.862), Endowment("PL", 285.81), Endowment("PL", -285.81, "UR")]
    household += [Endowment("PA", -86.376 - direct), Endowment("PA", -35.583, "TAU_LS")]
    government = [Endowment("PFX", 38.315), Endowment("PA", direct), Endowment("PA", 35.583, "TAU_LS")]
    auxiliaries = [Auxiliary(instrument, [Term(1 / 35.583, "GOVT"), Term(-1, "PA")], free=True)]
    auxiliaries += [Auxiliary("UR", [Term(1, "PL"), Term(-1, "PA")])] if floor else []
    solved_for = [auxiliary.name for auxiliary in auxiliaries]
    return Model(
        sectors=[
            Sector("Y", factors, Nest(4, [Flow("PD", 218.308), taxed("PX", 106.386, 1.136)])),
            Sector("A", Nest(4, [Flow("PD", 218.308), imports]), taxed("PA", 413.653, 32.027)),
            Sector("M", Flow("PFX", 144.701), Flow("PM", 144.701)),
            Sector("X", Flow("PX", 106.386), Flow("PFX", 106.386)),
            Sector("W", Nest(0.4, [Flow("PA", 291.694), Flow("PL", 122.49)]), Flow("PW", 414.184)),
        ],
        consumers=[Consumer("GOVT", 35.583, {"PA": 1}, government), Consumer("HH", 414.184, {"PW": 1}, household)],
        auxiliaries=auxiliaries,
        parameters={"tariff": 1} | {name: 0 for name in ("TAU_LS", "TAU_TL", "UR") if name not in solved_for},
    )


@pytest.mark.parametrize("column", ["Benchmark", "Lump Sum F", "Wage Tax F", "Lump Sum R", "Wage Tax R"])
def test_one_two_three_with_its_wage_floor(oracles, column):
    expected = pd.read_csv(oracles / "mge123_expected.csv", index_col=0)[column].to_dict()
    model = one_two_three("TAU_TL" if "Wage" in column else "TAU_LS", floor=column.endswith("R"))
    shock = {} if column == "Benchmark" else {"tariff": 0}
    solution = solve(System(model), shock, numeraire="HH", level=expected["HH"])
    per_unit = {"YD": "Y PD", "YX": "Y PX", "KD": "Y RK", "LY": "Y PL", "DA": "A PD", "MA": "A PM", "PAA": "A PA"}
    per_unit |= {"PMM": "M PM", "PFXX": "X PFX", "PFXM": "M PFX", "PXX": "X PX"}
    found = {name: solution.flow(*flow.split()) / solution[flow[0]] for name, flow in per_unit.items()}
    found |= {
        "CAHH": solution.flow("W", "PA"),
        "LD": solution.flow("W", "PL"),
        "CAG": solution["GOVT"] / solution["PA"],
    }
    found |= {name: solution[name] for name in expected if name not in found}
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-9)
    assert (solution.iterations == 0) == (column == "Benchmark")


def test_pyomo_agrees_where_a_tax_rate_is_solved_for_and_the_floor_binds():
    model = one_two_three("TAU_TL", floor=True)
    ours = solve(System(model), {"tariff": 0}, numeraire="PA")
    theirs = solve_pyomo(pyomo_model(model, {"tariff": 0}, numeraire="PA"))
    assert theirs == pytest.approx({name: ours[name] for name in theirs}, rel=1e-8)
    assert theirs["UR"] > 0.1


@pytest.mark.parametrize("case", ["m32", "m33"])
def test_markusen_leisure(oracles, case):
    given = json.loads((oracles / "markusen_m32_m33_leisure.json").read_text())

    def factors(labour, capital):
        return Nest(1, [Flow("PL", labour, [Tax("GOV", 1, "TXL")]), Flow("PK", capital, [Tax("GOV", 1, "TXK")])])

    equal_yield = Auxiliary("TXK", [Term(1 / 40, "GOV"), Term(-0.5, "PX"), Term(-0.5, "PY")], start=0.2, free=True)
    welfare = Nest(0.7, [Flow("PL", 100), Nest(1, [Flow("PX", 120), Flow("PY", 120)])])
    model = Model(
        sectors=[
            Sector("X", factors(40, 60), Flow("PX", 120)),
            Sector("Y", factors(60, 40), Flow("PY", 120)),
            Sector("W", welfare, Flow("PW", 340)),
        ],
        consumers=[
            Consumer("CONS", 340, {"PW": 1}, [Endowment("PL", 200), Endowment("PK", 100)]),
            Consumer("GOV", 40, {"CONS": 1}),
        ],
        auxiliaries=[equal_yield] if case == "m33" else [],
        parameters={"TXL": 0.2} | ({"TXK": 0.2} if case == "m32" else {}),
    )
    for at, rate in enumerate(given["TXL"]):
        shock = {"TXL": rate} | ({"TXK": given["m32"]["TXK"][at]} if case == "m32" else {})
        s = solve(System(model), shock, numeraire="PW")
        spending = s["PX"] * s.flow("W", "PX") + s["PY"] * s.flow("W", "PY")
        found = {"W": s["W"], "TXK": s["TXK"], "labour_supply_index": (200 - s.flow("W", "PL")) / 100}
        found["real_consumption"] = spending / (240 * math.sqrt(s["PX"] * s["PY"]))
        for name, values in given[case]["expected"].items():
            assert found[name] == pytest.approx(values[at], rel=1e-5)


def test_markusen_unemployment(oracles):
    for case in json.loads((oracles / "markusen_m36_unemployment.json").read_text())["cases"]:
        fixed = {} if case["U_fixed"] is None else {"U": case["U_fixed"]}
        taxed = [Flow("PL", 20, [Tax("CONS", 1, "TLX")]), Flow("PK", 60, [Tax("CONS", 1, "TKX")])]
        owned = [Endowment("PL", 100), Endowment("PL", -100, "U"), Endowment("PK", 100)]
        model = Model(
            sectors=[
                Sector("X", Nest(1, taxed), Flow("PX", 100)),
                Sector("Y", Nest(1, [Flow("PL", 60), Flow("PK", 40)]), Flow("PY", 100)),
                Sector("W", Nest(1, [Flow("PX", 100), Flow("PY", 100)]), Flow("PW", 200)),
            ],
            consumers=[Consumer("CONS", 200, {"PW": 1}, owned)],
            auxiliaries=[] if fixed else [Auxiliary("U", [Term(1, "PL"), Term(-1, "PW")], start=0.2)],
            parameters={"TLX": 1, "TKX": 0} | fixed,
        )
        solution = solve(System(model), {"TLX": case["TLX"], "TKX": case["TKX"]}, numeraire="PW")
        found = {name: solution[name] for name in case["expected"]}
        assert found == pytest.approx(case["expected"], rel=1e-5, abs=1e-10)


def test_shoven_whalley_from_a_start_that_is_no_equilibrium(oracles):
    published = json.loads((oracles / "shoven_whalley.json").read_text())
    given, sectors = published["inputs"], []
    for at, (phi, delta, sigma) in enumerate(
        zip(*map(given.get, ("phi", "delta_labour", "sigma_production")), strict=True)
    ):
        # The cheapest inputs at factor prices of 1, and the output that they make.
        labour, capital, rho = 30 * delta**sigma, 30 * (1 - delta) ** sigma, 1 - 1 / sigma
        output = phi * (delta * labour**rho + (1 - delta) * capital**rho) ** (1 / rho)
        inputs = Nest(sigma, [Flow("w", labour), Flow("r", capital, [Tax("government", 1, f"tax{at}")])])
        sectors.append(Sector(f"q{at}", inputs, Flow(f"p{at}", output)))
    for name, shares in given["alpha"].items():
        goods = Nest(given["sigma_household"][name], [Flow(f"p{at}", 40 * share) for at, share in enumerate(shares)])
        sectors.append(Sector(f"welfare_{name}", goods, Flow(f"utility_{name}", 40)))
    consumers = [
        Consumer("rich", 25, {"utility_rich": 1}, [Endowment("r", given["capital"]["rich"])]),
        Consumer("poor", 60, {"utility_poor": 1}, [Endowment("w", given["labour"]["poor"])]),
        Consumer("government", 0, given["revenue_share"]),
    ]
    system = System(Model(sectors=sectors, consumers=consumers, parameters={"tax0": 0, "tax1": 0}))
    for case in published["cases"]:
        s = solve(system, dict(zip(("tax0", "tax1"), case["capital_tax"], strict=True)), numeraire="w")
        found = {"w": s["w"], "r": s["r"], "p": [s["p0"], s["p1"]], "q": [s.flow("q0", "p0"), s.flow("q1", "p1")]}
        found |= {
            name: [s.flow("q0", price), s.flow("q1", price)] for name, price in (("labour", "w"), ("capital", "r"))
        }
        found |= {"income_rich": s["rich"], "income_poor": s["poor"]}
        for name, expected in case["expected"].items():
            assert found[name] == pytest.approx(expected, abs=1e-3)


def test_hosoe_from_nothing_but_its_sam_and_its_roles(oracles):
    """This case passes through the code that declares the studies' economy, and not through the engine alone."""
    cells = pd.read_csv(oracles / "hosoe_sam.csv", index_col=0).astype(float)
    roles = "sector sector capital unskilled_labour tax tariff household government savings world".split()  # noqa: SIM905
    sam = to_sam(Matrix("sam", cells), dict(zip(cells.index, roles, strict=True)))
    economy = Economy(sam, Closure(capital="mobile", labour="mobile"))
    scenario = Scenario(tariff_change_pct=-100, elasticities={"imports": 2, "exports": 2, "investment": 1})
    expected = json.loads((oracles / "hosoe_expected.json").read_text())
    utility = expected["utility_benchmark"] * economy.solve(scenario)["consumption[HOH]"]
    assert utility == pytest.approx(expected["utility_no_tariffs"], rel=1e-8)
