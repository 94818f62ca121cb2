"""Scaling cells to meet linear totals, by RAS, GRAS or cross-entropy. Zeros stay zero and no cell changes sign."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse

from ...common.errors import DataError
from .matrix import figure

TOLERANCE = 1e-13  # of a line's size; the equilibrium model needs a benchmark that holds almost to the last digit
VANISHED = 1e-7  # a cell scaled below this share of itself has in effect been set to zero


@dataclass(frozen=True, eq=False)
class Lines:
    """What a balanced matrix meets: `signs @ cells.ravel() == totals`."""

    names: Sequence[str]
    signs: sparse.csr_array
    totals: np.ndarray

    def gaps(self, cells: np.ndarray) -> np.ndarray:
        return self.signs @ cells.ravel() - self.totals

    def sizes(self, cells: np.ndarray) -> np.ndarray:
        """The larger of each line's two sides."""
        return (abs(self.signs) @ np.abs(cells.ravel()) + np.abs(self.totals) + np.abs(self.gaps(cells))) / 2


def row_and_column_sums(rows: int, columns: int) -> tuple[sparse.csr_array, sparse.csr_array]:
    cells, ones = np.arange(rows * columns), np.ones(rows * columns)
    return sparse.csr_array((ones, (cells // columns, cells))), sparse.csr_array((ones, (cells % columns, cells)))


def gras(
    prior: ArrayLike, row_totals: ArrayLike, column_totals: ArrayLike, fixed: ArrayLike | None = None
) -> np.ndarray:
    """Scale a table to its totals: positive cells by r·s, negative ones by 1 / (r·s). With none negative it is RAS."""
    cells = np.asarray(prior, float)
    rows, columns = cells.shape
    names = [f"{side} {at + 1}" for side, count in (("row", rows), ("column", columns)) for at in range(count)]
    signs = sparse.csr_array(sparse.vstack(row_and_column_sums(rows, columns)))
    held = np.zeros(cells.shape, bool) if fixed is None else np.asarray(fixed, bool)
    return scale(cells, Lines(names, signs, np.concatenate([row_totals, column_totals], dtype=float)), held)


def scale(cells: np.ndarray, lines: Lines, fixed: np.ndarray) -> np.ndarray:
    """Minimise Σ |a| (z log z − z + 1), z being each free cell over its prior a, subject to `lines`.

    This is the matrix to which the (G)RAS iteration converges. Newton's method on the logarithms of the multipliers
    reaches it in a few steps, where that iteration can take thousands on a sparse matrix.
    """
    free = np.flatnonzero((cells != 0) & ~fixed)
    prior, sizes = cells.ravel()[free], lines.sizes(cells)
    sizes[sizes == 0] = 1
    signs = lines.signs[:, free]
    result, logs = cells.astype(float).ravel(), np.zeros(len(free))

    def errors_at(trial: np.ndarray) -> np.ndarray:
        result[free] = prior * np.exp(trial)
        return lines.gaps(result) / sizes

    errors = errors_at(logs)
    for _ in range(100):
        if np.abs(errors).max() <= TOLERANCE:
            break
        curvature = (signs * np.abs(result[free]) @ signs.T).toarray()
        unit = np.sqrt(np.where(curvature.diagonal() > 0, curvature.diagonal(), 1))
        # The lines are never independent, so this takes the least-squares step.
        step = linalg.pinvh(curvature / np.outer(unit, unit), rtol=1e-13) @ (-errors * sizes / unit) / unit
        move = np.sign(prior) * (signs.T @ step)
        logs = logs + move / max(1, np.abs(move).max(initial=0))
        errors = errors_at(logs)
    vanished = abs(signs) @ (logs < np.log(VANISHED)).astype(float) > 0
    if vanished.any() or not np.abs(errors).max() <= 10 * TOLERANCE:
        raise _infeasible(lines, cells, vanished, errors)
    return result.reshape(cells.shape)


def _infeasible(lines: Lines, cells: np.ndarray, vanished: np.ndarray, errors: np.ndarray) -> DataError:
    suspects = np.flatnonzero(vanished) if vanished.any() else np.argsort(-np.abs(errors), kind="stable")[:3]
    gaps = lines.gaps(cells)
    where = ", ".join(f"{lines.names[at]} (out by {figure(gaps[at])})" for at in map(int, suspects[:6]))
    return DataError(f"no matrix with these zeros, signs and fixed cells meets the totals; look at {where}")


def cross_entropy(cells: np.ndarray, lines: Lines, fixed: np.ndarray) -> np.ndarray:
    """As `scale`, with each cell weighed by its share of its column, so that column coefficients move least."""
    import pyomo.environ as pyo

    from .pounce import run_pounce

    scaled = scale(cells, lines, fixed)  # it names the accounts if there is no solution
    if np.array_equal(scaled, cells):
        return scaled
    free = np.flatnonzero((cells != 0) & ~fixed)
    prior, sizes = cells.ravel()[free], lines.sizes(cells)
    weights = np.abs(prior) / np.abs(cells).sum(axis=0)[free % cells.shape[1]]
    shares = (lines.signs[:, free] * prior).toarray() / np.where(sizes > 0, sizes, 1)[:, None]
    feasible = scaled.ravel()[free] / prior

    model = cast(Any, pyo.ConcreteModel("cross_entropy"))
    model.ratio = pyo.Var(range(len(free)), bounds=(VANISHED, None), initialize=dict(enumerate(feasible)))
    ratio: list[Any] = list(model.ratio.values())
    terms = (weight * (z * pyo.log(z) - z + 1) for weight, z in zip(weights, ratio, strict=True))
    model.entropy = pyo.Objective(expr=sum(terms))
    rows = shares[_independent_rows(shares)]
    met = [sum(row[at] * ratio[at] for at in np.flatnonzero(row)) == row @ feasible for row in rows]
    model.lines = pyo.Constraint(range(len(met)), rule=dict(enumerate(met)))
    if failure := run_pounce(model):
        raise DataError(f"cross-entropy balancing failed: pounce {failure}; try the method gras")
    result = cells.astype(float).ravel()
    result[free] = prior * [pyo.value(z) for z in ratio]
    return scale(result.reshape(cells.shape), lines, fixed)  # removes the solver's last 1e-10


def _independent_rows(matrix: np.ndarray) -> np.ndarray:
    """An interior-point solver needs constraints of full rank."""
    factors: Any = linalg.qr(matrix.T, mode="r", pivoting=True)
    triangle, order = factors
    pivots = np.abs(np.diag(triangle))
    return np.sort(order[: np.count_nonzero(pivots > 1e-11 * pivots[0])])
