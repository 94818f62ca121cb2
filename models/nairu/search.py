"""The peaks of the posterior, or of the likelihood, from several starting points."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize

from ...common.errors import ModelError
from ...common.progress import Progress, silent
from .statespace import NairuModel

STEEPEST = 0.02  # a search has converged when no free coordinate has a steeper slope
SAME_HEIGHT = 0.01  # searches that end this close, in log points, found the same peak
RESTARTS = 4
_STEP = 1e-5


@dataclass(frozen=True, kw_only=True, eq=False)
class Peak:
    z: np.ndarray
    height: float
    starts: int  # how many searches ended here


@dataclass(frozen=True)
class Surface:
    """The log posterior over the working coordinates; without `priors`, the log likelihood."""

    model: NairuModel
    priors: bool

    def log_prior(self, z: np.ndarray) -> float:
        return -float(z @ z) / 2 if self.priors else 0

    def depth(self, z: np.ndarray) -> tuple[float, np.ndarray]:
        """Minus the height, and its gradient."""
        try:
            loglike, score = self.model.loglike_and_score(z)
        except np.linalg.LinAlgError:
            loglike, score = np.nan, z
        if not np.isfinite(loglike + score.sum()):
            return 1e10, z  # finite, so that the line search steps back instead of stopping
        return -loglike - self.log_prior(z), self.priors * z - score

    def curvature(self, z: np.ndarray) -> np.ndarray:
        """The Hessian of `depth`, from central differences of its exact gradient."""
        steps = _STEP * np.eye(len(z))
        rows = np.array([self.depth(z + step)[1] - self.depth(z - step)[1] for step in steps]) / (2 * _STEP)
        return (rows + rows.T) / 2

    def on_bound(self, z: np.ndarray) -> np.ndarray:
        return (z <= self.model.parameters.lower + 1e-8) | (z >= self.model.parameters.upper - 1e-8)


def find_peaks(surface: Surface, starts: int, seed: int, progress: Progress = silent) -> list[Peak]:
    """The distinct peaks, highest first. The first start is the centre of the prior, and the rest are draws from it."""
    limits = surface.model.parameters
    points = np.random.default_rng(seed).standard_normal((starts, len(limits)))
    points[0] = 0
    # A draw of the wrong sign is mirrored: left on its bound, it would start with no effect of the gap at all.
    points = np.where((points < limits.lower) | (points > limits.upper), -points, points)
    ends = []
    for done, point in enumerate(np.clip(points, limits.lower, limits.upper), 1):
        if end := _climb(surface, point):
            ends.append(end)
        progress("NAIRU: starting points", done, starts)
    if not ends:
        raise ModelError(
            f"the NAIRU model converged from none of its {starts} starting points; look for breaks in the series, "
            "or try more nairu.starts, fewer lags, or nairu.priors = true"
        )
    peaks = []
    while ends:
        top = max(height for height, _ in ends)
        # The earliest start stands for its peak, so that rounding cannot change which one does.
        same = [end for end in ends if end[0] > top - SAME_HEIGHT]
        ends = [end for end in ends if end[0] <= top - SAME_HEIGHT]
        peaks.append(Peak(z=same[0][1], height=same[0][0], starts=len(same)))
    return peaks


def _climb(surface: Surface, z: np.ndarray) -> tuple[float, np.ndarray] | None:
    limits = surface.model.parameters
    bounds = Bounds(limits.lower, limits.upper)
    options = {"maxcor": 40, "ftol": 1e-13, "gtol": 1e-3, "maxfun": 500}
    for _ in range(RESTARTS):
        z = minimize(surface.depth, z, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        if not surface.priors:
            z = _settle_on_limits(surface, z)
        depth, slope = surface.depth(z)
        if depth < 1e10 and np.abs(np.clip(z - slope, limits.lower, limits.upper) - z).max() < STEEPEST:
            return -depth, z
    return None


def _settle_on_limits(surface: Surface, z: np.ndarray) -> np.ndarray:
    """The likelihood flattens as a variance nears zero, so a search stops short of a limit that is its maximum."""
    limits = surface.model.parameters
    depth = surface.depth(z)[0]
    for i, limit in enumerate(np.where(z < 0, limits.lower, limits.upper)):
        if np.isfinite(limit) and limit != z[i]:
            moved = np.where(np.arange(len(z)) == i, limit, z)
            if (there := surface.depth(moved)[0]) < depth + 1e-5:
                z, depth = moved, there
    return z
