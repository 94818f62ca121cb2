"""A declared model as a Pyomo model. It is written from the declaration alone, and shares no algebra with `System`."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo

from ...common.errors import ModelError
from ..accounts.pounce import run_pounce
from .declare import Flow, Model, Nest, flows, sides

__all__ = ["pyomo_model", "solve_pyomo"]

ROUNDED_CORNER = 1e-24  # gives the square root a derivative where a variable and its slack are both zero
_THROUGH: dict[str | None, Any] = {None: lambda value: value, "log": pyo.log, "exp": pyo.exp}


def pyomo_model(model: Model, changes: Mapping[str, float] | None = None, *, numeraire: str, level: float = 1) -> Any:
    """A ConcreteModel with `value[name]`, its complementary `slack[name]`, and a square system `equilibrium[name]`."""
    if unknown := set(changes or ()) - set(model.parameters):
        raise ModelError(f"the model has no parameter {min(unknown)}")
    parameters = {**model.parameters, **(changes or {})}
    unknowns = [name for name in model.benchmark if name not in parameters]
    concrete: Any = pyo.ConcreteModel("equilibrium")
    # The solver sees the logarithm of a price, and anything else as a share of its benchmark.
    prices, units = set(model.commodities), {name: abs(model.benchmark[name]) or 1 for name in unknowns}
    start = {name: 0 if name in prices else model.benchmark[name] / units[name] for name in unknowns}
    concrete.scaled = pyo.Var(unknowns, initialize=start)
    scaled: dict[Any, Any] = dict(concrete.scaled.items())
    values = {name: pyo.exp(scaled[name]) if name in prices else units[name] * scaled[name] for name in unknowns}
    concrete.value = pyo.Expression(unknowns, initialize=values)
    concrete.price_index = pyo.Expression(pyo.Any)
    slacks = _Conditions(model, {None: 1, **parameters, **dict(concrete.value.items())}, concrete.price_index).slacks()
    concrete.slack = pyo.Expression(unknowns, initialize=slacks)
    free = {consumer.name for consumer in model.consumers} | {a.name for a in model.auxiliaries if a.free}

    def equilibrium(_: Any, name: str) -> Any:
        value, slack = concrete.value[name], concrete.slack[name]
        if name == model.left_out:
            return concrete.value[numeraire] / level == 1
        return slack == 0 if name in free else value + slack == pyo.sqrt(value**2 + slack**2 + ROUNDED_CORNER)

    concrete.equilibrium = pyo.Constraint(unknowns, rule=equilibrium)
    concrete.objective = pyo.Objective(expr=0)
    return concrete


def solve_pyomo(concrete: Any) -> dict[str, float]:
    """Solve a model from `pyomo_model` with pounce, and give the value of every unknown."""
    if failure := run_pounce(concrete):
        errors = {name: abs(row.slack()) for name, row in concrete.equilibrium.items()}
        raise ModelError(f"pounce {failure}; the worst equation is that of {max(errors, key=lambda n: errors[n])}")
    return {name: value() for name, value in concrete.value.items()}


class _Conditions:
    def __init__(self, model: Model, values: Mapping[str | None, Any], indices: Any) -> None:
        self.model, self.values, self.indices = model, values, indices
        self.terms: dict[str, list[Any]] = defaultdict(list)

    def slacks(self) -> dict[str, Any]:
        slacks = {}
        for sector in self.model.sectors:
            cost, revenue = (
                self._worth(root, side) * self._enter(root, side, self.values[sector.name])
                for side, root in sides(sector)
            )
            slacks[sector.name] = pyo.log(cost / revenue)
        self._enter_consumers()
        for name, terms in self.terms.items():
            size = sum(abs(float(pyo.value(term) or 0)) for term in terms) / 2
            slacks[name] = sum(terms) / (size or 1)
        for auxiliary in self.model.auxiliaries:
            terms = (
                t.coefficient * _THROUGH[t.through](self.values[t.variable]) * self.values[t.times]
                for t in auxiliary.condition
            )
            slacks[auxiliary.name] = sum(terms)
        return slacks

    def _enter_consumers(self) -> None:
        values, consumers = self.values, {consumer.name for consumer in self.model.consumers}
        for consumer in self.model.consumers:
            income = values[consumer.name]
            self.terms[consumer.name].append(income)
            for owned in consumer.endowments:
                quantity = owned.quantity * values[owned.times]
                self.terms[owned.commodity].append(quantity)
                self.terms[consumer.name].append(-quantity * values[owned.commodity])
            for name, share in consumer.shares.items():
                self.terms[name].append(-share * income / (1 if name in consumers else values[name]))

    def _worth(self, part: Nest | Flow, side: int) -> float:
        return sum(flow.quantity * self.model.wedge(flow, side) for flow in flows(part))

    def _sigma(self, nest: Nest, side: int) -> float:
        return side * (self.values[nest.elasticity] if isinstance(nest.elasticity, str) else nest.elasticity)

    def _price(self, part: Nest | Flow, side: int) -> Any:
        """The price index of a part, as a named expression, so that Pyomo writes it once."""
        if isinstance(part, Flow):
            wedge = 1 + side * sum(tax.rate * self.values[tax.times] for tax in part.taxes)
            return self.values[part.commodity] * wedge / self.model.wedge(part, side)
        if (id(part), side) not in self.indices:
            power, total = 1 - self._sigma(part, side), self._worth(part, side)
            parts = [(self._worth(child, side) / total, self._price(child, side)) for child in part.parts]
            self.indices[id(part), side] = (
                sum(share * price**power for share, price in parts) ** (1 / power)
                if power
                else pyo.prod(price**share for share, price in parts)
            )
        return self.indices[id(part), side]

    def _enter(self, part: Nest | Flow, side: int, level: Any) -> Any:
        """Enter a part's flows and taxes at this level of use, and give its price index."""
        price = self._price(part, side)
        if isinstance(part, Flow):
            quantity = part.quantity * level
            self.terms[part.commodity].append(-side * quantity)
            for tax in part.taxes:
                rate = tax.rate * self.values[tax.times]
                self.terms[tax.recipient].append(-rate * self.values[part.commodity] * quantity)
        else:
            sigma = self._sigma(part, side)
            for child in part.parts:
                self._enter(child, side, level * (price / self._price(child, side)) ** sigma if sigma else level)
        return price
