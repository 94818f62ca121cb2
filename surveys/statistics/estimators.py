"""Estimates with standard errors, for every domain at once. `values` has one entry for each record of the sample."""

from typing import NamedTuple

import numpy as np

from .columns import Floats, Ints, Mask
from .design import Domains

_Z_95 = 1.959963984540054


class Estimate(NamedTuple):
    value: Floats
    std_error: Floats


def total(domains: Domains, values: Floats | Mask) -> Estimate:
    y = values[domains.rows]
    return Estimate(domains.total(y), domains.std_error(y))


def mean(domains: Domains, values: Floats | Mask) -> Estimate:
    return Estimate(*domains.mean(values[domains.rows]))


def share(domains: Domains, members: Mask) -> Estimate:
    """In per cent."""
    value, std_error = mean(domains, members)
    return Estimate(100 * value, 100 * std_error)


class Distribution:
    """The weighted distribution of one variable in each domain, sorted once for all the estimates below."""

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
        below, error = domains.mean(self.y <= value[domains.code])
        heap = domains.per_size(domains.total(self.y == value[domains.code]))
        margin = np.maximum(_Z_95 * error, 2 * heap)
        # An interval that runs off either end of the sample says nothing.
        known = (margin < min(p, 1 - p)) & (below < 1)
        margin = np.where(known, margin, min(p, 1 - p))
        slope = (self._inverse(p + margin) - self._inverse(p - margin)) / (2 * margin)
        return Estimate(value, np.where(known, error * slope, np.nan))

    def mean_between(self, low: float, high: float) -> Estimate:
        """The mean of those ranked between two shares, such as a decile group; a record on the border is split.

        With q the quantile at p, ∫₀ᵖ Q(u) du is the mean of p·q + min(y − q, 0). That has zero slope in q, so its
        standard error is that of an ordinary mean.
        """

        def integral(p: float) -> Floats:
            q = self._inverse(np.full(self.domains.count, p))[self.domains.code]
            return p * q + np.minimum(self.y - q, 0)

        return Estimate(*self.domains.mean((integral(high) - integral(low)) / (high - low)))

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
        return Estimate(value, domains.per_size(domains.std_error(scores)) / average)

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
