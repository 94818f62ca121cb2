"""Derivatives of a solved model's totals, by the chain rule, in many directions at once.

Directions are the last axis, in single precision. By the envelope theorem,
dV = Σ_j P_j dc_j + E[w_j; j] dμ_j + (∂V/∂σ_j) dσ_j, so values need no new integral.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...common.choices import SCHOOL
from .arrays import GROUPS, Floats
from .compiled import WIDTH, bare_inline, bare_kernel, combine, row, zero_rows
from .economy import Economy
from .first_year import first_state_slopes
from .forecast import Outlook
from .ladder import Ladder
from .lifecycle import People, Plans
from .parameters import CONCERNS, Frictions, frictions, in_earnings, regressors
from .quadrature import INPUTS, OUTPUTS, SHOCK, SMOOTH_OUTPUTS, differentiate
from .totals import CARRIED, CARRIED_BY_WAVES, CARRIES, CELLS, COLUMNS, MASS, SUMS, recorded

_NUDGE = 1e-5
_RING = 40  # more than the rungs of two ages, which are all that either pass needs at a time


@dataclass(frozen=True, kw_only=True, eq=False)
class Slopes:
    """Each list is by group, and has only the directions that concern that group."""

    count: int
    directions: list[Floats]
    true: list[Floats]  # year × cell × column × direction
    recorded: list[Floats]
    start: list[Floats]  # type × rung × origin × direction

    def summed(self, columns: slice, *, as_recorded: bool = False) -> Floats:
        """Year × column × direction, over all people."""
        parts = [part[:, :, columns].sum(axis=1, dtype=float) for part in (self.true, self.recorded)[as_recorded]]
        total = np.zeros((*parts[0].shape[:2], self.count))
        for directions, part in zip(self.directions, parts, strict=True):
            total[..., directions] += part[..., : len(directions)]
        return total


def differences(function: Callable[[Floats], Sequence[Floats]], steps: Floats) -> list[Floats]:
    """Central differences of a cheap function about zero, along each row of `steps`."""
    slopes = [np.zeros((*part.shape, len(steps))) for part in function(np.zeros(steps.shape[1]))]
    for place in np.flatnonzero(steps.any(axis=1)):
        step = _NUDGE * steps[place]
        for slope, up, down in zip(slopes, function(step), function(-step), strict=True):
            slope[..., place] = (up - down) / (2 * _NUDGE)
    return slopes


class _Changes(NamedTuple):
    """One type's payoffs and outlook, as far as derivatives need them. A case is a node of the grid, or a year."""

    weights: Floats  # case × node, discounted
    after: Floats
    d_weights: Floats
    d_log_prices: Floats  # case × sector
    d_linear: Floats  # rung × (four tastes, two log skills)
    d_moving: Floats  # cost class × origin × choice
    d_sd: Floats
    d_after: Floats  # rung × node × choice; `_step_back` fills it
    inputs: Floats  # ten rows to work in


@bare_inline
def _open_case(c: _Changes, r: int, case: int, x: Floats) -> None:
    """Set rows 4-5 of x to dμ, and rows 6-9 to the change in each choice's worth apart from the cost of moving."""
    size, w, v, dw, dv = x.shape[1], c.weights, c.after, c.d_weights, c.d_after
    for j in range(2):
        combine(size, row(x, (4 + j,)), (1, 1), (row(c.d_log_prices, (case, j)), row(c.d_linear, (r, 4 + j))))
    for j in range(4):
        out = row(x, (6 + j,))
        rows = (row(c.d_linear, (r, j)), row(dv, (r, 0, j)), row(dw, (case, 0)))
        combine(size, out, (1, w[case, 0], v[r, 0, j]), rows)
        for n in range(1, w.shape[1], 4):  # a grid has one node more than a multiple of four
            chances = (w[case, n], w[case, n + 1], w[case, n + 2], w[case, n + 3])
            values = (v[r, n, j], v[r, n + 1, j], v[r, n + 2, j], v[r, n + 3, j])
            d_values = (row(dv, (r, n, j)), row(dv, (r, n + 1, j)), row(dv, (r, n + 2, j)), row(dv, (r, n + 3, j)))
            d_chances = (row(dw, (case, n)), row(dw, (case, n + 1)), row(dw, (case, n + 2)), row(dw, (case, n + 3)))
            combine(size, out, chances + values + (1,), d_values + d_chances + (out,))


@bare_inline
def _open_origin(c: _Changes, cost_class: int, k: int, x: Floats) -> Any:
    """Set rows 0-3 of x to dc, and give the rows of all ten inputs."""
    for j in range(4):
        combine(x.shape[1], row(x, (j,)), (1, 1), (row(x, (6 + j,)), row(c.d_moving, (cost_class, k, j))))
    d_sd = (row(c.d_sd, (0,)), row(c.d_sd, (1,)), row(c.d_sd, (2,)), row(c.d_sd, (3,)))
    return (row(x, (0,)), row(x, (1,)), row(x, (2,)), row(x, (3,)), row(x, (4,)), row(x, (5,))) + d_sd  # noqa: RUF005


