"""The statsmodels state-space model, with an analytic score."""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, SMOOTHER_STATE_COV
from statsmodels.tsa.statespace.mlemodel import MLEModel

from ...common.settings.nairu import NairuSettings
from .parameters import COMPLEX_STEP, Parameters
from .sample import Sample
from .system import SHOCKS, Matrices, System


class Moments(NamedTuple):
    """Each array is (smoothed, filtered) × periods × COMPONENTS. A filtered trend is NaN while it is diffuse."""

    mean: np.ndarray
    variance: np.ndarray
    loglike: float


class _Pass(NamedTuple):
    """Views of statsmodels' own arrays, which its next pass overwrites. Pairs are (smoothed, filtered)."""

    loglike: float
    state: tuple[np.ndarray, np.ndarray]
    covariance: tuple[np.ndarray, np.ndarray]
    first_covariance: np.ndarray
    diffuse_covariance: np.ndarray  # after each period
    r: np.ndarray  # r_0 to r_n
    big_n: np.ndarray


class NairuModel(MLEModel):
    """Its `params` are the working coordinates of `Parameters`."""

    def __init__(self, sample: Sample, settings: NairuSettings) -> None:
        self.parameters = Parameters(sample, settings)
        self.system = System(self.parameters)
        k, k_diffuse = len(self.system.states), self.system.k_diffuse
        start = Initialization(k)
        start.set((0, k_diffuse), "diffuse")
        start.set((k_diffuse, k), "stationary")
        # A tolerance of zero keeps the filter from switching to its steady state, which would make the score inexact.
        super().__init__(sample.observed, k_states=k, k_posdef=len(SHOCKS), initialization=start, tolerance=0)
        self.ssm.filter_univariate = True
        self.ssm.set_smoother_output(SMOOTHER_STATE | SMOOTHER_STATE_COV)
        self["design"] = self.system.design
        self["state_cov"] = np.eye(len(SHOCKS))

    @property
    def param_names(self) -> list[str]:
        return self.parameters.names

    @property
    def start_params(self) -> np.ndarray:
        return np.zeros(len(self.parameters))

    def update(self, params: Any, *args: Any, **kwargs: Any) -> np.ndarray:
        params = np.asarray(super().update(params, *args, **kwargs))
        self._install(self._matrices(params[None]))
        return params

    def loglike_and_score(self, z: np.ndarray) -> tuple[float, np.ndarray]:
        """One pass of the smoother gives every derivative (Durbin and Koopman, 2012, section 7.3.3).

        With the smoother's r_t and N_t, Q the variance of the shocks to the state, and P_1 that of the first state,

            ∂ℓ/∂Q = ½ Σ (r_t r_t' − N_t)        ∂ℓ/∂T = Σ (r_t α̂_t' − N_t T P_{t|t})
            ∂ℓ/∂P_1 = ½ (r_0 r_0' − N_0)        ∂ℓ/∂intercept = Σ r_t

        These hold during the diffuse start too, because the columns of T that meet diffuse states are constants.
        """
        stepped = self._matrices(z + 1j * COMPLEX_STEP * np.eye(len(z)))
        transition, loading, *_ = self._install(Matrices(*(np.real(matrix) for matrix in stepped)))
        out = self._smooth()
        r, big_n = out.r[:, 1:], out.big_n[1:]
        by_variance = (r @ r.T - big_n.sum(axis=0)) / 2
        by_transition = r @ out.state[0] - (big_n @ transition @ out.covariance[1]).sum(axis=0)

        # The stationary states start from P_1 = T P_1 T' + Q, whose adjoint is again a Lyapunov equation.
        block = (slice(self.system.k_diffuse, None),) * 2
        by_start = (np.outer(out.r[:, 0], out.r[:, 0]) - out.big_n[0]) / 2
        adjoint = solve_discrete_lyapunov(transition[block].T, by_start[block])
        by_variance[block] += adjoint
        by_transition[block] += 2 * adjoint @ transition[block] @ out.first_covariance[block]

        slopes = Matrices(*(np.imag(matrix) for matrix in stepped))
        score = np.tensordot(slopes.transition, by_transition) + slopes.intercept @ r.sum(axis=1)
        score += np.tensordot(slopes.loading, 2 * by_variance @ loading)
        return out.loglike, score / COMPLEX_STEP

    def moments(self, z: np.ndarray) -> Moments:
        readout = self._install(self._matrices(z[None])).readout
        out = self._smooth()

        def variance(covariance: np.ndarray) -> np.ndarray:
            return ((readout @ covariance) * readout).sum(axis=-1)

        mean = np.stack(out.state) @ readout.T
        mean[1][variance(out.diffuse_covariance) > 1e-8] = np.nan
        return Moments(mean, np.maximum([variance(each) for each in out.covariance], 1e-12), out.loglike)

    def residuals(self, z: np.ndarray) -> np.ndarray:
        """Standardised prediction errors, periods × equations; NaN where a value is missing or starts a trend."""
        self.update(z)
        out: Any = self.ssm.filter()
        errors = out.forecasts_error.T
        variance, diffuse = (np.diagonal(cov) for cov in (out.forecasts_error_cov, out.forecasts_error_diffuse_cov))
        usable = np.isfinite(self.endog) & (diffuse < 1e-8) & (variance > 0)
        return np.where(usable, errors / np.sqrt(np.where(usable, variance, 1)), np.nan)

    def _smooth(self) -> _Pass:
        """`ssm.smooth()` without its results object, whose copying takes longer than the filter and smoother do."""
        kalman: Any = self.ssm._filter()
        smoother: Any = self.ssm._smooth()
        return _Pass(
            loglike=float(np.sum(kalman.loglikelihood)),
            state=(np.asarray(smoother.smoothed_state).T, np.asarray(kalman.filtered_state).T),
            covariance=(np.asarray(smoother.smoothed_state_cov).T, np.asarray(kalman.filtered_state_cov).T),
            first_covariance=np.asarray(kalman.predicted_state_cov)[:, :, 0],
            diffuse_covariance=np.asarray(kalman.predicted_diffuse_state_cov).T[1:],
            r=np.asarray(smoother.scaled_smoothed_estimator),
            big_n=np.asarray(smoother.scaled_smoothed_estimator_cov).T,
        )

    def _matrices(self, z: np.ndarray) -> Matrices:
        return self.system.matrices(self.parameters.values(z))

    def _install(self, matrices: Matrices) -> Matrices:
        first = Matrices(*(matrix[0] for matrix in matrices))
        self["transition"], self["selection"], self["state_intercept"] = first[:3]
        return first
