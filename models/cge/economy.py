"""The studies' small open economy, declared from any SAM whose accounts have roles."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from ...common.errors import DataError, ModelError
from ...common.settings.cge import Closure, Elasticities, Recommended, Scenario
from ..accounts import Sam
from ..accounts.matrix import named
from ..accounts.roles import label
from . import demand, labour_market, supply
from .benchmark import GOVERNMENT, TARIFFS, Benchmark
from .declare import Auxiliary, Consumer, Model, Sector
from .equations import System
from .measures import ALL, Measures
from .names import (
    CONSUMER_PRICES,
    CURRENCY,
    FOOD_FORGONE,
    HOURS,
    OIL_PRICE_GAIN,
    OIL_SUPPLY,
    POPULATION,
    SUPPLY,
    TARIFF_SCALE,
    WAGE_CURVE,
    WAGE_FLOOR,
    income,
    of,
)
from .newton import TOLERANCE, Solution, complementarity_errors, solve, worst
from .people import MeasuresWithPeople


class Economy:
    """Built once for a matrix and a closure, and then solved for any shock and any elasticities.

    `food` names the products whose share of spending a projection lets fall as people grow richer.
    """

    def __init__(
        self,
        sam: Sam,
        closure: Closure | None = None,
        recommended: Recommended | None = None,
        food: Collection[str] = (),
    ) -> None:
        self.sam, self.closure, self.recommended, self.food = sam, closure or Closure(), recommended, food
        self.data = Benchmark(sam, recommended.oil_sector if recommended else None)
        self._require_accounts_for_closure()
        self.model = _declare(self.data, self.closure, recommended, food)
        self.system = System(self.model)
        errors = complementarity_errors(self.system, self.system.at(self.system.benchmark))
        if not np.abs(errors).max() <= TOLERANCE:
            raise ModelError(f"the matrix is no equilibrium of the model: {worst(self.system, errors)}")
        self.measures = (
            MeasuresWithPeople(self.data, self.closure, self.system, recommended)
            if recommended
            else Measures(self.data, self.closure, self.system)
        )

    @property
    def numeraire(self) -> str:
        if self.closure.numeraire == "skilled_wage":
            return of("factor", self.data.having("skilled_labour")[0])
        return CURRENCY if self.closure.numeraire == "exchange_rate" else CONSUMER_PRICES

    def solve(self, scenario: Scenario, start: Solution | None = None) -> Solution:
        solution = solve(self.system, self.changes(scenario), numeraire=self.numeraire, start=start)
        # The equations allow it, but the government would then sell the products that it should buy.
        if solution[income(GOVERNMENT)] < 0 < self.model.benchmark[income(GOVERNMENT)]:
            rates = (*scenario.wage_subsidy_pct.values(), *(-rate for rate in scenario.product_tax_pct.values()))
            if any(rate > 0 for rate in rates):
                raise ModelError("subsidies cost more than all of the government's income; lower them, or add a tax")
            raise ModelError(
                "the government's income turns negative, since in the matrix it is a small difference between taxes "
                "and negative taxes; check the accounts with the roles tax and government"
            )
        return solution

    def results(self, solution: Solution) -> pd.DataFrame:
        """The columns variable, sector and change_pct."""
        return self.measures.frame(solution)

    def changes(self, scenario: Scenario) -> dict[str, float]:
        """The model's parameters under `scenario`."""
        if scenario.calibration == "recommended" and not self.recommended:
            raise ModelError("this economy is built under the study calibration; use `karnama cge --calibration`")
        shocks = _factor_shocks(scenario)
        if any(shocks.values()) and not self.data.having(*(role for role, shock in shocks.items() if shock)):
            raise DataError(f"the matrix has no {' or '.join(self.unused_shocks(scenario))} for the scenario to change")
        if scenario.wage_floor_pct and not self.data.having("unskilled_labour"):
            raise DataError("the matrix has no unskilled_labour, so it can have no wage floor")
        if scenario.tariff_change_pct and TARIFFS not in self.data.sam.roles:
            raise DataError("the matrix has no tariff for the scenario to change")
        return {
            **scenario.elasticities,
            **{SUPPLY[role]: 1 + shock / 100 for role, shock in shocks.items()},
            WAGE_FLOOR: (scenario.wage_floor_pct or 0) / 100,
            TARIFF_SCALE: 1 + scenario.tariff_change_pct / 100,
            **self._rates("wage_subsidy", "activity", scenario.wage_subsidy_pct),
            **self._rates("product_tax", "product", scenario.product_tax_pct),
            **(_recommended_changes(scenario) if self.recommended else {}),
        }

    def unused_shocks(self, scenario: Scenario) -> list[str]:
        """The factors that `scenario` changes and the matrix does not have."""
        return [role for role, shock in _factor_shocks(scenario).items() if shock and not self.data.having(role)]

    def _rates(self, kind: str, role: str, given: Mapping[str, float]) -> dict[str, float]:
        accounts = [label(account) for account in self.data.having(role)] if given else []
        if unknown := [name for name in given if name not in (ALL, *accounts)]:
            raise DataError(f"{kind}_pct names {named(unknown)}, but each {role} is one of {named(accounts)}")
        return {of(kind, name): given.get(name, given.get(ALL, 0)) / 100 for name in accounts}

    def _require_accounts_for_closure(self) -> None:
        needs = {
            ("currency", "foreign_saving"): ("world", "savings"),
            ("government", "fixed_purchases"): ("savings",),
            ("numeraire", "exchange_rate"): ("world",),
            ("numeraire", "skilled_wage"): ("skilled_labour",),
        }
        for (setting, choice), roles in needs.items():
            missing = [role for role in roles if not self.data.having(role)]
            if missing and getattr(self.closure, setting) == choice:
                raise DataError(f"the closure {setting} = {choice} needs an account with the role {missing[0]}")