@bare_inline
def _ten(flat: Floats, at: int, shocks: int) -> Any:
    rates = (flat[at], flat[at + 1], flat[at + 2], flat[at + 3], flat[at + 4], flat[at + 5])
    return rates + (flat[shocks], flat[shocks + 1], flat[shocks + 2], flat[shocks + 3])  # noqa: RUF005


@bare_kernel
def _step_back(ladder: Ladder, c: _Changes, at_nodes: Floats, d_value: Floats) -> None:
    nodes, size, x = c.weights.shape[1], c.d_sd.shape[1], c.inputs
    for r in range(len(ladder.age) - 1, -1, -1):
        alive = ladder.age[r] < ladder.age[-1]
        for j in range(4):
            rung, upper = ladder.next[r, int(j == SCHOOL)], ladder.upper[r, int(j == SCHOOL)]
            for n in range(nodes):
                rows = (row(d_value, (rung % _RING, n, j)), row(d_value, ((rung + 1) % _RING, n, j)))
                combine(size, row(c.d_after, (r, n, j)), (alive * (1 - upper), upper), rows)
        for n in range(nodes):
            _open_case(c, r, n, x)
            for k in range(4):
                at, inputs = ((r * nodes + n) * 4 + k) * OUTPUTS, _open_origin(c, ladder.cost_class[r], k, x)
                combine(size, row(d_value, (r % _RING, n, k)), _ten(at_nodes, at, at + SHOCK), inputs)


@bare_inline
def _add_product(size: int, out: Any, factor: float, first: float, d_first: Any, second: float, d_second: Any) -> None:
    combine(size, out, (1, factor * second, factor * first), (out, d_first, d_second))


@bare_kernel
def _advance(
    ladder: Ladder,
    c: _Changes,
    moments: Floats,
    slopes: Floats,
    waves: Floats,
    persons: Floats,
    lag: int,
    carried: Floats,
    d_entrants: Floats,
    d_start: Floats,
    d_totals: Floats,
    d_carried: Floats,
    d_moments: Floats,
) -> None:
    """The derivative of the life cycle's own `_advance`. With a lag `d_start` is read, and without one it is filled."""
    size, nodes, x = c.d_sd.shape[1], c.weights.shape[1], c.inputs
    for r in range(len(ladder.age)):
        age, own = ladder.age[r], r % _RING
        for t in range(len(waves)):
            _open_case(c, r, nodes + t, x)
            for k in range(4):
                d_mass = row(d_carried, (own, t, MASS, k))
                if r < len(d_entrants):
                    combine(size, d_mass, (1,), (row(d_entrants, (r, t, k)),))
                elif t == 0 and lag:
                    combine(size, d_mass, (1,), (row(d_start, (r, k)),))
                if not lag:
                    combine(size, row(d_start, (r, k)), (1,), (d_mass,))
                inputs = _open_origin(c, ladder.cost_class[r], k, x)
                for o in range(SMOOTH_OUTPUTS):
                    at = (((r * moments.shape[1] + t) * 4 + k) * SMOOTH_OUTPUTS + o) * INPUTS
                    combine(size, row(d_moments, (k, o)), _ten(slopes, at, at + 6), inputs)
            for n in range(len(SUMS)):
                if SUMS[n, 0] > waves[t]:
                    break
                if age >= SUMS[n, 6]:
                    k, q, o = SUMS[n, 1], SUMS[n, 2], SUMS[n, 3]
                    out = row(d_totals, (t, ladder.cell[r, SUMS[n, 5]], SUMS[n, 4]))
                    d_part, d_moment = row(d_carried, (own, t, q, k)), row(d_moments, (k, o))
                    count = persons[t, age - ladder.age[0]]
                    _add_product(size, out, count, carried[r, t, q, k], d_part, moments[r, t, k, o], d_moment)
            for n in range(len(CARRIES) if t + lag < len(waves) and age < ladder.age[-1] else 0):
                if CARRIES[n, 0] > waves[t + lag]:
                    break
                k, o, j = CARRIES[n, 1], CARRIES[n, 2], CARRIES[n, 4]
                rung, upper = ladder.next[r, int(j == SCHOOL)], ladder.upper[r, int(j == SCHOOL)]
                d_part, d_moment = row(d_carried, (own, t, MASS, k)), row(d_moments, (k, o))
                for side in range(1 + (upper > 0)):
                    out = row(d_carried, ((rung + side) % _RING, t + lag, CARRIES[n, 3], j))
                    share = upper if side else 1 - upper
                    _add_product(size, out, share, carried[r, t, MASS, k], d_part, moments[r, t, k, o], d_moment)
            used = row(d_carried, (own, t, 0, 0))
            combine(4 * CARRIED_BY_WAVES[waves[t]] * size, used, (0,), (used,))


