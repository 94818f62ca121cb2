"""The skill prices that clear both markets in every year, under the forecast rule that those prices bear out.

Firms' demand makes z, and so the rule, an explicit function of the path of prices. Market clearing and the fixed point
in the rule are therefore one system, with two unknowns a year, which Newton's method solves.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...common.choices import SCHOOL
from ...common.errors import ModelError
from .arrays import Floats
from .economy import Demand, Economy
from .forecast import Outlook
from .lifecycle import People, Plans, live, payoffs, plan
from .parameters import NAMES
from .tangents import Slopes, differences, total_slopes
from .totals import CHOSEN, EARNED, recorded

TOLERANCE = 2e-9
MOST_STEPS, LONGEST_STEP = 80, 0.5
_ROUGH_GAP, _ROUGH_STEPS = 0.02, 5
NO_STEPS = np.zeros((0, len(NAMES)))


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """What people do at given prices. It is an equilibrium if `market_gap` is nil."""

    economy: Economy
    demand: Demand
    theta: Floats
    log_prices: Floats  # year × sector
    outlook: Outlook
    plans: Plans
    people: People

    @cached_property
    def recorded(self) -> Floats:
        """The totals as a survey would find them."""
        pairs = zip(self.people.totals[..., None], self.plans.frictions.recording, strict=True)
        return np.array([recorded(*pair) for pair in pairs])[..., 0]

    @property
    def start(self) -> Floats:
        return self.people.mass[:, :, :, 0]

    def chosen(self, *, as_recorded: bool = False) -> Floats:
        """Year × choice, in persons."""
        return (self.people.totals, self.recorded)[as_recorded][..., CHOSEN : CHOSEN + 4].sum(axis=(0, 2))

    def wage_bill(self, *, as_recorded: bool = False) -> Floats:
        earned = (self.people.totals, self.recorded)[as_recorded][..., EARNED : EARNED + 2]
        return self.economy.mean_earnings * earned.sum(axis=(0, 2))

    def log_bill_slopes(self, slopes: Slopes, *, as_recorded: bool = False) -> Floats:
        d_bill = self.economy.mean_earnings * slopes.summed(slice(EARNED, EARNED + 2), as_recorded=as_recorded)
        return d_bill / self.wage_bill(as_recorded=as_recorded)[..., None]

    @cached_property
    def excess(self) -> Floats:
        return self.demand.excess(self.log_prices, self.wage_bill(as_recorded=self.demand.as_recorded)).ravel()

    @property
    def market_gap(self) -> float:
        return float(np.abs(self.excess).max())

    def slopes(self, steps: Floats, d_outlook: Outlook, inherited: Slopes | None = None) -> Slopes:
        return total_slopes(
            self.economy, self.theta, self.outlook, self.plans, self.people, steps, d_outlook, inherited
        )


def respond(
    economy: Economy, demand: Demand, theta: Floats, log_prices: Floats, start: Floats | None = None
) -> Solution:
    outlook = demand.expectations(log_prices, economy.settings.grid_points)
    plans = plan(economy, theta, outlook)
    return Solution(
        economy=economy,
        demand=demand,
        theta=theta,
        log_prices=log_prices,
        outlook=outlook,
        plans=plans,
        people=live(economy, plans, start),
    )


def slopes(solution: Solution, steps: Floats = NO_STEPS) -> tuple[Slopes, Floats]:
    """Derivatives of the totals and of the excess: by each log price, then along each of `steps` in the parameters."""
    demand, prices, points = solution.demand, solution.log_prices, solution.economy.settings.grid_points
    price_steps = np.eye(prices.size + len(steps), prices.size)
    d_outlook = differences(lambda step: demand.expectations(prices + step.reshape(-1, 2), points), price_steps)
    found = solution.slopes(np.vstack([np.zeros((prices.size, len(NAMES))), steps]), Outlook(*d_outlook))
    d_bill = solution.log_bill_slopes(found, as_recorded=demand.as_recorded).reshape(prices.size, -1)
    return found, d_bill - np.tile(demand.bill_slope, len(prices))[:, None] * price_steps.T


def first_guess(economy: Economy, theta: Floats) -> Floats:
    """The prices that would clear the markets if each group and age kept the first year's workers."""
    fixed, _, skill = payoffs(economy, theta)
    offers = np.einsum("gk,gkrj->grj", fixed.type_shares, np.exp(skill + fixed.sd[:2] ** 2 / 2))
    persons = economy.population[:, :, economy.ladder.age - economy.ladder.age[0]]
    supply = np.einsum("tgr,grj->tj", persons, offers * (economy.start_by_rung[..., :SCHOOL] + 1e-4))
    return np.log(economy.wage_bill / economy.mean_earnings / supply)


def _approach(economy: Economy, demand: Demand, theta: Floats) -> tuple[Floats, Floats]:
    """Prices near the equilibrium and the Jacobian there, from integrals in single precision."""
    rough = replace(economy, precision=np.float32)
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
    start: Floats | None = None,
    tolerance: float = TOLERANCE,
    most_steps: int = MOST_STEPS,
) -> Solution:
    """Broyden's method, from a nearby solution's `jacobian` if there is one. It takes the exact one when it stalls."""
    with np.errstate(all="ignore"):  # a wild trial shows in its excess, and is refused
        if guess is None:
            guess, jacobian = _approach(economy, demand, theta)
        best = respond(economy, demand, theta, guess, start)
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
            trial = respond(economy, demand, theta, best.log_prices + step.reshape(-1, 2), start)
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
