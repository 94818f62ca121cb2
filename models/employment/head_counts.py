"""A yearly head count, such as the Labour Force Survey's, as a noisy view of employment.

    log H[t] = log L[t] − breaks so far + coverage[t] + noise[t]

Coverage is a random walk, so only the count's movements matter, not its level. How noisy the count is and how fast
its coverage drifts are not known: each pair on a grid is weighted by its likelihood.
"""

from itertools import product

import numpy as np

from .constants import Constants
from .panel import Panel
from .pooled import DRIFT_VARIANCE, Path, carried_over
from .sector import Floats

# Standard deviations in logs, from a register to a thin survey cell.
NOISES = (0.001, 0.005, 0.015, 0.04, 0.1, 0.25)
DRIFTS = (0.002, 0.006, 0.02, 0.06)


def follow_head_counts(panel: Panel, path: Path, scale: Floats, c: Constants) -> Path:
    logs, variance, shifts = path.logs.copy(), path.variance.copy(), path.shifts.copy()
    changes, year = len(panel.years) - 1, np.arange(len(panel.years))
    # The state is the error in each year's growth, then the error in each year's break.
    passed = (year[:-1] < year[:, None]).astype(float)
    for sector, plan in enumerate(panel.plans):
        if not plan.head_counts:
            continue
        covariance = _given_benchmarks(panel, sector, scale[sector], c)
        to_level = np.tile(passed - passed[panel.anchors[sector]], 2)
        before = np.vecdot(to_level @ covariance, to_level)
        for counts in plan.head_counts.values():
            seen = np.flatnonzero(~np.isnan(counts))
            at = seen + panel.own_years(sector).start
            view = np.pad(np.diff(passed[at], axis=0), ((0, 0), (0, changes)))
            surprise = np.diff(np.log(counts[seen]) - (logs[sector] - passed @ shifts[sector])[at])
            error, covariance = _update(covariance, view, surprise, np.diff(at))
            logs[sector] += to_level @ error
            shifts[sector] += error[changes:]
        after = np.maximum(np.vecdot(to_level @ covariance, to_level), 0)
        variance[sector] *= np.divide(after, before, out=np.ones_like(after), where=before > 0)
    return Path(logs, variance, shifts)


def _given_benchmarks(panel: Panel, sector: int, scale: float, c: Constants) -> Floats:
    changes = len(panel.years) - 1
    covariance = np.diag(np.concatenate([np.full(changes, scale**2), panel.break_variance[sector]]))
    covariance[:changes, :changes] += scale**2 * carried_over(changes, c) + DRIFT_VARIANCE
    spans = np.tile(panel.spans[sector][panel.spans[sector].any(axis=1)], 2)
    reach = spans @ covariance
    return covariance - reach.T @ np.linalg.solve(reach @ spans.T, reach)


def _update(covariance: Floats, view: Floats, surprise: Floats, gaps: np.ndarray) -> tuple[Floats, Floats]:
    """The mean and covariance of the state once the count is seen, as a mixture over the grid."""
    reach, differences = view @ covariance, np.diff(np.eye(len(gaps) + 1), axis=0)
    noise, drift = differences @ differences.T, np.diag(gaps)
    totals = reach @ view.T + np.array([a**2 * noise + b**2 * drift for a, b in product(NOISES, DRIFTS)])
    precisions = np.linalg.inv(totals)
    pulls = precisions @ surprise
    score = -(pulls @ surprise + np.linalg.slogdet(totals)[1]) / 2
    weights = np.exp(score - score.max())
    weights /= weights.sum()
    pull = weights @ pulls
    learnt = np.tensordot(weights, precisions, 1) - (weights * (pulls - pull).T) @ (pulls - pull)
    return pull @ reach, covariance - reach.T @ learnt @ reach
