"""How people forecast skill prices, and the grid of aggregate states on which they plan.

With g the growth of log r and u that of log z, each for two sectors and less its mean,

    u' = Φ u + shock,        g' = B g + C u' + shock

The aggregate state is (log r, g, u). Values are a polynomial in log r, fitted on a Gauss-Hermite grid, plus a term
linear in g and u. Their expectation is then a weighted sum of next year's values at the grid's nodes.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from .arrays import Floats

PRICE_SPREAD, GROWTH_STEP = 0.3, 0.1  # the grid's standard deviation in log r, and its step in g and u
# Ten years give four slopes little to go on. One more, in which no regressor has any effect, keeps them finite.
SHRINKAGE_YEARS, LEAST_VARIANCE = 1.0, 1e-5
# A trend read off a few years and expected for fifty can fulfil itself: people study, supply falls and prices rise.
# Some years of no growth, counted in with the observed ones, weaken that loop where the sample is short.
TRENDLESS_YEARS = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class Rule:
    centre: Floats  # mean log r
    mean_growth: Floats  # of log r, then of log z
    trend: Floats  # the growth of log r that people expect in the long run
    persistence: Floats  # 4 × 4: the forecast of (g', u') from (g, u)
    covariance: Floats  # of the error in the forecast of g'


class Outlook(NamedTuple):
    """The cases are the grid's nodes and then the years."""

    log_prices: Floats  # case × sector
    weights: Floats  # case × node: what each of next year's nodes counts for


def _growth(log_prices: Floats, log_z: Floats) -> Floats:
    return np.diff(np.hstack([log_prices, log_z]), axis=0)


def _regress(y: Floats, x: Floats) -> Floats:
    gram = x.T @ x
    ridge = SHRINKAGE_YEARS * np.diag(np.diag(gram) / len(x) + LEAST_VARIANCE)
    return np.linalg.solve(gram + ridge, x.T @ y).T


def fit_rule(log_prices: Floats, log_z: Floats) -> Rule:
    """Both autoregressions. Growth before the first year is unknown, and counts as average."""
    growth = _growth(log_prices, log_z)
    now = growth - growth.mean(axis=0)
    before = np.vstack([np.zeros(4), now[:-1]])
    phi = _regress(now[:, 2:], before[:, 2:])
    slopes = _regress(now[:, :2], np.hstack([before[:, :2], now[:, 2:]]))
    persistence = np.zeros((4, 4))
    persistence[:2, :2], persistence[:2, 2:], persistence[2:, 2:] = slopes[:, :2], slopes[:, 2:] @ phi, phi
    error = now[:, :2] - before @ persistence[:2].T
    return Rule(
        centre=log_prices.mean(axis=0),
        mean_growth=growth.mean(axis=0),
        trend=growth[:, :2].sum(axis=0) / (len(growth) + TRENDLESS_YEARS),
        persistence=persistence,
        covariance=error.T @ error / len(error),
    )


class _Grid(NamedTuple):
    normal: Floats  # Gauss-Hermite nodes for two independent standard normals
    chance: Floats
    states: Floats  # node × 6: log r less its centre, g and u
    fit: Floats  # coefficients of the basis from values at the nodes


def _monomials(log_prices: Floats, points: int) -> Floats:
    x, y = log_prices[..., 0], log_prices[..., 1]
    return np.stack([x**i * y**j for i in range(points) for j in range(points - i)], axis=-1)


@cache
def _grid(points: int) -> _Grid:
    line, weight = hermegauss(points)
    normal = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    chance = np.outer(weight, weight).ravel() / weight.sum() ** 2
    count, basis = len(normal), _monomials(PRICE_SPREAD * normal, points)
    states, fit = np.zeros((count + 4, 6)), np.zeros((basis.shape[1] + 4, count + 4))
    states[:count, :2], states[count:, 2:] = PRICE_SPREAD * normal, GROWTH_STEP * np.eye(4)
    fit[:-4, :count] = np.linalg.solve((basis.T * chance) @ basis, basis.T * chance)
    fit[-4:, count:], fit[-4:, count // 2] = np.eye(4) / GROWTH_STEP, -1 / GROWTH_STEP
    return _Grid(normal, chance, states, fit)


def outlook(rule: Rule, log_prices: Floats, log_z: Floats, points: int) -> Outlook:
    grid = _grid(points)
    growth = np.vstack([np.zeros(4), _growth(log_prices, log_z) - rule.mean_growth])
    states = np.vstack([grid.states, np.hstack([log_prices - rule.centre, growth])])
    next_growth = states[:, 2:] @ rule.persistence.T
    expected = states[:, :2] + rule.trend + next_growth[:, :2]
    surprises = grid.normal @ np.linalg.cholesky(rule.covariance + 1e-12 * np.eye(2)).T
    basis = np.hstack([grid.chance @ _monomials(expected[:, None] + surprises, points), next_growth])
    return Outlook(states[:, :2] + rule.centre, basis @ grid.fit)
