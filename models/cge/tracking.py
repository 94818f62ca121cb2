"""Solving a run of equilibria that lie close together, as a projection's years do."""

from collections import deque
from collections.abc import Mapping

import numpy as np

from .equations import System
from .newton import TOLERANCE, Newton, Solution, checked, solve

MAX_ITERATIONS = 20
SLOW = 8  # iterations after which the Jacobian is worth computing again
LARGEST = 400  # unknowns; beyond, a dense inverse costs more than sparse Newton steps
_EXTRAPOLATION = {1: (1,), 2: (-1, 2), 3: (1, -3, 3)}


class Tracker:
    """Broyden's method, from a guess that extends the last solutions, with one inverse Jacobian kept between them.

    It meets the tolerance and the checks of `solve`, which takes over wherever it fails.
    """

    def __init__(self, system: System, numeraire: str) -> None:
        self._system, self._numeraire, self._newton = system, numeraire, Newton(system, numeraire, 1)
        self._units = np.where(system.is_price, 1, np.maximum(np.abs(system.benchmark[: system.size]), system.scale))
        self._past: deque[np.ndarray] = deque([self._scaled(system.benchmark)], maxlen=3)
        self._inverse: np.ndarray | None = None
        self._last: Solution | None = None

    def solve(self, changes: Mapping[str, float]) -> Solution:
        system, found = self._system, None
        if system.size <= LARGEST:
            with np.errstate(all="ignore"):
                found = self._iterate(system.with_parameters(system.benchmark, changes))
        if found is None or found.iterations > SLOW:
            self._inverse = None
        self._last = found or solve(system, changes, numeraire=self._numeraire, start=self._last)
        self._past.append(self._scaled(self._last.x))
        return self._last

    def _scaled(self, x: np.ndarray) -> np.ndarray:
        """Prices in logarithms, and all else as a share of its benchmark size."""
        z = x[: self._system.size] / self._units
        z[self._newton.prices] = np.log(z[self._newton.prices])
        return z

    def _iterate(self, x: np.ndarray) -> Solution | None:
        system, newton, prices = self._system, self._newton, self._newton.prices
        z, step = np.dot(_EXTRAPOLATION[len(self._past)], self._past), None
        for iteration in range(MAX_ITERATIONS):
            x[: system.size] = z * self._units
            x[prices] = np.exp(z[prices])
            point = system.at(x)
            errors = newton.errors(point)
            worst = np.abs(errors).max()
            if worst <= TOLERANCE:
                return checked(system, point, errors, iteration, 1)
            if not worst < 10:
                return None
            if self._inverse is None:
                chain = np.where(system.is_price, x[: system.size], self._units)
                try:
                    self._inverse = np.linalg.inv(newton.jacobian(point).toarray() * chain)
                except np.linalg.LinAlgError:
                    return None
            elif step is not None:
                miss, row = self._inverse @ errors, step @ self._inverse
                self._inverse -= np.outer(miss / (step @ (step + miss)), row)
            step = -np.asarray(self._inverse) @ errors
            z = z + step
        return None
