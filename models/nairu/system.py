"""The equations as state-space matrices.

    y_t = ȳ_t + c_t + v_t                                                 the gap is c + v
    c_t = 2 α1 cos(α2) c_{t−1} − α1² c_{t−2} + shock
    v_t = 0.4 v_{t−1} + shock                                             passing shocks, which the study lacks
    x_t = (1 − Σ a_i) x̄_t + Σ a_i x_{t−i} + Σ b_j c_{t−j} + shock        for x = U (Okun) and x = π (Phillips)
    Δx̄_t = γ_t,  γ_t = ρ γ_{t−1} + shock                                  for each trend; ȳ also has a mean growth

A drifting trend has a shock to its level as well, and a drifting NAIRU's γ lowers Δȳ by λ γ (hysteresis). Supply terms
enter the Phillips curve, and a break in the definition of unemployment shifts U and Ū alike.

Lagged U and π live in the state, so any value may be missing. They are kept as distances from today's trend,
x_{t−i} − x̄_t, which are stationary. Only the trends then need a diffuse start, and no parameter multiplies a diffuse
state. Under a smooth trend x trails x̄ by k = Σ i a_i / (1 − Σ a_i) periods of slope, so the states are shifted by that.
"""

from typing import NamedTuple

import numpy as np

from .parameters import TRENDS, Parameters, Relation, Values

COMPONENTS = (*TRENDS, "gap")
POTENTIAL, NAIRU, CORE_INFLATION, GAP = range(len(COMPONENTS))
PASSING_PERSISTENCE = 0.4

State = tuple[str, int]  # a name and a lag


class Matrices(NamedTuple):
    """state_t = transition · state_{t−1} + (standard normal shocks) · shock_rows + (1, regressors) · effect_rows"""

    transition: np.ndarray
    shock_rows: np.ndarray
    effect_rows: np.ndarray
    readout: np.ndarray  # COMPONENTS = readout · state


class System:
    def __init__(self, parameters: Parameters) -> None:
        self.trends, self.relations = parameters.trends, parameters.relations
        passing = ["passing"] * ("passing_sd" in parameters.names)
        drifts = [f"{name}_drift" for name in TRENDS if self.trends[name] == "drifting"]
        self.shocks = ("gap", *TRENDS, "okun", "phillips", *passing, *drifts)

        diffuse = [(name, 0) for name in TRENDS]
        diffuse += [(f"{name}_slope", 0) for name in TRENDS if self.trends[name] == "smooth"]
        stationary = [(f"{name}_slope", 0) for name in TRENDS if self.trends[name] in ("damped", "drifting")]
        stationary += [("gap", lag) for lag in range(max(2, *(relation.gap_lags for relation in self.relations)))]
        stationary += [(name, 0) for name in passing]
        stationary += [(relation.name, lag) for relation in self.relations for lag in range(max(1, relation.lags))]
        self.states: list[State] = diffuse + stationary
        self.k_diffuse = len(diffuse)

        # A variable is written as its coefficients on last period's states, this period's shocks and the regressors.
        k, regressors = len(self.states), ("one", *parameters.regressors)
        units = np.eye(k + len(self.shocks) + len(regressors))
        self._old = old = dict(zip(self.states, units, strict=False))
        self._shock: dict[str, np.ndarray] = dict(zip(self.shocks, units[k:], strict=False))
        self._known: dict[str, np.ndarray] = dict(zip(regressors, units[-len(regressors) :], strict=True))
        self._gap = old["gap", 0] + old.get(("passing", 0), 0)
        cycles = (self._gap, old["okun", 0], old["phillips", 0])
        self.design = np.array([(old[trend, 0] + cycle)[:k] for trend, cycle in zip(TRENDS, cycles, strict=True)])

    def matrices(self, values: Values) -> Matrices:
        """`values` holds one array for each parameter; the matrices gain its axis in front."""
        v = {name: value[:, None] for name, value in values.items()}
        old, damping = self._old, v["gap_damping"]
        shock = {name: v[f"{name}_sd"] * unit for name, unit in self._shock.items()}
        gap = 2 * damping * np.cos(v["gap_frequency"]) * old["gap", 0] - damping**2 * old["gap", 1]
        gaps = [gap + shock["gap"], *(old[state] for state in self.states if state[0] == "gap")]
        new = {("gap", lag): row for lag, row in enumerate(gaps)}
        if "passing" in shock:
            new["passing", 0] = PASSING_PERSISTENCE * old["passing", 0] + shock["passing"]
        readout = {name: old[name, 0] for name in TRENDS} | {"gap": self._gap}

        steps = {name: shock[name] for name in TRENDS}
        for name, kind in self.trends.items():
            if kind != "random_walk":
                slope = v.get(f"{name}_rho", 1) * old[f"{name}_slope", 0] + shock.get(f"{name}_drift", shock[name])
                new[f"{name}_slope", 0] = slope
                steps[name] = slope + shock[name] if kind == "drifting" else slope
            new[name, 0] = old[name, 0] + steps[name]
        new["potential", 0] = new["potential", 0] + v.get("potential_growth", 0) * self._known["one"]
        if "hysteresis" in v:
            new["potential", 0] = new["potential", 0] - v["hysteresis"] * new["nairu_slope", 0]
        for name, unit in self._known.items():
            if name.startswith("unemployment_break"):
                new["nairu", 0] = new["nairu", 0] + v[name] * unit
            elif name != "one":
                shock["phillips"] = shock["phillips"] + v[name] * unit
        for relation in self.relations:
            forcing = sum(v[f"{relation.name}_gap_{j}"] * gaps[j] for j in range(relation.gap_lags + 1))
            forcing = forcing + shock[relation.name]
            readout[relation.trend] = self._add_relation(relation, v, forcing, steps[relation.trend], new)

        k, known = len(self.states), len(self._known)
        rows = np.empty((len(gap), k + len(readout), gap.shape[1]), gap.dtype)
        for i, row in enumerate([*(new[state] for state in self.states), *readout.values()]):
            rows[:, i] = row
        columns = rows[:, :k].swapaxes(1, 2)
        return Matrices(rows[:, :k, :k], columns[:, k:-known], columns[:, -known:], rows[:, k:, :k])

    def _add_relation(
        self, relation: Relation, v: Values, forcing: np.ndarray, step: np.ndarray, new: dict[State, np.ndarray]
    ) -> np.ndarray:
        """Put the relation's states into `new`, and return how its trend is read from the state."""
        name, trend, old = relation.name, relation.trend, self._old
        lags = [v[f"{name}_lag_{i}"] for i in range(1, relation.lags + 1)]
        past = [old[name, i] - step for i in range(relation.lags)]
        smooth = self.trends[trend] == "smooth"
        trail = sum(i * lag for i, lag in enumerate(lags, 1)) / (1 - sum(lags)) if smooth else 0
        if smooth:
            past = [distance - (trail + i) * old[f"{trend}_slope", 0] for i, distance in enumerate(past)]
        now = forcing + sum(lag * distance for lag, distance in zip(lags, past, strict=True))
        new |= {(name, i): distance for i, distance in enumerate([now, *past])}
        if not smooth:
            return old[trend, 0]
        new |= {(name, i): new[name, i] + (trail + i) * step for i in range(relation.lags + 1)}
        new[trend, 0] = new[trend, 0] + trail * (old[f"{trend}_slope", 0] - step)
        return old[trend, 0] + trail * old[f"{trend}_slope", 0]
