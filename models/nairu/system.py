"""The equations as state-space matrices.

    y_t = ȳ_t + c_t
    c_t = 2 α1 cos(α2) c_{t−1} − α1² c_{t−2} + shock
    x_t = (1 − Σ a_i) x̄_t + Σ a_i x_{t−i} + Σ b_j c_{t−j} + shock        for x = U (Okun) and x = π (Phillips)
    Δx̄_t = γ_t,  γ_t = ρ γ_{t−1} + shock                                  for each trend; ȳ also has a mean growth

Lagged U and π live in the state, so any value may be missing. They are kept as distances from today's trend,
x_{t−i} − x̄_t, which are stationary. Only the trends then need a diffuse start, and no parameter multiplies a diffuse
state. Under a smooth trend x trails x̄ by k = Σ i a_i / (1 − Σ a_i) periods of slope, so the states are shifted by that.
"""

from typing import NamedTuple

import numpy as np

from .parameters import TRENDS, Parameters, Relation, Values

SHOCKS = ("gap", *TRENDS, "okun", "phillips")
COMPONENTS = (*TRENDS, "gap")

State = tuple[str, int]  # a name and a lag


class Matrices(NamedTuple):
    """state_t = transition · state_{t−1} + loading · (standard normal shocks) + intercept, for each set of values."""

    transition: np.ndarray
    loading: np.ndarray
    intercept: np.ndarray
    readout: np.ndarray  # COMPONENTS = readout · state


class System:
    def __init__(self, parameters: Parameters) -> None:
        self.trends, self.relations = parameters.trends, parameters.relations
        diffuse = [(name, 0) for name in TRENDS]
        diffuse += [(f"{name}_slope", 0) for name in TRENDS if self.trends[name] == "smooth"]
        stationary = [(f"{name}_slope", 0) for name in TRENDS if self.trends[name] == "damped"]
        stationary += [("gap", lag) for lag in range(max(2, *(relation.gap_lags for relation in self.relations)))]
        stationary += [(relation.name, lag) for relation in self.relations for lag in range(max(1, relation.lags))]
        self.states: list[State] = diffuse + stationary
        self.k_diffuse = len(diffuse)

        # A variable is written as its coefficients on last period's states, this period's shocks and a constant.
        units = np.eye(len(self.states) + len(SHOCKS) + 1)
        self._old = dict(zip(self.states, units, strict=False))
        self._shock: dict[str, np.ndarray] = dict(zip(SHOCKS, units[len(self.states) :], strict=False))
        self._one = units[-1]
        cycles = ("gap", "okun", "phillips")
        design = [self._old[trend, 0] + self._old[cycle, 0] for trend, cycle in zip(TRENDS, cycles, strict=True)]
        self.design = np.array(design)[:, : len(self.states)]

    def matrices(self, values: Values) -> Matrices:
        """`values` holds one array for each parameter; the matrices gain its axis in front."""
        v = {name: value[:, None] for name, value in values.items()}
        old, damping = self._old, v["gap_damping"]
        gap = 2 * damping * np.cos(v["gap_frequency"]) * old["gap", 0] - damping**2 * old["gap", 1]
        gaps = [gap + v["gap_sd"] * self._shock["gap"], *(old[state] for state in self.states if state[0] == "gap")]
        new = {("gap", lag): row for lag, row in enumerate(gaps)}
        readout = {name: old[name, 0] for name in COMPONENTS}

        for name, kind in self.trends.items():
            step = v[f"{name}_sd"] * self._shock[name]
            if kind != "random_walk":
                step = step + v.get(f"{name}_rho", 1) * old[f"{name}_slope", 0]
            new[f"{name}_slope", 0] = step
            new[name, 0] = old[name, 0] + step + v.get(f"{name}_growth", 0) * self._one
        for relation in self.relations:
            readout[relation.trend] = self._add_relation(relation, v, gaps, new)

        k = len(self.states)
        rows = np.stack(np.broadcast_arrays(*(new[state] for state in self.states)), axis=1)
        components = np.stack(np.broadcast_arrays(gap, *readout.values())[1:], axis=1)
        return Matrices(rows[..., :k], rows[..., k:-1], rows[..., -1], components[..., :k])

    def _add_relation(
        self, relation: Relation, v: Values, gaps: list[np.ndarray], new: dict[State, np.ndarray]
    ) -> np.ndarray:
        """Put the relation's states into `new`, and return how its trend is read from the state."""
        name, trend, old = relation.name, relation.trend, self._old
        lags = [v[f"{name}_lag_{i}"] for i in range(1, relation.lags + 1)]
        step = new[f"{trend}_slope", 0]
        smooth = self.trends[trend] == "smooth"
        trail = sum(i * lag for i, lag in enumerate(lags, 1)) / (1 - sum(lags)) if smooth else 0
        old_slope, new_slope = (old[f"{trend}_slope", 0], step) if smooth else (0, 0)

        past = [old[name, i] - (trail + i) * old_slope - step for i in range(relation.lags)]
        now = v[f"{name}_sd"] * self._shock[name]
        now = now + sum(lag * distance for lag, distance in zip(lags, past, strict=True))
        now = now + sum(v[f"{name}_gap_{j}"] * gaps[j] for j in range(relation.gap_lags + 1))
        new |= {(name, i): distance + (trail + i) * new_slope for i, distance in enumerate([now, *past])}
        new[trend, 0] = new[trend, 0] + trail * (old_slope - new_slope)
        return old[trend, 0] + trail * old_slope
