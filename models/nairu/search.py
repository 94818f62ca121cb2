"""The peaks of the posterior, or of the likelihood, from several starting points."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle, product

import numpy as np
from scipy.optimize import minimize

from .parameters import Parameters
from .sample import usual_change
from .statespace import Moments, NairuModel

STEEPEST = 0.02  # a search has converged when no free coordinate has a steeper slope
SAME_HEIGHT = 0.01  # searches that end this close, in log points, found the same peak
RESTARTS = 4
# Shocks to activity are normal up to √(ν + 1) standard deviations, and beyond that fall off as Student's t does.
OUTLIERS = {"gap": 8, "potential": 8, "passing": 3, "okun": 5}
# Inflation has calm years as well as wild ones, so its shocks are Student's t throughout.
STUDENT = {"phillips": 4, "core_inflation": 4}
RIVALS = (("passing", "potential"), ("phillips", "core_inflation"))  # a shock that passes, and one that lasts
LOG_SCALE_LIMITS = (-3, 16)
JUMP = 3  # usual changes of output
HYPERINFLATION = 10  # usual changes of inflation, from its median
_STEP = 1e-5


class Surface:
    """The log posterior; without priors, the log likelihood.

    A point holds the working coordinates z, and then the log scale h of each fat-tailed shock in each period. The
    likelihood given the scales is normal. For Student's t with ν degrees of freedom each scale costs
    ν (h + exp(−h) − 1) / 2, which makes the height a variational lower bound; an outlier's costs ν h / 2, with h ≥ 0.
    """

    def __init__(self, model: NairuModel) -> None:
        self.model, self.priors = model, model.specification.settings.priors
        self.tails = OUTLIERS | STUDENT if model.specification.priors else {}
        self.fat = [model.system.shocks.index(name) for name in self.tails]
        self._freedom = np.tile(list(self.tails.values()), len(model.sample))
        self._student = np.tile([name in STUDENT for name in self.tails], len(model.sample))
        lowest, highest = LOG_SCALE_LIMITS
        self.lower = np.append(model.parameters.lower, lowest * self._student)
        self.upper = np.append(model.parameters.upper, np.full(len(self._freedom), highest))

    def split(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """z, and the scales of all shocks."""
        model, count = self.model, len(self.model.parameters)
        scales = np.ones((len(model.sample), len(model.system.shocks)))
        scales[:, self.fat] = np.exp(point[count:]).reshape(len(scales), -1)
        return point[:count], scales

    def log_prior(self, z: np.ndarray) -> np.ndarray:
        return -(z**2).sum(axis=-1) / 2 * self.priors

    def depth(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        """Minus the height, and its gradient."""
        z, scales = self.split(point)
        loglike, score, by_scales = self.model.loglike_and_score(z, scales)
        if not np.isfinite(loglike + score.sum()):
            return 1e10, point  # finite, so that the line search steps back instead of stopping
        logs = point[len(z) :]
        shrink = self._student * np.exp(-logs)
        depth = self._freedom @ (logs + shrink - self._student) / 2 - loglike - self.log_prior(z)
        by_logs = self._freedom * (1 - shrink) / 2 - by_scales[:, self.fat].ravel()
        return float(depth), np.concatenate([self.priors * z - score, by_logs])


@dataclass(frozen=True, kw_only=True, eq=False)
class Peak:
    surface: Surface
    z: np.ndarray
    scales: np.ndarray
    height: float
    starts: int  # how many searches ended here

    @property
    def model(self) -> NairuModel:
        return self.surface.model

    @cached_property
    def moments(self) -> Moments:
        return self.model.moments(self.z, self.scales)

    @cached_property
    def curvature(self) -> np.ndarray:
        """The Hessian of the depth in z, from central differences of its exact gradient."""

        def score(z: np.ndarray) -> np.ndarray:
            return self.model.loglike_and_score(z, self.scales)[1] - self.surface.priors * z

        rows = np.array([score(self.z - step) - score(self.z + step) for step in _STEP * np.eye(len(self.z))])
        return (rows + rows.T) / (4 * _STEP)

    @cached_property
    def precision(self) -> np.ndarray:
        """The curvature, but where the surface is flat or bends upwards, that of the prior."""
        values, vectors = np.linalg.eigh(self.curvature)
        return (vectors * np.maximum(values, 1)) @ vectors.T

    @property
    def log_mass(self) -> float:
        """Laplace's approximation to the evidence that this peak holds."""
        return self.height - float(np.linalg.slogdet(self.precision)[1]) / 2

    @property
    def on_bound(self) -> np.ndarray:
        return (self.z <= self.model.parameters.lower + 1e-8) | (self.z >= self.model.parameters.upper - 1e-8)


