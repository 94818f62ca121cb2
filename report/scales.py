"""Axes: where a value falls, as a percentage of the plot, and which round values are labelled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import ceil, floor, isfinite, log10


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: tuple[float, ...]
    decimals: int = 0

    @property
    def label_length(self) -> int:
        return max(len(f"{tick:,.{self.decimals}f}") for tick in self.ticks)

    def at(self, value: float) -> float:
        return round(100 * (min(max(value, self.low), self.high) - self.low) / (self.high - self.low), 2)


def value_scale(values: Iterable[float | None], *, zero: bool, steps: int = 4) -> Scale:
    """The smallest scale of about `steps` round steps that holds every value."""
    known = [value for value in values if value is not None and isfinite(value)] + [0.0] * zero or [0.0]
    low, high = min(known), max(known)
    if high - low <= 1e-9 * max(abs(high), 1):
        margin = abs(high) / 10 if abs(high) > 1e-9 else 1
        low, high = low - margin * (low != 0), high + margin
    step = _round_step((high - low) / (steps + 1))
    start, end = floor(low / step + 1e-9), ceil(high / step - 1e-9)
    ticks = tuple(n * step for n in range(start, end + 1))
    return Scale(ticks[0], ticks[-1], ticks, decimals=max(0, -floor(log10(step) + 1e-9)))


def tight_scale(values: Iterable[float | None]) -> Scale:
    """For a narrow strip: it ends at zero or at the outermost value, and has few labels."""
    known = [value for value in values if value is not None and isfinite(value)] + [0.0]
    rounded, low, high = value_scale(known, zero=True, steps=3), min(known), max(known)
    inner = tuple(tick for tick in rounded.ticks if low <= tick <= high)
    return Scale(low, high, inner, rounded.decimals) if len(inner) > 2 else rounded


def class_limits(values: Sequence[float], classes: int) -> Scale:
    """Quantiles, rounded. Classes of equal width would leave a map one colour but for its outliers."""
    ranked = sorted(values)
    step = 10 ** floor(log10((ranked[-1] - ranked[0]) / 10 or 1))
    low, high = floor(ranked[0] / step + 1e-9), floor(ranked[-1] / step + 1e-9) + 1
    inner = {floor(ranked[len(ranked) * n // classes] / step + 1e-9) for n in range(1, classes)}
    ticks = tuple(round(n * step, 9) for n in sorted({low, *inner, high}))
    return Scale(ticks[0], ticks[-1], ticks, decimals=max(0, -round(log10(step))))


def year_scale(years: Iterable[float]) -> Scale:
    """At most five labels, which is what fits on a phone."""
    known = list(years) or [0]
    low, high = min(known), max(known)
    step = int(_round_step(max((high - low) / 4.9, 1)))
    margin = max((high - low) / 50, 0.3)
    return Scale(low - margin, high + margin, tuple(range(ceil(low / step) * step, floor(high) + 1, step)))


def _round_step(least: float) -> float:
    power = 10 ** floor(log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
