"""The complementarity problem of a declared model, with its exact sparse Jacobian.

    activity ≥ 0   ⊥  log(cost / revenue) ≥ 0
    price ≥ 0      ⊥  (supply − demand) / benchmark size ≥ 0
    income            (income − receipts) / benchmark size = 0
    auxiliary      ⊥  its declared condition

Zero profit apart, each is a sum of terms: a coefficient, three variables, and one flow's quantity per unit of activity.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...common.errors import ModelError
from .declare import Model
from .nests import Forest
from .pattern import Pattern

NO_LEAF = -1


class _Term(NamedTuple):
    equation: str  # named for its complementary variable
    coefficient: float
    factors: tuple[str | None, str | None, str | None]
    divides: bool = False  # by the last factor
    leaf: int = NO_LEAF
    through: str | None = None  # log or exp, of the first factor


@dataclass(frozen=True)
class Point:
    """The conditions at `x`, with what their derivatives need."""

    x: np.ndarray
    slack: np.ndarray
    wedges: np.ndarray
    log_prices: np.ndarray
    responses: np.ndarray
    units: np.ndarray
    factors: np.ndarray
    weights: np.ndarray


class System:
    """Built once for a model; it never changes. `x` holds the unknowns, then the parameters, then a constant 1."""

    def __init__(self, model: Model) -> None:
        self.model, self.names = model, list(model.benchmark)
        self.index = _Index({name: at for at, name in enumerate([*self.names, None])})
        self.benchmark = np.array([*model.benchmark.values(), 1.0])
        self.size = len(self.names) - len(model.parameters)
        counts = [len(model.sectors), len(model.commodities), len(model.consumers), len(model.auxiliaries)]
        self._kind = np.repeat(["zero profit of", "the market for", "the income of", "the condition of"], counts)
        self.is_price, is_income = self._kind == "the market for", self._kind == "the income of"
        self.bounded = np.array(
            [True] * sum(counts[:2]) + [False] * counts[2] + [not a.free for a in model.auxiliaries]
        )
        self.nominal = self.is_price | is_income
        self.nominal[[self.index[a.name] for a in model.auxiliaries if a.nominal]] = True

        self.forest = forest = Forest(model, self.index)
        self._leaf_price = np.array([self.index[leaf.flow.commodity] for leaf in forest.leaves])
        self._leaf_sector = np.array([self.index[leaf.sector] for leaf in forest.leaves])
        taxes = [(at, leaf.side, tax) for at, leaf in enumerate(forest.leaves) for tax in leaf.flow.taxes]
        self._tax_leaf = np.array([at for at, _, _ in taxes], int)
        self._tax_rate = np.array([side * tax.rate for _, side, tax in taxes], float)
        self._tax_times = np.array([self.index[tax.times] for _, _, tax in taxes], int)
        self._benchmark_loss = np.log(forest.value[forest.roots[:, 0]] / forest.value[forest.roots[:, 1]])

        terms = list(_terms(model, forest))
        self._row = np.array([self.index[term.equation] for term in terms])
        self._factor = np.array([[self.index[name] for name in term.factors] for term in terms]).T
        self._divides = np.flatnonzero([term.divides for term in terms])
        self._logs, self._exps = (np.flatnonzero([term.through == name for term in terms]) for name in ("log", "exp"))
        self._leaf = np.array([term.leaf for term in terms])
        coefficient = np.array([term.coefficient for term in terms], float)
        gross = np.bincount(self._row, np.abs(coefficient * self.benchmark[self._factor].prod(0)), self.size) / 2
        # A consumer may have no income at the benchmark, as a government has before its first tax.
        self.scale = np.where(is_income, np.maximum(gross, 1e-3 * gross.max()), np.where(self.is_price, gross, 1))
        self._coefficient = coefficient / self.scale[self._row]
        self._lay_out_jacobian()

    def describe(self, equation: int) -> str:
        return f"{self._kind[equation]} {self.names[equation]}"

    def with_parameters(self, x: np.ndarray, changes: Mapping[str, float]) -> np.ndarray:
        """The unknowns of `x` with the benchmark's parameters, but for `changes`."""
        changed = np.concatenate([x[: self.size], self.benchmark[self.size :]])
        for name, value in changes.items():
            if self.index[name] < self.size:
                raise ModelError(f"{name} is solved for, so it cannot be set")
            changed[self.index[name]] = value
        return changed

    def at(self, x: np.ndarray) -> Point:
        forest = self.forest
        wedges = 1 + np.bincount(self._tax_leaf, self._tax_rate * x[self._tax_times], len(forest.leaves))
        sigma = forest.elasticities(x)
        log_prices = forest.log_prices(np.log(x[self._leaf_price] * wedges / forest.wedge), sigma)
        responses = forest.responses(sigma)
        units = forest.unit_quantities(log_prices, responses)
        factors = x[self._factor]
        factors[2, self._divides] **= -1
        factors[0, self._logs], factors[0, self._exps] = np.log(factors[0, self._logs]), np.exp(factors[0, self._exps])
        weights = self._coefficient * np.append(units, 1)[self._leaf]
        slack = np.bincount(self._row, weights * factors.prod(0), self.size)
        slack[: len(forest.roots)] = self._benchmark_loss + log_prices[forest.roots] @ [1, -1]
        return Point(x, slack, wedges, log_prices, responses, units, factors, weights)

    def quantities(self, point: Point) -> np.ndarray:
        """The volume of every flow, in the order of `forest.leaves`."""
        return self.forest.quantity * point.units * point.x[self._leaf_sector]

    def _lay_out_jacobian(self) -> None:
        """By the chain rule it is (conditions by nodes' log prices and unknowns) @ (those by unknowns)."""
        forest, size, nodes = self.forest, self.size, self.forest.size
        self._term, self._term_link = _links_of(self._leaf, forest)
        self._is_unknown = self._factor < size
        rows = np.broadcast_to(self._row, self._factor.shape)[self._is_unknown]
        self._outer = Pattern(
            [self._row[self._term], np.arange(len(forest.roots)).repeat(2), rows],
            [forest.link_node[self._term_link], forest.roots.ravel(), nodes + self._factor[self._is_unknown]],
            (size, nodes + size),
        )
        self._instruments = np.flatnonzero(self._tax_times < size)  # tax rates that are solved for
        self._instrument, self._instrument_link = _links_of(self._tax_leaf[self._instruments], forest)
        instruments = self._tax_times[self._instruments][self._instrument]
        self._inner = Pattern(
            [forest.link_node, forest.link_node[self._instrument_link], nodes + np.arange(size)],
            [self._leaf_price[forest.link_leaf], instruments, np.arange(size)],
            (nodes + size, size),
        )

    def jacobian(self, point: Point) -> sparse.csc_array:
        forest, (a, b, c) = self.forest, point.factors
        by_factor = point.weights * np.array([b * c, a * c, a * b])
        terms = by_factor[0] * a
        by_factor[2, self._divides] *= -(c[self._divides] ** 2)
        by_factor[0, self._logs] *= np.exp(-a[self._logs])
        by_factor[0, self._exps] *= a[self._exps]
        outer = self._outer.fill(
            terms[self._term] * point.responses[self._term_link],
            np.tile([1.0, -1.0], len(forest.roots)),
            by_factor[self._is_unknown],
        )
        shares = forest.shares(point.log_prices, point.units)
        by_instrument = (self._tax_rate / point.wedges[self._tax_leaf])[self._instruments]
        inner = self._inner.fill(
            shares / point.x[self._leaf_price][forest.link_leaf],
            shares[self._instrument_link] * by_instrument[self._instrument],
            np.ones(self.size),
        )
        return outer @ inner


