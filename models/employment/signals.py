"""The employment growth that output and prices lead one to expect, before any benchmark is consulted.

Arrays are sector × year-on-year log change, NaN where an indicator has no value.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from .constants import Constants
from .panel import Panel
from .sector import Flags, Floats

TREND_YEARS = 11
USUAL_VOLATILITY, USUAL_COMOVEMENT = 0.03, 0.35
LARGEST_SWING = 2.5  # standard deviations; beyond that it is a rebasing, a drought or a war, and jobs do not follow
LONGEST_FADE = 30  # years to each side of the middle: as far as the fitted countries reach
FEWEST_FOR_PRICES = 3  # sectors; with fewer, a relative price cannot be told from inflation


@dataclass(frozen=True)
class Parts:
    """Growth taken apart. Where it is unknown the trend stays at its nearest value and there is no swing."""

    trend: Floats
    swing: Floats
    volatility: Floats  # S × 1
    known: Flags


def take_apart(growth: Floats) -> Parts:
    known = ~np.isnan(growth)
    trend = np.zeros_like(growth)
    patterns, which = np.unique(known, axis=0, return_inverse=True)
    for index, pattern in enumerate(patterns):
        if pattern.any():
            rows = np.flatnonzero(which == index)
            smooth = median_filter(growth[np.ix_(rows, pattern)], size=(1, TREND_YEARS), mode="reflect")
            trend[rows] = smooth[:, np.maximum(pattern.cumsum() - 1, 0)]
    swing = np.where(known, growth - trend, 0)
    # One made-up ordinary year keeps a short or perfectly smooth series from looking free of noise.
    volatility = (1.25 * np.abs(swing).sum(axis=1) + USUAL_VOLATILITY) / (known.sum(axis=1) + 1)
    limit = LARGEST_SWING * volatility[:, None]
    return Parts(trend, limit * np.tanh(swing / limit), volatility[:, None], known)


def relative_prices(real: Floats, nominal: Floats) -> Floats:
    """Each sector's price change less the median sector's. Without real output, the same of nominal value."""
    relative = np.full_like(nominal, np.nan)
    has_real = ~np.isnan(real).all(axis=1)
    for rows, change in ((has_real, nominal - real), (~has_real, nominal)):
        frame = pd.DataFrame(change[rows])
        relative[rows] = change[rows] - frame.median().where(frame.count() >= FEWEST_FOR_PRICES).to_numpy()
    return relative


def expected_growth(output: Parts, prices: Parts, panel: Panel, c: Constants) -> tuple[Floats, Floats]:
    """Expected log growth of employment, and each sector's elasticity to swings in its own output.

    μ = lags(quality × (swing × own swing + trend × own trend) + common × others' swing + price × relative price)
        + the fading of the sector's lead over the others

    Quality lies between 0 and 2. Output that jumps about, reverses at once and ignores the rest of the economy is
    mostly weather, world prices or error, and says little about jobs. Exposed sectors respond more than sheltered.
    """
    others = _of_others(output.swing, output.known * panel.sizes[:, None] / output.volatility)

    comovement = _correlation(output.swing, others * output.known, USUAL_COMOVEMENT)
    persistence = _correlation(output.swing[:, 1:], output.swing[:, :-1], 0)
    quality = 1 + np.tanh(
        c.volatility * np.log(output.volatility / USUAL_VOLATILITY)
        + c.comovement * (comovement - USUAL_COMOVEMENT)
        + c.persistence * persistence
    )
    exposure = panel.exposure[:, None]
    exposed = c.exposed_own * (exposure > 0)
    now = (
        c.swing * np.where(output.known, quality * output.swing, others)
        + c.trend * quality * output.trend
        + exposed * (output.swing + output.trend)
        + (c.common * np.minimum(quality, 1) + c.exposed_common * exposure) * others
        + c.price * (prices.swing + prices.trend)
    )
    earlier = np.concatenate([now[:, :3].mean(axis=1, keepdims=True)] * 2 + [now], axis=1)
    lagged = (1 - c.lag_one - c.lag_two) * now + c.lag_one * earlier[:, 1:-1] + c.lag_two * earlier[:, :-2]
    lagged += c.haste * panel.pace * np.diff(lagged, append=lagged[:, -1:])
    return lagged + _fading_lead(panel, c), (c.swing * quality + exposed)[:, 0]


def _fading_lead(panel: Panel, c: Constants) -> Floats:
    """A sector that outgrows the others does so most at first. The mean lead itself is left to the drift."""
    counted, year = panel.spans.sum(axis=1), np.arange(panel.spans.shape[2])
    middle = (counted @ year) / np.maximum(counted.sum(axis=1), 1)
    lead = panel.mean_growth - panel.usual_growth
    return lead[:, None] * np.expm1(-c.fading * np.clip(year - middle[:, None], -LONGEST_FADE, LONGEST_FADE))


def _of_others(values: Floats, weights: Floats) -> Floats:
    """For each sector, the weighted mean over all the others; 0 if there are none."""
    weight, summed = weights.sum(axis=0) - weights, (weights * values).sum(axis=0) - weights * values
    return np.divide(summed, weight, out=np.zeros_like(summed), where=weight > 1e-9 * weights)


def _correlation(first: Floats, second: Floats, usual: float) -> Floats:
    """By sector, drawn towards the usual value as if five more years had shown that."""
    years = ((first != 0) & (second != 0)).sum(axis=1)
    spread = np.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))
    seen = (first * second).sum(axis=1) / (spread + 1e-12)
    return ((years * seen + 5 * usual) / (years + 5))[:, None]
