"""The sampling design, and the variance of any linearised estimate in many domains at once.

Clusters count as drawn with replacement within strata (the ultimate-cluster estimator). With z_hi the weighted sum
of an estimate's scores in cluster i of stratum h, which has n_h clusters,

    variance = Σ_h n_h / (n_h − 1) · Σ_i (z_hi − mean_h z)²

A domain is never treated as a sample of its own: clusters with none of its members count, with z = 0.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .columns import Floats, Ints, Mask, numbers


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """What raking fixed. The part of a score that these counts x explain has no sampling error left."""

    counts: Any  # sparse, records × cells: the x of the unit that each record belongs to
    inverse_moments: Floats  # (Σ w x x')⁻¹
    totals: Floats  # clusters × cells: Σ w x
    centred: Floats  # those less their stratum's mean, times n_h / (n_h − 1)
    covariance: Floats  # of the estimated totals of x


@dataclass(frozen=True, kw_only=True)
class Design:
    weight: Floats  # by record
    cluster: Ints  # by record
    stratum: Ints  # by cluster
    lonely: int  # strata that had a single cluster
    calibration: Calibration | None = None

    @property
    def stratum_size(self) -> Ints:
        return np.bincount(self.stratum)

    @property
    def stratum_factor(self) -> Floats:
        return self.stratum_size / np.maximum(self.stratum_size - 1, 1)

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.stratum) - len(self.stratum_size)

    def centred(self, totals: Floats) -> Floats:
        """Each cluster's row of `totals` less its stratum's mean, times n_h / (n_h − 1)."""
        means = membership(self.stratum, len(self.stratum_size)) @ totals / self.stratum_size[:, None]
        return (totals - means[self.stratum]) * self.stratum_factor[self.stratum, None]

    def deviations(self, totals: Floats) -> Floats:
        """Each cluster's part in the error: down a column, their squares add up to the variance of its sum."""
        return self.centred(totals) / np.sqrt(self.stratum_factor[self.stratum, None])

    def std_error(self, totals: Floats) -> Floats:
        """Of each column's sum over the clusters, which are its rows."""
        return np.sqrt(np.maximum((totals * self.centred(totals)).sum(axis=0), 0))


def design_of(people: pd.DataFrame) -> Design:
    """Read the design from `weight`, `stratum` and `cluster`.

    A household without a cluster is its own. One cluster says nothing of its stratum's variance, so such a stratum
    joins its neighbour in the order of names, which errs on the high side.
    """
    stratum = pd.factorize(people["stratum"], sort=True, use_na_sentinel=False)[0]
    cluster = pd.factorize(people["cluster"])[0]
    if (unknown := cluster < 0).any():
        cluster[unknown] = cluster.max() + 1 + pd.factorize(people["household_id"][unknown])[0]
    span = cluster.max() + 1
    cluster, nested = pd.factorize(stratum.astype(np.int64) * span + cluster)
    stratum = nested // span
    stands_alone = np.bincount(stratum) > 1
    merged = np.maximum(np.cumsum(stands_alone) - 1, 0)
    return Design(
        weight=numbers(people["weight"]), cluster=cluster, stratum=merged[stratum], lonely=int((~stands_alone).sum())
    )


def calibrated(design: Design, weight: Floats, unit: Ints, counts: Any) -> Design:
    """The design after raking. Each record belongs to a `unit`, which has one weight and one row of `counts`."""
    first = np.unique(unit, return_index=True)[1]
    weighted = sparse.diags_array(weight[first]) @ counts
    totals = (membership(design.cluster[first], len(design.stratum)) @ weighted).toarray()
    centred = design.centred(totals)
    calibration = Calibration(
        counts=counts[unit],
        inverse_moments=np.linalg.pinv((counts.T @ weighted).toarray(), hermitian=True),
        totals=totals,
        centred=centred,
        covariance=totals.T @ centred,
    )
    return replace(design, weight=weight, calibration=calibration)


def membership(group: Ints, groups: int, values: Floats | None = None) -> Any:
    """A sparse groups × members matrix; multiplying by it sums each group's members, times their `values`."""
    values = np.ones(len(group)) if values is None else values
    return sparse.csc_array((values, group, np.arange(len(group) + 1)), shape=(groups, len(group)))


