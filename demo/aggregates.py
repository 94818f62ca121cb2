"""Output, prices and unemployment, drawn from the NAIRU study's own equations."""

from dataclasses import dataclass

import numpy as np

YEARS = np.arange(1339, 1404)
BASE_YEAR = 1390
BASE_GDP = 6.5e6  # billion rials
BASE_NAIRU_PCT = 11.5
BASE_CORE_INFLATION_PCT = 16.0
BURN_IN = 50

# Growth, the gap and inflation are 100 times log differences; unemployment is in percent.
GROWTH, POTENTIAL_SD = 3.3, 1.5
DAMPING, FREQUENCY, GAP_SD = 0.8, 2 * np.pi / 10, 2.2
OKUN_LAG, OKUN_GAP, UNEMPLOYMENT_SD, NAIRU_SD = 0.35, (-0.2, -0.06, 0.02), 0.25, 0.3
INFLATION_LAGS, PHILLIPS_GAP, INFLATION_SD, CORE_SD = (0.4, 0.15, 0.1, 0.05), 0.4, 1.8, 0.7


@dataclass(frozen=True, kw_only=True, eq=False)
class Aggregates:
    """One value for each of YEARS. Real money is in billion rials of 1390, and the CPI is 100 in that year."""

    gdp_real: np.ndarray
    potential_output: np.ndarray
    output_gap_pct: np.ndarray
    cpi: np.ndarray
    unemployment_pct: np.ndarray
    nairu_pct: np.ndarray


def at(years: int | np.ndarray) -> int | np.ndarray:
    """Where a year stands in YEARS."""
    return years - int(YEARS[0])


def wander(rng: np.random.Generator, sd: float, drift: float = 0) -> np.ndarray:
    """A random walk over YEARS that is zero in the base year."""
    walk = np.cumsum(rng.normal(drift, sd, len(YEARS)))
    return walk - walk[at(BASE_YEAR)]


def draw_aggregates(rng: np.random.Generator) -> Aggregates:
    """Potential output, the NAIRU Ū and core inflation π̄ are random walks, and

    c_t = 2 α1 cos(α2) c_{t−1} − α1² c_{t−2} + shock
    U_t = β_u U_{t−1} + (1 − β_u) Ū_t + β_0 c_t + β_1 c_{t−1} + β_2 c_{t−2} + shock
    π_t = (1 − Σμ_i) π̄_t + Σ μ_i π_{t−i} + η c_t + shock
    """

    def shocks(sd: float) -> np.ndarray:
        return rng.normal(0, sd, BURN_IN + len(YEARS))

    def with_burn_in(trend: np.ndarray) -> np.ndarray:
        return np.pad(trend, (BURN_IN, 0), mode="edge")

    def autoregression(lags: tuple[float, ...], forcing: np.ndarray) -> np.ndarray:
        path = [0.0] * len(lags)
        for shock in forcing:
            path.append(shock + sum(weight * path[-lag] for lag, weight in enumerate(lags, start=1)))
        return np.array(path[len(lags) :])

    gap = autoregression((2 * DAMPING * np.cos(FREQUENCY), -(DAMPING**2)), shocks(GAP_SD))
    nairu = BASE_NAIRU_PCT + wander(rng, NAIRU_SD)
    okun = np.convolve(gap, OKUN_GAP)[: len(gap)]
    unemployment = autoregression((OKUN_LAG,), (1 - OKUN_LAG) * with_burn_in(nairu) + okun + shocks(UNEMPLOYMENT_SD))
    core = with_burn_in(BASE_CORE_INFLATION_PCT + wander(rng, CORE_SD))
    inflation = autoregression(
        INFLATION_LAGS, (1 - sum(INFLATION_LAGS)) * core + PHILLIPS_GAP * gap + shocks(INFLATION_SD)
    )

    gap, log_prices = gap[BURN_IN:], np.cumsum(inflation[BURN_IN:]) / 100
    potential = BASE_GDP * np.exp((wander(rng, POTENTIAL_SD, GROWTH) - gap[at(BASE_YEAR)]) / 100)
    return Aggregates(
        gdp_real=potential * np.exp(gap / 100),
        potential_output=potential,
        output_gap_pct=gap,
        cpi=100 * np.exp(log_prices - log_prices[at(BASE_YEAR)]),
        # The linear model knows no floor, and a rare seed would go through zero.
        unemployment_pct=np.maximum(unemployment[BURN_IN:], 0.5),
        nairu_pct=nairu,
    )
