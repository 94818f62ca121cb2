"""One specification on one sample: its likelihood from the compiled filter, and its states from statsmodels."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, SMOOTHER_STATE_COV, KalmanSmoother

from .kalman import DIFFUSE, run_filter, run_scores, stationary_covariance
from .parameters import COMPLEX_STEP, Parameters
from .sample import Sample
from .specification import Specification
from .system import GAP, POTENTIAL, Matrices, System


class Moments(NamedTuple):
    """Each array is (smoothed, filtered) × periods × COMPONENTS. A filtered trend is NaN while it is diffuse."""

    mean: np.ndarray
    variance: np.ndarray
    loglike: float
    next_unemployment: float  # the forecast for a year after the last period


class NairuModel:
    """`z` holds the working coordinates of `Parameters`.

    `scales` is periods × shocks, and multiplies the variance of each shock on the way to the next period.
    """

    def __init__(self, sample: Sample, specification: Specification) -> None:
        self.sample, self.specification = sample, specification
        self.parameters = Parameters(sample, specification)
        self.system = System(self.parameters)
        self.observed = np.ascontiguousarray(sample.observed)
        known = np.column_stack([np.ones(len(sample)), *sample.regressors.values()])
        self._regressors = np.roll(known, -1, axis=0)
        self._stationary = (slice(self.system.k_diffuse, None),) * 2

    def loglikes(self, points: np.ndarray, scales: np.ndarray) -> np.ndarray:
        """The log likelihood at each row of `points`."""
        return np.array([self._filter(each, scales)[1][0] for each in self._each(points)])

    def loglike_and_score(self, z: np.ndarray, scales: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The log likelihood, and its derivatives by `z` and by the logs of `scales`."""
        stepped = self.system.matrices(self.parameters.values(z + 1j * COMPLEX_STEP * np.eye(len(z))))
        matrices = Matrices(*(np.ascontiguousarray(matrix[0].real) for matrix in stepped))
        transition, shock_rows = matrices[:2]
        first_covariance, (loglike, *filtered) = self._filter(matrices, scales)
        by_transition, by_shocks, by_intercepts, by_scales, by_start = run_scores(
            self.system.design, transition, shock_rows, scales, *filtered
        )
        # The stationary states start from P_1 = T P_1 T' + Q, whose adjoint is again a Lyapunov equation.
        block = self._stationary
        adjoint = stationary_covariance(transition[block].T.copy(), by_start[block].copy())
        by_shocks[:, block[0]] += 2 * shock_rows[:, block[0]] @ adjoint
        by_transition[block] += 2 * adjoint @ transition[block] @ first_covariance[block]

        slopes = (by_transition, by_shocks, self._regressors.T @ by_intercepts)
        score = sum(np.einsum("pij,ij->p", np.imag(step), slope) for step, slope in zip(stepped, slopes, strict=False))
        return loglike, np.divide(score, COMPLEX_STEP), by_scales

    def moments(self, z: np.ndarray, scales: np.ndarray) -> Moments:
        (matrices,) = self._each(z[None])
        k, k_diffuse = len(self.system.states), self.system.k_diffuse
        start = Initialization(k)
        start.set((0, k_diffuse), "diffuse")
        start.set((k_diffuse, k), "known", stationary_cov=self._first_covariance(matrices)[self._stationary])
        smoother, readout = self._smoother, matrices.readout
        smoother.initialize(start)
        smoother["transition"], smoother["selection"] = matrices.transition, matrices.shock_rows.T
        smoother["state_intercept"] = (self._regressors @ matrices.effect_rows).T
        smoother["state_cov"] = np.eye(scales.shape[1])[:, :, None] * scales.T
        out = smoother.smooth()

        def variance(covariance: np.ndarray) -> np.ndarray:
            return ((readout @ covariance.T) * readout).sum(axis=-1)

        mean = np.stack([out.smoothed_state.T, out.filtered_state.T]) @ readout.T
        mean[1][variance(out.predicted_diffuse_state_cov)[1:] > DIFFUSE] = np.nan
        variances = np.maximum([variance(out.smoothed_state_cov), variance(out.filtered_state_cov)], 1e-12)
        # Wherever GDP is known the gap is its distance from potential, also in a period that the model did not see.
        output = self.sample.adjusted[:, 0]
        known = np.isfinite(output)
        mean[:, known, GAP] = output[known] - mean[:, known, POTENTIAL]
        variances[:, known, GAP] = variances[:, known, POTENTIAL]
        ahead = np.linalg.matrix_power(matrices.transition, self.sample.per_year) @ out.filtered_state[:, -1]
        return Moments(mean, variances, float(out.llf_obs.sum()), float(self.system.design[1] @ ahead))

    def residuals(self, z: np.ndarray, scales: np.ndarray) -> np.ndarray:
        """Standardised prediction errors, periods × equations; NaN where a value is missing or starts a trend."""
        error, precision = np.moveaxis(self._filter(self._each(z[None])[0], scales)[1][-1], -1, 0)
        return np.where(precision > 0, error * np.sqrt(np.abs(precision)), np.nan)

    @cached_property
    def _smoother(self) -> Any:
        # A tolerance of zero keeps the filter from switching to its steady state.
        smoother = KalmanSmoother(3, len(self.system.states), len(self.system.shocks), tolerance=0)
        smoother.bind(self.observed)
        smoother.filter_univariate = True
        smoother.set_smoother_output(SMOOTHER_STATE | SMOOTHER_STATE_COV)
        smoother["design"] = self.system.design
        return smoother

    def _each(self, points: np.ndarray) -> list[Matrices]:
        stacked = self.system.matrices(self.parameters.values(points))
        return [Matrices(*each) for each in zip(*map(np.ascontiguousarray, stacked), strict=True)]

    def _first_covariance(self, matrices: Matrices) -> np.ndarray:
        block, covariance = self._stationary, np.zeros_like(matrices.transition)
        rows = matrices.shock_rows[:, block[0]]
        covariance[block] = stationary_covariance(matrices.transition[block].copy(), rows.T @ rows)
        return covariance

    def _filter(self, matrices: Matrices, scales: np.ndarray) -> tuple[np.ndarray, Any]:
        system, first = self.system, self._first_covariance(matrices)
        intercepts = self._regressors @ matrices.effect_rows
        return first, run_filter(
            self.observed, system.design, *matrices[:2], intercepts, scales, first, system.k_diffuse
        )
