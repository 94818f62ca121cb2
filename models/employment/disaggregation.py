"""Denton's, Chow and Lin's and Fernandez's methods, for any linear tie between a series and its benchmarks.

`tie` is the matrix C of `benchmarks = C @ series`. For a census, each of its rows picks one year.
"""

from dataclasses import dataclass

import numpy as np

from .sector import Floats

LARGEST_RHO = 0.999


@dataclass(frozen=True)
class Regression:
    values: Floats
    coefficients: Floats
    log_likelihood: float


def denton(benchmarks: Floats, tie: Floats, indicator: Floats) -> Floats:
    """Proportional, with Cholette's free start: min Σ (y_t/x_t − y_{t−1}/x_{t−1})² subject to C y = benchmarks."""
    # The smoothest ratio is the best predictor of a random walk with an unknown level.
    scaled = indicator / indicator.mean()
    ones = np.ones((len(scaled), 1))
    return scaled * _regress(benchmarks, tie * scaled, ones, _random_walk(len(scaled))).values


def fernandez(benchmarks: Floats, tie: Floats, regressors: Floats) -> Regression:
    """A regression whose errors are a random walk."""
    return _regress(benchmarks, tie, regressors, _random_walk(len(regressors)))


def chow_lin(
    benchmarks: Floats, tie: Floats, regressors: Floats, rho: float | None = None, lowest_rho: float = 0
) -> Regression:
    """A regression whose errors are AR(1). Unless it is given, ρ maximises the likelihood.

    Benchmarks ten years apart cannot tell ρ from −ρ, so by default it is not negative.
    """
    time = np.arange(len(regressors))
    lags = np.abs(time[:, None] - time)
    if rho is None:
        rho = _likeliest_rho(benchmarks, tie, regressors, lags, lowest_rho)
    return _regress(benchmarks, tie, regressors, np.asarray(rho**time / (1 - rho**2), float)[lags])


def _likeliest_rho(benchmarks: Floats, tie: Floats, regressors: Floats, lags: np.ndarray, lowest: float) -> float:
    """By ever finer grids: with sparse benchmarks the likelihood is flat near 0, where a local search would stop."""
    tied = np.flatnonzero(tie.any(axis=0))
    low, high, weights = lowest, LARGEST_RHO, tie[:, tied]
    for points in (41, 21, 21, 21, 21):
        grid = np.linspace(low, high, points)
        covariances = weights @ grid[:, None, None] ** lags[np.ix_(tied, tied)] @ weights.T
        best = int(np.argmax(_least_squares(benchmarks, tie @ regressors, covariances)[2]))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, points - 1)]
    return float(low + high) / 2


def _regress(benchmarks: Floats, tie: Floats, regressors: Floats, covariance: Floats) -> Regression:
    """y = X β + Σ C′ (C Σ C′)⁻¹ (benchmarks − C X β), with β by generalised least squares."""
    spread = covariance @ tie.T
    coefficients, pull, log_likelihood = _least_squares(benchmarks, tie @ regressors, tie @ spread)
    return Regression(regressors @ coefficients + spread @ pull, coefficients, float(log_likelihood))


def _least_squares(y: Floats, x: Floats, covariance: Floats) -> tuple[Floats, Floats, Floats]:
    """β, V⁻¹ times the residuals, and the concentrated log-likelihood; for one covariance V or a stack of them."""
    units = np.abs(x).max(axis=0)  # rials beside a constant would otherwise lose every digit
    x = x / units
    precision = np.linalg.inv(covariance)
    weighted = x.T @ precision
    coefficients = np.linalg.solve(weighted @ x, (weighted @ y)[..., None])[..., 0]
    residuals = y - coefficients @ x.T
    pull = np.matvec(precision, residuals)
    squares = np.maximum(np.vecdot(residuals, pull), np.finfo(float).tiny)
    log_likelihood = -len(y) / 2 * (1 + np.log(2 * np.pi * squares / len(y))) - np.linalg.slogdet(covariance)[1] / 2
    return coefficients / units, pull, log_likelihood


def _random_walk(length: int) -> Floats:
    time = np.arange(1.0, length + 1)
    return np.minimum(time[:, None], time)
