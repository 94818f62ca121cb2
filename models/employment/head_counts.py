"""A yearly head count, such as the Labour Force Survey's, as a noisy view of employment.

    log H[t] = log L[t] − breaks so far + coverage[t] + noise[t]

Coverage is a random walk, so only the count's movements matter, not its level. How noisy the count is, how fast
its coverage drifts and how rough employment is from year to year are not known: each point of a grid is weighted by
its likelihood.
"""

from itertools import product

import numpy as np
from scipy.special import softmax

from .constants import Constants
from .panel import Panel
from .pooled import DRIFT_VARIANCE, Path, carried_over
from .sector import Floats, Integers

# Standard deviations in logs, from a register to a thin survey cell.
NOISES = (0.001, 0.005, 0.015, 0.04, 0.1, 0.25)
DRIFTS = (0.002, 0.006, 0.02, 0.06)
# Benchmarks say little of the passing part of growth. Factors on its deviation, and their prior weights.
ROUGHNESS = {1: 0.6, 2: 0.3, 4: 0.1}


def follow_head_counts(panel: Panel, path: Path, scale: Floats, c: Constants) -> Path:
    logs, variance, shifts = path.logs.copy(), path.variance.copy(), path.shifts.copy()
    changes, year = len(panel.years) - 1, np.arange(len(panel.years))
    # The state is the error in each year's growth, then the error in each year's break.
    passed = (year[:-1] < year[:, None]).astype(float)
    for sector, plan in enumerate(panel.plans):
        if not plan.head_counts:
            continue
        to_level = np.tile(passed - passed[panel.anchors[sector]], 2)
        covariances = np.array([_given_benchmarks(panel, sector, scale[sector], factor, c) for factor in ROUGHNESS])
        before = np.vecdot(to_level @ covariances[0], to_level)
        errors, scores = np.zeros(covariances.shape[:2]), np.log([*ROUGHNESS.values()])
        for counts in plan.head_counts.values():
            seen = np.flatnonzero(~np.isnan(counts))
            at = seen + panel.own_years(sector).start
            view = np.pad(np.diff(passed[at], axis=0), ((0, 0), (0, changes)))
            surprise = np.diff(np.log(counts[seen]) - (logs[sector] - passed @ shifts[sector])[at])
            for case in range(len(ROUGHNESS)):
                step, covariances[case], score = _update(covariances[case], view, surprise - view @ errors[case], at)
                errors[case] += step
                scores[case] += score
        weights, moves = softmax(scores), errors @ to_level.T
        logs[sector] += weights @ moves
        shifts[sector] += weights @ errors[:, changes:]
        after = np.maximum(weights @ (np.vecdot(to_level @ covariances, to_level) + (moves - weights @ moves) ** 2), 0)
        # The count adds its precision to that of the path, or its variance where it only raises doubts.
        told = variance[sector] * np.maximum(before - after, 0)
        kept = np.divide(before * after, before * after + told, out=np.ones_like(after), where=told > 0)
        variance[sector] = kept * variance[sector] + np.maximum(after - before, 0)
    return Path(logs, variance, shifts)


def _given_benchmarks(panel: Panel, sector: int, scale: float, roughness: float, c: Constants) -> Floats:
    changes = len(panel.years) - 1
    covariance = np.diag(np.concatenate([np.full(changes, (roughness * scale) ** 2), panel.break_variance[sector]]))
    covariance[:changes, :changes] += scale**2 * carried_over(changes, c) + DRIFT_VARIANCE
    spans = np.tile(panel.spans[sector][panel.spans[sector].any(axis=1)], 2)
    reach = spans @ covariance
    return covariance - reach.T @ np.linalg.solve(reach @ spans.T, reach)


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
