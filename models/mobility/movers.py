"""What a move costs those who make it. They move in a year when their shocks favour it, which offsets the cost.

net cost = cost − E[shock to the new choice − shock to the old | the move]     (as in Kennan and Walker, 2011)

A sector's shock is its offer less the mean offer. The integrals give that of the chosen option. That of the option
left behind follows from the chances alone: E[ε; j] = σ² ∂P_j/∂c for a normal shock, by Stein's lemma, and
E[w; j] = E[w] P_j(μ + σ²) for a lognormal one.
"""

from typing import NamedTuple

import numpy as np

from ...common.choices import FIRST_AGE, SCHOOL
from .arrays import Floats
from .equilibrium import Solution
from .parameters import moving_costs
from .quadrature import INPUTS, OUTPUTS, PAY, SHOCK, SMOOTH_OUTPUTS, differentiate, integrate


class Borne(NamedTuple):
    """Origin × choice: means over all who make the move in the model's years, in years of mean earnings."""

    gross: Floats
    net: Floats


def shock_advantage(future: Floats, flow: Floats, mu: Floats, sd: Floats, nodes: int) -> Floats:
    """Row × case × origin × choice: E[the choice's shock − the origin's; the choice is made]."""

    def integrals(mu: Floats) -> Floats:
        integrate(future, flow, mu, sd, nodes, out := np.empty((*future.shape, OUTPUTS)))
        return out

    moments, offer = integrals(mu), np.exp(mu + sd[:SCHOOL] ** 2 / 2)
    chance = moments[..., :4]
    earned = moments[..., PAY : PAY + SCHOOL] - offer[:, :, None] * chance[..., :SCHOOL]
    advantage = np.concatenate([earned, sd[SCHOOL:] * moments[..., SHOCK + SCHOOL : SHOCK + 4]], axis=-1)
    for k in range(SCHOOL):
        tilted = integrals(mu + sd[k] ** 2 * (np.arange(SCHOOL) == k))[:, :, k, :4]
        advantage[:, :, k] -= offer[:, :, k, None] * (tilted - chance[:, :, k])
    differentiate(future, flow, mu, sd, moments, nodes, slopes := np.empty((*future.shape, SMOOTH_OUTPUTS, INPUTS)))
    for k in range(SCHOOL, 4):
        advantage[:, :, k] -= sd[k] ** 2 * slopes[:, :, k, :4, k]
    return advantage


def borne_by_movers(solution: Solution) -> Borne:
    economy, plans, ladder = solution.economy, solution.plans, solution.economy.ladder
    costs = moving_costs(solution.theta)[:, ladder.cost_class] / economy.mean_earnings
    movers, paid, offset = np.zeros((3, 4, 4))
    for g, kind in np.ndindex(plans.flow.shape[:2]):
        persons = solution.people.mass[g, kind] * economy.population[:, g, ladder.age - FIRST_AGE].T[..., None]
        moving = np.einsum("rtk,rtkj->rkj", persons, plans.moments[g, kind, ..., :4])
        future, flow, mu = (np.ascontiguousarray(part[g, kind]) for part in (plans.future, plans.flow, plans.mu))
        advantage = shock_advantage(future, flow, mu, plans.frictions.sd, 2 * economy.settings.quadrature_nodes)
        movers += moving.sum(axis=0)
        paid += (moving * costs[g]).sum(axis=0)
        offset += np.einsum("rtk,rtkj->kj", persons, advantage)
    movers[movers < 1e-6 * movers.sum()] = np.nan  # the integrals say nothing of so rare a move
    return Borne(paid / movers, (paid - offset) / movers)
