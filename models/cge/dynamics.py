"""One equilibrium a year, in which investment builds the next year's capital.

    capital[t + 1] = (1 − δ) capital[t] + (δ + g) investment[t]

Both are 1 in the first year, whose investment made capital grow by g. Each year is solved per unit of population times
productivity, so that the matrix's fixed flows, such as lending abroad, grow with those two. A rise in the productivity
of all factors alike then only scales a year's solution, which is how a path meets the GDP that was measured.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from ...common.errors import DataError, ModelError
from ...common.settings.cge import Closure, Recommended, Scenario
from ..accounts import Sam
from ..accounts.matrix import sam_of
from ..accounts.roles import LABOUR, label
from .demand import consumption, food_bought
from .economy import Economy
from .names import (
    CONSUMER_PRICES,
    FOOD_FORGONE,
    HOURS,
    INVESTMENT,
    OIL_PRICE_GAIN,
    OIL_SUPPLY,
    SUPPLY,
    WAGE_INDEXATION,
    of,
)
from .tracking import Tracker

HOUSEHOLDS = "households"


@dataclass(frozen=True, kw_only=True, eq=False)
class Drivers:
    """What is given, by year. All but `normal_unemployment` are 1 in the first."""

    years: np.ndarray
    population: np.ndarray
    labour: np.ndarray  # the labour force in effective workers, by skill
    normal_unemployment: np.ndarray  # by skill
    productivity: np.ndarray  # of labour
    bias: np.ndarray  # a further productivity, by skill
    capital_productivity: np.ndarray
    oil: np.ndarray
    oil_price: np.ndarray
    gdp: np.ndarray  # where it was measured, else NaN
    food_elasticity: float  # to spending per head
    depreciation: float
    capital_growth: float

    @property
    def scale(self) -> np.ndarray:
        return self.population * self.productivity


@dataclass(frozen=True, eq=False)
class Path:
    """The solutions, a row a year, per unit of `drivers.scale` times `total_productivity`."""

    economy: Economy
    drivers: Drivers
    x: np.ndarray
    quantities: np.ndarray
    capital: np.ndarray
    total_productivity: np.ndarray
    consumption_per_head: np.ndarray
    walras_residuals: np.ndarray

    def __getitem__(self, name: str) -> np.ndarray:
        return self.x[:, self.economy.system.index[name]]

    def volume(self, variable: str, sector: str = "all") -> np.ndarray:
        """One of the static model's volumes, at the first year's prices and as an index."""
        return self.index(variable, sector) * self.drivers.scale * self.total_productivity

    def index(self, variable: str, sector: str = "all") -> np.ndarray:
        return np.hstack([self.x, self.quantities]) @ self.economy.measures.weights(variable, sector)

    def value_added(self) -> dict[str, np.ndarray]:
        """What each sector pays its factors, in consumer prices and per unit of scale."""
        leaves, activities = self.economy.system.forest.leaves, self.economy.data.having("activity")
        paid = {of("activity", activity): np.zeros(len(self.x)) for activity in activities}
        for at, leaf in enumerate(leaves):
            if leaf.sector in paid and leaf.flow.commodity.startswith("factor["):
                paid[leaf.sector] += self.quantities[:, at] * self[leaf.flow.commodity]
        return {label(activity): paid[of("activity", activity)] for activity in activities}


def growing_economy(sam: Sam, scenario: Scenario, food: Collection[str]) -> Economy:
    """With one household, and capital that goes where its rent is highest, as a year's investment lets it."""
    for role in ("savings", "capital"):
        if not sam.having(role):
            raise DataError(f"a projection needs a matrix with an account of the role {role}")
    one = dict.fromkeys(sam.having("household"), HOUSEHOLDS)
    payments = [(one.get(to, to), one.get(by, by), value) for to, by, value in sam.payments()]
    pooled = sam_of(payments, {one.get(account, account): role for account, role in sam.roles.items()})
    closure = Closure.model_validate(scenario.closure | {"capital": "mobile", "numeraire": CONSUMER_PRICES})
    return Economy(pooled, closure, Recommended.model_validate(scenario.recommended), food)


def follow(economy: Economy, parameters: Mapping[str, float], drivers: Drivers) -> Path:
    """The wage curve compares each wage with last year's, grown with productivity, so unemployment has no trend."""
    tracker, factors = Tracker(economy.system, economy.numeraire), economy.data.having(*LABOUR)
    skills = {factor: LABOUR.index(economy.data.sam.roles[factor]) for factor in factors}
    wages = dict.fromkeys(factors, 1.0)  # last year's, for a worker rather than for a unit of effective labour
    hours = parameters.get(HOURS, economy.model.parameters[HOURS])
    supplies = drivers.labour / drivers.population[:, None] * drivers.bias ** (1 + hours)
    changes, capital, solutions = {**parameters, WAGE_INDEXATION: 0}, [1.0], []
    food = sum(food_bought(economy.data, HOUSEHOLDS, economy.food).values()) / consumption(economy.data, HOUSEHOLDS)
    gdp, levels, per_head = economy.measures.weights("gdp"), [1.0], []
    for at, (year, scale) in enumerate(zip(drivers.years, drivers.scale, strict=True)):
        changes[SUPPLY["capital"]] = capital[-1] * drivers.capital_productivity[at] / scale
        changes[OIL_SUPPLY], changes[OIL_PRICE_GAIN] = drivers.oil[at] / scale, drivers.oil_price[at] - 1
        for role, labour, jobless in zip(LABOUR, supplies[at], drivers.normal_unemployment[at], strict=True):
            changes[SUPPLY[role]], changes[of("normal_unemployment", role)] = labour, jobless
        changes |= {
            of("wage_norm", factor): wages[factor] / drivers.bias[at, skill] for factor, skill in skills.items()
        }
        try:
            solution = tracker.solve(changes)
        except ModelError as error:
            raise ModelError(f"in {year}: {error}") from None
        solutions.append(solution)
        wages = {factor: solution[of("factor", factor)] * drivers.bias[at, skill] for factor, skill in skills.items()}
        level = drivers.gdp[at] / (scale * gdp @ np.concatenate([solution.x, solution.quantities]))
        levels.append(levels[-1] if np.isnan(level) else level)
        consumed = solution[of("consumption", HOUSEHOLDS)] - food * solution[FOOD_FORGONE]
        per_head.append(consumed * drivers.productivity[at] * levels[-1])
        if food < 1:
            # Next year's share of food, at the first year's prices, is then as its elasticity asks.
            changes[FOOD_FORGONE] = consumed * (1 - per_head[-1] ** (drivers.food_elasticity - 1)) / (1 - food)
        built = (drivers.depreciation + drivers.capital_growth) * solution[INVESTMENT] * scale * levels[-1]
        capital.append((1 - drivers.depreciation) * capital[-1] + built)
    x, quantities, walras = zip(*((s.x, s.quantities, s.walras_residual) for s in solutions), strict=True)
    return Path(economy, drivers, *map(np.array, (x, quantities, capital[:-1], levels[1:], per_head, walras)))
