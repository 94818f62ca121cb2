"""The skill prices that clear both markets in every year, under the forecast rule that those prices bear out.

Firms' demand makes z, and so the rule, an explicit function of the path of prices. Market clearing and the fixed point
in the rule are therefore one system, with two unknowns a year, which Newton's method solves.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common.errors import ModelError
from .arrays import EARNED, SCHOOL, Floats
from .economy import Demand, Economy
from .forecast import Outlook
from .lifecycle import Life, for_each_type, live
from .parameters import Payoffs, payoffs, scales
from .tangents import total_slopes

TOLERANCE = 2e-9
MOST_STEPS, LONGEST_STEP = 80, 0.5
_ROUGH_NODES, _ROUGH_GAP, _ROUGH_STEPS = 16, 0.02, 5
_NUDGE = 1e-5
_VECTOR_WIDTH = 16  # directions are padded to a multiple, which the kernels take much faster


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """What people do at given prices. It is an equilibrium if `market_gap` is nil."""

    economy: Economy
    demand: Demand
    theta: Floats
    log_prices: Floats  # year × sector
    payoffs: Payoffs
    outlook: Outlook
    lives: list[Life]  # by type
    totals: Floats  # year × CELLS

    @property
    def wage_bill(self) -> Floats:
        return self.totals[..., EARNED : EARNED + 2].sum(axis=(1, 2, 3))

    @property
    def excess(self) -> Floats:
        return self.demand.excess(self.log_prices, self.wage_bill).ravel()

    @property
    def market_gap(self) -> float:
        return float(np.abs(self.excess).max())


def respond(economy: Economy, demand: Demand, theta: Floats, log_prices: Floats) -> Solution:
    pay, outlook = payoffs(theta), demand.expectations(log_prices, economy.settings.grid_points)
    lives = for_each_type(lambda kind: live(economy, pay, outlook, kind))
    return Solution(
        economy=economy,
        demand=demand,
        theta=theta,
        log_prices=log_prices,
        payoffs=pay,
        outlook=outlook,
        lives=lives,
        totals=np.stack([life.totals for life in lives], axis=1),
    )


def _differences(
    function: Callable[[Floats], Sequence[Floats]], at: Floats, steps: Floats, first: int, count: int
) -> list[Floats]:
    """Central differences of a cheap function along each of `steps`, placed from `first` among `count` directions."""
    slopes = [np.zeros((*part.shape, count)) for part in function(at)]
    for place, step in enumerate(steps, start=first):
        for slope, up, down in zip(slopes, function(at + _NUDGE * step), function(at - _NUDGE * step), strict=True):
            slope[..., place] = (up - down) / (2 * _NUDGE)
    return slopes


def slopes(solution: Solution, free: Sequence[int] | Floats = ()) -> tuple[Floats, Floats]:
    """Derivatives of the totals and of the excess: by each log price, then by each `free` parameter in its scale."""
    economy, demand, prices = solution.economy, solution.demand, solution.log_prices
    used = prices.size + len(free)
    count = -(-used // _VECTOR_WIDTH) * _VECTOR_WIDTH
    price_steps = np.eye(prices.size).reshape(-1, *prices.shape)
    theta_steps = np.diag(scales(economy.mean_earnings))[list(free)]
    points = economy.settings.grid_points
    d_outlook = Outlook(*_differences(lambda at: demand.expectations(at, points), prices, price_steps, 0, count))
    d_payoffs = Payoffs(*_differences(payoffs, solution.theta, theta_steps, prices.size, count))

    def of_type(kind: int) -> Floats:
        life = solution.lives[kind]
        return total_slopes(economy, solution.payoffs, solution.outlook, life, kind, d_payoffs, d_outlook)[..., :used]

    d_totals = np.stack(for_each_type(of_type), axis=1)
    d_bill = d_totals[..., EARNED : EARNED + 2, :].sum(axis=(1, 2, 3))
    d_excess = (d_bill / solution.wage_bill[..., None]).reshape(prices.size, used)
    d_excess[:, : prices.size] -= np.diag(np.tile(demand.bill_slope, len(prices)))
    return d_totals, d_excess


def first_guess(economy: Economy, theta: Floats) -> Floats:
    """The prices that would clear the markets if each type and age kept the first year's workers."""
    pay = payoffs(theta)
    skill = np.exp(pay.skill + pay.sd[:2] ** 2 / 2) * (economy.start[..., :SCHOOL] + 1e-4)
    return np.log(economy.labour_share * economy.value_added / np.einsum("tya,yaej->tj", economy.population, skill))


def _approach(economy: Economy, demand: Demand, theta: Floats) -> tuple[Floats, Floats]:
    """Prices near the equilibrium and the Jacobian there, from coarse integrals that cost half as much."""
    rough = replace(economy, settings=economy.settings.model_copy(update={"quadrature_nodes": _ROUGH_NODES}))
    best = respond(rough, demand, theta, first_guess(economy, theta))
    for _ in range(_ROUGH_STEPS):
        # People change sector more readily than they start work, and moves add up over the years. So supply responds
        # least to what both prices share, and most to a lasting gap between them.
        excess = best.excess.reshape(-1, 2)
        shared = excess.mean(axis=1, keepdims=True)
        lasting = (excess - shared).mean(axis=0)
        step = shared / 1.3 + lasting / 7 + (excess - shared - lasting) / 3
        trial = respond(rough, demand, theta, best.log_prices - step)
        if not trial.market_gap < best.market_gap or (best := trial).market_gap < _ROUGH_GAP:
            break
    jacobian = slopes(best)[1]
    if not (best.market_gap < 0.1 and np.isfinite(jacobian).all()):
        return best.log_prices, jacobian
    return best.log_prices - np.linalg.lstsq(jacobian, best.excess)[0].reshape(-1, 2), jacobian


def solve(
    economy: Economy,
    demand: Demand,
    theta: Floats,
    guess: Floats | None = None,
    jacobian: Floats | None = None,
    *,
    tolerance: float = TOLERANCE,
    most_steps: int = MOST_STEPS,
) -> Solution:
    """Broyden's method, from a nearby solution's `jacobian` if there is one. It takes the exact one when it stalls."""
    with np.errstate(all="ignore"):  # a wild trial shows in its excess, and is refused
        if guess is None:
            guess, jacobian = _approach(economy, demand, theta)
        best = respond(economy, demand, theta, guess)
        reach, exact = LONGEST_STEP, False
        for _ in range(most_steps):
            if not best.market_gap > tolerance:
                break
            if jacobian is None:
                jacobian, exact = slopes(best)[1], True
            if not np.isfinite(jacobian).all():
                break
            step = -np.linalg.lstsq(jacobian, best.excess)[0]
            step *= min(1, reach / np.abs(step).max())
            trial = respond(economy, demand, theta, best.log_prices + step.reshape(-1, 2))
            if np.linalg.norm(trial.excess) < np.linalg.norm(best.excess):
                jacobian = jacobian + np.outer(trial.excess - best.excess - jacobian @ step, step) / (step @ step)
                best, reach, exact = trial, min(2 * reach, LONGEST_STEP), False
            elif exact:
                reach = np.abs(step).max() / 4
            else:
                jacobian = None
    if not best.market_gap <= tolerance:
        raise ModelError(
            "the mobility model found no skill prices that clear both markets at these parameters "
            f"(the largest gap left is {best.market_gap:.2g})"
        )
    return best
