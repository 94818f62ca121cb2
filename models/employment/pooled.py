"""The pooled log model: a Gaussian regression of employment growth, seen only through sums over intervals.

    Δ log L[s, t] = drift[s] + (β + b + b[s]) x[s, t] + σ[s] u[s, t] + break[s, t]

β is the prior response to the signal x; b corrects it for all sectors and b[s] for one. u has a passing, a lasting
(AR(1)) and a permanent (random walk) part, so growth carries over from one interval into the next. The passing
part has Student tails by interval: a jump stays in its interval, and widens the band there.
"""

from dataclasses import dataclass

import numpy as np

from .constants import Constants
from .panel import Panel
from .sector import Flags, Floats

DRIFT_VARIANCE = 0.25  # as good as no prior
ROUNDS = 4  # of fitting the variances
# Sectors share their shocks, so a thousand of them are no better evidence than about this many.
MOST_SECTORS = 20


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
    variance: Floats  # S × T
    shifts: Floats  # S × (T − 1): breaks, given and estimated


@dataclass(frozen=True)
class Fit:
    path: Path
    coefficient: Floats  # S
    scale: Floats  # S: σ
    holdout: Floats  # S × (N − 1): the log error at each inner benchmark when it is left out; 0 where there is none


def carried_over(changes: int, c: Constants) -> Floats:
    """The covariance of the lasting and permanent parts of u."""
    year = np.arange(changes)
    return c.lasting * c.decay ** np.abs(year[:, None] - year) + c.permanent * np.minimum(year[:, None], year)


def say_of_sectors(panel: Panel) -> Floats:
    """How much each sector counts as evidence about the others."""
    return np.where(panel.pooled, min(1.0, MOST_SECTORS / max(panel.pooled.sum(), 1)), 0.0)


def fit(panel: Panel, response: Response, c: Constants) -> Fit:
    spans, signal, say = panel.spans, response.signal, say_of_sectors(panel)
    lengths, identity = spans.sum(axis=2), np.eye(spans.shape[1])
    carried = carried_over(spans.shape[2], c)
    carried_to_intervals = spans @ carried
    carried_between = carried_to_intervals @ spans.mT
    summed = np.matvec(spans, signal)
    surprise = panel.changes - np.reshape(response.mean, (-1, 1)) * summed
    apart = panel.break_variance + response.unseen_variance()
    unscaled = (
        DRIFT_VARIANCE * _outer(lengths)
        + response.own_deviation**2 * _outer(summed)
        + identity * (np.matvec(spans, apart) + (lengths == 0))[:, None]
    )

    def solve(variance: Floats, passing: Floats) -> tuple[Floats, Floats, Floats, Floats, float, float]:
        noise = variance[:, None, None] * (carried_between + identity * (passing * lengths)[:, None])
        precision = np.linalg.inv(unscaled + noise)
        leverage = np.matvec(precision, summed)
        doubt = 1 / (response.shared_deviation**-2 + say @ np.vecdot(leverage, summed))
        shared = doubt * (say @ np.vecdot(leverage, surprise))
        return noise, precision, leverage, np.matvec(precision, surprise - shared * summed), shared, doubt

    shape = np.clip(panel.sizes / np.median(panel.sizes), 0.01, 100) ** (2 * c.size)
    usual = c.scale**2 * shape
    variance, passing = usual, np.ones_like(lengths)
    for _ in range(ROUNDS):
        noise, precision, _, pull, _, _ = solve(variance, passing)
        squares = variance * np.vecdot(pull, np.matvec(noise, pull))
        freedom = (precision * noise).sum(axis=(1, 2))
        own = variance[:, None] * passing * lengths
        passing_squares = passing * (own * pull**2 + 1 - own * np.diagonal(precision, axis1=1, axis2=2))
        passing = (c.tails + passing_squares) / (c.tails + 1)
        trust = say * usual / variance  # a wild sector says little about the usual one
        usual = shape * (c.scale**2 + trust @ (squares / shape)) / (1 + trust @ freedom)
        variance = (c.scale_weight * usual + squares) / (c.scale_weight + freedom)
    _, precision, leverage, pull, shared, doubt = solve(variance, passing)

    yearly = variance[:, None] * (1 + np.vecmat(passing - 1, spans)) + apart
    to_intervals = (
        variance[:, None, None] * carried_to_intervals
        + spans * yearly[:, None]
        + DRIFT_VARIANCE * lengths[..., None]
        + response.own_deviation**2 * summed[..., None] * signal[:, None]
    )
    growth = (np.reshape(response.mean, (-1, 1)) + shared) * signal + np.vecmat(pull, to_intervals)

    reach, moved = panel.from_anchor(to_intervals.mT), panel.from_anchor(signal)
    year = np.arange(len(panel.years))
    levels = np.pad(carried.cumsum(axis=0).cumsum(axis=1), (1, 0))
    before = (
        variance[:, None] * (levels[year, year] - 2 * levels[year, panel.anchors] + np.diag(levels)[panel.anchors])
        + np.abs(panel.from_anchor(yearly))
        + DRIFT_VARIANCE * (year - panel.anchors) ** 2
        + (response.own_deviation * moved) ** 2
    )
    after = before - np.vecdot(reach @ precision, reach) + doubt * (moved - np.matvec(reach, leverage)) ** 2

    # Leaving a benchmark out frees the split of growth between the two intervals that meet there.
    stiffness = np.diagonal(np.diff(np.diff(precision, axis=1), axis=2), axis1=1, axis2=2)
    stiffness = stiffness - say[:, None] * doubt * np.diff(leverage) ** 2
    return Fit(
        path=Path(
            logs=panel.anchor_logs + panel.from_anchor(growth + panel.known_shifts),
            variance=np.maximum(after, 0),
            shifts=panel.known_shifts + panel.break_variance * np.vecmat(pull, spans),
        ),
        coefficient=response.mean + shared + response.own_deviation**2 * np.vecdot(summed, pull),
        scale=np.sqrt(variance),
        holdout=np.divide(np.diff(pull), stiffness, out=np.zeros_like(stiffness), where=panel.adjacent),
    )


def _outer(values: Floats) -> Floats:
    return values[:, :, None] * values[:, None, :]
