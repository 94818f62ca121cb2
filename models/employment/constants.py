"""Every number of the pooled model that was chosen on data. docs/employment.md says on which, and how."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Constants:
    # The response to output: to its yearly swings, its trend, and the swings that all sectors share.
    swing: float = 0.44
    trend: float = 0.35
    common: float = 0.22
    # The response to the sector's relative price, and how it fades as that price grows more volatile.
    price: float = 0.27
    price_volatility: float = -0.09
    # What makes output a better guide: calm, moving with other sectors, and swings that last.
    volatility: float = -0.27
    comovement: float = 1.41
    persistence: float = 1.0
    # The shares of the response that come one and two years late.
    lag_one: float = 0.33
    lag_two: float = 0.17

    # Unexplained growth: the variances of a lasting and a permanent part, as multiples of the passing part's.
    lasting: float = 1.0
    decay: float = 0.7
    permanent: float = 0.08
    # Its scale: before any data, its elasticity to the sector's size, and the pooled scale's worth in intervals.
    scale: float = 0.015
    size: float = -0.15
    scale_weight: float = 8.0
    tails: float = 10.0  # degrees of freedom of an interval's passing part

    # Prior deviations of the factor on the whole response: shared by all sectors, and each sector's own.
    shared_doubt: float = 0.15
    own_doubt: float = 0.25

    # Candidates: prior weights beside the cycle model's 1, and the force of left-out benchmarks.
    prior_random_walk: float = 0.3
    prior_log_model: float = 0.1
    prior_free: float = 0.005
    prior_smooth: float = 0.05
    prior_constant: float = 0.05
    own_evidence: float = 0.3
    shared_evidence: float = 0.2

    # Bands: standard deviations to each side for 90%, and the correlation of two sectors' errors.
    band: float = 1.7
    correlation: float = 0.15


DEFAULT = Constants()
