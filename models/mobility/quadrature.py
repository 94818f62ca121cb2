"""One person's choice among four options with independent shocks, as one-dimensional integrals.

    work in j:      v_j = c_j + exp(μ_j + σ_j z_j)
    school, home:   v_j = c_j + σ_j z_j

With f and F the density and distribution function of each v, any moment of the chosen option is

    E[g(v_j); j is best] = ∫ g(v) f_j(v) Π_{i≠j} F_i(v) dv

All of them share one trapezoid rule in log(v − origin), which converges geometrically for such integrands. Nothing
below the highest of the four lower tails can be best, and any option with a narrow distribution that still matters
lies just above that point, so the nodes are densest there.

The loops over nodes call no library function, so that the compiler turns them into vector instructions.
"""

import math
from typing import Any

import numpy as np
from numba import njit

from ...common.compiled import cached_kernel
from .arrays import Floats

# What `integrate` gives. Earnings moments are not yet divided by the chance of working in the sector.
CHANCE, PAY, LOG_PAY, LOG_PAY_SQUARED, BEST, SHOCK = 0, 4, 6, 8, 10, 11
OUTPUTS = 15
# What `differentiate` differentiates the first ten outputs by: four c, two μ and four σ.
SMOOTH_OUTPUTS, INPUTS = 10, 10
TAIL = 4.9  # standard deviations; less than one in two million lies beyond

_FAST = {"fastmath": {"reassoc", "contract", "nsz", "nnan", "ninf"}, "error_model": "numpy"}
kernel: Any = cached_kernel(nogil=True, **_FAST)
inline: Any = njit(forceinline=True, **_FAST)


