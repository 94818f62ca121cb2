"""The joint error of all sectors in all years, and what is left of it once something more is known.

A sector's state has K entries: its log employment in each year, then each break of unknown size. A *view* is an array
of sector × K × m: m linear functions of all the states. The covariance is never formed whole, so that a thousand
sectors fit in memory.
"""

from dataclasses import dataclass, replace

import numpy as np

from .sector import Floats


@dataclass(frozen=True)
class Errors:
    """cov(s, r) = own[s] if s is r, + shared[s] shared[r]ᵀ − learnt[s] learnt[r]ᵀ"""

    own: Floats  # S × K × K
    shared: Floats  # S × K × K
    learnt: Floats  # S × K × anything

    @classmethod
    def of_sectors(cls, covariance: Floats, correlation: float) -> "Errors":
        """Each sector has the given covariance, and any two have about the same correlation in every year."""
        values, vectors = np.linalg.eigh(covariance)
        root = (vectors * np.sqrt(correlation * np.maximum(values, 0))[:, None]) @ vectors.mT
        return cls((1 - correlation) * covariance, root, np.zeros((*covariance.shape[:2], 0)))

    def plus(self, covariance: Floats) -> "Errors":
        """With a further error that sectors do not share."""
        return replace(self, own=self.own + covariance)

    def only(self, kept: np.ndarray) -> "Errors":
        """With no error outside the entries `kept` (S × K)."""
        rows = kept[..., None]
        return Errors(self.own * rows * rows.mT, self.shared * rows, self.learnt * rows)

    def by_sector(self) -> Floats:
        return self.own + self.shared @ self.shared.mT - self.learnt @ self.learnt.mT

    def covariance_with(self, views: Floats) -> Floats:
        """Of every state with each view: S × K × m."""
        shared, learnt = (across(loadings, views) for loadings in (self.shared, self.learnt))
        return self.own @ views + self.shared @ shared - self.learnt @ learnt

    def variance_of(self, views: Floats) -> Floats:
        return np.maximum((views * self.covariance_with(views)).sum(axis=(0, 1)), 0)

    def given(self, views: Floats, noise: Floats) -> "Errors":
        """What is left once the views are seen, with noise of that covariance."""
        reach = self.covariance_with(views)
        root = np.linalg.cholesky(across(views, reach) + noise)
        return replace(self, learnt=np.concatenate([self.learnt, reach @ np.linalg.inv(root).T], axis=2))


def across(first: Floats, second: Floats) -> Floats:
    """firstᵀ second, summed over sectors."""
    return np.tensordot(first, second, axes=([0, 1], [0, 1]))


def log_likelihood(surprise: Floats, covariance: Floats) -> float:
    """Of a Gaussian, up to its constant."""
    return -float(surprise @ np.linalg.solve(covariance, surprise) + np.linalg.slogdet(covariance)[1]) / 2
