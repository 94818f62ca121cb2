"""The likelihood and its derivatives, compiled: a fit needs thousands of them.

The filter takes one observation at a time and starts the trends exactly diffuse (Durbin and Koopman, 2012, sections 5.2
and 6.4). With the smoother's r_t and N_t, Q_t the variance of the shocks to the state and P_1 that of the first state,
one backward pass gives every derivative (section 7.3.3):

    ∂ℓ/∂Q_t = ½ (r_t r_t' − N_t)        ∂ℓ/∂T = Σ (r_t α̂_t' − N_t T P_{t|t})
    ∂ℓ/∂P_1 = ½ (r_0 r_0' − N_0)        ∂ℓ/∂intercept_t = r_t

These hold during the diffuse start too, because the columns of T that meet diffuse states are constants.
The loops are written out because they compile many times faster than array expressions do.
"""

from typing import Any

import numpy as np

from ...common.compiled import cached_kernel

kernel: Any = cached_kernel(nogil=True, error_model="numpy")

DIFFUSE = 1e-8  # an observation with more diffuse variance than this starts a trend


@kernel
def _multiply(sparse: np.ndarray, dense: np.ndarray, out: np.ndarray) -> None:
    for i in range(sparse.shape[0]):
        for j in range(dense.shape[1]):
            out[i, j] = 0
        for m in range(sparse.shape[1]):
            factor = sparse[i, m]
            if factor != 0:
                for j in range(dense.shape[1]):
                    out[i, j] += factor * dense[m, j]


@kernel
def _carry(matrix: np.ndarray, covariance: np.ndarray, work: np.ndarray) -> None:
    """covariance ← matrix · covariance · matrix'"""
    _multiply(matrix, covariance, work)
    for i in range(len(work)):
        for j in range(i):
            work[i, j], work[j, i] = work[j, i], work[i, j]
    _multiply(matrix, work, covariance)
    for i in range(len(work)):  # rounding would otherwise build up a skew part
        for j in range(i):
            covariance[j, i] = covariance[i, j]


@kernel
def _apply(matrix: np.ndarray, vector: np.ndarray, out: np.ndarray) -> None:
    for i in range(len(out)):
        total = 0.0
        for j in range(len(vector)):
            total += matrix[i, j] * vector[j]
        out[i] = total


@kernel
def _dot(left: np.ndarray, right: np.ndarray) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def _update(covariance: np.ndarray, along: np.ndarray, cross: np.ndarray, variance: float) -> None:
    """covariance ← covariance − along cross' − cross along' + variance · along along'"""
    for i in range(len(along)):
        first, second = variance * along[i] - cross[i], along[i]
        for j in range(len(along)):
            covariance[i, j] += first * along[j] - second * cross[j]