def total_slopes(
    economy: Economy,
    theta: Floats,
    outlook: Outlook,
    plans: Plans,
    people: People,
    steps: Floats,
    d_outlook: Outlook,
    inherited: Slopes | None = None,
) -> Slopes:
    """Along directions that each change the parameters by a row of `steps`, and the outlook by `d_outlook`.

    If the people's start was given, it changes as that of `inherited` does, or else not at all.
    """
    ladder, types, beta = economy.ladder, economy.specification.types, economy.settings.discount_factor
    fixed, design = plans.frictions, regressors(economy.settings.every_year_of_schooling, types)
    d_fixed = Frictions(*differences(lambda step: frictions(theta + step, economy.mean_earnings, types), steps))
    shared = d_outlook.log_prices.any(axis=(0, 1)) | d_outlook.weights.any(axis=(0, 1))
    local = np.empty((*plans.mu.shape[1:4], 4, SMOOTH_OUTPUTS, INPUTS), np.float32)
    slopes = Slopes(count=len(steps), directions=[], true=[], recorded=[], start=[])
    for g in range(len(GROUPS)):
        own: Any = shared | steps[:, CONCERNS[g]].any(axis=1)
        own[inherited.directions[g] if inherited else []] = True
        own = np.flatnonzero(own)
        size = -(-len(own) // WIDTH) * WIDTH

        def packed(part: Floats, own: Floats = own, size: int = size) -> Floats:
            rows = zero_rows(*part.shape[:-1], size)
            rows[..., : len(own)] = part[..., own]
            return rows

        d_linear = design[g].astype(np.float32) @ packed(in_earnings(steps, economy.mean_earnings).T)
        d_outer, d_costs = (packed(beta * d_outlook.weights), packed(d_outlook.log_prices)), packed(d_fixed.moving[g])
        d_shares, d_recording, d_sd = packed(d_fixed.type_shares[g]), packed(d_fixed.recording[g]), packed(d_fixed.sd)
        changes, d_value = [], zero_rows(_RING, outlook.weights.shape[1], 4, size)
        work = zero_rows(_RING, len(economy.years), CARRIED, 4, size), zero_rows(4, SMOOTH_OUTPUTS, size)
        for kind in range(types):
            after = plans.after[g, kind]
            blank = zero_rows(*after.shape, size), zero_rows(INPUTS, size)
            changes.append(_Changes(beta * outlook.weights, after, *d_outer, d_linear[kind], d_costs, d_sd, *blank))
            _step_back(ladder, changes[kind], plans.at_nodes[g, kind].ravel(), d_value)
            given = plans.future[g, kind], plans.flow[g, kind], plans.mu[g, kind], fixed.sd, plans.moments[g, kind]
            differentiate(*given, economy.settings.quadrature_nodes, local[kind])

        d_entrants = (economy.entrants_by_rung[g][..., None] * d_shares[:, None, None, None]).astype(np.float32)
        d_start = np.zeros((types, len(ladder.age), 4, size), np.float32)
        d_totals = zero_rows(len(economy.years), CELLS, COLUMNS, size)
        passes = [(np.zeros(1, int), 0, people.settled), (economy.waves, 1, people.carried)]
        if inherited:
            places = np.searchsorted(own, inherited.directions[g])
            d_start[..., places] = inherited.start[g][..., : len(places)]
        for waves, lag, carried in passes:
            if carried is None:
                continue
            for kind in range(types):
                level = plans.moments[g, kind], local[kind].ravel(), waves, economy.population[:, g].copy(), lag
                changed = d_entrants[kind], d_start[kind], d_totals
                _advance(ladder, changes[kind], *level, carried[g, kind], *changed, *work)
            if not lag:
                known = carried[g, :, :, 0, MASS], fixed.recording[g], economy.start_by_rung[g]
                d_start = first_state_slopes(*known, d_start, d_recording).astype(np.float32, order="C")

        slopes.directions.append(own)
        slopes.true.append(d_totals)
        slopes.recorded.append(_recorded_slopes(people.totals[g], fixed.recording[g], d_totals, d_recording))
        slopes.start.append(d_start)
    return slopes


def _recorded_slopes(totals: Floats, recording: Floats, d_totals: Floats, d_recording: Floats) -> Floats:
    slopes, moved = recorded(d_totals, recording), np.flatnonzero(d_recording.any(axis=(0, 1)))
    steps = d_recording.reshape(recording.size, -1).T[moved].astype(float)
    slopes[..., moved] += differences(
        lambda step: [recorded(totals[..., None], recording + step.reshape(4, 4))[..., 0]], steps
    )[0]
    return slopes