@inline
def _log(x: float) -> float:
    """To 1e-11, from x = 2^e m with m near 1, and log m = 2 atanh((m − 1) / (m + 1))."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - 0x3FE6A09E667F3BCD) >> 52
    m = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (m - 1) / (m + 1)
    q = s * s
    series = 2 + q * (2 / 3 + q * (2 / 5 + q * (2 / 7 + q * (2 / 9 + q * (2 / 11)))))
    return float(np.int32(exponent) * 0.6931471805599453 + s * series)


@inline
def _normal(z: float) -> tuple[float, float]:
    """The density, and the distribution function to 1e-7 (Abramowitz and Stegun, 26.2.17)."""
    size = abs(z)
    size = size if size < 9.0 else 9.0
    x = size * size * (-1 / 128)
    e = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120)))))
    for _ in range(6):  # exp(−z²/2) = exp(x)^64
        e *= e
    density = 0.3989422804014327 * e
    t = 1 / (1 + 0.2316419 * size)
    tail = density * t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))))
    return density, 1 - tail if z > 0 else tail


@inline
def _lognormal(pay: float, mu: float, precision: float) -> tuple[float, float, float, float]:
    """Log pay, its shock, the density and the distribution function."""
    log_pay = _log(pay)
    z = (log_pay - mu) * precision
    density, below = _normal(z)
    return log_pay, z, density * precision / pay, below


@inline
def _place_nodes(c: Any, median: Any, sd: Floats, tails: Any, nodes: Floats) -> tuple[float, float]:
    """Fill `nodes` with distances from an origin; give the origin, and the step in their log."""
    low_school, low_home = c[2] - TAIL * sd[2], c[3] - TAIL * sd[3]
    low = max(c[0] + median[0] * tails[0], c[1] + median[1] * tails[1], low_school, low_home)
    high = max(c[0] + median[0] * tails[2], c[1] + median[1] * tails[3], c[2] + TAIL * sd[2], c[3] + TAIL * sd[3])
    first = min(low - c[0], low - c[1], low - low_school + 3 * sd[2], low - low_home + 3 * sd[3])
    step = _log(1 + (high - low) / first) / (len(nodes) - 1)
    ratio = math.exp(step)
    square = ratio * ratio
    a, b, leap = first, first * ratio, square * square
    d, e = a * square, b * square
    for i in range(0, len(nodes), 4):  # four chains, so that no product waits for the last
        nodes[i], nodes[i + 1], nodes[i + 2], nodes[i + 3] = a, b, d, e
        a, b, d, e = a * leap, b * leap, d * leap, e * leap
    return low - first, step


@inline
def _tails(sd: Floats) -> tuple[float, float, float, float]:
    """Lowest and highest pay over the median. Weighting by pay moves the upper tail out by σ²."""
    return (
        math.exp(-TAIL * sd[0]),
        math.exp(-TAIL * sd[1]),
        math.exp((TAIL + sd[0]) * sd[0]),
        math.exp((TAIL + sd[1]) * sd[1]),
    )


@inline
def _sure_values(future: Floats, flow: Floats, n: int, e: int, k: int) -> tuple[float, float, float, float]:
    return (
        future[n, e, 0] + flow[e, k, 0],
        future[n, e, 1] + flow[e, k, 1],
        future[n, e, 2] + flow[e, k, 2],
        future[n, e, 3] + flow[e, k, 3],
    )


@kernel
def integrate(future: Floats, flow: Floats, mu: Floats, sd: Floats, count: int) -> Floats:
    """Moments for each [case, schooling, origin], where c = future[case, schooling] + flow[schooling, origin].

    They are the four chances; E[w], E[log w] and E[log² w] over each sector's workers; the expected maximum; and its
    derivatives by the four σ. `count`, the number of nodes, is a multiple of 4.
    """
    out = np.empty((future.shape[0], future.shape[1], 4, OUTPUTS))
    nodes, tails = np.empty(count), _tails(sd)
    r0, r1, r2, r3 = 1 / sd[0], 1 / sd[1], 1 / sd[2], 1 / sd[3]
    for n in range(future.shape[0]):
        for e in range(future.shape[1]):
            mu0, mu1 = mu[n, e, 0], mu[n, e, 1]
            median = (math.exp(mu0), math.exp(mu1))
            for k in range(4):
                c = _sure_values(future, flow, n, e, k)
                origin, _ = _place_nodes(c, median, sd, tails, nodes)
                a0, a1, a2, a3 = max(origin - c[0], 0.0), max(origin - c[1], 0.0), origin - c[2], origin - c[3]
                p0 = p1 = p2 = p3 = pay0 = pay1 = log0 = log1 = square0 = square1 = s0 = s1 = s2 = s3 = 0.0
                for i in range(count):
                    x = nodes[i]
                    w0, w1, z2, z3 = x + a0, x + a1, (x + a2) * r2, (x + a3) * r3
                    l0, z0, f0, b0 = _lognormal(w0, mu0, r0)
                    l1, z1, f1, b1 = _lognormal(w1, mu1, r1)
                    f2, b2 = _normal(z2)
                    f3, b3 = _normal(z3)
                    work, rest = x * b0 * b1, x * b2 * b3
                    g0, g1, g2, g3 = f0 * b1 * rest, f1 * b0 * rest, f2 * r2 * b3 * work, f3 * r3 * b2 * work
                    p0, p1, p2, p3 = p0 + g0, p1 + g1, p2 + g2, p3 + g3
                    pay0, pay1, log0, log1 = pay0 + g0 * w0, pay1 + g1 * w1, log0 + g0 * l0, log1 + g1 * l1
                    square0, square1 = square0 + g0 * l0 * l0, square1 + g1 * l1 * l1
                    s0, s1, s2, s3 = s0 + g0 * w0 * z0, s1 + g1 * w1 * z1, s2 + g2 * z2, s3 + g3 * z3
                best = c[0] * p0 + c[1] * p1 + c[2] * p2 + c[3] * p3 + pay0 + pay1 + sd[2] * s2 + sd[3] * s3
                sums = (p0, p1, p2, p3, pay0, pay1, log0, log1, square0, square1, best, s0, s1, s2, s3)
                scale = 1 / (p0 + p1 + p2 + p3)  # in place of the step, so that nobody is lost
                for o in range(OUTPUTS):
                    out[n, e, k, o] = sums[o] * scale
    return out


@kernel
def differentiate(future: Floats, flow: Floats, mu: Floats, sd: Floats, moments: Floats, count: int) -> Floats:
    """Derivatives of `integrate`'s first ten `moments` by c, μ and σ: [case, schooling, origin, output, input].

    A parameter of option i moves people across the ties between i and each other option j, whose density is
    f_i f_j Π F. It does so at the rate ∂v_i/∂parameter: 1 for c, w for μ, and wz or z for σ.
    """
    out = np.zeros((future.shape[0], future.shape[1], 4, SMOOTH_OUTPUTS, INPUTS))
    nodes, tails = np.empty(count), _tails(sd)
    rate, tie = np.ones((INPUTS, count)), np.empty((6, count))
    gain = np.ones((2, 4, count))  # by sector: 1, w, log w, log² w
    density, below = np.empty((4, count)), np.empty((4, count))
    for n in range(future.shape[0]):
        for e in range(future.shape[1]):
            median = (math.exp(mu[n, e, 0]), math.exp(mu[n, e, 1]))
            for k in range(4):
                c = _sure_values(future, flow, n, e, k)
                origin, step = _place_nodes(c, median, sd, tails, nodes)
                for j in range(2):
                    shift, centre, precision = max(origin - c[j], 0.0), mu[n, e, j], 1 / sd[j]
                    for i in range(count):
                        gain[j, 2, i], _, density[j, i], below[j, i] = _lognormal(nodes[i] + shift, centre, precision)
                    for i in range(count):
                        pay, log_pay = nodes[i] + shift, gain[j, 2, i]
                        gain[j, 1, i], gain[j, 3, i] = pay, log_pay * log_pay
                        rate[4 + j, i], rate[6 + j, i] = pay, pay * (log_pay - centre) * precision
                for j in range(2, 4):
                    shift, precision = origin - c[j], 1 / sd[j]
                    for i in range(count):
                        z = (nodes[i] + shift) * precision
                        height, below[j, i] = _normal(z)
                        rate[6 + j, i], density[j, i] = z, height * precision
                slopes = out[n, e, k]
                for pair, (a, b, p, q) in enumerate(_PAIRS):
                    for i in range(count):
                        tie[pair, i] = step * nodes[i] * density[a, i] * density[b, i] * below[p, i] * below[q, i]
                    _cross_ties(tie, pair, rate, gain, a, b, slopes)
                for j in range(2):
                    _raise_own_pay(moments[n, e, k], mu[n, e, j], sd[j], j, slopes)
    return out


_PAIRS = ((0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2), (1, 2, 0, 3), (1, 3, 0, 2), (2, 3, 0, 1))


@inline
def _cross_ties(tie: Floats, pair: int, rate: Floats, gain: Floats, a: int, b: int, slopes: Floats) -> None:
    """Add what options a and b take from each other. Only sectors have earnings and a μ."""
    for own, other in ((a, b), (b, a)):
        sector = min(own, 1)
        for power in range(4 if own < 2 else 1):
            level = own_mu = own_sd = other_mu = other_sd = 0.0
            for i in range(tie.shape[1]):
                moved = tie[pair, i] * gain[sector, power, i]
                level += moved
                own_mu, own_sd = own_mu + moved * rate[4 + own, i], own_sd + moved * rate[6 + own, i]
                other_mu, other_sd = other_mu + moved * rate[4 + other, i], other_sd + moved * rate[6 + other, i]
            row = own if power == 0 else 2 + 2 * power + own
            slopes[row, own] += level
            slopes[row, other] -= level
            slopes[row, 6 + own] += own_sd
            slopes[row, 6 + other] -= other_sd
            if own < 2:
                slopes[row, 4 + own] += own_mu
            if other < 2:
                slopes[row, 4 + other] -= other_mu


@inline
def _raise_own_pay(moments: Floats, mu: float, sd: float, j: int, slopes: Floats) -> None:
    """Add the change in the earnings of those who stay in sector j."""
    chance, logs, squares = moments[CHANCE + j], moments[LOG_PAY + j], moments[LOG_PAY_SQUARED + j]
    slopes[PAY + j, 4 + j] += moments[PAY + j]
    slopes[PAY + j, 6 + j] += moments[SHOCK + j]
    slopes[LOG_PAY + j, 4 + j] += chance
    slopes[LOG_PAY + j, 6 + j] += (logs - mu * chance) / sd
    slopes[LOG_PAY_SQUARED + j, 4 + j] += 2 * logs
    slopes[LOG_PAY_SQUARED + j, 6 + j] += 2 * (squares - mu * logs) / sd
