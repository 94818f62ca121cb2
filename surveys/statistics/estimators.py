"""Statistics: each gives an estimate with its standard error for every domain at once.

The arrays that define one have an entry for each record of the sample.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .columns import Floats, Ints, Mask
from .design import Design, Domains

_Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    value: Floats
    std_error: Floats
    linearised: Callable[[], Floats]  # clusters × domains: what each cluster adds to the estimate's error
    rests_on: tuple[Domains, ...] = ()  # the parts of each domain that decide it, if not the whole
    counted: Domains | None = None  # those whom a total counts
    is_share: bool = False
    floor: float = -np.inf  # its interval can go no lower

    def times(self, factor: float) -> "Estimate":
        return replace(
            self,
            value=factor * self.value,
            std_error=abs(factor) * self.std_error,
            linearised=lambda: factor * self.linearised(),
        )


Statistic = Callable[[Domains], Estimate]


def total(values: Floats | Mask) -> Statistic:
    def estimate(domains: Domains) -> Estimate:
        y = values[domains.rows]
        return Estimate(
            domains.total(y),
            domains.std_error(y),
            lambda: domains.cluster_totals(y),
            counted=domains.part(y != 0),
            floor=0 if (y >= 0).all() else -np.inf,
        )

    return estimate


def mean(values: Floats | Mask) -> Statistic:
    return lambda domains: _mean(domains, values[domains.rows])


def share(members: Mask) -> Statistic:
    """In per cent."""
    return lambda domains: replace(_mean(domains, members[domains.rows]).times(100), is_share=True)


def shortfall(values: Floats, group: Mask) -> Statistic:
    """How far the mean of `group` is below that of the others, in per cent of theirs."""

    def estimate(domains: Domains) -> Estimate:
        y, inside, code = values[domains.rows], group[domains.rows], domains.code
        own, others = domains.part(inside), domains.part(~inside)
        low, high = own.per_size(own.total(y[inside])), others.per_size(others.total(y[~inside]))
        ratio = low / high
        scores = np.where(
            inside,
            own.per_size(-1 / high)[code] * (y - low[code]),
            others.per_size(ratio / high)[code] * (y - high[code]),
        )
        scores = np.nan_to_num(scores)  # where either side is empty, and so is the estimate
        error = np.where(np.minimum(own.clusters, others.clusters) > 1, domains.std_error(scores), np.nan)
        return Estimate(1 - ratio, error, lambda: domains.cluster_totals(scores), rests_on=(own, others)).times(100)

    return estimate


def share_below_median(design: Design, population: Mask, values: Floats, fraction: float) -> Statistic:
    """The share below `fraction` of the whole `population`'s median, with the error of that line too (Deville, 1999).

    A higher median takes in those just above the line. Both densities are Gaussian kernel estimates, in logs.
    """
    whole = Domains(design, np.where(population, 0, -1), 1)
    median = Ranked(values).quantile(0.5)(whole).value[0]
    positive = population & (values > 0)
    logs = np.log(np.where(positive, values / median, 1.0))
    width = 1.06 * logs[positive].std() * len(np.unique(logs[positive])) ** -0.2 or 1.0

    def density(domains: Domains, at: float) -> Floats:
        kernel = positive * np.exp(-0.5 * ((logs - at) / width) ** 2) / (width * np.sqrt(2 * np.pi))
        return domains.per_size(domains.total(kernel[domains.rows]))

    log_median = -mean(values <= median)(whole).linearised() / density(whole, 0)

    def estimate(domains: Domains) -> Estimate:
        poor = share(values < fraction * median)(domains)
        totals = poor.linearised() + 100 * log_median * density(domains, np.log(fraction))
        inside = (poor.value > 0) & (poor.value < 100) & (domains.clusters > 1)
        error = np.where(inside, design.std_error(totals), poor.std_error)
        return replace(poor, std_error=error, linearised=lambda: totals)

    return estimate


class Ranked:
    """Statistics of one variable's distribution, which share one sorting."""

    def __init__(self, values: Floats) -> None:
        self._values = values
        self._last: _Distribution | None = None

    def quantile(self, p: float) -> Statistic:
        return lambda domains: self._within(domains).quantile(p)

    def mean_between(self, low: float, high: float) -> Statistic:
        return lambda domains: self._within(domains).mean_between(low, high)

    def gini(self) -> Statistic:
        return lambda domains: self._within(domains).gini()

    def _within(self, domains: Domains) -> "_Distribution":
        if self._last is None or self._last.domains is not domains:
            self._last = _Distribution(domains, self._values)
        return self._last


