"""The parameters and their priors.

The search moves in working coordinates z, in which the prior is standard normal. Priors are scaled by the spread of
each series' changes, so one set serves any unit, country and frequency.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from .sample import Sample, typical_change, usual_change
from .specification import Priors, Specification

# Each function takes complex arrays too, so that derivatives can be taken by complex step.
Link = Callable[[np.ndarray], np.ndarray]
Values = dict[str, np.ndarray]

COMPLEX_STEP = 1e-20
TRENDS: tuple[str, ...] = ("potential", "nairu", "core_inflation")
LONGEST_CYCLE_YEARS = 20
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
    def __init__(self, sample: Sample, specification: Specification) -> None:
        settings, self.trends = specification.settings, specification.trends
        self.relations = (
            Relation("okun", "nairu", settings.unemployment_lags, settings.okun_gap_lags, -1),
            Relation("phillips", "core_inflation", settings.inflation_lags, settings.phillips_gap_lags, +1),
        )
        self.per_year, self.regressors = sample.per_year, tuple(sample.regressors)
        if specification.priors is None:
            coordinates = self._study(sample, settings.sign_restrictions)
        else:
            coordinates = self._pooled(sample, specification.priors, settings.sign_restrictions)
        coordinates += _regressors(sample)

        self.coordinates = tuple(coordinates)
        self.names = [coordinate.name for coordinate in coordinates]
        self.lower, self.upper = np.array([(np.array(c.limits) - c.centre) / c.spread for c in coordinates]).T

    def __len__(self) -> int:
        return len(self.coordinates)

    def values(self, z: np.ndarray) -> Values:
        """The parameters of the equations, and the coordinates behind them, for each row of `z`."""
        values = {c.name: c.link(c.centre + c.spread * z[..., i]) for i, c in enumerate(self.coordinates)}
        values["gap_frequency"] = 2 * np.pi / (self.per_year * values["gap_cycle_years"])
        if "gap_size" in values:
            second = values["gap_damping"] ** 2
            correlation = 2 * values["gap_damping"] * np.cos(values["gap_frequency"]) / (1 + second)
            values["gap_sd"] = values["gap_size"] * np.sqrt((1 - second**2) * (1 - correlation**2))
        for name in TRENDS:
            if f"{name}_drift_size" in values:
                values[f"{name}_drift_sd"] = values[f"{name}_drift_size"] * np.sqrt(1 - values[f"{name}_rho"] ** 2)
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

    def _study(self, sample: Sample, restricted: bool) -> list[Coordinate]:
        (growth, output), *others = (typical_change(series) for series in sample.observed.T)
        coordinates = [
            _persistence("gap_damping", self.per_year),
            Coordinate("gap_cycle_years", np.log(8), 0.7, np.exp, (np.log(2.05 / self.per_year), np.log(200))),
            _sd("gap_sd", 0.7 * output),
            *self._trend("potential", 0.5 * output),
        ]
        if self.trends["potential"] != "smooth":
            coordinates.append(Coordinate("potential_growth", growth, output))
        for relation, (_, spread) in zip(self.relations, others, strict=True):
            coordinates += _relation(relation, spread, output, restricted)
            coordinates += self._trend(relation.trend, 0.25 * spread)
        return coordinates

    def _pooled(self, sample: Sample, priors: Priors, restricted: bool) -> list[Coordinate]:
        """Sizes are relative to the usual change over a year, so that years and quarters get the same trends."""
        per_year, root = self.per_year, np.sqrt(self.per_year)
        yearly = dict(zip(TRENDS, (usual_change(series, per_year) for series in sample.observed.T), strict=True))
        output, *others = (usual_change(series) for series in sample.observed.T)

        def size(name: str, unit: float) -> Coordinate:
            return _sd(name, unit * priors[name][0], priors[name][1])

        def persistence(name: str) -> Coordinate:
            return _persistence(name, per_year, float(logit(priors[name][0])), priors[name][1])

        years, spread = priors["gap_cycle_years"]
        coordinates = [
            # A year's mean is smoother than its quarters, so a quarter keeps the square root of a year's damping.
            _persistence("gap_damping", root, float(logit(priors["gap_damping"][0])), priors["gap_damping"][1]),
            Coordinate("gap_cycle_years", np.log(years), spread, np.exp, (np.log(2.05), np.log(LONGEST_CYCLE_YEARS))),
            size("gap_size", yearly["potential"]),
            size("passing_sd", output),
            Coordinate("potential_growth", typical_change(sample.observed[:, 0])[0], yearly["potential"] / per_year),
        ]
        for name, kind in self.trends.items():
            if kind in ("damped", "smooth"):
                coordinates += self._trend(name, 0.25 * yearly[name] / root)
                continue
            coordinates.append(size(f"{name}_sd", yearly[name] / root))
            if kind == "drifting":
                coordinates += [size(f"{name}_drift_size", yearly[name] / per_year), persistence(f"{name}_rho")]
        if self.trends["nairu"] == "drifting":
            coordinates.append(Coordinate("hysteresis", *priors["hysteresis"]))
        for relation, spread in zip(self.relations, others, strict=True):
            coordinates += _relation(relation, spread, output, restricted)
        return [persistence(c.name) if c.name == "okun_partial_1" else c for c in coordinates]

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


def _persistence(name: str, per_year: float, centre: float = 0.5, spread: float = 1) -> Coordinate:
    """The share that is left after a year is logit-normal."""
    return Coordinate(name, centre, spread, lambda x: (1 + np.exp(-x)) ** (-1 / per_year), (-12, 5))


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


def _regressors(sample: Sample) -> Iterator[Coordinate]:
    _, unemployment, inflation = sample.observed.T
    for name, values in sample.regressors.items():
        if name.startswith("unemployment_break"):
            yield Coordinate(name, 0, 2 * usual_change(unemployment, sample.per_year))
        else:
            yield Coordinate(name, 0, usual_change(inflation) / values[values != 0].std())


def _autoregression(partials: list[np.ndarray]) -> list[np.ndarray]:
    """Durbin-Levinson: partial autocorrelations inside (−1, 1) give every stationary autoregression, and no other."""
    lags: list[np.ndarray] = []
    for partial in partials:
        lags = [lag - partial * mirror for lag, mirror in zip(lags, reversed(lags), strict=True)] + [partial]
    return lags
