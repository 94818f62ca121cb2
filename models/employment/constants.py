"""The numbers of `auto`. docs/employment.md says where they come from."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Constants:
    # Fitted by benchmarks/employment_constants.py on five rich and nine developing economies.

    # The response to output: to its yearly swings, its trend, and the swings of the other sectors.
    swing: float = 0.31
    trend: float = 0.18
    common: float = 0.33
    # More of it in exposed sectors: to their own output, and to the others'. Sheltered sectors have less of the latter.
    exposed_own: float = 0.23
    exposed_common: float = 0.3
    price: float = 0.16  # the response to the sector's relative price
    # What makes output a better guide: calm, moving with other sectors, and swings that last.
    volatility: float = -0.48
    comovement: float = 0.57
    persistence: float = 1.01
    # The shares of the response that come one and two years late.
    lag_one: float = 0.31
    lag_two: float = 0.073
    fading: float = 0.013  # a year, of a sector's lead in growth over the others
    # Unexplained growth: the variances of a lasting and a permanent part, as multiples of the passing part's.
    lasting: float = 1.14
    permanent: float = 0.056
    # The same of the wobble in the level, at the usual scale, and its elasticity to the scale's square.
    wobble: float = 1.38
    wobble_rise: float = 0.76
    # The scale before any surprise is seen, and how it depends on the sector's size, on its distance from the common
    # trend, and on the economy's pace of growth.
    scale: float = 0.025
    size: float = -0.19
    divergence: float = 0.13
    pace: float = 0.15
    # In intervals: what that prior is worth against the economy's surprises, and the economy against a sector's own.
    prior_weight: float = 8.98
    scale_weight: float = 8.06
    # Standard deviations to each side of a 90% band: of employment, and of net job creation.
    band: float = 1.63
    jobs_band: float = 1.56

    # Round values, chosen by judgement.

    decay: float = 0.7  # of the lasting part, a year
    wobble_decay: float = 0.5
    tails: float = 10.0  # degrees of freedom of an interval's passing part
    correlation: float = 0.15  # of two sectors' errors, the wobble apart
    # Prior deviations of the factor on the whole response: shared by all sectors, and each sector's own.
    shared_doubt: float = 0.15
    own_doubt: float = 0.4
    # Candidates: prior weights beside the cycle model's 1, and the force of left-out benchmarks.
    prior_random_walk: float = 0.3
    prior_log_model: float = 0.1
    prior_free: float = 0.005
    prior_smooth: float = 0.05
    prior_constant: float = 0.05
    own_evidence: float = 0.3
    shared_evidence: float = 0.2


DEFAULT = Constants()
