import numpy as np
import pytest
from accounts.matrices import synthetic_sam
from cge.test_oracles import one_two_three

from karnama.common.errors import ModelError
from karnama.common.settings.cge import Closure
from karnama.models.cge import Auxiliary, Consumer, Economy, Endowment, Flow, Model, Nest, Sector, System, Term, solve


def one_good(elasticity, **more):
    making = Sector("making", Nest(elasticity, [Flow("labour", 30), Flow("capital", 70)]), Flow("good", 100))
    owner = Consumer("owner", 100, {"good": 1}, [Endowment("labour", 30, "workers"), Endowment("capital", 70)])
    return Model(**{"sectors": [making], "consumers": [owner], "parameters": {"workers": 1}} | more)


@pytest.mark.parametrize("sigma", [0.1, 0.5, 1 - 1e-12, 1, 1 + 1e-9, 3, 50])
def test_output_follows_the_ces_production_function(sigma):
    solution, rho = solve(System(one_good(sigma)), {"workers": 1.5}, numeraire="good"), 1 - 1 / sigma
    output = 1.5**0.3 if abs(rho) < 1e-8 else (0.3 * 1.5**rho + 0.7) ** (1 / rho)
    assert solution["making"] == pytest.approx(output, rel=1e-10)
    assert solution["labour"] == pytest.approx((output / 1.5) ** (1 / sigma), rel=1e-9)


def test_under_fixed_proportions_the_factor_in_surplus_is_free():
    solution = solve(System(one_good(0)), {"workers": 1.5}, numeraire="good")
    assert [solution[name] for name in ("making", "labour", "capital")] == pytest.approx([1, 0, 100 / 70], abs=1e-10)


def test_an_activity_that_would_make_a_loss_stops():
    by_hand = Sector("by_hand", Flow("labour", 10), Flow("good", 8))
    system = System(one_good(1, sectors=[*one_good(1).sectors, by_hand]))
    assert solve(system, numeraire="good")["by_hand"] == pytest.approx(0, abs=1e-10)
    crowded = solve(system, {"workers": 3}, numeraire="good")
    assert crowded["labour"] == pytest.approx(0.8)
    assert crowded.flow("by_hand", "labour") == pytest.approx(30 * (3 - 0.8 ** (-1 / 0.7)))


@pytest.mark.parametrize(
    "build",
    [
        lambda: one_two_three("TAU_TL", floor=True),
        lambda: Economy(synthetic_sam(0), Closure(currency="foreign_saving", government="fixed_purchases")).model,
    ],
)
def test_the_jacobian_is_the_derivative(build):
    system = System(build())
    rng = np.random.default_rng(0)
    x = system.benchmark * rng.uniform(0.7, 1.3, len(system.benchmark)) + 0.05
    x[-1] = 1
    differences = [
        (system.at(x + step).slack - system.at(x - step).slack) / (2 * step.sum())
        for step in np.diag(1e-6 * x)[: system.size]
    ]
    np.testing.assert_allclose(system.jacobian(system.at(x)).toarray(), np.transpose(differences), atol=1e-7)


def test_a_model_without_an_equilibrium_names_its_worst_equation():
    with pytest.raises(ModelError, match=r"beyond (49|50)% of the shock: the worst equation is (the|zero) "):
        solve(System(one_good(1)), {"workers": -1}, numeraire="good")


def test_a_variable_that_nothing_determines_is_an_error_and_no_crash():
    loose = Auxiliary("loose", [Term(1, "labour"), Term(-1, "good")], free=True)
    with pytest.raises(ModelError, match="no equilibrium was found"):
        solve(System(one_good(1, auxiliaries=[loose])), {"workers": 2}, numeraire="good")


def test_a_floor_in_money_fails_the_check_of_the_numeraire():
    owned = [Endowment("labour", 30, "workers"), Endowment("labour", -30, "idle"), Endowment("capital", 70)]
    floor = Auxiliary("idle", [Term(1, "labour"), Term(-1, "floor")])
    model = one_good(
        1,
        consumers=[Consumer("owner", 100, {"good": 1}, owned)],
        auxiliaries=[floor],
        parameters={"workers": 1, "floor": 1},
    )
    with pytest.raises(ModelError, match=r"depends on the numeraire.*condition of idle"):
        solve(System(model), {"workers": 2}, numeraire="good")


def test_a_leak_fails_the_check_of_walras_law():
    system = System(one_good(1))
    system._benchmark_loss += 0.01  # the sector earns a profit that nobody receives
    with pytest.raises(ModelError, match="Walras' law fails: the income of owner"):
        solve(system, numeraire="good")


def test_a_mistyped_name_is_refused():
    with pytest.raises(ModelError, match="no worker; did you mean workers"):
        solve(System(one_good(1)), {"worker": 2}, numeraire="good")
    with pytest.raises(ModelError, match="cannot be the numeraire"):
        solve(System(one_good(1)), numeraire="making")
