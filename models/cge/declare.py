"""How an equilibrium model is declared: benchmark flows in nests, from which all of its conditions follow.

Every benchmark price and activity level is 1. Sectors, commodities, consumers, auxiliaries and parameters share one
set of names. Wherever a `times` is given, the figure beside it is multiplied by that parameter or auxiliary.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ...common.errors import ModelError

INPUT, OUTPUT = 1, -1  # the sign with which a tax raises the price that the sector sees


@dataclass(frozen=True)
class Tax:
    """A share of a flow's market value: added to the price of an input, taken from that of an output."""

    recipient: str
    rate: float
    times: str | None = None


@dataclass(frozen=True)
class Flow:
    """What a sector buys or sells of one commodity at the benchmark, at its market price."""

    commodity: str
    quantity: float
    taxes: Sequence[Tax] = ()


@dataclass(frozen=True)
class Nest:
    """A CES function of inputs or a CET function of outputs. The elasticity is a number or a parameter's name."""

    elasticity: float | str
    parts: Sequence[Nest | Flow]


@dataclass(frozen=True)
class Sector:
    """Runs at constant returns. Zero profit is complementary to its activity level."""

    name: str
    inputs: Nest | Flow
    outputs: Nest | Flow


@dataclass(frozen=True)
class Endowment:
    """A fixed quantity that a consumer owns or, if it is negative, must buy."""

    commodity: str
    quantity: float
    times: str | None = None


@dataclass(frozen=True)
class Consumer:
    """Receives the value of its endowments, taxes and transfers, and spends all of it in fixed value shares.

    `spending` weighs commodities and other consumers. Richer preferences are a sector that makes utility.
    """

    name: str
    income: float
    spending: Mapping[str, float]
    endowments: Sequence[Endowment] = ()

    @property
    def shares(self) -> dict[str, float]:
        total = sum(self.spending.values())
        if not total:
            raise ModelError(f"the spending of {self.name} adds up to zero, so it has no shares")
        return {name: value / total for name, value in self.spending.items()}


@dataclass(frozen=True)
class Term:
    """Without a variable it is a constant. `through` takes the variable's logarithm or exponential first."""

    coefficient: float
    variable: str | None
    times: str | None = None
    through: Literal["log", "exp"] | None = None


@dataclass(frozen=True)
class Auxiliary:
    """A variable ≥ 0 that is complementary to `sum(condition)` ≥ 0; if `free`, one that makes that sum zero."""

    name: str
    condition: Sequence[Term]
    start: float = 0
    free: bool = False
    nominal: bool = False  # it moves with the price level, as a price index does


@dataclass(frozen=True, kw_only=True)
class Model:
    sectors: Sequence[Sector]
    consumers: Sequence[Consumer]
    auxiliaries: Sequence[Auxiliary] = ()
    parameters: Mapping[str, float] = field(default_factory=dict)  # at their benchmark values

    @cached_property
    def commodities(self) -> list[str]:
        traded = [flow.commodity for sector in self.sectors for _, side in sides(sector) for flow in flows(side)]
        owned = [endowment.commodity for consumer in self.consumers for endowment in consumer.endowments]
        return list(dict.fromkeys(traded + owned))

    @cached_property
    def benchmark(self) -> dict[str, float]:
        """Activity levels, prices, incomes, auxiliaries and parameters, in that order."""
        values = [
            *((sector.name, 1.0) for sector in self.sectors),
            *((commodity, 1.0) for commodity in self.commodities),
            *((consumer.name, consumer.income) for consumer in self.consumers),
            *((auxiliary.name, auxiliary.start) for auxiliary in self.auxiliaries),
            *self.parameters.items(),
        ]
        if repeated := [name for name, count in Counter(name for name, _ in values).items() if count > 1]:
            raise ModelError(f"the model has two things named {repeated[0]}")
        return dict(values)

    @property
    def left_out(self) -> str:
        """The consumer whose income balance follows from Walras' law, and makes room for the numeraire."""
        return max(self.consumers, key=lambda consumer: consumer.income).name

    def wedge(self, flow: Flow, side: int) -> float:
        """The benchmark price that the sector sees, the market's being 1."""
        rates = (tax.rate * (self.benchmark[tax.times] if tax.times else 1) for tax in flow.taxes)
        return 1 + side * sum(rates)


def nest(elasticity: float | str, *parts: Nest | Flow) -> Nest | Flow:
    """A nest of those `parts` that hold something. A nest of one part is that part."""
    kept = [part for part in parts if (part.parts if isinstance(part, Nest) else part.quantity)]
    return kept[0] if len(kept) == 1 else Nest(elasticity, kept)


def sides(sector: Sector) -> tuple[tuple[int, Nest | Flow], ...]:
    return (INPUT, sector.inputs), (OUTPUT, sector.outputs)


def flows(part: Nest | Flow) -> Iterator[Flow]:
    if isinstance(part, Flow):
        yield part
    else:
        for child in part.parts:
            yield from flows(child)
