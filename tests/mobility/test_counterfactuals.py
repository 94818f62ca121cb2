"""Experiments, against what the production function and revealed preference require of them."""

import numpy as np
import pytest

from karnama.common.errors import UsageError
from karnama.common.settings.mobility import ExperimentSettings
from karnama.models.mobility.counterfactuals import experiment, rerun


def run(truth, scenario, **settings):
    tables = experiment(truth, scenario, ExperimentSettings(**settings))
    ratios = tables["counterfactuals"].pivot(index="year", columns=["variable", "choice"], values="ratio")
    return ratios, tables["gains"].set_index(["breakdown", "category"])["gain_rial"]


@pytest.mark.parametrize("capital", ["mobile", "fixed"])
def test_changing_nothing_gives_the_estimated_economy_back(truth, capital):
    assert rerun(truth, truth.theta, capital).totals == pytest.approx(truth.totals, rel=1e-7)


def test_without_costs_everyone_gains_and_mobile_capital_holds_prices(truth):
    ratios, gains = run(truth, "no_costs")
    assert ratios["skill_price_rial"].to_numpy() == pytest.approx(1)
    assert (gains > 0).all() and (ratios["share_pct", "home"] < 1).all()


def test_prohibitive_costs_leave_home_as_the_only_way_out(truth):
    ratios, gains = run(truth, "prohibitive_costs")
    assert (gains < 0).all()
    assert (np.diff(ratios["share_pct"][["tradable", "non_tradable", "school"]], axis=0) < 0).all()


def test_only_women_gain_from_having_the_costs_of_men(truth):
    _, gains = run(truth, "women_as_men")
    assert gains["sex", "male"] == pytest.approx(0, abs=1) and gains["sex", "female"] > 1e6


def test_with_fixed_capital_skill_is_paid_its_marginal_product(truth):
    """Y moves with S^α and r with S^(α − 1)."""
    ratios, _ = run(truth, "no_costs", capital="fixed")
    alpha, output = truth.economy.labour_share, ratios["output_rial"].to_numpy()
    assert np.abs(output - 1).min() > 1e-3
    assert ratios["skill_price_rial"].to_numpy() == pytest.approx(output ** ((alpha - 1) / alpha), rel=1e-8)


def test_a_price_fall_is_unforeseen_and_drives_workers_out_slowly(truth):
    ratios, gains = run(truth, "price_shock", shock_year=1378)
    assert ratios.loc[:1377].to_numpy() == pytest.approx(1, abs=1e-8)
    workers, alpha = ratios.loc[1378:, ("share_pct", "tradable")].to_numpy(), truth.economy.labour_share[0]
    assert 1 > workers[0] > workers[1] > workers[2]
    price, output = (ratios.loc[1380, (name, "tradable")] for name in ("skill_price_rial", "output_rial"))
    assert price == pytest.approx(0.9 * output ** ((alpha - 1) / alpha), rel=1e-8)
    assert gains["origin", "tradable"] < gains["origin", "non_tradable"] < 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"shock_year": 1390}, "must lie in 1377-1380"), ({"shock_pct": -50, "shock_capital": "mobile"}, "beyond")],
)
def test_a_shock_that_the_model_cannot_follow_is_refused(truth, settings, message):
    with pytest.raises(UsageError, match=message):
        run(truth, "price_shock", **settings)
