"""The study's own method, as a cross-check: Monte Carlo for the expected maximum, and 800 simulated people a cohort.

It shares the payoffs and the grid of aggregate states with the solver, and none of its integrals or its Newton steps.
1. Given the forecast rule, solve the life-cycle problem backwards.
2. For each year in turn, find the two skill prices that clear both markets.
3. Estimate the rule again on those prices, and repeat until they no longer change.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...common.choices import SCHOOL
from ...common.errors import ModelError
from .arrays import AGES, GROUPS, Floats
from .compiled import kernel
from .economy import Economy, observed_demand
from .equilibrium import first_guess
from .forecast import Outlook, Rule, fit_rule, outlook
from .lifecycle import following, payoffs
from .people import choose, climb, draw_states

COHORT = 800
# Supply is a step function, in which an ordinary worker is 1e-4 of a sector and a lucky one 1e-2. So the rounds may
# end in a small cycle, and they stop when the change in prices is small and no longer shrinks.
PRICE_TOLERANCE, PATH_TOLERANCE, WIDEST_CYCLE, MOST_TRIES, MOST_ROUNDS = 1e-4, 1e-3, 2e-2, 30, 30


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulation:
    log_prices: Floats  # year × sector
    moves: Floats  # year × origin × choice, in persons past the first age
    mean_log_earnings: Floats  # year × sector, relative to mean earnings
    rounds: int


@kernel
def _mean_maximum(future: Floats, flow: Floats, mu: Floats, draws: Floats) -> Floats:
    """By rung, node and origin. `draws` has a row for each choice: the factor on earnings, or the shock to utility."""
    value = np.empty(future.shape)
    for r in range(future.shape[0]):
        for n in range(future.shape[1]):
            median0, median1 = math.exp(mu[r, n, 0]), math.exp(mu[r, n, 1])
            for k in range(4):
                c0, c1 = future[r, n, 0] + flow[r, k, 0], future[r, n, 1] + flow[r, k, 1]
                c2, c3 = future[r, n, 2] + flow[r, k, 2], future[r, n, 3] + flow[r, k, 3]
                total = 0.0
                for i in range(draws.shape[1]):
                    work = max(c0 + median0 * draws[0, i], c1 + median1 * draws[1, i])
                    total += max(work, max(c2 + draws[2, i], c3 + draws[3, i]))
                value[r, n, k] = total / draws.shape[1]
    return value


def _next_values(economy: Economy, theta: Floats, view: Outlook, draws: Floats) -> Floats:
    """Group × type × rung × node × choice: the value, a year on, of the state that the choice leads to."""
    ladder, (_, flow, skill), nodes = economy.ladder, payoffs(economy, theta), view.weights.shape[1]
    value = np.zeros((*flow.shape[:2], len(ladder.age) + 2, nodes, 4))
    for age in reversed(range(1, len(AGES))):
        rungs = slice(ladder.first[age], ladder.first[age + 1])
        future = economy.settings.discount_factor * view.weights[:nodes] @ following(ladder, value, rungs)
        for g, kind in np.ndindex(flow.shape[:2]):
            mu = view.log_prices[:nodes] + skill[g, kind, rungs, None]
            value[g, kind, rungs] = _mean_maximum(future[g, kind], flow[g, kind, rungs], mu, draws[g, age])
    return following(ladder, value, slice(None))


def _live_through(
    economy: Economy, theta: Floats, start: Floats, rule: Rule, values: Floats, guess: Floats, cohort: int, seed: int
) -> tuple[Floats, Floats, Floats]:
    """Everyone is kept as age × group × member, and meets the same shocks in every round."""
    rng, demand, members = np.random.default_rng([seed, 1]), observed_demand(economy), cohort // len(GROUPS)
    ladder, (fixed, flows, skills) = economy.ladder, payoffs(economy, theta)
    age, group, _ = np.indices((len(AGES), len(GROUPS), members)).reshape(3, -1)
    kind, rung, origin = draw_states(ladder, start, group, age, rng)
    prices, moves, log_earnings = guess.copy(), np.zeros((len(guess), 4, 4)), np.zeros(guess.shape)
    young, entering = age == 0, start.copy()
    for t in range(len(prices)):
        entering[:, :, : ladder.first[1]] = fixed.type_shares[..., None, None] * economy.entrants_by_rung[:, None, :, t]
        kind[young], rung[young], origin[young] = draw_states(ladder, entering, group[young], age[young], rng)
        weight, shocks = economy.population[t, group, age] / members, fixed.sd * rng.standard_normal((len(age), 4))
        flow, skill = flows[group, kind, rung, origin], skills[group, kind, rung]
        reach, last = 0.8, np.inf
        for tries_left in reversed(range(MOST_TRIES)):
            view = outlook(rule, prices, demand.productivity(prices), economy.settings.grid_points)
            future = economy.settings.discount_factor * view.weights[t - len(prices)] @ values
            choice, offers = choose(flow + future[group, kind, rung], prices[t] + skill, shocks)
            works, pay = weight[:, None] * (choice[:, None] == np.arange(SCHOOL)), economy.mean_earnings * offers
            recorded = (works * pay).sum(axis=1) @ fixed.recording[group, choice, :SCHOOL]
            excess = np.log(recorded) - demand.log_bill[t]
            reach, last = reach / 2 if np.abs(excess).max() >= last else reach, np.abs(excess).max()
            if reach * last < PRICE_TOLERANCE or not tries_left:
                moves[t] = np.bincount(4 * origin + choice, weight * ~young, 16).reshape(4, 4)
                log_earnings[t] = (works * np.log(offers)).sum(axis=0) / works.sum(axis=0)
                kind, rung, origin = np.roll([kind, climb(ladder, rung, choice, rng), choice], young.sum(), axis=1)
                break
            prices[t] -= reach * excess
    return prices, moves, log_earnings


def simulate(economy: Economy, theta: Floats, start: Floats, *, cohort: int = COHORT, seed: int = 0) -> Simulation:
    """Each expected maximum is taken over as many draws as a cohort has people."""
    sd, demand, prices = payoffs(economy, theta)[0].sd, observed_demand(economy), first_guess(economy, theta)
    draws = sd[:, None] * np.random.default_rng([seed, 0]).standard_normal((len(GROUPS), len(AGES), 4, cohort))
    draws[:, :, :SCHOOL] = np.exp(draws[:, :, :SCHOOL])
    change = np.inf
    for rounds in range(1, MOST_ROUNDS + 1):
        rule = fit_rule(prices, demand.productivity(prices))
        view = outlook(rule, prices, demand.productivity(prices), economy.settings.grid_points)
        values, before = _next_values(economy, theta, view, draws), prices
        prices, moves, log_earnings = _live_through(economy, theta, start, rule, values, prices, cohort, seed)
        last, change = change, np.abs(prices - before).max()
        if change < PATH_TOLERANCE or last <= change < WIDEST_CYCLE:
            return Simulation(log_prices=prices, moves=moves, mean_log_earnings=log_earnings, rounds=rounds)
    raise ModelError(f"the simulated skill prices still change after {MOST_ROUNDS} rounds; simulate more people")
