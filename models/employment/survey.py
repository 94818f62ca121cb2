"""A household survey that was not made to count jobs, such as the HEIS, as a noisy view of all sectors at once.

    log H[s, t] = log L[s, t] − breaks so far + coverage[s, t] + shared coverage[t] + shared noise[t] + noise[s, t]

Coverages are random walks, so only movements matter. The shared terms are the faults of a year's weights and of its
idea of work, which move every sector alike. The noise has the variance design effect ÷ records. All these sizes, and
how much employment itself wobbles, are averages over a grid that is weighted by the likelihood.
"""

from itertools import product

import numpy as np
from scipy.linalg import block_diag
from scipy.special import softmax

from .constants import Constants
from .errors import Errors, across, log_likelihood
from .head_counts import on_one_definition, random_walk_between_benchmarks
from .panel import Panel
from .pooled import Path, Spread
from .sector import Flags, Floats

DESIGN_EFFECTS = (1.5, 3, 6, 12)
# Standard deviations in logs; a drift is that of one year's step.
DRIFTS, SHARED_DRIFTS, SHARED_NOISES = (0.01, 0.02, 0.04), (0.02, 0.04), (0.005, 0.02, 0.06)
# How rough single years are: a factor on the variance of the wobble, and further passing growth in units of σ².
ROUGHNESS = ((0.03, 0), (0.2, 0), (1, 0), (0.03, 3))
# Some sector's coverage may stray far more, as when fewer unpaid farm hands are counted: factors on its drift, and
# their prior weights.
STRAYING, SWEEPS = {1: 0.8, 2: 0.14, 4: 0.06}, 4


def follow_survey(panel: Panel, path: Path, spread: Spread, scale: Floats, c: Constants) -> tuple[Path, Errors]:
    steady = Errors.of_sectors(spread.steady, c.correlation)
    if not any(plan.survey for plan in panel.plans):
        return path, steady.plus(spread.wobble)
    views, surprise, noises, surveyed = _changes_seen(panel, path)
    of_steady, of_wobble = across(views, steady.covariance_with(views)), across(views, spread.wobble @ views)
    passing = np.array([random_walk_between_benchmarks(panel, sector) for sector in range(len(scale))])
    passing *= scale[:, None, None] ** 2 * surveyed[..., None] * surveyed[:, None]
    parts = np.array([of_wobble, across(views, passing @ views), *noises])
    faults = [*product(DESIGN_EFFECTS, *map(np.square, (DRIFTS, SHARED_DRIFTS, SHARED_NOISES)))]
    grid = np.array([(*rough, *fault) for rough, fault in product(ROUGHNESS, faults)])
    sizes = softmax([log_likelihood(surprise, of_steady + np.tensordot(point, parts, 1)) for point in grid]) @ grid

    factor = np.where(surveyed, np.sqrt(sizes[0]), 1)[..., None]
    errors = steady.plus(factor * spread.wobble * factor.mT + sizes[1] * passing)
    noise = np.tensordot(sizes[2:], noises, 1)
    reach = errors.covariance_with(views)
    noise += _further_drift(surprise, across(views, reach) + noise, sizes[3] * noises[1], np.abs(views).sum(axis=1) > 0)
    logs, shifts = panel.split(reach @ np.linalg.solve(across(views, reach) + noise, surprise))
    return Path(path.logs + logs, path.shifts + shifts), errors.given(views, noise)


def _further_drift(surprise: Floats, covariance: Floats, usual: Floats, owners: Flags) -> Floats:
    """What each sector's coverage drifts beyond the usual, given the others'. `owners` is sector × change seen."""
    further = {sector: np.zeros_like(usual) for sector in np.flatnonzero(owners.any(axis=1))}
    more = np.square([*STRAYING]) - 1.0
    for sector in [*further] * SWEEPS:
        own = usual * np.outer(owners[sector], owners[sector])
        rest = covariance + sum(further.values()) - further[sector]
        scores = np.log([*STRAYING.values()]) + [log_likelihood(surprise, rest + times * own) for times in more]
        further[sector] = softmax(scores) @ more * own
    return np.sum([*further.values()], axis=0)


def _changes_seen(panel: Panel, path: Path) -> tuple[Floats, Floats, Floats, np.ndarray]:
    """Of the changes between a sector's survey years: the views, the surprises, and the four kinds of noise.

    Last, the states in whose intervals the survey falls; it says nothing of the wobble in earlier ones.
    """
    surveyed = panel.state(np.zeros(path.logs.shape, bool), np.zeros(path.shifts.shape, bool))
    views, surprises, differences, cells = [], [], [], []
    for sector, plan in enumerate(panel.plans):
        if plan.survey:
            at = np.array([*plan.survey.persons]) - panel.years.start
            expected, view = on_one_definition(panel, path, sector, at)
            views.append(np.zeros((*surveyed.shape, len(at) - 1)))
            views[-1][sector] = np.diff(view, axis=0).T
            surprises.append(np.diff(np.log([*plan.survey.persons.values()]) - expected))
            differences.append(np.diff(np.eye(len(at)), axis=0))
            cells += [(sector, year - panel.years.start, plan.survey.records[year]) for year in plan.survey.persons]
            anchor = panel.anchors[sector, at[0]]
            surveyed[sector, anchor if anchor <= at[0] else 0 : len(panel.years)] = True
    sectors, years, records = np.array(cells).T
    walk, difference = np.minimum(years[:, None], years), block_diag(*differences)
    levels = np.array([np.diag(1 / records), walk * (sectors[:, None] == sectors), walk, years[:, None] == years])
    return np.concatenate(views, axis=2), np.concatenate(surprises), difference @ levels @ difference.T, surveyed
