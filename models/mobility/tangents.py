"""Derivatives of a solved life, by the chain rule, in many directions at once. Directions are the last axis.

By the envelope theorem, dV = Σ_j P_j dc_j + E[w_j; j] dμ_j + (∂V/∂σ_j) dσ_j, so values need no new integral.
"""

import numpy as np

from .arrays import AFTER_SCHOOL, AGE_GROUP, AGES, CELLS, CHOSEN, EARNED, MOVES, SCHOOL, SCHOOLING_GROUP, Floats
from .economy import Economy
from .forecast import Outlook
from .lifecycle import OLDER, Life
from .parameters import Payoffs
from .quadrature import BEST, INPUTS, PAY, SHOCK, SMOOTH_OUTPUTS, differentiate, inline, kernel


@kernel
def _look_ahead(weights: Floats, d_weights: Floats, value: Floats, d_value: Floats) -> Floats:
    d_future = np.zeros((len(weights), *d_value.shape[1:]))
    for e in range(value.shape[1]):
        for j in range(4):
            after = AFTER_SCHOOL[e] if j == SCHOOL else e
            for case in range(len(weights)):
                for node in range(weights.shape[1]):
                    weight, worth = weights[case, node], value[node, after, j]
                    for d in range(d_value.shape[3]):
                        d_future[case, e, j, d] += (
                            weight * d_value[node, after, j, d] + worth * d_weights[case, node, d]
                        )
    return d_future


@inline
def _mix(rates: Floats, inputs: Floats, out: Floats) -> None:
    """out = rates @ inputs for ten inputs, written out so that the loop over directions is the only one."""
    r0, r1, r2, r3, r4 = rates[0], rates[1], rates[2], rates[3], rates[4]
    r5, r6, r7, r8, r9 = rates[5], rates[6], rates[7], rates[8], rates[9]
    for d in range(len(out)):
        first = r0 * inputs[0, d] + r1 * inputs[1, d] + r2 * inputs[2, d] + r3 * inputs[3, d] + r4 * inputs[4, d]
        rest = r5 * inputs[5, d] + r6 * inputs[6, d] + r7 * inputs[7, d] + r8 * inputs[8, d] + r9 * inputs[9, d]
        out[d] = first + rest


@inline
def _gather(inputs: Floats, d_future: Floats, d_flow: Floats, d_mu: Floats, case: int, e: int, k: int) -> None:
    for j in range(4):
        for d in range(inputs.shape[1]):
            inputs[j, d] = d_future[case, e, j, d] + d_flow[e, k, j, d]
    if k == 0:
        for j in range(2):
            for d in range(inputs.shape[1]):
                inputs[4 + j, d] = d_mu[case, e, j, d]


@inline
def _blank_inputs(d_sd: Floats) -> Floats:
    inputs = np.zeros((INPUTS, d_sd.shape[1]))
    for j in range(4):
        for d in range(d_sd.shape[1]):
            inputs[6 + j, d] = d_sd[j, d]
    return inputs


@kernel
def _step_back(moments: Floats, d_future: Floats, d_flow: Floats, d_mu: Floats, d_sd: Floats) -> Floats:
    d_value, inputs, rates = np.empty(d_future.shape), _blank_inputs(d_sd), np.empty(INPUTS)
    for node in range(len(d_future)):
        for e in range(d_future.shape[1]):
            for k in range(4):
                for i in range(INPUTS):
                    rates[i] = moments[node, e, k, i if i < 6 else SHOCK + i - 6]
                _gather(inputs, d_future, d_flow, d_mu, node, e, k)
                _mix(rates, inputs, d_value[node, e, k])
    return d_value


@kernel
def _advance(
    mass: Floats,
    moments: Floats,
    slopes: Floats,
    persons: Floats,
    d_mass: Floats,
    d_future: Floats,
    d_flow: Floats,
    d_mu: Floats,
    d_sd: Floats,
    d_totals: Floats,
) -> Floats:
    count = d_sd.shape[1]
    d_reached, inputs, change = np.zeros((len(mass) + 1, *d_mass.shape[1:])), _blank_inputs(d_sd), np.empty(count)
    for t in range(len(mass)):
        for e in range(mass.shape[1]):
            group = SCHOOLING_GROUP[e]
            for k in range(4):
                _gather(inputs, d_future, d_flow, d_mu, t, e, k)
                share, size = mass[t, e, k], persons[t]
                for o in range(SMOOTH_OUTPUTS if share > 0 else 0):
                    _mix(slopes[t, e, k, o], inputs, change)
                    level = moments[t, e, k, o]
                    if o < PAY:
                        after = AFTER_SCHOOL[e] if o == SCHOOL else e
                        for d in range(count):
                            change[d] = share * change[d] + level * d_mass[t, e, k, d]
                            d_reached[t + 1, after, o, d] += change[d]
                        for d in range(count):
                            d_totals[t, group, MOVES + 4 * k + o, d] += size * change[d]
                        later = SCHOOLING_GROUP[after]
                        for d in range(count):
                            d_totals[t, later, CHOSEN + o, d] += size * change[d]
                    else:
                        row = EARNED + o - PAY
                        for d in range(count):
                            d_totals[t, group, row, d] += size * (share * change[d] + level * d_mass[t, e, k, d])
    return d_reached


def total_slopes(
    economy: Economy, payoffs: Payoffs, outlook: Outlook, life: Life, kind: int, d_payoffs: Payoffs, d_outlook: Outlook
) -> Floats:
    """The derivatives of `life.totals`, given those of the payoffs and of the outlook."""
    beta, nodes, count = economy.settings.discount_factor, outlook.weights.shape[1], d_payoffs.sd.shape[-1]
    weights, d_weights = beta * outlook.weights, beta * d_outlook.weights
    grid, years = slice(nodes), slice(nodes, None)

    # Entry `age` holds the values at the age after it.
    values = [moments[grid, :, :, BEST].copy() for moments in life.moments[1:]]
    values.append(np.zeros_like(values[0]))
    d_values = [np.zeros((*values[0].shape, count))]
    for age in reversed(range(1, len(AGES))):
        d_future = _look_ahead(weights[grid], d_weights[grid], values[age], d_values[0])
        d_mu = d_outlook.log_prices[grid, None] + d_payoffs.skill[kind, age]
        d_values.insert(
            0, _step_back(life.moments[age], d_future, d_payoffs.flow[kind, OLDER[age]], d_mu, d_payoffs.sd)
        )

    d_totals = np.zeros((CELLS[1], len(economy.years), *CELLS[2:], count))
    d_mass = np.zeros((*life.mass[0].shape, count))
    for age in range(len(AGES)):
        moments, mu = life.moments[age][years], outlook.log_prices[years, None] + payoffs.skill[kind, age]
        flow, future = payoffs.flow[kind, OLDER[age]], life.future[age][years]
        d_mass = _advance(
            life.mass[age],
            moments,
            differentiate(future, flow, mu, payoffs.sd, moments, economy.settings.quadrature_nodes),
            economy.population[:, kind, age].copy(),
            d_mass,
            _look_ahead(weights[years], d_weights[years], values[age], d_values[age]),
            d_payoffs.flow[kind, OLDER[age]],
            d_outlook.log_prices[years, None] + d_payoffs.skill[kind, age],
            d_payoffs.sd,
            d_totals[AGE_GROUP[age]],
        )
    return d_totals.swapaxes(0, 1)