@kernel
def run_filter(
    observed: np.ndarray,
    design: np.ndarray,
    transition: np.ndarray,
    shock_rows: np.ndarray,
    intercepts: np.ndarray,
    scales: np.ndarray,
    first_covariance: np.ndarray,
    k_diffuse: int,
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The log likelihood, then what `run_scores` needs: states, covariances, gains, and (error, 1 / its variance).

    `shock_rows` is shocks × states. Row t of `intercepts` and of `scales`, which multiply the shocks' variances,
    belongs to the step from period t to the next.
    """
    periods, equations, k = len(observed), len(design), len(transition)
    states, covariances = np.zeros((periods, k)), np.zeros((periods, k, k))
    gains, errors = np.zeros((periods, equations, k)), np.zeros((periods, equations, 2))
    state, cross, diffuse_cross = np.zeros(k), np.zeros(k), np.zeros(k)
    covariance, diffuse, work = first_covariance.copy(), np.zeros((k, k)), np.zeros((k, k))
    for i in range(k_diffuse):
        diffuse[i, i] = 1
    loglike, unknown = 0.0, k_diffuse
    for t in range(periods):
        for e in range(equations):
            if np.isnan(observed[t, e]):
                continue
            error, gain = observed[t, e] - _dot(design[e], state), gains[t, e]
            _apply(covariance, design[e], cross)
            variance, diffuse_variance = _dot(design[e], cross), 0.0
            if unknown:
                _apply(diffuse, design[e], diffuse_cross)
                diffuse_variance = _dot(design[e], diffuse_cross)
            if diffuse_variance > DIFFUSE:
                for i in range(k):
                    gain[i] = diffuse_cross[i] / diffuse_variance
                _update(diffuse, gain, diffuse_cross, diffuse_variance)
                loglike -= np.log(2 * np.pi * diffuse_variance) / 2
                unknown -= 1
            else:
                for i in range(k):
                    gain[i] = cross[i] / variance
                errors[t, e, 0], errors[t, e, 1] = error, 1 / variance
                loglike -= (np.log(2 * np.pi * variance) + error * error / variance) / 2
            _update(covariance, gain, cross, variance)
            for i in range(k):
                state[i] += gain[i] * error
        for i in range(k):
            states[t, i] = state[i]
            for j in range(k):
                covariances[t, i, j] = covariance[i, j]
        _apply(transition, states[t], state)
        _carry(transition, covariance, work)
        if unknown:
            _carry(transition, diffuse, work)
        for i in range(k):
            state[i] += intercepts[t, i]
            for s in range(len(shock_rows)):
                factor = scales[t, s] * shock_rows[s, i]
                if factor != 0:
                    for j in range(k):
                        covariance[i, j] += factor * shock_rows[s, j]
    return loglike, states, covariances, gains, errors


@kernel
def run_scores(
    design: np.ndarray,
    transition: np.ndarray,
    shock_rows: np.ndarray,
    scales: np.ndarray,
    states: np.ndarray,
    covariances: np.ndarray,
    gains: np.ndarray,
    errors: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The log likelihood's derivatives by transition, shock_rows, intercepts, log scales and first_covariance."""
    periods, k = states.shape
    by_transition, by_shocks = np.zeros((k, k)), np.zeros(shock_rows.shape)
    by_intercepts, by_scales = np.zeros((periods, k)), np.zeros(scales.shape)
    r, smoothed, cross = np.zeros(k), np.zeros(k), np.zeros(k)
    big_n, work, product, back = np.zeros((k, k)), np.zeros((k, k)), np.zeros((k, k)), np.zeros((k, k))
    shocks_n = np.zeros(shock_rows.shape)
    for i in range(k):
        for j in range(k):
            back[i, j] = transition[j, i]
    for t in range(periods - 1, -1, -1):
        _multiply(shock_rows, big_n, shocks_n)
        for s in range(len(shock_rows)):
            shock = _dot(shock_rows[s], r)
            for i in range(k):
                slope = scales[t, s] * (shock * r[i] - shocks_n[s, i])
                by_shocks[s, i] += slope
                by_scales[t, s] += slope * shock_rows[s, i] / 2
        for i in range(k):
            by_intercepts[t, i] = r[i]
        _apply(back, by_intercepts[t], r)
        _apply(covariances[t], r, smoothed)
        _carry(back, big_n, work)  # which leaves N T in `work`
        _multiply(work, covariances[t], product)
        for i in range(k):
            for j in range(k):
                by_transition[i, j] += by_intercepts[t, i] * (states[t, j] + smoothed[j]) - product[i, j]
        for e in range(len(design) - 1, -1, -1):  # a missing value has no gain and no error, and changes nothing
            gain, precision = gains[t, e], errors[t, e, 1]
            surprise = errors[t, e, 0] * precision - _dot(gain, r)
            _apply(big_n, gain, cross)
            _update(big_n, design[e], cross, _dot(gain, cross) + precision)
            for i in range(k):
                r[i] += design[e, i] * surprise
    for i in range(k):
        for j in range(k):
            work[i, j] = (r[i] * r[j] - big_n[i, j]) / 2
    return by_transition, by_shocks, by_intercepts, by_scales, work


@kernel
def stationary_covariance(transition: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """P = T P T' + Q, by doubling the horizon until nothing is left of T's power."""
    k = len(transition)
    power, total, work = transition.copy(), variance.copy(), np.zeros((k, k))
    for _ in range(40):
        further, largest = total.copy(), 0.0
        _carry(power, further, work)
        _multiply(power, power, work)
        for i in range(k):
            for j in range(k):
                total[i, j] += further[i, j]
                power[i, j] = work[i, j]
                largest += abs(work[i, j])
        if largest < 1e-9:
            break
    return total
