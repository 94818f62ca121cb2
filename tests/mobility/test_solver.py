"""The life cycle, the forecasts and the equilibrium."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from karnama.common.choices import HOME, SCHOOL
from karnama.common.errors import ModelError
from karnama.common.settings.mobility import ModelSettings
from karnama.models.mobility.economy import observed_demand
from karnama.models.mobility.equilibrium import respond, slopes, solve
from karnama.models.mobility.forecast import Rule, fit_rule, outlook
from karnama.models.mobility.parameters import COSTS, NAMES, scales, vector
from karnama.models.mobility.quadrature import BEST
from karnama.models.mobility.simulator import simulate
from karnama.models.mobility.synthetic import TRUTH, example_economy
from karnama.models.mobility.totals import CHOSEN, COLUMNS, LOG_EARNED


def last_year_of(solution, group, age, schooling):
    """Origin × output, for the first type, in rials."""
    ladder = solution.economy.ladder
    moments = solution.plans.moments[group, 0, (ladder.age == age) & (ladder.schooling == schooling), -1][0].copy()
    moments[:, BEST] *= solution.economy.mean_earnings
    return moments


def best_of_two(first, second, spread):
    """The expected maximum of two independent normals (Clark, 1961), and the chance that it is the first."""
    z = (first - second) / spread
    return first * stats.norm.cdf(z) + second * stats.norm.cdf(-z) + spread * stats.norm.pdf(z), stats.norm.cdf(z)


def test_two_periods_of_school_or_home_match_the_solution_by_hand(truth):
    school, home, tuition, cost, sds = 3e7, 2e7, 1.5e7, 4e7, (5e7, 3e7)
    values = {
        "log_cost.home.school": np.log(cost),
        "kappa.college": 0.2,
        "kappa.over_40": 0.1,
        "kappa.female": 0.3,
        "school_taste.female_rural": school,
        "home_taste.female_rural": home,
        "tuition.college": tuition,
        "log_sd.school": np.log(sds[0]),
        "log_sd.home": np.log(sds[1]),
    }
    theta = vector({NAMES[place]: 35.0 for place in COSTS} | values)  # work is out of reach
    economy = replace(truth.economy, settings=ModelSettings(every_year_of_schooling=True))
    solved = respond(economy, truth.demand, theta, truth.log_prices)

    # A rural woman of 64, at home, with 11 years of schooling. Tuition is due from the year after her twelfth.
    spread, paid, beta = np.hypot(*sds), cost * np.exp(0.4), 0.95
    after_school, _ = best_of_two(school - tuition, home, spread)
    after_home, _ = best_of_two(school - paid, home, spread)
    value, chance = best_of_two(school - paid + beta * after_school, home + beta * after_home, spread)
    assert last_year_of(solved, 2, 64, 11)[HOME, BEST] == pytest.approx(value, rel=1e-4)
    assert last_year_of(solved, 2, 64, 11)[HOME, SCHOOL] == pytest.approx(chance, abs=1e-4)
    assert last_year_of(solved, 2, 65, 13)[HOME, SCHOOL] == pytest.approx(
        best_of_two(school - tuition - paid * np.exp(0.2), home, spread)[1], abs=1e-4
    )


@pytest.mark.parametrize(("points", "error"), [(3, 5e-3), (5, 1e-3)])
def test_a_worker_expects_the_earnings_that_the_rule_forecasts(truth, points, error):
    """Someone who can only stay in the tradable sector is worth a sum of discounted lognormal means."""
    persistence = np.array([[0.3, 0.1, 0.2, 0], [0, 0.2, 0, 0.1], [0, 0, 0.4, 0], [0, 0, 0.1, 0.3]])
    growth, variance = np.array([0.01, 0.02, 0.01, 0.0]), 0.002
    rule = Rule(
        centre=truth.log_prices.mean(axis=0),
        mean_growth=growth,
        trend=growth[:2],
        persistence=persistence,
        covariance=variance * np.eye(2),
    )
    economy = replace(truth.economy, settings=ModelSettings(grid_points=points))
    theta = vector({NAMES[place]: 35.0 for place in COSTS} | {"home_taste.male_rural": -1e12, "log_sd.home": 17})
    solved = respond(economy, replace(truth.demand, rule=rule), theta, truth.log_prices)

    series = np.hstack([truth.log_prices, truth.demand.productivity(truth.log_prices)])
    state, log_price, expected = series[-1] - series[-2] - growth, truth.log_prices[-1, 0], 0
    for ahead in range(10):
        expected += 0.95**ahead * np.exp(log_price + (1 + ahead * variance) / 2)
        state = persistence @ state
        log_price += growth[0] + state[0]
    assert last_year_of(solved, 0, 56, 0)[0, BEST] == pytest.approx(expected, rel=error)


def test_the_rule_recovers_the_autoregressions_of_a_long_series():
    rng, count = np.random.default_rng(0), 20_000
    phi, own, passed = np.array([[0.5, 0.1], [0, 0.3]]), np.array([[0.2, 0], [0.1, -0.3]]), np.diag([0.8, 0.5])
    u, g = np.zeros((count, 2)), np.zeros((count, 2))
    for t, shocks in enumerate(rng.normal(0, 0.05, (count - 1, 4)), start=1):
        u[t] = phi @ u[t - 1] + shocks[:2]
        g[t] = own @ g[t - 1] + passed @ u[t] + shocks[2:]
    rule = fit_rule((g + 0.02).cumsum(axis=0), u.cumsum(axis=0))
    assert rule.persistence == pytest.approx(np.block([[own, passed @ phi], [np.zeros((2, 2)), phi]]), abs=0.03)
    assert rule.mean_growth == pytest.approx([0.02, 0.02, 0, 0], abs=0.003)
    assert rule.trend == pytest.approx([0.02, 0.02], abs=0.003)
    assert rule.covariance == pytest.approx(0.05**2 * (passed @ passed + np.eye(2)), abs=2e-4)


def test_prices_that_never_move_are_expected_to_stay():
    prices = np.full((3, 2), 16.0)
    view = outlook(fit_rule(prices, prices), prices, prices, 3)
    assert view.weights @ view.log_prices[:13] == pytest.approx(view.log_prices)


def test_markets_clear_and_nobody_is_lost(truth):
    economy = truth.economy
    assert truth.wage_bill(as_recorded=True) == pytest.approx(economy.labour_share * economy.value_added, rel=1e-8)
    for totals in (truth.people.totals, truth.recorded):
        assert pytest.approx(economy.population.sum(axis=2)) == totals[..., CHOSEN : CHOSEN + 4].sum(axis=(2, 3)).T


def test_the_equilibrium_does_not_depend_on_the_guess(truth):
    other = solve(truth.economy, truth.demand, truth.theta, truth.log_prices + np.array([0.7, -0.6]))
    assert other.log_prices == pytest.approx(truth.log_prices, abs=1e-8)


def test_fewer_rungs_of_schooling_hardly_move_the_shares(truth):
    economy = replace(truth.economy, settings=ModelSettings(every_year_of_schooling=True))
    finer = solve(economy, truth.demand, truth.theta, truth.log_prices)
    assert np.abs(finer.chosen() - truth.chosen()).max() < 0.002 * truth.chosen()[0].sum()


def test_markets_that_do_not_clear_are_an_error(truth):
    with pytest.raises(ModelError, match="no skill prices that clear"):
        solve(truth.economy, truth.demand, truth.theta, most_steps=1)


def test_slopes_match_differences(truth):
    found, _ = slopes(truth, np.diag(scales(truth.economy.mean_earnings)))
    direction, prices = np.random.default_rng(0).normal(size=found.count), truth.log_prices.size

    def totals(step):
        theta = truth.theta + step * direction[prices:] * scales(truth.economy.mean_earnings)
        log_prices = truth.log_prices + step * direction[:prices].reshape(-1, 2)
        return respond(truth.economy, truth.demand, theta, log_prices).recorded.sum(axis=(0, 2))

    expected = (totals(1e-5) - totals(-1e-5)) / 2e-5
    errors = np.abs(found.summed(slice(COLUMNS), as_recorded=True) @ direction - expected).max(axis=0)
    assert (errors < 5e-3 * np.abs(expected).max(axis=0)).all()


def test_the_simulator_agrees_within_its_own_error():
    economy = example_economy(3)
    truth = solve(economy, observed_demand(economy), vector(TRUTH))

    def figures(log_prices, moves, mean_log_earnings):
        rates = moves.sum(axis=0) / moves.sum(axis=(0, 2))[:, None]
        shares = moves.sum(axis=1) / moves.sum(axis=(1, 2))[:, None]
        return np.concatenate([part.ravel() for part in (log_prices, rates, shares, mean_log_earnings)])

    runs = [simulate(truth.economy, truth.theta, truth.start, seed=seed) for seed in range(8)]
    drawn = np.array([figures(run.log_prices, run.moves, run.mean_log_earnings) for run in runs])
    totals = truth.people.totals.sum(axis=(0, 2))
    log_earnings = totals[:, LOG_EARNED : LOG_EARNED + 2] / totals[:, CHOSEN : CHOSEN + 2]
    exact = figures(truth.log_prices, totals[:, :16].reshape(-1, 4, 4), log_earnings)
    t = (drawn.mean(axis=0) - exact) / stats.sem(drawn)
    assert np.abs(t).max() < stats.t.ppf(1 - 0.005 / len(t), len(runs) - 1)
    assert np.abs(drawn.mean(axis=0) - exact).max() < 0.02
