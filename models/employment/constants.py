"""The numbers of `auto`. docs/employment.md says where they come from."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Constants:
    # Fitted by benchmarks/employment_constants.py on five rich and nine developing economies.

    # The response to output: to its yearly swings, its trend, and the swings of the other sectors.
    swing: float = 0.32
    trend: float = 0.14
    common: float = 0.45
    # More of it in exposed sectors: to their own output, and to the others'. Sheltered sectors have less of the latter.
    exposed_own: float = 0.31
    exposed_common: float = 0.41
    price: float = 0.18  # the response to the sector's relative price
    # What makes output a better guide: calm, moving with other sectors, and swings that last.
    volatility: float = -0.57
    comovement: float = 0.45
    persistence: float = 1.45
    # The shares of the response that come one and two years late.
    lag_one: float = 0.38
    lag_two: float = 0.1
    haste: float = 0.26  # the share that comes a year sooner, for each unit of the economy's pace of growth
    fading: float = 0.02  # a year, of a sector's lead in growth over the others
    # Unexplained growth: the variances of a lasting and a permanent part, as multiples of the passing part's.
    lasting: float = 1.68
    permanent: float = 0.076
    # The same of the wobble in the level, at the usual scale, and its elasticity to the scale's square.
    wobble: float = 1.42
    wobble_rise: float = 1.64
    # The scale before any surprise is seen, and how it depends on the sector's size, on its distance from the common
    # trend, on the economy's pace of growth, and on being mining or construction.
    scale: float = 0.019
    size: float = -0.12
    divergence: float = 0.087
    pace: float = 0.084
    erratic: float = 0.18
    # In intervals: what that prior is worth against the economy's surprises, and the economy against a sector's own.
    prior_weight: float = 37.83
    scale_weight: float = 7.32
    # Standard deviations to each side of a 90% band: of employment, and of net job creation.
    band: float = 1.57
    jobs_band: float = 1.54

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
    prior_log_model: float = 0.03
    prior_free: float = 0.005
    prior_smooth: float = 0.02
    prior_constant: float = 0.02
    own_evidence: float = 0.3
    shared_evidence: float = 0.2


DEFAULT = Constants()
