"""The pooled log model: a Gaussian regression of employment growth, seen only through sums over intervals.

    Δ log L[s, t] = drift[s] + (β + b + b[s]) x[s, t] + σ[s] (u[s, t] + Δ w[s, t]) + break[s, t]

β is the prior response to the signal x; b corrects it for all sectors and b[s] for one. u has a passing, a lasting
(AR(1)) and a permanent (random walk) part, so growth carries over from one interval into the next. The passing
part has Student tails by interval: a jump stays in its interval, and widens the band there. w is the wobble: an AR(1)
in the level, from casual work, sampling and coding. It is slight in a calm economy and large in a rough one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .constants import Constants
from .panel import USUAL_GROWTH, USUAL_SECTORS, Panel
from .sector import Flags, Floats

DRIFT_VARIANCE = 0.25  # as good as no prior
ROUNDS = 4  # of fitting the variances
# Sectors share their shocks, so a thousand of them are no better evidence than about this many.
MOST_SECTORS = 20
PRIOR_TAILS = 5  # degrees of freedom
USUAL_SCALE = 0.015


@dataclass(frozen=True)
class Response:
    """A signal (S × (T − 1)), and the prior of the coefficient on it."""

    signal: Floats
    mean: Floats | float
    shared_deviation: float
    own_deviation: float
    guessed: Flags | bool = False  # where the indicator has no value, and its trend stands in

    def unseen_variance(self) -> Floats:
        """What the signal may have done to a year's growth where it is guessed: as much as it does elsewhere."""
        seen = np.ma.masked_array(self.signal, np.broadcast_to(self.guessed, self.signal.shape))
        response = np.square(self.mean) + self.shared_deviation**2 + self.own_deviation**2
        return self.guessed * (response * np.ma.filled(seen.var(axis=1), 0))[:, None]


@dataclass(frozen=True)
class Path:
    logs: Floats  # S × T
    shifts: Floats  # S × (T − 1): breaks, given and estimated


@dataclass(frozen=True)
class Spread:
    """The covariance of each sector's state (S × K × K), in two parts that add up."""

    steady: Floats
    wobble: Floats


@dataclass(frozen=True)
class Fit:
    path: Path
    spread: Callable[[], Spread]  # large, so it is made on demand
    coefficient: Floats  # S
    scale: Floats  # S: σ
    holdout: Floats  # S × (N − 1): the log error at each inner benchmark when it is left out; 0 where there is none


def carried_over(changes: int, c: Constants) -> Floats:
    """The covariance of the lasting and permanent parts of u."""
    year = np.arange(changes)
    return c.lasting * c.decay ** np.abs(year[:, None] - year) + c.permanent * np.minimum(year[:, None], year)


def wobble_of_growth(changes: int, c: Constants) -> Floats:
    """The covariance of Δw, if w has a variance of 1."""
    year = np.arange(changes + 1)
    return np.diff(np.diff(c.wobble_decay ** np.abs(year[:, None] - year), axis=0), axis=1)


def evidence_weights(panel: Panel) -> Floats:
    """How much each sector counts as evidence about the others."""
    return np.where(panel.pooled, min(1.0, MOST_SECTORS / max(panel.pooled.sum(), 1)), 0.0)


def prior_variance(panel: Panel, c: Constants) -> Floats:
    """σ² before any surprise is seen: larger in small sectors, in fast-growing economies, and off the common trend."""
    apart = np.minimum(np.abs(panel.mean_growth - panel.usual_growth), 0.2) / USUAL_GROWTH + 0.5
    kind = np.exp(c.pace * panel.pace + c.erratic * panel.erratic)
    return (c.scale * panel.relative_sizes**c.size * apart**c.divergence * kind) ** 2


