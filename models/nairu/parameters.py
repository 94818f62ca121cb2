"""The parameters and their priors.

The search moves in working coordinates z, in which the prior is standard normal. Priors are scaled by the spread of
each series' changes and stated per year, so one set serves any unit, country and frequency.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...common.settings.nairu import NairuSettings, Trend
from .sample import Sample, typical_change

# Each function takes complex arrays too, so that derivatives can be taken by complex step.
Link = Callable[[np.ndarray], np.ndarray]
Values = dict[str, np.ndarray]

COMPLEX_STEP = 1e-20
TRENDS = ("potential", "nairu", "core_inflation")
SMALLEST_SD = 0.01  # as a share of its prior median; zero would make the filter singular
# The spread of the log of each random walk's sd. The NAIRU's is the tightest: its likelihood is the flattest.
WALK_SPREADS = {"potential": 0.7, "nairu": 0.5, "core_inflation": 0.7}


@dataclass(frozen=True)
class Coordinate:
    """The parameter is link(x), where x is normal with `centre` and `spread` and lies between `limits`."""

    name: str
    centre: float
    spread: float
    link: Link = np.positive
    limits: tuple[float, float] = (-np.inf, np.inf)


@dataclass(frozen=True)
class Relation:
    """Okun's law or the Phillips curve: a series depends on its own lags, its trend and the gap."""

    name: str
    trend: str
    lags: int
    gap_lags: int
    sign: int


class Parameters:
    def __init__(self, sample: Sample, settings: NairuSettings) -> None:
        self.trends: dict[str, Trend] = {
            "potential": "random_walk" if settings.potential_trend == "auto" else settings.potential_trend,
            "nairu": settings.nairu_trend,
            "core_inflation": settings.core_inflation_trend,
        }
        self.relations = (
            Relation("okun", "nairu", settings.unemployment_lags, settings.okun_gap_lags, -1),
            Relation("phillips", "core_inflation", settings.inflation_lags, settings.phillips_gap_lags, +1),
        )
        self.per_year = per_year = sample.per_year
        (growth, output), *others = (typical_change(series) for series in sample.observed.T)

        coordinates = [
            _persistence("gap_damping", per_year),
            Coordinate("gap_cycle_years", np.log(8), 0.7, np.exp, (np.log(2.05 / per_year), np.log(200))),
            _sd("gap_sd", 0.7 * output),
            *self._trend("potential", 0.5 * output),
        ]
        if self.trends["potential"] != "smooth":
            coordinates.append(Coordinate("potential_growth", growth, output))
        for relation, (_, spread) in zip(self.relations, others, strict=True):
            coordinates += _relation(relation, spread, output, settings.sign_restrictions)
            coordinates += self._trend(relation.trend, 0.25 * spread)

        self.coordinates = tuple(coordinates)
        self.names = [coordinate.name for coordinate in coordinates]
        self.lower, self.upper = np.array([(np.array(c.limits) - c.centre) / c.spread for c in coordinates]).T

    def __len__(self) -> int:
        return len(self.coordinates)

    def values(self, z: np.ndarray) -> Values:
        """The parameters of the equations, and the coordinates behind them, for each row of `z`."""
        values = {c.name: c.link(c.centre + c.spread * z[..., i]) for i, c in enumerate(self.coordinates)}
        values["gap_frequency"] = 2 * np.pi / (self.per_year * values["gap_cycle_years"])
        for relation in self.relations:
            name = relation.name
            lags = _autoregression([values.pop(f"{name}_partial_{i}") for i in range(1, relation.lags + 1)])
            values |= {f"{name}_lag_{i}": lag for i, lag in enumerate(lags, 1)}
            if len(lags) > 1:
                values[f"{name}_lag_sum"] = np.sum(lags, axis=0)
            if relation.gap_lags:
                rest = sum(values[f"{name}_gap_{i}"] for i in range(relation.gap_lags + 1) if i != 1)
                values[f"{name}_gap_1"] = values[f"{name}_gap_sum"] - rest
        return values

    def jacobian(self, z: np.ndarray) -> Values:
        """The derivative of each of `values` by each coordinate."""
        stepped = self.values(z + 1j * COMPLEX_STEP * np.eye(len(z)))
        return {name: np.imag(value) / COMPLEX_STEP for name, value in stepped.items()}

    def _trend(self, name: str, walk_sd: float) -> list[Coordinate]:
        """A shock to the slope lasts, so a smaller one moves the trend as far in ten years as the random walk's."""
        kind, decade = self.trends[name], 10 * self.per_year
        if kind == "random_walk":
            return [_sd(f"{name}_sd", walk_sd, WALK_SPREADS[name])]
        if kind == "smooth":
            return [_sd(f"{name}_sd", walk_sd * np.sqrt(3) / decade)]
        return [_sd(f"{name}_sd", walk_sd * 0.5 / self.per_year), _persistence(f"{name}_rho", self.per_year)]


def _sd(name: str, median: float, spread: float = 1) -> Coordinate:
    return Coordinate(name, np.log(median), spread, np.exp, (np.log(median * SMALLEST_SD), np.log(median * 100)))


def _persistence(name: str, per_year: int) -> Coordinate:
    """The share that is left after a year is logit-normal around 0.62."""
    return Coordinate(name, 0.5, 1.0, lambda x: (1 + np.exp(-x)) ** (-1 / per_year), (-12, 5))


def _relation(relation: Relation, spread: float, output: float, restricted: bool) -> Iterator[Coordinate]:
    name = relation.name
    for lag in range(1, relation.lags + 1):
        yield Coordinate(f"{name}_partial_{lag}", 0.5 if lag == 1 else 0, 0.5 if lag == 1 else 0.3, np.tanh, (-3, 3))
    # The gap's effects are centred on zero, so that the prior cannot make them significant.
    signed = ((0, np.inf) if relation.sign > 0 else (-np.inf, 0)) if restricted else (-np.inf, np.inf)
    yield Coordinate(f"{name}_gap_0", 0, spread / output, limits=signed)
    if relation.gap_lags:
        yield Coordinate(f"{name}_gap_sum", 0, spread / output, limits=signed)
    for lag in range(2, relation.gap_lags + 1):
        yield Coordinate(f"{name}_gap_{lag}", 0, 0.5 * spread / output)
    yield _sd(f"{name}_sd", 0.5 * spread)


def _autoregression(partials: list[np.ndarray]) -> list[np.ndarray]:
    """Durbin-Levinson: partial autocorrelations inside (−1, 1) give every stationary autoregression, and no other."""
    lags: list[np.ndarray] = []
    for partial in partials:
        lags = [lag - partial * mirror for lag, mirror in zip(lags, reversed(lags), strict=True)] + [partial]
    return lags
