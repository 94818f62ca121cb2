"""Given prices and forecasts: solve each life backwards, then carry the people forward as a distribution.

V(age, E, k, x) = E max_j [ u_j + β E V(age + 1, E + [j = school], j, x') ]
"""

from dataclasses import dataclass

import numpy as np

from ...common.choices import SCHOOL
from .arrays import AGES, Floats
from .compiled import kernel
from .economy import Economy
from .first_year import first_states
from .forecast import Outlook
from .ladder import Ladder
from .parameters import Frictions, frictions, in_earnings, regressors
from .quadrature import BEST, OUTPUTS, integrate
from .totals import CARRIED, CARRIES, CELLS, COLUMNS, MASS, SUMS


@dataclass(frozen=True, kw_only=True, eq=False)
class Plans:
    """What people would do in each state. Arrays begin group × type × rung; money is in years of mean earnings."""

    frictions: Frictions
    flow: Floats  # origin × choice: utility apart from earnings and shocks
    after: Floats  # node × choice: next year's value of the state that the choice leads to
    at_nodes: Floats  # node × origin × what `integrate` gives
    future: Floats  # year × choice: the discounted value of what follows the choice
    mu: Floats  # year × sector: mean log earnings on offer
    moments: Floats  # year × origin × what `integrate` gives


@dataclass(frozen=True, kw_only=True, eq=False)
class People:
    """Who is in each state. Arrays begin group × type × rung, and chances add up to one in each group and age."""

    settled: Floats | None  # year (one) × CARRIED × origin, if the first year lasted; None if the start was given
    carried: Floats  # year × CARRIED × origin
    totals: Floats  # group × year × cell × column

    @property
    def mass(self) -> Floats:
        return self.carried[..., MASS, :]


def payoffs(economy: Economy, theta: Floats) -> tuple[Frictions, Floats, Floats]:
    """With the flow of utility, and log earnings apart from the skill price and the shock."""
    types = economy.specification.types
    fixed = frictions(theta, economy.mean_earnings, types)
    linear = regressors(economy.settings.every_year_of_schooling, types) @ in_earnings(theta, economy.mean_earnings)
    flow = linear[..., None, :4] + fixed.moving[:, None, economy.ladder.cost_class]
    return fixed, flow, linear[..., 4:] - np.log(economy.mean_earnings)


def following(ladder: Ladder, value: Floats, rungs: slice) -> Floats:
    """From value[group, type, rung, node, origin], that of what each choice leads to from `rungs`."""
    place, upper = ladder.next[rungs], ladder.upper[rungs, :, None, None]
    both = (1 - upper) * value[:, :, place] + upper * value[:, :, place + 1]
    return np.where(np.arange(4) == SCHOOL, both[:, :, :, 1], both[:, :, :, 0])


def plan(economy: Economy, theta: Floats, outlook: Outlook) -> Plans:
    ladder, (fixed, flow, skill), nodes = economy.ladder, payoffs(economy, theta), outlook.weights.shape[1]
    weights, precision = economy.settings.discount_factor * outlook.weights, economy.precision

    def choose(future: Floats, flow: Floats, mu: Floats) -> Floats:
        out = np.empty((*future.shape, OUTPUTS), precision)
        given = (np.ascontiguousarray(part).reshape(-1, *part.shape[3:]) for part in (future, flow, mu))
        integrate(*given, fixed.sd, economy.settings.quadrature_nodes, out.reshape(-1, *out.shape[3:]))
        return out

    value = np.zeros((*flow.shape[:2], len(ladder.age) + 2, nodes, 4))
    after, at_nodes = np.empty((*flow.shape[:3], nodes, 4)), np.empty((*flow.shape[:3], nodes, 4, OUTPUTS), np.float32)
    for age in reversed(range(len(AGES))):
        rungs = slice(ladder.first[age], ladder.first[age + 1])
        after[:, :, rungs] = following(ladder, value, rungs)
        mu = outlook.log_prices[:nodes] + skill[:, :, rungs, None]
        at_nodes[:, :, rungs] = found = choose(weights[:nodes] @ after[:, :, rungs], flow[:, :, rungs], mu)
        value[:, :, rungs] = found[..., BEST]
    future, mu = weights[nodes:] @ after, outlook.log_prices[nodes:] + skill[..., None, :]
    moments = choose(future, flow, mu)
    return Plans(frictions=fixed, flow=flow, after=after, at_nodes=at_nodes, future=future, mu=mu, moments=moments)


@kernel
def _advance(
    ladder: Ladder, moments: Floats, waves: Floats, persons: Floats, lag: int, carried: Floats, totals: Floats
) -> None:
    """Take one type's people up the ladder, `lag` years on with each year of age, and add them to the totals."""
    for r in range(len(ladder.age)):
        age = ladder.age[r]
        for t in range(len(waves)):
            size = persons[t, age - ladder.age[0]]
            for n in range(len(SUMS)):
                if SUMS[n, 0] > waves[t]:
                    break
                if age >= SUMS[n, 6]:
                    part = carried[r, t, SUMS[n, 2], SUMS[n, 1]] * moments[r, t, SUMS[n, 1], SUMS[n, 3]]
                    totals[t, ladder.cell[r, SUMS[n, 5]], SUMS[n, 4]] += size * part
            for n in range(len(CARRIES) if t + lag < len(waves) and age < ladder.age[-1] else 0):
                if CARRIES[n, 0] > waves[t + lag]:
                    break
                k, becomes, j = CARRIES[n, 1], CARRIES[n, 3], CARRIES[n, 4]
                part, studies = carried[r, t, MASS, k] * moments[r, t, k, CARRIES[n, 2]], int(j == SCHOOL)
                rung, upper = ladder.next[r, studies], ladder.upper[r, studies]
                carried[rung, t + lag, becomes, j] += (1 - upper) * part
                if upper > 0:
                    carried[rung + 1, t + lag, becomes, j] += upper * part


def _carry(economy: Economy, plans: Plans, start: Floats | None) -> tuple[Floats, Floats]:
    """Through the years from `start`; or without one, through a life in which every year is like the first."""
    ladder, shares = economy.ladder, plans.frictions.type_shares
    waves, young = np.zeros(1, int) if start is None else economy.waves, ladder.first[1]
    carried = np.zeros((*plans.flow.shape[:3], len(waves), CARRIED, 4))
    if start is not None:
        carried[:, :, :, 0, MASS] = start
    carried[:, :, :young, :, MASS] = shares[:, :, None, None, None] * economy.entrants_by_rung[:, None, :, : len(waves)]
    totals = np.zeros((len(shares), len(waves), CELLS, COLUMNS))
    for g, kind in np.ndindex(shares.shape):
        persons, lag = economy.population[:, g].copy(), int(start is not None)
        _advance(ladder, plans.moments[g, kind], waves, persons, lag, carried[g, kind], totals[g])
    return carried, totals


def live(economy: Economy, plans: Plans, start: Floats | None = None) -> People:
    """`start` is group × type × rung × origin. By default it is inferred from the survey before the first year."""
    settled = None
    if start is None:
        settled = _carry(economy, plans, None)[0]
        start = first_states(settled[..., 0, MASS, :], plans.frictions.recording, economy.start_by_rung)
    carried, totals = _carry(economy, plans, start)
    return People(settled=settled, carried=carried, totals=totals)