def fit(panel: Panel, response: Response, c: Constants) -> Fit:
    spans, signal, weights = panel.spans, response.signal, evidence_weights(panel)
    lengths, identity = spans.sum(axis=2), np.eye(spans.shape[1])
    carried, wobbling = carried_over(spans.shape[2], c), wobble_of_growth(spans.shape[2], c)
    carried_to_intervals, wobble_to_intervals = spans @ carried, spans @ wobbling
    carried_between, wobble_between = carried_to_intervals @ spans.mT, wobble_to_intervals @ spans.mT
    summed = np.matvec(spans, signal)
    surprise = panel.changes - np.reshape(response.mean, (-1, 1)) * summed
    unseen = response.unseen_variance()
    unscaled = (
        DRIFT_VARIANCE * _outer(lengths)
        + response.own_deviation**2 * _outer(summed)
        + identity * (np.matvec(spans, panel.break_variance + unseen) + (lengths == 0))[:, None]
    )

    # The prior is that of whole economies, and says less about a few sectors.
    prior, prior_weight = prior_variance(panel, c), c.prior_weight * np.clip(weights.sum() / USUAL_SECTORS, 0.25, 1)
    usual, variance, passing, rounds = prior, prior, np.ones_like(lengths), 0
    while True:
        scaled = variance[:, None, None]
        wobble = scaled * c.wobble * (usual[:, None, None] / USUAL_SCALE**2) ** c.wobble_rise
        noise = scaled * (carried_between + identity * (passing * lengths)[:, None]) + wobble * wobble_between
        precision = np.linalg.inv(unscaled + noise)
        leverage = np.matvec(precision, summed)
        doubt = 1 / (response.shared_deviation**-2 + weights @ np.vecdot(leverage, summed))
        shared = doubt * (weights @ np.vecdot(leverage, surprise))
        pull = np.matvec(precision, surprise - shared * summed)
        if (rounds := rounds + 1) > ROUNDS:
            break
        squares = variance * np.vecdot(pull, np.matvec(noise, pull))
        freedom = (precision * noise).sum(axis=(1, 2))
        own = variance[:, None] * passing * lengths
        passing_squares = passing * (own * pull**2 + 1 - own * np.diagonal(precision, axis1=1, axis2=2))
        passing = (c.tails + passing_squares) / (c.tails + 1)
        trust = weights * usual / variance  # a wild sector says little about the usual one
        roughness = (0.1 + trust @ (squares / prior)) / (0.1 + trust @ freedom)
        usual = prior * _towards_one(roughness, weights @ freedom, prior_weight)
        variance = (c.scale_weight * usual + squares) / (c.scale_weight + freedom)

    yearly = variance[:, None] * (1 + np.vecmat(passing - 1, spans)) + unseen
    breaks_to_intervals = spans * panel.break_variance[:, None]
    to_intervals = (
        scaled * carried_to_intervals
        + wobble * wobble_to_intervals
        + spans * yearly[:, None]
        + breaks_to_intervals
        + DRIFT_VARIANCE * lengths[..., None]
        + response.own_deviation**2 * summed[..., None] * signal[:, None]
    )
    growth = (np.reshape(response.mean, (-1, 1)) + shared) * signal + np.vecmat(pull, to_intervals)

    def spread() -> Spread:
        # What a shock to each year's growth leaves in the error of each state, once the benchmarks are seen.
        gain, yearly_shock = precision @ spans, np.eye(spans.shape[2])
        left = panel.state(panel.from_anchor(yearly_shock - to_intervals.mT @ gain), -breaks_to_intervals.mT @ gain)
        of_breaks = left[..., panel.open_breaks] + np.eye(left.shape[1])[:, len(panel.years) :]
        steady = (
            (scaled * (left @ carried) + left * yearly[:, None]) @ left.mT
            + (of_breaks * panel.break_variance[:, None, panel.open_breaks]) @ of_breaks.mT
            + DRIFT_VARIANCE * _outer(left.sum(axis=2))
            + (response.own_deviation**2 + doubt) * _outer(np.matvec(left, signal))
        )
        return Spread(steady, wobble * (left @ wobbling @ left.mT))

    # Leaving a benchmark out frees the split of growth between the two intervals that meet there.
    stiffness = np.diagonal(np.diff(np.diff(precision, axis=1), axis=2), axis1=1, axis2=2)
    stiffness = stiffness - weights[:, None] * doubt * np.diff(leverage) ** 2
    return Fit(
        path=Path(
            logs=panel.anchor_logs + panel.from_anchor(growth + panel.known_shifts),
            shifts=panel.known_shifts + np.vecmat(pull, breaks_to_intervals),
        ),
        spread=spread,
        coefficient=response.mean + shared + response.own_deviation**2 * np.vecdot(summed, pull),
        scale=np.sqrt(variance),
        holdout=np.divide(np.diff(pull), stiffness, out=np.zeros_like(stiffness), where=panel.adjacent),
    )


def _towards_one(ratio: float, freedom: float, weight: float) -> float:
    """An estimated ratio of variances, drawn in logs towards a prior of 1 that is worth `weight` degrees of freedom.

    The prior has Student tails, so it gives way to an economy that is plainly unlike those it was fitted on.
    """
    shift = 0.0
    for _ in range(5):
        worth = weight * (PRIOR_TAILS + 1) / (PRIOR_TAILS + weight * shift**2 / 2)
        shift = np.log(ratio) * freedom / (freedom + worth)
    return np.exp(shift)


def _outer(values: Floats) -> Floats:
    return values[:, :, None] * values[:, None, :]
