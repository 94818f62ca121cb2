"""One person's choice among four options with independent shocks, as one-dimensional integrals.

    work in j:      v_j = c_j + exp(μ_j + σ_j z_j)
    school, home:   v_j = c_j + σ_j z_j

With f and F the density and distribution function of each v, any moment of the chosen option is

    E[g(v_j); j is best] = ∫ g(v) f_j(v) Π_{i≠j} F_i(v) dv

All of them share one trapezoid rule in log(v − origin), which converges geometrically for such integrands. Nothing
below the highest of the four lower tails can be best, and any option with a narrow distribution that still matters
lies just above that point, so the nodes are densest there.

People are taken a block at a time, in rows of one scratch array. The loops over a block call no library function and
their rows lie at fixed offsets, so the compiler turns them into vector instructions. The precision is the output's:
single is three times as fast as double, and is what the search uses.
"""

import math
from typing import Any

import numpy as np
from numba import float32
from numba.extending import overload

from .arrays import Floats
from .compiled import FAST, inline, kernel

# What `integrate` gives. Earnings moments are not yet divided by the chance of working in the sector.
CHANCE, PAY, LOG_PAY, LOG_PAY_SQUARED, BEST, SHOCK = 0, 4, 6, 8, 10, 11
OUTPUTS = 15
# What `differentiate` differentiates the first ten outputs by: four c, two μ and four σ.
SMOOTH_OUTPUTS, INPUTS = 10, 10
TAIL = 4.9  # standard deviations; less than one in two million lies beyond

_B = 64  # people in a block
_X, _RATIO, _SHIFT, _MU, _W, _LOG, _Z, _DENSITY, _BELOW, _SUM = (_B * n for n in (0, 1, 2, 6, 8, 10, 12, 16, 20, 24))


def _log(x: Any) -> Any:
    """From x = 2^e m with m near 1, and log m = 2 atanh((m − 1) / (m + 1))."""
    return math.log(x)


_INLINED: Any = {"forceinline": True, **FAST}


@overload(_log, jit_options=_INLINED)
def _vector_log(x: Any) -> Any:
    def single(x: Any) -> Any:
        f, bits = np.float32, np.float32(x).view(np.int32)
        exponent = np.int32(np.int32(bits - np.int32(0x3F3504F3)) >> np.int32(23))
        m = np.int32(bits - np.int32(exponent << np.int32(23))).view(np.float32)
        s = (m - f(1)) / (m + f(1))
        q = s * s
        return f(exponent) * f(0.6931471805599453) + s * (f(2) + q * (f(2 / 3) + q * (f(2 / 5) + q * f(2 / 7))))

    def double(x: Any) -> Any:
        bits = np.float64(x).view(np.int64)
        exponent = (bits - 0x3FE6A09E667F3BCD) >> 52
        m = np.int64(bits - (exponent << 52)).view(np.float64)
        s = (m - 1) / (m + 1)
        q = s * s
        series = 2 + q * (2 / 3 + q * (2 / 5 + q * (2 / 7 + q * (2 / 9 + q * (2 / 11)))))
        return np.int32(exponent) * 0.6931471805599453 + s * series

    return single if x == float32 else double


@inline
def _exp(x: Any) -> Any:
    """For |x| below 0.4."""
    f = type(x)
    return f(1) + x * (f(1) + x * (f(1 / 2) + x * (f(1 / 6) + x * (f(1 / 24) + x * f(1 / 120)))))


@inline
def _normal(z: Any) -> tuple[Any, Any]:
    """The density, and the distribution function to 1e-7 (Abramowitz and Stegun, 26.2.17). Both end at 7."""
    f, size = type(z), abs(z)
    e = _exp(size * size * f(-1 / 128)) if size < f(7) else f(0)
    for _ in range(6):  # exp(−z²/2) = exp(−z²/128)^64
        e *= e
    density, t = f(0.3989422804014327) * e, f(1) / (f(1) + f(0.2316419) * size)
    series = f(0.31938153) + t * (f(-0.356563782) + t * (f(1.781477937) + t * (f(-1.821255978) + t * f(1.330274429))))
    tail = density * t * series
    return density, f(1) - tail if z > f(0) else tail


