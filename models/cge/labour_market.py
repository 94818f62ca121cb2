"""The recommended labour market: people, their hours, and unemployment on a wage curve.

    work = people × (1 − u) / (1 − benchmark u) × (real wage) ^ hours
    wage / norm = (u / normal u) ^ −wage_curve

Under a binding floor, u is higher than the curve's by the share of workers who are priced out.
"""

from collections.abc import Iterator

from ...common.errors import ModelError
from ...common.settings.cge import Recommended
from ..accounts.roles import LABOUR
from .benchmark import Benchmark
from .declare import Auxiliary, Term
from .names import AVERAGE_WAGE, CONSUMER_PRICES, HOURS, SUPPLY, WAGE_CURVE, WAGE_INDEXATION, of


def benchmark_unemployment(recommended: Recommended, role: str) -> float:
    rate = recommended.skilled_unemployment_pct if role == LABOUR[0] else recommended.unskilled_unemployment_pct
    if rate is None:
        raise ModelError(f"the benchmark's unemployment of {role} is neither set nor measured")
    return rate / 100


def wage_bills(data: Benchmark, *roles: str) -> dict[str, float]:
    return {factor: sum(data.employers(factor).values()) for factor in data.having(*roles)}


def parameters(data: Benchmark, recommended: Recommended) -> dict[str, float]:
    return {
        HOURS: recommended.hours,
        WAGE_CURVE: recommended.wage_curve,
        WAGE_INDEXATION: recommended.wage_indexation,
        **{of("normal_unemployment", role): benchmark_unemployment(recommended, role) for role in LABOUR},
        **{of("wage_norm", factor): 1 for factor in data.having(*LABOUR)},
    }


def average_wage(data: Benchmark) -> Auxiliary:
    bills = wage_bills(data, *LABOUR)
    wages = (Term(-bill / sum(bills.values()), of("factor", factor)) for factor, bill in bills.items())
    return Auxiliary(AVERAGE_WAGE, [Term(1, AVERAGE_WAGE), *wages], start=1, free=True, nominal=True)


def conditions(factor: str, role: str, recommended: Recommended) -> Iterator[Auxiliary]:
    """`slack` is the logarithm of u over normal u, and `in_work` the employed share over the benchmark's."""
    wage, slack, in_work, work = (of(kind, factor) for kind in ("factor", "slack", "in_work", "work"))

    def log_ratio(top: str, bottom: str, sign: int = 1, times: str | None = None) -> list[Term]:
        return [Term(sign, top, times, "log"), Term(-sign, bottom, times, "log")]

    curve = [
        *log_ratio(wage, CONSUMER_PRICES),
        *log_ratio(AVERAGE_WAGE, CONSUMER_PRICES, -1, WAGE_INDEXATION),
        Term(-1, of("wage_norm", factor), through="log"),
        Term(1, slack, WAGE_CURVE),
    ]
    yield Auxiliary(slack, curve, free=True)

    employed = Term(1 - benchmark_unemployment(recommended, role), in_work)
    jobless = [Term(1, slack, of("normal_unemployment", role), "exp")]
    jobless += [Term(1, of("unemployed", factor))] if role == "unskilled_labour" else []
    yield Auxiliary(in_work, [employed, *jobless, Term(-1, None)], start=1, free=True)

    hours = log_ratio(wage, CONSUMER_PRICES, -1, HOURS)
    yield Auxiliary(
        work, [*log_ratio(work, SUPPLY[role]), Term(-1, in_work, through="log"), *hours], start=1, free=True
    )
