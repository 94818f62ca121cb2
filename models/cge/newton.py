"""A semismooth Newton method on the Fischer-Burmeister form, which takes a shock in steps if it must."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import structural_rank
from scipy.sparse.linalg import splu

from ...common.errors import ModelError
from .equations import Point, System
from .pattern import Pattern

TOLERANCE = 1e-11
CHECK_TOLERANCE = 1e-8  # of Walras' law and of the change of numeraire
MAX_ITERATIONS = 60  # for one step of the shock; a price that falls to zero takes about 40
MAX_TOTAL_ITERATIONS = 1000
SMALLEST_STEP = 2**-12
LARGEST_LOG_MOVE = 3
FIRST_ALLOWANCE = 10.0  # for the sum of squared errors
DAMPING = 1e-10  # keeps the step finite where fixed proportions leave a price undetermined
FREE = 1e-12  # a price at this share of the numeraire counts as zero


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    system: System
    x: np.ndarray
    quantities: np.ndarray
    iterations: int
    steps: int
    residual: float
    walras_residual: float
    numeraire_residual: float

    def __getitem__(self, name: str) -> float:
        """An activity level, price, income, auxiliary or parameter."""
        return float(self.x[self.system.index[name]])

    def flow(self, sector: str, commodity: str) -> float:
        """The volume of a commodity that a sector buys or sells."""
        leaves = self.system.forest.leaves
        found = [at for at, leaf in enumerate(leaves) if (leaf.sector, leaf.flow.commodity) == (sector, commodity)]
        if len(found) != 1:
            raise ModelError(f"{sector} has {len(found)} flows of {commodity}")
        return float(self.quantities[found[0]])


def solve(
    system: System,
    changes: Mapping[str, float] | None = None,
    *,
    numeraire: str,
    level: float = 1,
    start: Solution | None = None,
) -> Solution:
    """The equilibrium with parameters changed from the benchmark, and `numeraire` held at `level`."""
    newton = Newton(system, numeraire, level)
    x = system.benchmark if start is None else start.x
    x = _rescaled(system, x, level / x[newton.numeraire])
    origin, target = x[system.size :], system.with_parameters(x, changes or {})[system.size :]
    done, step, steps = 0.0, 1.0, 0
    with np.errstate(all="ignore"):  # a trial point that overflows is simply rejected
        while True:
            reach = min(1.0, done + step)
            parameters = target if reach == 1 else origin + reach * (target - origin)
            point, errors = newton.run(np.concatenate([x[: system.size], parameters]))
            if np.abs(errors).max() <= TOLERANCE:
                x, done, step, steps = point.x, reach, 2 * step, steps + 1
                if done == 1:
                    return checked(system, point, errors, newton.iterations, steps)
            elif (step := (reach - done) / 4) < SMALLEST_STEP or newton.iterations > MAX_TOTAL_ITERATIONS:
                raise ModelError(f"no equilibrium was found beyond {done:.0%} of the shock: {worst(system, errors)}")


def complementarity_errors(system: System, point: Point) -> np.ndarray:
    return _paired(point.x[: system.size], point.slack, system.bounded)


def _paired(a: np.ndarray, b: np.ndarray, bounded: np.ndarray) -> np.ndarray:
    """a + b − √(a² + b²) is zero exactly where a ≥ 0, b ≥ 0 and ab = 0. An unbounded a just needs b = 0."""
    total, radius = a + b, np.hypot(a, b)
    # The first form is the second without its cancellation.
    paired = np.divide(2 * a * b, total + radius, out=total - radius, where=total > 0)
    return np.where(bounded, paired, b)


def worst(system: System, errors: np.ndarray) -> str:
    at = int(np.nan_to_num(np.abs(errors), nan=np.inf).argmax())
    size = f"is out by {abs(errors[at]):.2g} of its size" if np.isfinite(errors[at]) else "has no finite value"
    return f"the worst equation is {system.describe(at)}, which {size}"


class Newton:
    def __init__(self, system: System, numeraire: str, level: float) -> None:
        self.system, self.level, self.iterations = system, level, 0
        self.numeraire, self.left_out = system.index[numeraire], system.index[system.model.left_out]
        if self.numeraire >= system.size or not system.nominal[self.numeraire]:
            raise ModelError(f"{numeraire} is no price or income, so it cannot be the numeraire")
        # Each equation's own variable; the equation left out holds the numeraire instead.
        rows = np.arange(system.size)
        self.own = Pattern([rows], [np.where(rows == self.left_out, self.numeraire, rows)], (system.size, system.size))
        self.prices = np.flatnonzero(system.is_price)

    def errors(self, point: Point) -> np.ndarray:
        errors = _paired(self._distances(point), point.slack, self.system.bounded)
        errors[self.left_out] = point.x[self.numeraire] / self.level - 1
        return errors

    def _distances(self, point: Point) -> np.ndarray:
        """How far each unknown is from its bound. For a price it is in logarithms, and 1 at the numeraire's level.

        With low elasticities a wage may clear its market at a millionth of its benchmark, which is not yet zero.
        """
        distances = point.x[: self.system.size].copy()
        distances[self.prices] = 1 - np.log(distances[self.prices] / self.level) / np.log(FREE)
        return distances

    def run(self, x: np.ndarray) -> tuple[Point, np.ndarray]:
        """The last point reached and its errors, whether or not they are small."""
        point = self.system.at(x)
        errors = self.errors(point)
        # A full step often overshoots an income that the next one mends, so the error need only fall over several.
        recent = deque([FIRST_ALLOWANCE], maxlen=4)
        for _ in range(MAX_ITERATIONS):
            if not np.abs(errors).max() > TOLERANCE:
                break
            self.iterations += 1
            recent.append(float(errors @ errors))
            direction = self._direction(point, errors)
            if direction is None or (better := self._search(point, direction, max(recent))) is None:
                break
            point, errors = better
        return point, errors

    def jacobian(self, point: Point) -> sparse.csc_array:
        """Of `errors`."""
        bounded = self.system.bounded
        a, b = self._distances(point), point.slack
        corner = (a == 0) & (b == 0)  # any element of the generalised gradient will do here
        a, b = np.where(corner, 1, a), np.where(corner, 1, b)
        radius = np.hypot(a, b)
        by_own, by_slack = np.where(bounded, 1 - a / radius + DAMPING, 0), np.where(bounded, 1 - b / radius, 1)
        by_own[self.prices] /= -np.log(FREE) * point.x[self.prices]
        by_own[self.left_out], by_slack[self.left_out] = 1 / self.level, 0
        matrix = self.system.jacobian(point)
        matrix.data *= by_slack[matrix.indices]
        return matrix + self.own.fill(by_own)

    def _direction(self, point: Point, errors: np.ndarray) -> np.ndarray | None:
        matrix, size = self.jacobian(point), self.system.size
        if not np.isfinite(matrix.data).all() or structural_rank(matrix.T) < size:
            return None  # SuperLU can crash the process on such a matrix
        try:
            direction = splu(matrix, permc_spec="MMD_AT_PLUS_A").solve(-errors)
        except RuntimeError:  # singular
            return None
        return direction if np.isfinite(direction).all() else None

    def _search(self, point: Point, direction: np.ndarray, ceiling: float) -> tuple[Point, np.ndarray] | None:
        """Backtrack along a curve on which prices move in logarithms, so that none turns negative."""
        prices = self.prices
        growth = direction[prices] / point.x[prices]
        length = LARGEST_LOG_MOVE / max(np.abs(growth).max(), LARGEST_LOG_MOVE)
        for _ in range(8):
            x = point.x.copy()
            x[: self.system.size] += length * direction
            x[prices] = point.x[prices] * np.exp(length * growth)
            trial = self.system.at(x)
            trial_errors = self.errors(trial)
            if trial_errors @ trial_errors <= (1 - 1e-4 * length) * ceiling:
                return trial, trial_errors
            length /= 2
        return None


def _rescaled(system: System, x: np.ndarray, factor: float) -> np.ndarray:
    scaled = x.copy()
    scaled[np.flatnonzero(system.nominal)] *= factor
    return scaled


def checked(system: System, point: Point, errors: np.ndarray, iterations: int, steps: int) -> Solution:
    left_out = system.index[system.model.left_out]
    walras = abs(point.slack[left_out])
    if not walras <= CHECK_TOLERANCE:
        raise ModelError(f"Walras' law fails: {system.describe(left_out)} is out by {walras:.2g} of its size")
    # The same volumes must be an equilibrium when the largest income is the numeraire, at half its benchmark.
    factor = system.benchmark[left_out] / 2 / point.x[left_out]
    elsewhere = complementarity_errors(system, system.at(_rescaled(system, point.x, factor)))
    if not np.abs(elsewhere).max() <= CHECK_TOLERANCE:
        raise ModelError(f"the solution depends on the numeraire: under another, {worst(system, elsewhere)}")
    return Solution(
        system=system,
        x=point.x,
        quantities=system.quantities(point),
        iterations=iterations,
        steps=steps,
        residual=float(np.abs(errors).max()),
        walras_residual=float(walras),
        numeraire_residual=float(np.abs(elsewhere).max()),
    )
