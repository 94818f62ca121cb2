"""One method applied to one sector, with constant growth standing in wherever the method cannot serve.

Years are positions 0..T−1. `knots` are the positions of the benchmarks and `levels` their values. Stretch k holds
the years between knots k − 1 and k; stretch 0 lies before the first knot and stretch n after the last.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from ...common.phrases import Phrase
from .disaggregation import Regression, chow_lin, denton, fernandez
from .sector import Floats, Integers
from .splines import Spline, monotone_spline, natural_spline

# A spline is refused where employment moves by more than this multiple of the indicator's relative change.
STEEPEST_ELASTICITY = 5
ZERO, NO_INDICATOR = Phrase("a benchmark is zero"), Phrase("there is no indicator")


@dataclass(frozen=True)
class Curve:
    values: Floats
    refused: dict[int, str] = field(default_factory=dict)  # by stretch: why constant growth stands in


def stretches(knots: Integers, length: int) -> Integers:
    return np.searchsorted(knots, np.arange(length))


def straight(knots: Integers, levels: Floats, length: int) -> Floats:
    """Straight lines in time between the knots, the first and the last of them continued."""
    left = np.clip(stretches(knots, length) - 1, 0, len(knots) - 2)
    share = (np.arange(length) - knots[left]) / (knots[left + 1] - knots[left])
    return levels[left] + share * (levels[left + 1] - levels[left])


def constant_growth(knots: Integers, levels: Floats, length: int) -> Floats:
    """No growth rate leads to or from zero: such an interval is a straight line, and beyond it the level stays."""
    values = np.exp(straight(knots, np.log(np.where(levels > 0, levels, np.nan)), length))
    return np.where(np.isnan(values), np.interp(np.arange(length), knots, levels), values)


def _productivity_linear(knots: Integers, levels: Floats, indicator: Floats) -> Floats:
    return indicator / straight(knots, indicator[knots] / levels, len(indicator))


def _productivity_exponential(knots: Integers, levels: Floats, indicator: Floats) -> Floats:
    return indicator * np.exp(straight(knots, np.log(levels / indicator[knots]), len(indicator)))


def _productivity_inverse(knots: Integers, levels: Floats, indicator: Floats) -> Floats:
    return indicator * straight(knots, levels / indicator[knots], len(indicator))


def _in_indicator(
    spline: Callable[[Floats, Floats], Spline], knots: Integers, levels: Floats, indicator: Floats
) -> Floats:
    """A function of the indicator cannot turn back: each run of benchmarks along which it moves one way has its own."""
    values = np.full(len(indicator), np.nan)
    direction = np.sign(np.diff(indicator[knots]))
    turns = [0, *(np.flatnonzero(np.diff(direction)) + 1), len(direction)]
    for first, last in pairwise(turns):
        if sign := direction[first]:
            years = slice(knots[first] if first else 0, knots[last] if last < len(direction) else None)
            curve = spline(sign * indicator[knots[first : last + 1]], levels[first : last + 1])
            values[years] = curve(sign * indicator[years])
    return values


def _denton(knots: Integers, levels: Floats, indicator: Floats) -> Floats:
    return denton(levels, np.eye(len(indicator))[knots], indicator)


def _regression(
    regress: Callable[[Floats, Floats, Floats], Regression], knots: Integers, levels: Floats, indicator: Floats
) -> Floats:
    regressors = np.column_stack([np.ones(len(indicator)), indicator - indicator[knots].mean()])
    return regress(levels, np.eye(len(indicator))[knots], regressors).values


REGRESSIONS = {"chow_lin": partial(_regression, chow_lin), "fernandez": partial(_regression, fernandez)}
SPLINES = {
    "natural_spline": partial(_in_indicator, natural_spline),
    "monotone_spline": partial(_in_indicator, monotone_spline),
}
WITH_INDICATOR: dict[str, Callable[[Integers, Floats, Floats], Floats]] = {
    "productivity_linear": _productivity_linear,
    "productivity_exponential": _productivity_exponential,
    "productivity_inverse": _productivity_inverse,
    "denton": _denton,
    **REGRESSIONS,
    **SPLINES,
}


def draw(
    method: str, knots: Integers, levels: Floats, length: int, indicator: Floats | None, guard: float | None
) -> Curve:
    """`guard` is the share by which a spline may stray; None lets it go where it will, short of zero."""
    fallback = constant_growth(knots, levels, length)
    if method == "constant_growth":
        return Curve(fallback)
    if method == "linear":
        return Curve(np.maximum(straight(knots, levels, length), 0))
    if indicator is None:
        return Curve(fallback, dict.fromkeys(range(len(knots) + 1), NO_INDICATOR))

    values = np.full(length, np.nan)
    covered = ~np.isnan(indicator[knots])
    # On two benchmarks a regression fits exactly, and is the unguarded straight line in the indicator.
    unfit = method in REGRESSIONS and len(set(indicator[knots[covered]].tolist())) < 3
    if covered.sum() >= 2 and not unfit:
        span = ~np.isnan(indicator)  # unbroken, since inner blanks are filled
        with np.errstate(all="ignore"):  # a benchmark of zero has no productivity; such years are refused below
            values[span] = WITH_INDICATOR[method](knots[covered] - span.argmax(), levels[covered], indicator[span])
    refused = {}
    edges = [-1, *knots.tolist(), length]
    for stretch in range(len(knots) + 1):
        years = slice(edges[stretch] + 1, edges[stretch + 1])
        if years.start == years.stop:
            continue
        ends = slice(max(stretch - 1, 0), stretch + 1)
        why = None
        if not covered[ends].all() or np.isnan(indicator[years]).any() or covered.sum() < 2:
            why = Phrase("the indicator does not cover these years")
        elif not levels[ends].all():
            why = ZERO
        elif unfit:
            why = Phrase("a regression needs three benchmarks at which the indicator differs")
        elif method in SPLINES and guard is not None:
            why = _distrust(levels[ends], indicator[knots[ends]], indicator[years], guard)
            if not why and np.abs(values[years] / fallback[years] - 1).max() > guard:
                why = Phrase("the curve strays more than {share:.0%} from constant growth", share=guard)
        if not why and not (np.isfinite(values[years]) & (values[years] > 0)).all():
            why = Phrase("the curve is not a positive number")
        if why:
            refused[stretch] = why
            values[years] = fallback[years]
    values[knots] = levels
    return Curve(values, refused)


def _distrust(levels: Floats, at_ends: Floats, between: Floats, guard: float) -> str | None:
    """The two states of the indicator in which a curve of it explodes."""
    if len(levels) < 2:
        return Phrase("a spline does not reach beyond its benchmarks")
    low, high = sorted(at_ends)
    if STEEPEST_ELASTICITY * np.log(high / low) <= abs(np.log(levels[1] / levels[0])):
        return Phrase("the indicator barely changes between the benchmarks")
    if max(low - between.min(), between.max() - high) > guard * (high - low):
        return Phrase("the indicator leaves the range of its benchmark values")
    return None
