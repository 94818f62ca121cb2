"""A yearly head count, such as the Labour Force Survey's, as a noisy view of employment.

    log H[t] = log L[t] − breaks so far + coverage[t] + noise[t]

Coverage is a random walk, so only the count's movements matter, not its level. How noisy the count is, how fast
its coverage drifts and how rough employment is from year to year are not known: each point of a grid is weighted by
its likelihood.
"""

from itertools import product

import numpy as np
from scipy.special import softmax

from .panel import Panel
from .pooled import Path, Spread
from .sector import Floats, Integers

# Standard deviations in logs, from a register to a thin survey cell.
NOISES = (0.001, 0.005, 0.015, 0.04, 0.1, 0.25)
DRIFTS = (0.002, 0.006, 0.02, 0.06)
# Benchmarks say little of how rough single years are. Prior weights of: a factor on the variance of the wobble, and
# further passing growth in units of σ².
ROUGHNESS = {(0.1, 0): 0.3, (1, 0): 0.3, (1, 3): 0.3, (1, 15): 0.1}


def follow_head_counts(panel: Panel, path: Path, spread: Spread, scale: Floats) -> tuple[Path, Spread]:
    moves, steady, wobble = np.zeros(spread.steady.shape[:2]), spread.steady.copy(), spread.wobble.copy()
    for sector, plan in enumerate(panel.plans):
        if not plan.head_counts:
            continue
        passing = scale[sector] ** 2 * random_walk_between_benchmarks(panel, sector)
        covariances = np.array([steady[sector] + one * wobble[sector] + more * passing for one, more in ROUGHNESS])
        errors, scores = np.zeros(covariances.shape[:2]), np.log([*ROUGHNESS.values()])
        for counts in plan.head_counts.values():
            seen = np.flatnonzero(~np.isnan(counts))
            at = seen + panel.own_years(sector).start
            expected, view = on_one_definition(panel, path, sector, at)
            view, surprise = np.diff(view, axis=0), np.diff(np.log(counts[seen]) - expected)
            for case in range(len(ROUGHNESS)):
                step, covariances[case], score = _update(covariances[case], view, surprise - view @ errors[case], at)
                errors[case] += step
                scores[case] += score
        weights = softmax(scores)
        moves[sector] = weights @ errors
        apart = errors - moves[sector]
        steady[sector], wobble[sector] = np.tensordot(weights, covariances, 1) + (weights * apart.T) @ apart, 0
    logs, shifts = panel.split(moves)
    return Path(path.logs + logs, path.shifts + shifts), Spread(steady, wobble)


def on_one_definition(panel: Panel, path: Path, sector: int, at: Integers) -> tuple[Floats, Floats]:
    """A sector's log employment less its breaks so far, in the years `at`, and the same as a view of its state."""
    passed = np.arange(len(panel.years) - 1) < at[:, None]
    view = panel.state(np.eye(len(panel.years))[at], -1.0 * passed)
    return path.logs[sector, at] - passed @ path.shifts[sector], view


def random_walk_between_benchmarks(panel: Panel, sector: int) -> Floats:
    """The covariance of the state under unit shocks to growth that add up to nothing in each interval."""
    spans, year = panel.spans[sector], np.arange(len(panel.years))
    passed = (year[:-1] < year[:, None]).astype(float)
    left = np.eye(spans.shape[1]) - spans.T @ (spans / np.maximum(spans.sum(axis=1, keepdims=True), 1))
    levels = (passed - passed[panel.anchors[sector]]) @ left
    return np.pad(levels @ levels.T, (0, len(panel.open_breaks)))


def _update(covariance: Floats, view: Floats, surprise: Floats, at: Integers) -> tuple[Floats, Floats, float]:
    """The mean and covariance of the state once the count is seen in the years `at`, and its log-likelihood."""
    reach, differences = view @ covariance, np.diff(np.eye(len(at)), axis=0)
    noise, drift = differences @ differences.T, np.diag(np.diff(at))
    totals = reach @ view.T + np.array([a**2 * noise + b**2 * drift for a, b in product(NOISES, DRIFTS)])
    precisions = np.linalg.inv(totals)
    pulls = precisions @ surprise
    score = -(pulls @ surprise + np.linalg.slogdet(totals)[1]) / 2
    weights = softmax(score)
    pull = weights @ pulls
    learnt = np.tensordot(weights, precisions, 1) - (weights * (pulls - pull).T) @ (pulls - pull)
    return pull @ reach, covariance - reach.T @ learnt @ reach, float(np.logaddexp.reduce(score))
