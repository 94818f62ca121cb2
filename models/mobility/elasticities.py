"""How far workers follow a lasting, unforeseen gap between the two sectors' skill prices.

The model's last year goes on for fifty more, with its people, entrants and prices, and no growth is expected. The gap
opens in the first of them, half by a rise in one price and half by a fall in the other.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from .arrays import AGES, Floats
from .economy import observed_demand
from .equilibrium import respond
from .estimation import Estimate
from .forecast import Outlook, fit_rule
from .tangents import differences
from .totals import CHOSEN

GAP = 0.05  # in log points, to either side
HORIZONS = np.arange(1, len(AGES) + 1)
_YEARLY = ("population", "entrants", "value_added", "capital", "wage_bill")


def _log_ratio(estimate: Estimate, gap: float) -> tuple[Floats, Floats]:
    """By horizon: log tradable over non-tradable workers, and its slopes by the free parameters."""
    base, steps = estimate.here.solution, estimate.problem.steps
    lasting = {name: np.repeat(getattr(base.economy, name)[-1:], len(HORIZONS), axis=0) for name in _YEARLY}
    economy = replace(base.economy, years=range(len(HORIZONS)), waves=np.ones(len(HORIZONS), int), **lasting)
    rule = fit_rule(base.log_prices, base.demand.productivity(base.log_prices))
    rule = replace(rule, centre=base.log_prices[-1], mean_growth=np.zeros(4), trend=np.zeros(2))
    demand = replace(observed_demand(economy), rule=rule)
    prices = np.tile(base.log_prices[-1] + np.array([gap, -gap]) / 2, (len(HORIZONS), 1))
    solution = respond(economy, demand, base.theta, prices, base.people.mass[:, :, :, -1])

    points, price_steps = economy.settings.grid_points, estimate.here.price_slopes[-2:].T
    d_outlook = differences(lambda step: demand.expectations(prices + step, points), price_steps)
    workers = solution.chosen()[:, :2]
    d_logs = solution.slopes(steps, Outlook(*d_outlook)).summed(slice(CHOSEN, CHOSEN + 2)) / workers[..., None]
    return np.log(workers[:, 0] / workers[:, 1]), d_logs[:, 0] - d_logs[:, 1]


def elasticity_table(estimate: Estimate) -> pd.DataFrame:
    (up, d_up), (down, d_down) = _log_ratio(estimate, GAP), _log_ratio(estimate, -GAP)
    error = estimate.std_error(d_up - d_down) / (2 * GAP)
    return pd.DataFrame({"horizon_years": HORIZONS, "elasticity": (up - down) / (2 * GAP), "std_error": error})
