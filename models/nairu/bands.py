"""Bands that hold the uncertainty of both the states and the parameters.

Parameters are drawn from a normal approximation at each peak of each specification, cut off at their limits, and
weighted towards the true posterior. Each draw gives every state a normal distribution; a band holds 90% of the mixture.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, softmax
from scipy.stats import qmc, truncnorm

from ...common.progress import Progress, silent
from .fit import Fit
from .search import Peak

LEVEL = 0.9
EFFECTIVE_SHARE = 0.25  # weights are flattened until this share of the draws still counts
# No economy is quite like those behind the default's priors. Unwidened, its bands held 82-87% of synthetic truths.
WIDENING = 1.15
SMOOTHED_SHARE = 8  # one draw in this many goes on to the smoother, which costs far more than the likelihood


class Bands(NamedTuple):
    """Shaped as `Moments.mean`. The band is `estimate` ± `margin`."""

    estimate: np.ndarray
    margin: np.ndarray


def make_bands(fit: Fit, draws: int, seed: int, progress: Progress = silent) -> Bands:
    moments, weights = [], []
    for peak, mass in fit.members:
        if not (count := round(mass * draws)):
            continue
        sobol = qmc.Sobol(len(peak.z), rng=seed).random_base2(int(np.ceil(np.log2(count))))
        points, log_density = _draw(peak, sobol[:count])
        heights = peak.model.loglikes(points, peak.scales) + peak.surface.log_prior(points)
        # Systematic resampling: evenly spaced marks fall on the draws in proportion to their weights.
        marks = min(count, max(count // SMOOTHED_SHARE, round(16 * mass), 1))
        chosen = np.searchsorted(np.cumsum(temper(heights - log_density)), (np.arange(marks) + 0.5) / marks)
        for index, times in zip(*np.unique(chosen, return_counts=True), strict=True):
            moments.append(peak.model.moments(points[index], peak.scales))
            weights.append(mass * times / marks)
            progress("NAIRU: bands", round(sum(weights) * draws), draws)
    progress("NAIRU: bands", draws, draws)

    estimate = fit.estimate
    offsets = np.array([each.mean - estimate for each in moments])
    sds = np.sqrt([each.variance for each in moments])
    margin = mixture_margin(offsets, sds, np.array(weights) / sum(weights))
    return Bands(estimate, margin * WIDENING if fit.leading[0].model.specification.priors else margin)


def temper(log_ratios: np.ndarray) -> np.ndarray:
    """Importance weights, raised to the highest power up to 1 at which a few draws do not decide the band."""
    usable = np.isfinite(log_ratios)

    def spare(power: float) -> float:
        return 1 / np.sum(softmax(power * log_ratios[usable]) ** 2) - EFFECTIVE_SHARE * usable.sum()

    weights = np.zeros(len(log_ratios))
    weights[usable] = softmax((1 if spare(1) >= 0 else brentq(spare, 0, 1)) * log_ratios[usable])
    return weights


def mixture_margin(offsets: np.ndarray, sds: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The h for which ±h holds LEVEL of a mixture of normals, whose members run along the first axis."""
    low = np.zeros(offsets.shape[1:])
    # By Chebyshev's inequality no more than 1 − LEVEL lies beyond this.
    high = np.sqrt(np.tensordot(weights, offsets**2 + sds**2, 1) / (1 - LEVEL))
    for _ in range(16):
        middle = (low + high) / 2
        enough = np.tensordot(weights, ndtr((middle - offsets) / sds) - ndtr((-middle - offsets) / sds), 1) >= LEVEL
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return (low + high) / 2


def _draw(around: Peak, uniforms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Draws within the limits and their log density, one coordinate after another (Geweke-Hajivassiliou-Keane)."""
    limits, peak = around.model.parameters, around.z
    covariance = np.linalg.inv(around.precision)
    # The coordinates nearest a limit go first, so that the others adjust to them.
    order = np.argsort(
        np.minimum(peak - limits.lower, limits.upper - peak) / np.sqrt(np.diag(covariance)) > 2, kind="stable"
    )
    root = np.linalg.cholesky(covariance[np.ix_(order, order)])
    shocks, log_density = np.zeros_like(uniforms), np.zeros(len(uniforms))
    for step, i in enumerate(order):
        mean = peak[i] + shocks @ root[step]
        ends = (limits.lower[i] - mean) / root[step, step], (limits.upper[i] - mean) / root[step, step]
        shocks[:, step] = truncnorm.ppf(uniforms[:, step], *ends)
        log_density += truncnorm.logpdf(shocks[:, step], *ends)
    return peak + (shocks @ root.T)[:, np.argsort(order)], log_density