def find_peaks(surface: Surface, starts: int, seed: int) -> list[Peak]:
    """The distinct peaks, highest first; none if no search converged."""
    ends = [end for point in _starting_points(surface, starts, seed) if (end := _climb(surface, point))]
    if ends and starts > 1:
        best = max(ends, key=lambda end: end[0])[1]
        ends += [end for point in _other_readings(surface, best) if (end := _climb(surface, point))]
    peaks = []
    while ends:
        top = max(height for height, _ in ends)
        # The earliest start stands for its peak, so that rounding cannot change which one does.
        same = [end for end in ends if end[0] > top - SAME_HEIGHT]
        ends = [end for end in ends if end[0] <= top - SAME_HEIGHT]
        z, scales = surface.split(same[0][1])
        peaks.append(Peak(surface=surface, z=z, scales=scales, height=same[0][0], starts=len(same)))
    return peaks


def _starting_points(surface: Surface, starts: int, seed: int) -> Iterator[np.ndarray]:
    """The first is the centre of the prior, and the rest are draws from it.

    A jump of output may pass or last, and the starts take turns at these readings. A hyperinflation may be a shock to
    inflation or to its core, and adds a start for each pair of readings: a climb seldom gets from one to another.
    """
    model, limits = surface.model, surface.model.parameters
    points = np.random.default_rng(seed).standard_normal((starts, len(limits)))
    points[0] = 0
    # A draw of the wrong sign is mirrored: left on its bound, it would start with no effect of the gap at all.
    points = np.where((points < limits.lower) | (points > limits.upper), -points, points)
    if not surface.tails and starts > 1:
        points = np.vstack([points, *_long_swings(limits)])
    output, _, inflation = model.observed.T
    growth = np.diff(output, append=np.nan)
    jumps = np.abs(growth - np.nanmedian(growth)) > JUMP * usual_change(output)
    wild = np.abs(inflation - np.nanmedian(inflation)) > HYPERINFLATION * usual_change(inflation)
    into_wild = np.append(wild[1:], False)

    def start(z: np.ndarray, **widened: np.ndarray) -> np.ndarray:
        logs = np.zeros((len(output), len(surface.tails)))
        for column, name in enumerate(surface.tails):
            logs[:, column] = 5 * widened.get(name, 0)
        return np.clip(np.append(z, logs), surface.lower, surface.upper)

    readings = [{"passing": jumps, "potential": jumps}, {"passing": jumps}, {"potential": jumps}]
    for z, reading in zip(points, cycle(readings), strict=False):
        yield start(z, **reading)
    if surface.tails and wild.any():
        for reading in readings[1:] if jumps.any() else [{}]:
            yield start(points[0], **reading, phillips=into_wild)
            yield start(points[0], **reading, core_inflation=into_wild | wild)


def _other_readings(surface: Surface, peak: np.ndarray) -> Iterator[np.ndarray]:
    """The peak with its exceptional periods handed to the rival shock."""
    names, count = list(surface.tails), len(surface.model.parameters)
    for rivals in RIVALS if names else ():
        logs = peak[count:].reshape(-1, len(names)).copy()
        pair = [names.index(name) for name in rivals]
        if logs[:, pair].max() > 1:
            logs[:, pair] = logs[:, pair[::-1]]
            yield np.clip(np.append(peak[:count], logs), surface.lower, surface.upper)


def _long_swings(parameters: Parameters) -> Iterator[np.ndarray]:
    """The study's equations often peak where the cycle lasts for decades, far out where a random draw seldom falls."""
    for potential, nairu, lag in product((-1.5, 0.5), (-1, 1.5), (0, 1.5)):
        far = {"gap_damping": 2, "gap_cycle_years": 2.8, "potential_sd": potential, "nairu_sd": nairu}
        far |= {"okun_partial_1": lag, "okun_gap_0": -0.4, "gap_sd": -0.5}
        yield np.array([far.get(name, 0) for name in parameters.names])


def _climb(surface: Surface, point: np.ndarray) -> tuple[float, np.ndarray] | None:
    bounds = np.column_stack([surface.lower, surface.upper])
    options = {"maxcor": 15 if surface.fat else 40, "ftol": 1e-13, "gtol": 2e-3, "maxfun": 500}
    for _ in range(RESTARTS):
        point = minimize(surface.depth, point, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        if not surface.priors:
            point = _settle_on_limits(surface, point)
        depth, slope = surface.depth(point)
        if depth < 1e10 and np.abs(np.clip(point - slope, surface.lower, surface.upper) - point).max() < STEEPEST:
            return -depth, point
    return None


def _settle_on_limits(surface: Surface, z: np.ndarray) -> np.ndarray:
    """The likelihood flattens as a variance nears zero, so a search stops short of a limit that is its maximum."""
    depth = surface.depth(z)[0]
    for i, limit in enumerate(np.where(z < 0, surface.lower, surface.upper)):
        if np.isfinite(limit) and limit != z[i]:
            moved = np.where(np.arange(len(z)) == i, limit, z)
            if (there := surface.depth(moved)[0]) < depth + 1e-5:
                z, depth = moved, there
    return z
