"""Given prices and forecasts: solve each type's life backwards, then carry its people forward as a distribution.

V(age, E, k, x) = E max_j [ u_j + β E V(age + 1, E + [j = school], j, x') ]
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .arrays import (
    AFTER_SCHOOL,
    AGE_GROUP,
    AGES,
    CELLS,
    CHOSEN,
    EARNED,
    MOVES,
    OLDER_THAN,
    SCHOOL,
    SCHOOLING,
    SCHOOLING_GROUP,
    TYPES,
    Floats,
)
from .economy import Economy
from .forecast import Outlook
from .parameters import Payoffs
from .quadrature import BEST, PAY, integrate, kernel

T = TypeVar("T")
OLDER = (AGES > OLDER_THAN).astype(int)


@dataclass(frozen=True, kw_only=True, eq=False)
class Life:
    """One type's solution. Each list is by age; a case is a node of the grid or a year."""

    future: list[Floats]  # case × schooling × choice: the discounted value of what follows the choice
    moments: list[Floats]  # case × schooling × origin × what `integrate` gives
    mass: list[Floats]  # year × schooling × origin: the chance of each state
    totals: Floats  # year × age group × schooling group × TOTALS


def for_each_type(work: Callable[[int], T]) -> list[T]:
    """Types share nothing but prices, so the number of threads cannot change a result."""
    with ThreadPoolExecutor(min(len(TYPES), os.cpu_count() or 1)) as pool:
        return list(pool.map(work, range(len(TYPES))))


@kernel
def look_ahead(weights: Floats, value: Floats) -> Floats:
    """From next year's value[node, schooling, origin] to the worth of each [case, schooling, choice]."""
    future = np.zeros((len(weights), value.shape[1], 4))
    for case in range(len(weights)):
        for node in range(weights.shape[1]):
            for e in range(value.shape[1]):
                for j in range(4):
                    future[case, e, j] += weights[case, node] * value[node, AFTER_SCHOOL[e] if j == SCHOOL else e, j]
    return future


@kernel
def _advance(mass: Floats, moments: Floats, persons: Floats, totals: Floats) -> Floats:
    """Add one age's people to totals[year, schooling group], and give the states that they reach a year on."""
    reached = np.zeros(mass.shape)
    for t in range(len(mass)):
        for e in range(mass.shape[1]):
            group = SCHOOLING_GROUP[e]
            for k in range(4):
                count = persons[t] * mass[t, e, k]
                for j in range(4):
                    after = AFTER_SCHOOL[e] if j == SCHOOL else e
                    totals[t, group, MOVES + 4 * k + j] += count * moments[t, e, k, j]
                    totals[t, SCHOOLING_GROUP[after], CHOSEN + j] += count * moments[t, e, k, j]
                    if t + 1 < len(mass):
                        reached[t + 1, after, j] += mass[t, e, k] * moments[t, e, k, j]
                for o in range(6):
                    totals[t, group, EARNED + o] += count * moments[t, e, k, PAY + o]
    return reached


def live(economy: Economy, payoffs: Payoffs, outlook: Outlook, kind: int) -> Life:
    weights, nodes = economy.settings.discount_factor * outlook.weights, outlook.weights.shape[1]
    future, moments = [], []
    value = np.zeros((nodes, len(SCHOOLING), 4))
    for age in reversed(range(len(AGES))):
        future.insert(0, look_ahead(weights, value))
        flow, mu = payoffs.flow[kind, OLDER[age]], outlook.log_prices[:, None] + payoffs.skill[kind, age]
        moments.insert(0, integrate(future[0], flow, mu, payoffs.sd, economy.settings.quadrature_nodes))
        value = moments[0][:nodes, :, :, BEST].copy()

    totals = np.zeros((CELLS[1], len(economy.years), *CELLS[2:]))
    mass = [economy.entrants[:, kind].copy()]
    for age in range(len(AGES)):
        persons = economy.population[:, kind, age].copy()
        reached = _advance(mass[age], moments[age][nodes:], persons, totals[AGE_GROUP[age]])
        if age + 1 < len(AGES):
            reached[0] = economy.start[kind, age + 1]
            mass.append(reached)
    return Life(future=future, moments=moments, mass=mass, totals=totals.swapaxes(0, 1))
