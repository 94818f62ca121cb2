"""Synthetic economies whose NAIRU is known, for measuring the bands. They run the equations, not the state space."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from .periods import period_label

BURN_IN = 200


def simulate_economy(seed: int, years: int = 60, per_year: int = 1) -> pd.DataFrame:
    """The model's inputs, with true_nairu_pct and true_output_gap_pct. Each seed has parameters of its own.

    They are uniform over ranges, stated per year, that run from a calm economy to a volatile one.
    """
    rng = np.random.default_rng(seed)
    between, periods, root = rng.uniform, BURN_IN + years * per_year, np.sqrt(per_year)

    def shocks(sd: float) -> np.ndarray:
        return rng.normal(0, sd / root, periods)

    def autoregression(lags: np.ndarray, forcing: np.ndarray) -> np.ndarray:
        return np.asarray(lfilter([1], [1, *-lags], forcing))

    damping, frequency = between(0.5, 0.9) ** (1 / per_year), 2 * np.pi / (between(5, 16) * per_year)
    cycle = np.array([2 * damping * np.cos(frequency), -(damping**2)])
    gap = autoregression(cycle, shocks(between(1, 4) / per_year))
    output = np.cumsum(between(1, 5) / per_year + shocks(between(0.4, 2.5))) + gap

    nairu = np.cumsum(shocks(between(0.05, 0.6)))
    lag = between(0, 0.8) ** (1 / root)
    okun = np.convolve(gap, -between(0.1, 0.6) * (1 - lag) * rng.dirichlet([4, 2, 1]))[:periods]
    unemployment = autoregression(np.array([lag]), (1 - lag) * nairu + okun + shocks(between(0.1, 0.6)))

    lags = between(0.2, 0.8) * rng.dirichlet([4, 2, 1, 1])
    core = np.cumsum(shocks(between(0.2, 1.2)))
    inflation = autoregression(lags, (1 - lags.sum()) * core + between(0, 0.6) * gap + shocks(root * between(0.5, 3)))

    output, gap, nairu, unemployment, inflation = (x[BURN_IN:] for x in (output, gap, nairu, unemployment, inflation))
    level = between(2, 6) - min(unemployment.min(), nairu.min())  # the equations hold at any level
    return pd.DataFrame(
        {
            "period": [period_label(1960 * per_year + step, per_year) for step in range(len(gap))],
            "gdp_real": 1000 * np.exp((output - output[0]) / 100),
            "cpi": 100 * np.exp(np.cumsum(inflation - inflation.mean() + between(2, 15)) / (100 * per_year)),
            "unemployment_pct": level + unemployment,
            "true_nairu_pct": level + nairu,
            "true_output_gap_pct": gap,
        }
    )