def economy_for(sam: Sam, scenario: Scenario) -> Economy:
    """The economy under the scenario's closure and calibration."""
    recommended = Recommended.model_validate(scenario.recommended) if scenario.calibration == "recommended" else None
    return Economy(sam, Closure.model_validate(scenario.closure), recommended)


def _recommended_changes(scenario: Scenario) -> dict[str, float]:
    people = {} if scenario.population_pct is None else {POPULATION: 1 + scenario.population_pct / 100}
    responses = {
        name: float(scenario.recommended[name] or 0) for name in (HOURS, WAGE_CURVE) if name in scenario.recommended
    }
    return {OIL_SUPPLY: 1 + scenario.capital_pct / 100, **people, **responses}


def _factor_shocks(scenario: Scenario) -> dict[str, float]:
    return dict(zip(SUPPLY, (scenario.skilled_pct, scenario.unskilled_pct, scenario.capital_pct), strict=True))


def _declare(data: Benchmark, closure: Closure, recommended: Recommended | None, food: Collection[str]) -> Model:
    blocks = [*supply.sectors(data, closure), *demand.blocks(data, closure, recommended, food)]
    rates = [of("wage_subsidy", activity) for activity in data.having("activity")]
    rates += [of("product_tax", product) for product in data.having("product")]
    # A population of 0 follows the workers.
    others = {OIL_SUPPLY: 1, OIL_PRICE_GAIN: 0, POPULATION: 0, FOOD_FORGONE: 0}
    return Model(
        sectors=[block for block in blocks if isinstance(block, Sector)],
        consumers=[block for block in blocks if isinstance(block, Consumer)],
        auxiliaries=[block for block in blocks if isinstance(block, Auxiliary)],
        parameters={
            **Elasticities().model_dump(),
            **dict.fromkeys([*SUPPLY.values(), TARIFF_SCALE], 1),
            **dict.fromkeys([WAGE_FLOOR, *rates], 0),
            **(labour_market.parameters(data, recommended) | others if recommended else {}),
        },
    )