@inline
def _open_block(s: Floats, future: Floats, flow: Floats, mu: Floats, sd: Floats, first: int, count: int) -> int:
    """Set out the people of the (row, case) pairs from `first` on, each at their first node. Gives how many pairs."""
    f, cases = s.dtype.type, future.shape[1]
    pairs = min(_B // 4, len(future) * cases - first)
    low0, low1 = math.exp(-TAIL * sd[0]), math.exp(-TAIL * sd[1])
    high0, high1 = math.exp((TAIL + sd[0]) * sd[0]), math.exp((TAIL + sd[1]) * sd[1])  # weighting by pay adds σ²
    for pair in range(_B // 4):
        r, n = divmod(first + min(pair, pairs - 1), cases)
        median0, median1 = math.exp(mu[r, n, 0]), math.exp(mu[r, n, 1])
        for k in range(4):
            c0, c1 = future[r, n, 0] + flow[r, k, 0], future[r, n, 1] + flow[r, k, 1]
            c2, c3 = future[r, n, 2] + flow[r, k, 2], future[r, n, 3] + flow[r, k, 3]
            low2, low3 = c2 - TAIL * sd[2], c3 - TAIL * sd[3]
            low = max(c0 + median0 * low0, c1 + median1 * low1, low2, low3)
            high = max(c0 + median0 * high0, c1 + median1 * high1, c2 + TAIL * sd[2], c3 + TAIL * sd[3])
            near = max(min(low - c0, low - c1, low - low2 + 3 * sd[2], low - low3 + 3 * sd[3]), 1e-12)
            i, origin = 4 * pair + k, low - near
            s[_X + i], s[_RATIO + i] = near, 1 + (high - low) / near
            s[_SHIFT + i], s[_SHIFT + _B + i] = max(origin - c0, 0.0), max(origin - c1, 0.0)
            s[_SHIFT + 2 * _B + i], s[_SHIFT + 3 * _B + i] = origin - c2, origin - c3
            s[_MU + i], s[_MU + _B + i] = mu[r, n, 0], mu[r, n, 1]
    for i in range(_B):
        root = _exp(_log(s[_RATIO + i]) * f(0.25 / (count - 1)))
        s[_RATIO + i] = (root * root) * (root * root)
    for i in range(_SUM, len(s)):
        s[i] = 0
    return pairs


@inline
def _at_node(s: Floats, r0: Any, r1: Any, r2: Any, r3: Any) -> None:
    """Each option's shock, normal density and distribution function, given the four 1/σ."""
    for i in range(_B):
        x = s[_X + i]
        w0, w1 = x + s[_SHIFT + i], x + s[_SHIFT + _B + i]
        l0, l1 = _log(w0), _log(w1)
        s[_W + i], s[_W + _B + i], s[_LOG + i], s[_LOG + _B + i] = w0, w1, l0, l1
        s[_Z + i], s[_Z + _B + i] = (l0 - s[_MU + i]) * r0, (l1 - s[_MU + _B + i]) * r1
        s[_Z + 2 * _B + i], s[_Z + 3 * _B + i] = (x + s[_SHIFT + 2 * _B + i]) * r2, (x + s[_SHIFT + 3 * _B + i]) * r3
    for i in range(4 * _B):
        s[_DENSITY + i], s[_BELOW + i] = _normal(s[_Z + i])


@inline
def _two(s: Floats, at: int) -> tuple[Any, Any]:
    return s[at], s[at + _B]


@inline
def _four(s: Floats, at: int) -> tuple[Any, Any, Any, Any]:
    return s[at], s[at + _B], s[at + 2 * _B], s[at + 3 * _B]


@inline
def _add_two(s: Floats, at: int, first: Any, second: Any) -> None:
    s[at] += first
    s[at + _B] += second


@kernel
def integrate(future: Floats, flow: Floats, mu: Floats, sd: Floats, count: int, out: Floats) -> None:
    """Fill out[row, case, origin] with moments on `count` nodes, where c = future[row, case] + flow[row, origin].

    They are the four chances; E[w], E[log w] and E[log² w] over each sector's workers; the expected maximum; and its
    derivatives by the four σ.
    """
    f, s, cases = out.dtype.type, np.empty(_SUM + OUTPUTS * _B, out.dtype), future.shape[1]
    r0, r1, r2, r3 = f(1 / sd[0]), f(1 / sd[1]), f(1 / sd[2]), f(1 / sd[3])
    for first in range(0, len(future) * cases, _B // 4):
        pairs = _open_block(s, future, flow, mu, sd, first, count)
        for _ in range(count):
            _at_node(s, r0, r1, r2, r3)
            for i in range(_B):
                (f0, f1, f2, f3), (b0, b1, b2, b3) = _four(s, _DENSITY + i), _four(s, _BELOW + i)
                (w0, w1), (l0, l1), (z0, z1, z2, z3) = _two(s, _W + i), _two(s, _LOG + i), _four(s, _Z + i)
                x = s[_X + i]
                work, rest = x * b0 * b1, x * b2 * b3
                pay0, pay1, g2, g3 = f0 * r0 * b1 * rest, f1 * r1 * b0 * rest, f2 * r2 * b3 * work, f3 * r3 * b2 * work
                g0, g1 = pay0 / w0, pay1 / w1
                _add_two(s, _SUM + i, g0, g1)
                _add_two(s, _SUM + 2 * _B + i, g2, g3)
                _add_two(s, _SUM + PAY * _B + i, pay0, pay1)
                _add_two(s, _SUM + LOG_PAY * _B + i, g0 * l0, g1 * l1)
                _add_two(s, _SUM + LOG_PAY_SQUARED * _B + i, g0 * l0 * l0, g1 * l1 * l1)
                _add_two(s, _SUM + SHOCK * _B + i, pay0 * z0, pay1 * z1)
                _add_two(s, _SUM + (SHOCK + 2) * _B + i, g2 * z2, g3 * z3)
                s[_X + i] = x * s[_RATIO + i]
        for pair in range(pairs):
            r, n = divmod(first + pair, cases)
            for k in range(4):
                at, total, best = _SUM + 4 * pair + k, 0.0, 0.0
                for j in range(4):
                    total += s[at + j * _B]
                    best += s[at + j * _B] * (future[r, n, j] + flow[r, k, j])
                    best += s[at + (PAY + j) * _B] if j < 2 else sd[j] * s[at + (SHOCK + j) * _B]
                scale = 1 / total  # in place of the step, so that nobody is lost
                for o in range(OUTPUTS):
                    out[r, n, k, o] = s[at + o * _B] * scale
                out[r, n, k, BEST] = best * scale


@inline
def _add_slopes(s: Floats, at: int, gain: Any, h: Any) -> None:
    _add_two(s, at, gain * h[0], gain * h[1])
    _add_two(s, at + 2 * _B, gain * h[2], gain * h[3])
    _add_two(s, at + 4 * _B, gain * h[4], gain * h[5])
    _add_two(s, at + 6 * _B, gain * h[6], gain * h[7])
    _add_two(s, at + 8 * _B, gain * h[8], gain * h[9])


@inline
def _cross_ties(s: Floats, j: int, r0: Any, r1: Any, r2: Any, r3: Any) -> None:
    """Add what option j takes from the other three at this node, by each input."""
    for i in range(_B):
        (f0, f1, f2, f3), (b0, b1, b2, b3) = _four(s, _DENSITY + i), _four(s, _BELOW + i)
        (w0, w1), (z0, z1, z2, z3), x = _two(s, _W + i), _four(s, _Z + i), s[_X + i]
        f0, f1, f2, f3 = f0 * r0 / w0, f1 * r1 / w1, f2 * r2, f3 * r3
        if j == 0:
            t1, t2, t3 = -x * f0 * f1 * b2 * b3, -x * f0 * b1 * f2 * b3, -x * f0 * b1 * b2 * f3
            t0 = -(t1 + t2 + t3)
        elif j == 1:
            t0, t2, t3 = -x * f1 * f0 * b2 * b3, -x * f1 * b0 * f2 * b3, -x * f1 * b0 * b2 * f3
            t1 = -(t0 + t2 + t3)
        else:
            t0, t1, t3 = -x * f2 * f0 * b1 * b3, -x * f2 * b0 * f1 * b3, -x * f2 * b0 * b1 * f3
            t2 = -(t0 + t1 + t3)
        h = (t0, t1, t2, t3, t0 * w0, t1 * w1, t0 * w0 * z0, t1 * w1 * z1, t2 * z2, t3 * z3)
        at, row = _SUM + j * INPUTS * _B + i, INPUTS * _B
        _add_slopes(s, at, s.dtype.type(1), h)
        if j < 2:
            pay, log_pay = s[_W + j * _B + i], s[_LOG + j * _B + i]
            _add_slopes(s, at + PAY * row, pay, h)
            _add_slopes(s, at + LOG_PAY * row, log_pay, h)
            _add_slopes(s, at + LOG_PAY_SQUARED * row, log_pay * log_pay, h)


@kernel
def differentiate(
    future: Floats, flow: Floats, mu: Floats, sd: Floats, moments: Floats, count: int, out: Floats
) -> None:
    """Fill out[row, case, origin, output, input] with derivatives of `integrate`'s first ten `moments` by c, μ and σ.

    A parameter of option i moves people across the ties between i and each other option j, whose density is
    f_i f_j Π F. It does so at the rate ∂v_i/∂parameter: 1 for c, w for μ, and wz or z for σ.
    """
    f, s, cases = out.dtype.type, np.empty(_SUM + SMOOTH_OUTPUTS * INPUTS * _B, out.dtype), future.shape[1]
    r0, r1, r2, r3 = f(1 / sd[0]), f(1 / sd[1]), f(1 / sd[2]), f(1 / sd[3])
    for first in range(0, len(future) * cases, _B // 4):
        pairs = _open_block(s, future, flow, mu, sd, first, count)
        for _ in range(count):
            _at_node(s, r0, r1, r2, r3)
            _cross_ties(s, 0, r0, r1, r2, r3)
            _cross_ties(s, 1, r0, r1, r2, r3)
            _cross_ties(s, 2, r0, r1, r2, r3)
            for i in range(_B):
                s[_X + i] *= s[_RATIO + i]
        for pair in range(pairs):
            r, n = divmod(first + pair, cases)
            for k in range(4):
                step = _log(s[_RATIO + 4 * pair + k])
                for o in range(SMOOTH_OUTPUTS):
                    for i in range(INPUTS):
                        out[r, n, k, o, i] = step * s[_SUM + (o * INPUTS + i) * _B + 4 * pair + k]
                for i in range(INPUTS):  # home takes whom the others lose
                    out[r, n, k, 3, i] = -(out[r, n, k, 0, i] + out[r, n, k, 1, i] + out[r, n, k, 2, i])
                for j in range(2):  # the earnings of those who stay in sector j
                    chance, logs = moments[r, n, k, j], moments[r, n, k, LOG_PAY + j]
                    squares = moments[r, n, k, LOG_PAY_SQUARED + j]
                    out[r, n, k, PAY + j, 4 + j] += moments[r, n, k, PAY + j]
                    out[r, n, k, PAY + j, 6 + j] += moments[r, n, k, SHOCK + j]
                    out[r, n, k, LOG_PAY + j, 4 + j] += chance
                    out[r, n, k, LOG_PAY + j, 6 + j] += (logs - mu[r, n, j] * chance) / sd[j]
                    out[r, n, k, LOG_PAY_SQUARED + j, 4 + j] += 2 * logs
                    out[r, n, k, LOG_PAY_SQUARED + j, 6 + j] += 2 * (squares - mu[r, n, j] * logs) / sd[j]
