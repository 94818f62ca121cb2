"""The figures that need a count of people, which only the recommended calibration has."""

import numpy as np

from ...common.settings.cge import Closure, Recommended
from ..accounts.roles import LABOUR, label
from .benchmark import Benchmark
from .equations import System
from .labour_market import benchmark_unemployment, wage_bills
from .measures import ALL, UNEMPLOYMENT, Measures
from .names import POPULATION, SUPPLY, income, of
from .newton import Solution

Key = tuple[str, str]


class Headcount:
    """Workers by labour account. Several accounts of one skill share its workers as they share its wages."""

    def __init__(self, data: Benchmark, recommended: Recommended) -> None:
        self.factors = data.having(*LABOUR)
        self.roles = [data.sam.roles[factor] for factor in self.factors]
        graduates = (recommended.graduates_pct or 0) / 100
        shares: dict[str, float] = dict(zip(LABOUR, (graduates, 1 - graduates), strict=True))
        bills = wage_bills(data, *LABOUR)
        self.bills = np.array([bills[factor] for factor in self.factors])
        totals = [sum(wage_bills(data, role).values()) for role in self.roles]
        self.workers = np.array([shares[role] for role in self.roles]) * self.bills / totals
        self.employed = np.array([1 - benchmark_unemployment(recommended, role) for role in self.roles])
        self.groups = {"": np.ones(len(self.roles))} if self.roles else {}
        self.groups |= {
            role.removesuffix("labour"): np.equal(self.roles, role) for role in LABOUR if role in self.roles
        }

    def supplies(self, solution: Solution) -> np.ndarray:
        return np.array([solution[SUPPLY[role]] for role in self.roles])

    def levels(self, solution: Solution, kind: str) -> np.ndarray:
        return np.array([solution[of(kind, factor)] for factor in self.factors])


class MeasuresWithPeople(Measures):
    """Adds figures per head, the income of those who stay, hours and unemployment."""

    def __init__(self, data: Benchmark, closure: Closure, system: System, recommended: Recommended) -> None:
        super().__init__(data, closure, system)
        self._count = count = Headcount(data, recommended)
        self._households = {ALL: count.workers}
        for household in data.having("household"):
            earned = np.array([max(data.value(household, factor), 0) for factor in count.factors])
            self._households[label(household)] = count.workers * earned / count.bills
        households = data.having("household")
        self._earned = np.array(
            [[data.value(household, factor) for factor in count.factors] for household in households]
        )
        checks = dict.fromkeys(("residual", "walras_residual", "numeraire_residual"), 0.0)
        at_rest = Solution(
            system=system, x=system.benchmark, quantities=system.forest.quantity, iterations=0, steps=0, **checks
        )
        self.keys = list(self._figures(at_rest))

    def changes(self, solution: Solution) -> np.ndarray:
        return np.round(list(self._figures(solution).values()), 8) + 0.0

    def _figures(self, solution: Solution) -> dict[Key, float]:
        figures, count = dict(zip(self._rows, super().changes(solution), strict=True)), self._count
        figures.pop((UNEMPLOYMENT, ALL), None)
        supplies, in_work = count.supplies(solution), count.levels(solution, "in_work")

        def over(key: Key, growth: float) -> float:
            return (100 + figures[key]) / growth - 100

        # A household without workers keeps its size.
        people = {
            name: solution[POPULATION] or (workers @ supplies / workers.sum() if workers.any() else 1)
            for name, workers in self._households.items()
        }
        figures["population", ALL] = 100 * (people[ALL] - 1)
        figures["gdp_per_head", ALL] = over(("gdp", ALL), people[ALL])
        for variable in ("consumption", "welfare"):
            figures |= {(f"{variable}_per_head", name): over((variable, name), size) for name, size in people.items()}
        figures |= self._stayers(solution)
        if count.factors:
            employed, persons = count.workers * count.employed, supplies * in_work
            figures["gdp_per_worker", ALL] = over(("gdp", ALL), employed @ persons / employed.sum())
            figures["hours", ALL] = 100 * (employed @ count.levels(solution, "work") / (employed @ persons) - 1)
        for prefix, members in count.groups.items():
            before = 1 - np.average(count.employed, weights=members * count.workers)
            after = 1 - np.average(count.employed * in_work, weights=members * count.workers * supplies)
            figures[f"{prefix}unemployment", ALL] = 100 * after
            figures[f"{prefix}unemployment_change", ALL] = 100 * (after - before)
        return figures

    def _stayers(self, solution: Solution) -> dict[Key, float]:
        """Real income, less the earnings of the workers who came and plus those of the ones who left."""
        count, households = self._count, self._data.having("household")
        pay = count.levels(solution, "factor") * count.levels(solution, "work")
        of_newcomers = self._earned @ (pay * (1 - 1 / count.supplies(solution)))
        before = np.array([self._system.model.benchmark[income(name)] for name in households])
        incomes, prices = np.array([(solution[income(name)], solution[of("basket", name)]) for name in households]).T
        after = (incomes - of_newcomers) / prices
        changes = {ALL: after.sum() / before.sum(), **dict(zip(map(label, households), after / before, strict=True))}
        return {("stayers_income", name): 100 * (ratio - 1) for name, ratio in changes.items()}
