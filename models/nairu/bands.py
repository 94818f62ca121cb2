"""Bands that hold the uncertainty of both the states and the parameters.

Parameters are drawn from a normal approximation at each peak, cut off at their limits, and weighted towards the true
posterior. Each draw gives every state a normal distribution; a band holds 90% of the mixture of these.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, softmax
from scipy.stats import qmc, truncnorm

from ...common.progress import Progress, silent
from .search import Peak, Surface

LEVEL = 0.9
NEGLIGIBLE = 4  # a peak this many log points below the highest gets no draws
EFFECTIVE_SHARE = 0.25  # weights are flattened until this share of the draws still counts


class Bands(NamedTuple):
    """Shaped as `Moments.mean`. The band is `estimate` ± `margin`."""

    estimate: np.ndarray
    margin: np.ndarray


def make_bands(
    surface: Surface, peaks: Sequence[Peak], curvature: np.ndarray, draws: int, seed: int, progress: Progress = silent
) -> Bands:
    """`curvature` is that of the highest peak, which gives the estimate."""
    model = surface.model
    peaks = [peak for peak in peaks if peak.height > peaks[0].height - NEGLIGIBLE]
    precisions = [_at_least_prior(each) for each in (curvature, *(surface.curvature(peak.z) for peak in peaks[1:]))]
    masses = softmax([peak.height - np.linalg.slogdet(p)[1] / 2 for peak, p in zip(peaks, precisions, strict=True)])
    sobol = qmc.Sobol(len(curvature), rng=seed).random_base2(int(np.ceil(np.log2(draws))))

    moments, weights = [], []
    for peak, precision, mass in zip(peaks, precisions, masses, strict=True):
        if not (count := round(mass * draws)):
            continue
        points, log_density = _draw(surface, peak.z, precision, sobol[:count])
        heights = []
        for z in points:
            moments.append(model.moments(z))
            heights.append(moments[-1].loglike + surface.log_prior(z))
            progress("NAIRU: bands", min(len(moments), draws), draws)
        weights.append(mass * temper(np.array(heights) - log_density))

    estimate = model.moments(peaks[0].z).mean
    weight = np.concatenate(weights)
    kept = [each for each, share in zip(moments, weight, strict=True) if share > 0]
    offsets, variances = np.array([each.mean - estimate for each in kept]), np.array([each.variance for each in kept])
    return Bands(estimate, mixture_margin(offsets, np.sqrt(variances), weight[weight > 0] / weight.sum()))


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


def _at_least_prior(curvature: np.ndarray) -> np.ndarray:
    """Where the surface is flat or bends upwards, draws spread as far as the prior does and no farther."""
    values, vectors = np.linalg.eigh(curvature)
    return (vectors * np.maximum(values, 1)) @ vectors.T


def _draw(
    surface: Surface, peak: np.ndarray, precision: np.ndarray, uniforms: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Draws within the limits and their log density, one coordinate after another (Geweke-Hajivassiliou-Keane)."""
    limits = surface.model.parameters
    covariance = np.linalg.inv(precision)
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
