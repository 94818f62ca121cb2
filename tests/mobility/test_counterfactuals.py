"""Experiments, against what the production function and revealed preference require of them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from karnama.common.errors import UsageError
from karnama.common.settings.mobility import ExperimentSettings
from karnama.models.mobility.counterfactuals import Change, change_of, experiment, log_ratio_slopes, paths, rerun
from karnama.models.mobility.elasticities import elasticity_table
from karnama.models.mobility.equilibrium import respond, solve
from karnama.models.mobility.movers import borne_by_movers
from karnama.models.mobility.parameters import COSTS, SECTOR_COSTS, places


def run(estimate, scenario, **settings):
    tables = experiment(estimate, scenario, ExperimentSettings(**settings))
    ratios = tables["counterfactuals"].pivot(index="year", columns=["variable", "choice"], values="ratio")
    return ratios, tables["gains"].set_index(["breakdown", "category"])["gain_rial"]


@pytest.mark.parametrize("capital", ["mobile", "fixed"])
def test_changing_nothing_gives_the_estimated_economy_back(truth, capital):
    nothing = Change(places=COSTS[:0], value=0, log_shock=np.zeros((5, 2)), capital=capital)
    assert rerun(truth, nothing).people.totals == pytest.approx(truth.people.totals, rel=1e-7)


def test_without_costs_everyone_gains_and_mobile_capital_holds_prices(at_truth):
    ratios, gains = run(at_truth, "no_costs")
    assert ratios["skill_price_rial"].to_numpy() == pytest.approx(1)
    assert (gains > 0).all() and (ratios["share_pct", "home"] < 1).all()


def test_prohibitive_costs_leave_home_as_the_only_way_out(at_truth):
    ratios, gains = run(at_truth, "prohibitive_costs")
    assert (gains < 0).all()
    assert (np.diff(ratios["share_pct"][["tradable", "non_tradable", "school"]], axis=0) < 0).all()


def test_only_women_gain_from_having_the_costs_of_men(at_truth):
    _, gains = run(at_truth, "women_as_men")
    assert gains["sex", "male"] == pytest.approx(0, abs=1) and gains["sex", "female"] > 1e5


def test_with_fixed_capital_skill_is_paid_its_marginal_product(at_truth):
    """Y moves with S^α and r with S^(α − 1)."""
    ratios, _ = run(at_truth, "no_costs", capital="fixed")
    alpha, output = at_truth.problem.economy.labour_share, ratios["output_rial"].to_numpy()
    assert np.abs(output - 1).min() > 1e-3
    assert ratios["skill_price_rial"].to_numpy() == pytest.approx(output ** ((alpha - 1) / alpha), rel=1e-8)


def test_a_price_fall_is_unforeseen_and_drives_workers_out_slowly(at_truth):
    ratios, gains = run(at_truth, "price_shock", shock_year=1378)
    assert ratios.loc[:1377].to_numpy() == pytest.approx(1, abs=1e-8)
    workers, alpha = ratios.loc[1378:, ("share_pct", "tradable")].to_numpy(), at_truth.problem.economy.labour_share[0]
    assert 1 > workers[0] > workers[1] > workers[2]
    price, output = (ratios.loc[1380, (name, "tradable")] for name in ("skill_price_rial", "output_rial"))
    assert price == pytest.approx(0.9 * output ** ((alpha - 1) / alpha), rel=1e-8)
    assert gains["origin", "tradable"] < gains["origin", "non_tradable"] < 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"shock_year": 1390}, "must lie in 1377-1380"), ({"shock_pct": -50, "shock_capital": "mobile"}, "beyond")],
)
def test_a_shock_that_the_model_cannot_follow_is_refused(at_truth, settings, message):
    with pytest.raises(UsageError, match=message):
        run(at_truth, "price_shock", **settings)


def nudged(estimate, step):
    """The equilibrium a small step away in the free parameters."""
    base = estimate.solution
    return solve(base.economy, base.demand, base.theta + step @ estimate.problem.steps, base.log_prices)


@pytest.mark.parametrize(
    ("scenario", "capital"), [("no_sector_costs", "mobile"), ("no_costs", "fixed"), ("price_shock", "fixed")]
)
def test_bands_rest_on_the_slopes_that_solving_both_economies_again_gives(at_truth, scenario, capital):
    base, step = at_truth.solution, 1e-3 * np.random.default_rng(0).normal(size=len(at_truth.problem.steps))
    change = change_of(base, scenario, ExperimentSettings(capital=capital))
    up, down = (paths(near, rerun(near, change), change) for near in (nudged(at_truth, s) for s in (step, -step)))
    for name, slopes in log_ratio_slopes(at_truth, rerun(base, change), change).items():
        expected = np.log(up[name][1] / up[name][0] / down[name][1] * down[name][0]) / 2
        assert slopes @ step == pytest.approx(expected, abs=0.02 * np.abs(expected).max() + 1e-10), name


def test_workers_follow_a_wage_gap_further_with_time_and_at_once_if_it_is_free(at_truth, truth):
    costly = elasticity_table(at_truth).set_index("horizon_years")
    assert 0 < costly["elasticity"][1] < costly["elasticity"][5] < costly["elasticity"][20]
    assert (costly["std_error"] / costly["elasticity"]).between(0.002, 0.2).all()

    # If people only ever work, move freely and are of one kind, the share in a sector is a probit in the wage gap.
    theta = truth.theta.copy()
    theta[places("skill.", "schooling_return.", "youth.", "ageing.", "work_taste.", "type_2.skill")] = 0
    theta[COSTS], theta[places("school_taste", "home_taste")] = 8, -1e9
    theta[places("log_sd.tradable", "log_sd.non_tradable")] = np.log(0.5)
    here = replace(at_truth.here, solution=respond(truth.economy, truth.demand, theta, np.full((5, 2), 17.3)))
    free = elasticity_table(replace(at_truth, here=here))["elasticity"]
    assert free.to_numpy() == pytest.approx(4 * stats.norm.pdf(0) / np.hypot(0.5, 0.5), rel=0.01)


def test_movers_pay_a_cost_within_the_groups_range_and_their_shocks_offset_it(truth):
    gross, net = borne_by_movers(truth)
    quoted = np.exp(truth.theta[SECTOR_COSTS]) / truth.economy.mean_earnings
    paid = np.array([gross[0, 1], gross[1, 0]])
    assert (paid > quoted * np.exp(-0.05)).all() and (paid < quoted * np.exp(0.32)).all()
    assert (net < gross)[~np.eye(4, dtype=bool)].all() and np.diag(net) == pytest.approx(0, abs=1e-3)
