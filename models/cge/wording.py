"""A scenario, its closure and what its reader must know, in words."""

from collections.abc import Iterator, Mapping

from ...common.phrases import Phrase, joined
from ...common.settings.cge import BY_EDUCATION, Closure, Scenario
from ..accounts.matrix import named
from .economy import Economy
from .measures import ALL, UNEMPLOYMENT
from .names import of
from .newton import Solution

WAGE_COLLAPSE_PCT, ZERO_PCT = -50, -99.9999
NUMERAIRES = {
    "consumer_prices": Phrase("consumer prices: households' cost-of-living indices, weighted by benchmark consumption"),
    "exchange_rate": Phrase("the price of foreign currency"),
    "skilled_wage": Phrase("the wage of the first skilled labour account"),
}


def describe(scenario: Scenario) -> Phrase:
    parts = list(_shocks(scenario))
    return Phrase("With {shocks}", shocks=joined(parts)) if parts else Phrase("No shock")


def _shocks(scenario: Scenario) -> Iterator[Phrase]:
    counts_people = scenario.calibration == "recommended"
    factors = {
        Phrase("skilled workers") if counts_people else Phrase("skilled workers' time"): scenario.skilled_pct,
        Phrase("unskilled workers") if counts_people else Phrase("unskilled labour"): scenario.unskilled_pct,
        Phrase("capital"): scenario.capital_pct,
        Phrase("tariff rates"): scenario.tariff_change_pct,
    }
    yield from (Phrase("{what} {change:+g}%", what=what, change=change) for what, change in factors.items() if change)
    for name, rate in scenario.wage_subsidy_pct.items():
        yield Phrase("a wage subsidy of {rate:g}% in {sector}", rate=rate, sector=name)
    for name, rate in scenario.product_tax_pct.items():
        yield Phrase("a tax of {rate:g}% on {product}", rate=rate, product=name)
    if floor := scenario.wage_floor_pct:
        yield Phrase("a floor under the real unskilled wage at {floor:g}% of the benchmark", floor=floor)
    if counts_people and (change := scenario.population_pct) is not None:
        yield Phrase("population {change:+g}%", change=change) if change else Phrase("the same population")


def describe_closure(closure: Closure) -> Phrase:
    parts = [
        Phrase("capital has one rent") if closure.capital == "mobile" else Phrase("capital has a rent in each sector"),
        Phrase("each kind of labour has one wage")
        if closure.labour == "mobile"
        else Phrase("labour has a wage in each sector"),
        Phrase("the exchange rate clears the currency market")
        if closure.currency == "exchange_rate"
        else Phrase("foreign saving clears the currency market"),
        Phrase("the government buys fixed value shares")
        if closure.government == "value_shares"
        else Phrase("the government buys fixed volumes"),
        Phrase("benchmark leisure is {ratio:g} times skilled earnings", ratio=closure.leisure_ratio),
    ]
    return joined(parts, "; ")


def notes(
    economy: Economy, scenario: Scenario, matrix: str, solution: Solution, found: Mapping[tuple[str, str], float]
) -> Iterator[Phrase]:
    for role in economy.unused_shocks(scenario):
        yield Phrase("The matrix has no {role}, so that shock does nothing.", role=role)
    wage = (100 + found.get(("unskilled_wage", ALL), 0)) / (100 + found["consumer_prices", ALL]) * 100 - 100
    if wage < WAGE_COLLAPSE_PCT:
        yield Phrase(
            "The real unskilled wage falls by {fall:.0f}%, which no minimum wage would allow: the figures hold only "
            "if that wage is free to fall so far.",
            fall=-wage,
        )
    if free := [f"{variable} ({sector})" for (variable, sector), change in found.items() if change < ZERO_PCT]:
        yield Phrase(
            "The shock is beyond what the model can absorb, and these fall to zero: {figures}.",
            figures=named(free, most=4),
        )
    if scenario.wage_floor_pct:
        if any(solution[of("unemployed", factor)] > 1e-10 for factor in economy.data.having("unskilled_labour")):
            yield Phrase(
                "The wage floor binds, and {jobless:.1f}% of unskilled workers are without a job.",
                jobless=found[UNEMPLOYMENT, ALL],
            )
        else:
            yield Phrase("The wage floor does not bind.")
    if scenario.skilled_pct or scenario.unskilled_pct:
        if not economy.recommended:
            yield Phrase("Welfare is that of all households together, leisure and saving included; it is not per head.")
        elif scenario.population_pct is None:
            yield Phrase(
                "Workers come and go with their dependants, so the population changes by {change:+.1f}%. Figures per "
                "head are over all who then live in the country, and stayers' income says how those who stay fare.",
                change=found["population", ALL],
            )
    if economy.recommended and not matrix.endswith(BY_EDUCATION):
        yield Phrase(
            "This matrix's labour accounts are used as they are: they should be split by education and hold the work "
            "of the self-employed. Their unemployment is {skilled:.1f}% and {unskilled:.1f}%, as in Iran unless it is "
            "set.",
            skilled=economy.recommended.skilled_unemployment_pct,
            unskilled=economy.recommended.unskilled_unemployment_pct,
        )
