"""The two C² cubic splines of Amini, Neshat and Eslahchi. Beyond its end knots each goes on as a straight line."""

import math
from dataclasses import dataclass

import numpy as np

from .sector import Floats


@dataclass(frozen=True)
class Spline:
    """From `starts[k]` to the next start, s(x) = Σ_j coefficients[k, j] (x − starts[k])^j."""

    starts: Floats
    coefficients: Floats

    def __call__(self, x: Floats, derivative: int = 0) -> Floats:
        piece = np.maximum(np.searchsorted(self.starts, x, side="right") - 1, 0)
        offset = x - self.starts[piece]
        terms = self.coefficients[piece]
        terms[offset < 0, 2:] = 0  # left of the first knot
        value = np.zeros(len(x))
        for power in range(3, derivative - 1, -1):
            value = value * offset + math.perm(power, derivative) * terms[:, power]
        return value


def natural_spline(x: Floats, y: Floats) -> Spline:
    """The cubic spline with no curvature at its ends. On two knots it is a straight line."""
    h, p = _steps_and_slopes(x, y)
    r = np.zeros(len(x))
    system = np.diag(2 * (h[:-1] + h[1:]))
    inner = np.arange(len(x) - 3)
    system[inner, inner + 1] = system[inner + 1, inner] = h[1:-1]
    r[1:-1] = np.linalg.solve(system, 6 * np.diff(p))
    m = np.append(p - h * (2 * r[:-1] + r[1:]) / 6, p[-1] + h[-1] * r[-2] / 6)
    return Spline(x, np.column_stack([y, m, r / 2, np.append(np.diff(r) / (6 * h), 0)]))


def monotone_spline(x: Floats, y: Floats) -> Spline:
    """The C² spline that is monotone between any two neighbouring knots.

    With steps h and slopes p, an inner knot has

        λ = 3 p₋ p₊ / (p₋² + p₋ p₊ + p₊²)
        s′ = λ (h₋ p₊ + h₊ p₋) / (h₋ + h₊)
        s″ = 2 λ (p₊ − p₋) / (h₋ + h₊)

    and λ = 0 where the data turn. The extra knot that the study needs beyond each end is put on the line through
    the last two, so that there s′ = p and s″ = 0.
    """
    h, p = (values.tolist() for values in _steps_and_slopes(x, y))
    slopes, curvatures = [p[0]], [0.0]
    for i in range(1, len(h)):
        ratio = p[i] / p[i - 1] if p[i - 1] else 0.0
        damping = 3 / (ratio + 1 + 1 / ratio) if ratio > 0 else 0.0
        slopes.append(damping * (h[i - 1] * p[i] + h[i] * p[i - 1]) / (h[i - 1] + h[i]))
        curvatures.append(2 * damping * (p[i] - p[i - 1]) / (h[i - 1] + h[i]))
    slopes.append(p[-1])
    curvatures.append(0.0)

    starts, coefficients = [], []
    for i, (start, level) in enumerate(zip(x[:-1].tolist(), y[:-1].tolist(), strict=True)):
        for width, (first, middle, last) in _pieces(h[i], p[i], *slopes[i : i + 2], *curvatures[i : i + 2]):
            starts.append(min(start, x[i + 1]))
            coefficients.append((level, first, (middle - first) / width, (first - 2 * middle + last) / (3 * width**2)))
            start += width
            level += width * (first + middle + last) / 3
    return Spline(np.array([*starts, x[-1]]), np.array([*coefficients, (y[-1], p[-1], 0, 0)]))


def _pieces(
    h: float, p: float, m: float, m_next: float, r: float, r_next: float
) -> list[tuple[float, tuple[float, float, float]]]:
    """One interval cut at δh and (1 − δ)h: each piece's width, and the Bézier control values of s′ on it."""
    sign = math.copysign(1, p)  # falling data are mirrored
    bend = -h * (r + r_next)
    delta = min(
        _largest_cut(sign * 2 * (3 * p - m_next), sign * (h * r_next - 4 * m), sign * bend),
        _largest_cut(sign * 2 * (3 * p - m), -sign * (h * r + 4 * m_next), -sign * bend),
    )
    a = m + delta * h * r / 2
    d = m_next - delta * h * r_next / 2
    w = 3 * p - m - m_next + delta * h * (1 - delta) * (r_next - r) / 2
    b = ((1 - 2 * delta) * a + delta * w) / (1 - delta)
    c = ((1 - 2 * delta) * d + delta * w) / (1 - delta)
    return [(delta * h, (m, a, b)), ((1 - 2 * delta) * h, (b, w, c)), (delta * h, (c, d, m_next))]


def _largest_cut(constant: float, linear: float, square: float) -> float:
    """1/3 if q(δ) = constant + linear δ + square δ² is not negative there, else its smallest positive root."""
    if constant + linear / 3 + square / 9 >= 0:
        return 1 / 3
    root = 2 * constant / (math.sqrt(max(linear**2 - 4 * square * constant, 0)) - linear)
    return max(root, 1e-12)  # q(0) is positive but for rounding


def _steps_and_slopes(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    h = np.diff(x)
    if len(x) < 2 or len(x) != len(y) or not (h > 0).all():
        raise ValueError("a spline needs two or more knots in strictly increasing order")
    return h, np.diff(y) / h
