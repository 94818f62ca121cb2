"""The figures printed by Rahmati and Chobdaran (1399). Money is in rials of 1390."""

import numpy as np

PRICE_YEAR, COMPARISON_YEAR = 1390, 1395

COSTS = {
    "log_cost.tradable.non_tradable": 19.162,
    "log_cost.tradable.school": 19.591,
    "log_cost.non_tradable.tradable": 19.184,
    "log_cost.non_tradable.school": 19.501,
    "log_cost.school.tradable": 18.931,
    "log_cost.school.non_tradable": 18.901,
    "log_cost.home.tradable": 19.107,
    "log_cost.home.non_tradable": 19.01,
    "log_cost.home.school": 19.408,
}
COST_ERRORS = dict(zip(COSTS, (1.15, 1.21, 1.06, 1.56, 1.65, 0.91, 1.18, 1.19, 1.98), strict=True))
KAPPAS = {"kappa.female": 0.314, "kappa.college": 0.083, "kappa.over_40": 0.121, "kappa.urban": -0.128}
MEAN_EARNINGS = 46e6  # approximate
COST_RANGE = (3.08, 11.74)  # in years of mean earnings

# Sex × origin × destination. Home to school is illegible, and is what the row leaves of 100.
TRANSITIONS_PCT = np.array([
    [[94.99, 2.65, 0.26, 2.10], [2.60, 93.30, 0.56, 3.54], [0.62, 1.11, 96.25, 2.02], [1.89, 3.65, 0.95, 93.51]],
    [[96.05, 0.14, 0.21, 3.60], [0.10, 98.39, 0.21, 1.30], [0.19, 0.20, 96.11, 3.11], [2.90, 0.12, 1.70, 95.28]],
])  # fmt: skip

# Relative to the actual economy in 1395: the four choices' shares, and the two sectors' output.
EXPERIMENTS = {
    "no_costs": {"share_pct": (1.608, 1.126, 1.514, 0.686), "output_rial": (1.36, 1.16)},
    "prohibitive_costs": {"share_pct": (0.874, 0.542, 0.864, 1.28), "output_rial": (0.897, 0.78)},
}