def _terms(model: Model, forest: Forest) -> Iterator[_Term]:
    for at, leaf in enumerate(forest.leaves):
        flow = leaf.flow
        yield _Term(flow.commodity, -leaf.side * flow.quantity, (leaf.sector, None, None), leaf=at)
        for tax in flow.taxes:
            yield _Term(tax.recipient, -tax.rate * flow.quantity, (leaf.sector, flow.commodity, tax.times), leaf=at)
    consumers = {consumer.name for consumer in model.consumers}
    for consumer in model.consumers:
        yield _Term(consumer.name, 1, (consumer.name, None, None))
        for owned in consumer.endowments:
            yield _Term(owned.commodity, owned.quantity, (owned.times, None, None))
            yield _Term(consumer.name, -owned.quantity, (owned.times, owned.commodity, None))
        for name, share in consumer.shares.items():
            yield _Term(name, -share, (consumer.name, None, None if name in consumers else name), divides=True)
    for auxiliary in model.auxiliaries:
        for term in auxiliary.condition:
            yield _Term(auxiliary.name, term.coefficient, (term.variable, term.times, None), through=term.through)


def _links_of(leaves: np.ndarray, forest: Forest) -> tuple[np.ndarray, np.ndarray]:
    """Every pair of a position in `leaves` and a link of the leaf that stands there."""
    first = np.searchsorted(forest.link_leaf, leaves)
    counts = np.searchsorted(forest.link_leaf, leaves, "right") - first
    positions = np.repeat(np.arange(len(leaves)), counts)
    return positions, np.arange(counts.sum()) + (first - counts.cumsum() + counts)[positions]


class _Index(dict[str | None, int]):
    def __missing__(self, name: str) -> int:
        nearest = get_close_matches(name, [known for known in self if known], n=1)
        raise ModelError(f"the model has no {name}" + (f"; did you mean {nearest[0]}?" if nearest else ""))
