"""The numbers of `auto`. docs/employment.md says where they come from."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Constants:
    # Fitted by benchmarks/employment_constants.py on France, Italy, Japan, Sweden and the United States.

    # The response to output: to its yearly swings, its trend, and the swings of the other sectors.
    swing: float = 0.43
    trend: float = 0.33
    common: float = 0.23
    # The response to the sector's relative price, and how it fades as that price grows more volatile.
    price: float = 0.26
    price_volatility: float = -0.13
    # What makes output a better guide: calm, moving with other sectors, and swings that last.
    volatility: float = -0.23
    comovement: float = 1.47
    persistence: float = 1.12
    # The shares of the response that come one and two years late.
    lag_one: float = 0.34
    lag_two: float = 0.17
    # Standard deviations to each side of a 90% band.
    band: float = 1.75

    # Round values, chosen with the same five countries in view.

    # Unexplained growth: the variances of a lasting and a permanent part, as multiples of the passing part's.
    lasting: float = 1.0
    decay: float = 0.7
    permanent: float = 0.08
    # Its scale: before any data, its elasticity to the sector's size, and the pooled scale's worth in intervals.
    scale: float = 0.015
    size: float = -0.15
    scale_weight: float = 8.0
    tails: float = 10.0  # degrees of freedom of an interval's passing part
    correlation: float = 0.15  # of two sectors' errors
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


DEFAULT = Constants()
