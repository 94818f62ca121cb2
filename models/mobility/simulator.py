"""The study's own method, as a cross-check: Monte Carlo for the expected maximum, and 800 simulated people a cohort.

It shares the payoffs and the grid of aggregate states with the solver, and none of its integrals or its Newton steps.
1. Given the forecast rule, solve the life-cycle problem backwards.
2. For each year in turn, find the two skill prices that clear both markets.
3. Estimate the rule again on those prices, and repeat until they no longer change.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...common.errors import ModelError
from .arrays import AFTER_SCHOOL, AGES, SCHOOL, SCHOOLING, TYPES, Floats
from .economy import Economy, observed_demand
from .equilibrium import first_guess
from .forecast import Outlook, Rule, fit_rule, outlook
from .lifecycle import OLDER, for_each_type, look_ahead
from .parameters import Payoffs, payoffs
from .people import choose, draw_states
from .quadrature import kernel

COHORT = 800
# Supply is a step function, in which an ordinary worker is 1e-4 of a sector and a lucky one 1e-2. So the rounds may
# end in a small cycle, and they stop when the change in prices is small and no longer shrinks.
PRICE_TOLERANCE, PATH_TOLERANCE, WIDEST_CYCLE, MOST_TRIES, MOST_ROUNDS = 1e-4, 1e-3, 2e-2, 30, 30


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulation:
    log_prices: Floats  # year × sector
    moves: Floats  # year × origin × choice, in persons
    mean_log_earnings: Floats  # year × sector
    rounds: int


@kernel
def _mean_maximum(future: Floats, flow: Floats, mu: Floats, draws: Floats) -> Floats:
    """`draws` has a row for each choice: the factor on earnings, or the shock to utility."""
    value = np.empty(future.shape)
    for n in range(future.shape[0]):
        for e in range(future.shape[1]):
            median0, median1 = math.exp(mu[n, e, 0]), math.exp(mu[n, e, 1])
            for k in range(4):
                c0, c1 = future[n, e, 0] + flow[e, k, 0], future[n, e, 1] + flow[e, k, 1]
                c2, c3 = future[n, e, 2] + flow[e, k, 2], future[n, e, 3] + flow[e, k, 3]
                total = 0.0
                for i in range(draws.shape[1]):
                    work = max(c0 + median0 * draws[0, i], c1 + median1 * draws[1, i])
                    total += max(work, max(c2 + draws[2, i], c3 + draws[3, i]))
                value[n, e, k] = total / draws.shape[1]
    return value


def _next_values(economy: Economy, pay: Payoffs, view: Outlook, draws: Floats, kind: int) -> Floats:
    """Age × node × schooling × choice: the value, a year on, of the state that the choice leads to."""
    nodes = view.weights.shape[1]
    values = np.zeros((len(AGES), nodes, len(SCHOOLING), 4))
    for age in reversed(range(1, len(AGES))):
        future = look_ahead(economy.settings.discount_factor * view.weights[:nodes], values[age])
        mu = view.log_prices[:nodes, None] + pay.skill[kind, age]
        values[age - 1] = _mean_maximum(future, pay.flow[kind, OLDER[age]], mu, draws[kind, age])
    values[..., SCHOOL] = values[:, :, AFTER_SCHOOL, SCHOOL]
    return values


def _live_through(
    economy: Economy, pay: Payoffs, rule: Rule, values: Floats, guess: Floats, cohort: int, seed: int
) -> tuple[Floats, Floats, Floats]:
    """Everyone is kept as age × type × member, and meets the same shocks in every round."""
    rng, demand, members = np.random.default_rng([seed, 1]), observed_demand(economy), cohort // len(TYPES)
    age, kind, _ = np.indices((len(AGES), len(TYPES), members)).reshape(3, -1)
    schooling, origin = draw_states(economy.start, kind * len(AGES) + age, rng)
    prices, moves, log_earnings = guess.copy(), np.zeros((len(guess), 4, 4)), np.zeros(guess.shape)
    young = age == 0
    for t in range(len(prices)):
        schooling[young], origin[young] = draw_states(economy.entrants[t], kind[young], rng)
        weight, shocks = economy.population[t, kind, age] / members, pay.sd * rng.standard_normal((len(age), 4))
        flow, skill = pay.flow[kind, OLDER[age], schooling, origin], pay.skill[kind, age, schooling]
        reach, last = 0.8, np.inf
        for tries_left in reversed(range(MOST_TRIES)):
            view = outlook(rule, prices, demand.productivity(prices), economy.settings.grid_points)
            future = np.tensordot(economy.settings.discount_factor * view.weights[t - len(prices)], values, (0, 2))
            choice, offers = choose(flow + future[kind, age, schooling], prices[t] + skill, shocks)
            works = weight[:, None] * (choice[:, None] == np.arange(SCHOOL))
            excess = np.log((works * offers).sum(axis=0)) - demand.log_bill[t]
            reach, last = reach / 2 if np.abs(excess).max() >= last else reach, np.abs(excess).max()
            if reach * last < PRICE_TOLERANCE or not tries_left:
                moves[t] = np.bincount(4 * origin + choice, weight, 16).reshape(4, 4)
                log_earnings[t] = (works * np.log(offers)).sum(axis=0) / works.sum(axis=0)
                reached = np.where(choice == SCHOOL, AFTER_SCHOOL[schooling], schooling)
                schooling, origin = np.roll(reached, young.sum()), np.roll(choice, young.sum())
                break
            prices[t] -= reach * excess
    return prices, moves, log_earnings


def simulate(economy: Economy, theta: Floats, *, cohort: int = COHORT, seed: int = 0) -> Simulation:
    """Each expected maximum is taken over as many draws as a cohort has people."""
    pay, demand, prices = payoffs(theta), observed_demand(economy), first_guess(economy, theta)
    draws = pay.sd[:, None] * np.random.default_rng([seed, 0]).standard_normal((len(TYPES), len(AGES), 4, cohort))
    draws[:, :, :SCHOOL] = np.exp(draws[:, :, :SCHOOL])
    change = np.inf
    for rounds in range(1, MOST_ROUNDS + 1):
        rule = fit_rule(prices, demand.productivity(prices))
        view = outlook(rule, prices, demand.productivity(prices), economy.settings.grid_points)
        values = np.array(for_each_type(lambda kind, view=view: _next_values(economy, pay, view, draws, kind)))
        before, (prices, moves, log_earnings) = prices, _live_through(economy, pay, rule, values, prices, cohort, seed)
        last, change = change, np.abs(prices - before).max()
        if change < PATH_TOLERANCE or last <= change < WIDEST_CYCLE:
            return Simulation(log_prices=prices, moves=moves, mean_log_earnings=log_earnings, rounds=rounds)
    raise ModelError(f"the simulated skill prices still change after {MOST_ROUNDS} rounds; simulate more people")