class Domains:
    """Disjoint parts of a sample. `code` gives each record's domain, or -1 for a record in none.

    Arrays passed to the methods have one entry for each record in `rows`.
    """

    def __init__(self, design: Design, code: Ints, count: int) -> None:
        self.design = design
        self.count = count
        self.rows = np.flatnonzero(code >= 0)
        self.code = code[self.rows]
        self.weight = design.weight[self.rows]
        # Only the cluster × domain pairs that occur are stored: a census has a cluster for each household.
        self._pair, pairs = _renumber(design.cluster[self.rows] * count + self.code, len(design.stratum) * count)
        self._pair_cluster, self._pair_domain = np.divmod(pairs, count)
        self._pair_cell = design.stratum[self._pair_cluster] * count + self._pair_domain
        self._pair_weight = self._by_pair(self.weight)
        self._stratum_size = design.stratum_size[:, None]
        self._factor = design.stratum_factor
        self._empty_clusters = self._stratum_size - self._by_stratum(np.ones(len(pairs)))
        self.size = self._by_domain(self._pair_weight)
        self.sample_size = np.bincount(self.code, minlength=count)
        self.clusters = np.bincount(self._pair_domain, minlength=count)
        if design.calibration:
            self._counts = design.calibration.counts[self.rows]

    def total(self, values: Floats | Mask) -> Floats:
        return self._by_domain(self._by_pair(self.weight * values))

    def per_size(self, totals: Floats) -> Floats:
        """Divide by each domain's population; NaN for an empty domain."""
        return totals / np.where(self.size > 0, self.size, np.nan)

    def mean(self, values: Floats | Mask) -> tuple[Floats, Floats]:
        """The ratio Σwy / Σw and its standard error. Its score is (y − mean) / Σw."""
        sums = self._by_pair(self.weight * values)
        mean = self.per_size(self._by_domain(sums))
        if self.design.calibration:
            return mean, self.per_size(self.std_error(values - mean[self.code]))
        # Without raking the clusters' sums are enough, and the records are read only once.
        variance = self._variance(sums - mean[self._pair_domain] * self._pair_weight)
        return mean, self.per_size(self._root(variance))

    def std_error(self, scores: Floats | Mask) -> Floats:
        """The standard error of each domain's total of `scores`."""
        weighted = self.weight * scores
        z = self._by_pair(weighted)
        variance = self._variance(z)
        if calibration := self.design.calibration:
            # The variance of the residuals z − x'b, expanded so that no dense clusters × domains matrix is needed.
            slope = self._slope(weighted, calibration)
            shape = (self.count, len(self.design.stratum))
            cross = sparse.coo_array((z, (self._pair_domain, self._pair_cluster)), shape=shape) @ calibration.centred
            residual = variance + ((slope @ calibration.covariance - 2 * cross) * slope).sum(axis=1)
            variance = np.where(residual > 1e-10 * variance, residual, 0.0)  # less than that is rounding
        return self._root(variance)

    def cluster_totals(self, scores: Floats | Mask) -> Floats:
        """Clusters × domains: the z whose spread gives `std_error`, for estimates that combine with others."""
        weighted = self.weight * scores
        totals = np.zeros((len(self.design.stratum), self.count))
        totals[self._pair_cluster, self._pair_domain] = self._by_pair(weighted)
        if calibration := self.design.calibration:
            totals -= calibration.totals @ self._slope(weighted, calibration).T
        return totals

    def part(self, members: Mask) -> "Domains":
        """The same domains, with only those of their records that are `members`."""
        code = np.full(len(self.design.weight), -1)
        code[self.rows[members]] = self.code[members]
        return Domains(self.design, code, self.count)

    def distinct(self, unit: Ints) -> Ints:
        """How many units each domain's records come from. `unit` has an entry for each record of the sample."""
        pairs = _renumber(unit[self.rows] * self.count + self.code, (unit.max() + 1) * self.count)[1]
        return np.bincount(pairs % self.count, minlength=self.count)

    def _slope(self, weighted: Floats, calibration: Calibration) -> Floats:
        """Of each domain's scores on the counts that raking fixed."""
        return (membership(self.code, self.count, weighted) @ self._counts).toarray() @ calibration.inverse_moments

    def _variance(self, z: Floats) -> Floats:
        mean = self._by_stratum(z) / self._stratum_size
        return self._factor @ (
            self._by_stratum((z - mean.ravel()[self._pair_cell]) ** 2) + self._empty_clusters * mean**2
        )

    def _root(self, variance: Floats) -> Floats:
        """NaN for a domain within one cluster."""
        return np.where(self.clusters > 1, np.sqrt(variance), np.nan)

    def _by_pair(self, values: Floats) -> Floats:
        return _sums(self._pair, values, len(self._pair_domain))

    def _by_domain(self, pair_values: Floats) -> Floats:
        return _sums(self._pair_domain, pair_values, self.count)

    def _by_stratum(self, pair_values: Floats) -> Floats:
        return _sums(self._pair_cell, pair_values, len(self._factor) * self.count).reshape(-1, self.count)


def _sums(group: Ints, values: Floats, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def _renumber(keys: Ints, limit: int) -> tuple[Ints, Ints]:
    """Each key's place among the distinct keys, and those keys. All are below `limit`."""
    if limit > 4 * len(keys):
        return pd.factorize(keys)
    occurs = np.bincount(keys, minlength=limit) > 0  # several times quicker than hashing
    return (np.cumsum(occurs) - 1)[keys], np.flatnonzero(occurs)