def _mean(domains: Domains, y: Floats | Mask) -> Estimate:
    value, error = domains.mean(y)
    return Estimate(value, error, lambda: domains.per_size(domains.cluster_totals(y - value[domains.code])))


class _Distribution:
    """The weighted distribution of one variable in each domain."""

    def __init__(self, domains: Domains, values: Floats) -> None:
        self.domains = domains
        self.y = values[domains.rows]
        self._order = np.lexsort((self.y, domains.code))
        self._code = domains.code[self._order]
        self._start: Ints = np.cumsum(domains.sample_size) - domains.sample_size
        self._weight_share = domains.weight / domains.size[domains.code]
        self._cdf = self._running_sum(self._weight_share)
        self._rank = self._code + self._cdf  # rises through all the domains, so one search serves them all

    def quantile(self, p: float) -> Estimate:
        """The lowest value with at least the share p at or below it, with Woodruff's (1952) standard error.

        The 95% interval of the share below the quantile is mapped back through the distribution function, whose slope
        there turns the share's error into the quantile's. People answer in round sums, and an interval that lies
        within one heap of equal answers would give an error of zero, so it is widened to reach past the heap.
        """
        domains = self.domains
        value = self._inverse(np.full(domains.count, p))
        below = _mean(domains, self.y <= value[domains.code])
        heap = domains.per_size(domains.total(self.y == value[domains.code]))
        margin = np.maximum(_Z_95 * below.std_error, 2 * heap)
        # An interval that runs off either end of the sample says nothing.
        known = (margin < min(p, 1 - p)) & (below.value < 1)
        margin = np.where(known, margin, min(p, 1 - p))
        slope = (self._inverse(p + margin) - self._inverse(p - margin)) / (2 * margin)
        return Estimate(value, np.where(known, below.std_error * slope, np.nan), lambda: -slope * below.linearised())

    def mean_between(self, low: float, high: float) -> Estimate:
        """The mean of those ranked between two shares, such as a decile group; a record on the border is split.

        With q the quantile at p, ∫₀ᵖ Q(u) du is the mean of p·q + min(y − q, 0). That has zero slope in q, so its
        standard error is that of an ordinary mean.
        """
        domains, y = self.domains, self.y
        bottom, top = (self._inverse(np.full(domains.count, p))[domains.code] for p in (low, high))
        area = high * top + np.minimum(y - top, 0) - low * bottom - np.minimum(y - bottom, 0)
        return replace(_mean(domains, area / (high - low)), rests_on=(domains.part((y >= bottom) & (y <= top)),))

    def gini(self) -> Estimate:
        """G = E|y − y'| / 2μ, from 0 to 1. With d_k = E|y_k − y'|, its score is (d_k − G (y_k + μ)) / (μ Σw)."""
        domains, code = self.domains, self.domains.code
        average = domains.per_size(domains.total(self.y))
        average = np.where(average > 0, average, np.nan)
        sum_below = self._running_sum(self._weight_share * self.y)
        distance = np.empty_like(self.y)
        distance[self._order] = self.y[self._order] * (2 * self._cdf - 1) + average[self._code] - 2 * sum_below
        value = domains.per_size(domains.total(distance)) / (2 * average)
        scores = distance - value[code] * (self.y + average[code])
        scale = domains.per_size(1 / average)
        return Estimate(value, scale * domains.std_error(scores), lambda: scale * domains.cluster_totals(scores))

    def _running_sum(self, values: Floats) -> Floats:
        """In sorted order, starting afresh in each domain."""
        running = np.concatenate(([0.0], np.cumsum(values[self._order])))
        return running[1:] - running[self._start][self._code]

    def _inverse(self, p: Floats) -> Floats:
        count = self.domains.sample_size
        # The allowance keeps rounding from moving a quantile that falls exactly on a record.
        place = np.searchsorted(self._rank, np.arange(len(count)) + p - 1e-11)
        place = np.clip(place, self._start, self._start + count - 1)
        return np.where(count > 0, self.y[self._order[place]], np.nan)
