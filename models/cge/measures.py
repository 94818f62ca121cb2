"""The figures that are reported. Each is a weighted sum of variables and flows, over its value at the benchmark."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse

from ...common.settings.cge import Closure
from ..accounts.roles import label
from .benchmark import Benchmark
from .declare import INPUT, OUTPUT
from .demand import consumption
from .equations import System
from .names import CONSUMER_PRICES, CURRENCY, INVESTMENT, SUPPLY, income, of
from .newton import Solution
from .supply import factor_market, is_mobile

ALL = "all"
UNEMPLOYMENT = "unskilled_unemployment"
_FACTOR_MEASURES = {
    "skilled_labour": ("skilled_employment", "skilled_wage"),
    "unskilled_labour": ("unskilled_employment", "unskilled_wage"),
    "capital": (None, "capital_rent"),
}

Weights = list[tuple[int, float]]  # by position among the variables, and after them the flows
Measure = tuple[str, str, Weights]


class Measures:
    def __init__(self, data: Benchmark, closure: Closure, system: System) -> None:
        self._data, self._closure, self._system = data, closure, system
        self._flows: dict[tuple[str, int, str], list[int]] = defaultdict(list)
        for at, leaf in enumerate(system.forest.leaves, len(system.benchmark)):
            self._flows[leaf.sector, leaf.side, leaf.flow.commodity].append(at)
        measures = [measure for measure in self._all() if measure[2]]
        self.keys = [(variable, sector) for variable, sector, _ in measures]
        self._rows = {key: at for at, key in enumerate(self.keys)}
        rows = np.repeat(np.arange(len(measures)), [len(weights) for _, _, weights in measures])
        columns, values = zip(*(pair for _, _, weights in measures for pair in weights), strict=True)
        benchmark = np.concatenate([system.benchmark, system.forest.quantity])
        self._weights = sparse.csr_array((values, (rows, columns)), shape=(len(measures), len(benchmark)))
        self._benchmark = self._weights @ benchmark
        self._is_rate = np.array([variable == UNEMPLOYMENT for variable, _ in self.keys])

    def changes(self, solution: Solution) -> np.ndarray:
        """In percent, in the order of `keys`."""
        ratios = self._weights @ np.concatenate([solution.x, solution.quantities]) / self._benchmark
        changes = np.where(self._is_rate, 1 - ratios / solution[SUPPLY["unskilled_labour"]], ratios - 1)
        # Beyond these digits lies only the solver's tolerance, which must not give a sign to what did not change.
        return np.round(100 * changes, 8) + 0.0

    def weights(self, variable: str, sector: str = ALL) -> np.ndarray:
        """They take a solution's variables, and then its flows, to one measure over its benchmark."""
        at = self._rows[variable, sector]
        return self._weights[[at]].toarray()[0] / self._benchmark[at]

    def frame(self, solution: Solution) -> pd.DataFrame:
        return pd.DataFrame(self.keys, columns=["variable", "sector"]).assign(change_pct=self.changes(solution))

    def _variable(self, name: str, weight: float = 1) -> Weights:
        return [(self._system.index[name], weight)] if name in self._system.index else []

    def _flow(self, sector: str, side: int, commodity: str, weight: float = 1) -> Weights:
        return [(at, weight) for at in self._flows.get((sector, side, commodity), ())]

    def _all(self) -> Iterator[Measure]:
        data, model = self._data, self._system.model
        households, activities, products = map(data.having, ("household", "activity", "product"))
        welfare = {h: self._variable(of("welfare", h), model.benchmark[income(h)]) for h in households}
        yield from _with_total("welfare", welfare)
        consumed = {h: self._variable(of("consumption", h), consumption(data, h)) for h in households}
        yield from _with_total("consumption", consumed)
        yield "gdp", ALL, self._gdp()
        yield "investment", ALL, self._variable(INVESTMENT)
        output = {a: self._variable(of("activity", a), sum(data.received(a, "product").values())) for a in activities}
        yield from _with_total("activity", output)
        for role, (volume, price) in _FACTOR_MEASURES.items():
            yield from self._factors(data.having(role), volume, price)
        yield from (("price", label(product), self._variable(of("product", product))) for product in products)
        yield "consumer_prices", ALL, self._variable(CONSUMER_PRICES)
        yield "exchange_rate", ALL, self._variable(CURRENCY)
        for variable, side in (("exports", OUTPUT), ("imports", INPUT)):
            yield variable, ALL, [pair for sector in model.sectors for pair in self._flow(sector.name, side, CURRENCY)]
            for product in products:
                sold, delivered = (self._flow(of(stage, product), side, CURRENCY) for stage in ("sales", "delivery"))
                yield variable, label(product), sold + delivered

    def _gdp(self) -> Weights:
        """Output less intermediate use at benchmark prices, which equals final demand less imports."""
        producing = ("activity[", "sales[", "delivery[", "trading[")
        return [
            (at, -side)
            for (sector, side, commodity), positions in self._flows.items()
            if sector.startswith(producing) and not commodity.startswith("factor[")
            for at in positions
        ]

    def _factors(self, factors: list[str], volume: str | None, price: str) -> Iterator[Measure]:
        data = self._data
        used: dict[str, Weights] = defaultdict(list)
        paid: dict[str, Weights] = defaultdict(list)
        for factor in factors:
            placing, employers = of("placing", factor), data.employers(factor)
            paid[ALL] += self._variable(of("factor", factor), sum(employers.values()))
            # Workers are counted before they move between sectors, less any whom no sector uses at a wage of zero.
            used[ALL] += self._flow(placing, INPUT, of("factor", factor))
            for activity, value in employers.items():
                market = factor_market(data, self._closure, factor, activity)
                hired = self._flow(of("activity", activity), INPUT, market)
                offered = [] if is_mobile(data, self._closure, factor) else self._flow(placing, OUTPUT, market, -1)
                used[ALL] += hired + offered
                used[label(activity)] += hired
                paid[label(activity)] += self._variable(market, value)
        if volume:
            yield from ((volume, sector, weights) for sector, weights in used.items())
        if volume == "unskilled_employment":
            yield UNEMPLOYMENT, ALL, used[ALL]
        yield from ((price, sector, weights) for sector, weights in paid.items())


def _with_total(variable: str, parts: dict[str, Weights]) -> Iterator[Measure]:
    yield variable, ALL, [pair for weights in parts.values() for pair in weights]
    yield from ((variable, label(account), weights) for account, weights in parts.items())
