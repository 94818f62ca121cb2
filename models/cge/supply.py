"""The supply side: activities, the movement of factors between them, trade and margins."""

from collections.abc import Iterator

from ...common.settings.cge import Closure
from ..accounts.roles import FACTORS, LABOUR, label
from .benchmark import GOVERNMENT, OIL_BUYERS, TARIFFS, WORLD, Benchmark
from .declare import Flow, Nest, Sector, Tax, nest
from .names import CURRENCY, OIL_PRICE_GAIN, TARIFF_SCALE, income, of


def sectors(data: Benchmark, closure: Closure) -> Iterator[Sector]:
    for activity in data.having("activity"):
        yield _activity(data, closure, activity)
    for product in data.having("product"):
        yield from _product(data, product)
    for margin in data.having("margin"):
        services = data.paid(margin, "product")
        yield Sector(of("trading", margin), basket(0, services), Flow(of("margin", margin), sum(services.values())))
    for factor in data.having(*FACTORS):
        if not is_mobile(data, closure, factor):
            employers = data.employers(factor)
            elasticity = "labour_mobility" if data.sam.roles[factor] in LABOUR else "capital_mobility"
            placed = nest(elasticity, *(Flow(of("factor", factor, name), value) for name, value in employers.items()))
            yield Sector(of("placing", factor), Flow(of("factor", factor), sum(employers.values())), placed)


def basket(elasticity: float | str, purchases: dict[str, float]) -> Nest | Flow:
    """The products that are bought. A negative purchase is its buyer's endowment, and no part of a nest."""
    return nest(elasticity, *(Flow(of("product", name), value) for name, value in purchases.items() if value > 0))


def is_mobile(data: Benchmark, closure: Closure, factor: str) -> bool:
    return (closure.labour if data.sam.roles[factor] in LABOUR else closure.capital) == "mobile"


def factor_market(data: Benchmark, closure: Closure, factor: str, activity: str) -> str:
    return of("factor", factor) if is_mobile(data, closure, factor) else of("factor", factor, activity)


def _activity(data: Benchmark, closure: Closure, activity: str) -> Sector:
    def hired(role: str, elasticity: str, *taxes: Tax) -> Nest | Flow:
        paid = [(factor, value) for factor, value in data.paid(activity, role).items() if value > 0]
        return nest(elasticity, *(Flow(factor_market(data, closure, f, activity), value, taxes) for f, value in paid))

    subsidy = Tax(income(GOVERNMENT), -1, of("wage_subsidy", activity))
    labour = nest("skills", hired("skilled_labour", "labour_kinds"), hired("unskilled_labour", "labour_kinds", subsidy))
    value_added = nest("labour_capital", labour, hired("capital", "capital_kinds"))
    bought = [Flow(of("product", product), value) for product, value in data.paid(activity, "product").items()]
    intermediates = nest("intermediates", *bought, Flow(CURRENCY, data.value(WORLD, activity)))

    sales = data.received(activity, "product")
    # A loss cannot be an input. Its owners make it good, as a fixed share of sales.
    levies = data.paid(activity, "government") | {f: v for f, v in data.paid(activity, "capital").items() if v < 0}
    taxes = [Tax(income(recipient), value / (sum(sales.values()) or 1)) for recipient, value in levies.items()]
    outputs = nest("joint_products", *(Flow(of("output", product), value, taxes) for product, value in sales.items()))
    return Sector(of("activity", activity), nest("value_added", intermediates, value_added), outputs)


def _product(data: Benchmark, product: str) -> Iterator[Sector]:
    """Output is exported or sold at home, where it is mixed with imports, delivered with its margins, and taxed."""
    output, margins = sum(data.paid(product, "activity").values()), data.paid(product, "margin")
    exports, imports = data.value(product, WORLD), data.value(WORLD, product)
    tariff = data.value(TARIFFS, product) if imports else 0
    tax = sum(data.paid(product, "government", "tariff").values()) - tariff
    supply = output + imports + tariff + sum(margins.values()) + tax
    delivered, home = _less(supply, exports), _less(output, exports)
    government = income(GOVERNMENT)
    further_tax = Tax(government, 1, of("product_tax", product))
    # A higher world price is a subsidy on exports that foreigners pay.
    premium = [Tax(income(OIL_BUYERS), -1, OIL_PRICE_GAIN)] if label(product) == data.oil else []

    def costs(domestic: Flow, *others: Flow) -> Nest | Flow:
        imported = Flow(CURRENCY, imports, [Tax(government, tariff / (imports or 1), TARIFF_SCALE)])
        services = (Flow(of("margin", margin), value) for margin, value in margins.items())
        return nest("margins", nest("imports", domestic, imported), *services, *others)

    made = Flow(of("output", product), output)
    if home >= 0 and delivered > 0 and home + imports > 0:
        if exports:
            sold = Flow(of("home", product), home)
            yield Sector(of("sales", product), made, nest("exports", sold, Flow(CURRENCY, exports, premium)))
            made = sold
        taxes = [Tax(government, tax / delivered), further_tax]
        yield Sector(of("delivery", product), costs(made), Flow(of("product", product), delivered, taxes))
    elif output or margins or (imports and delivered) or delivered < 0:
        # Exports above output hold margins, re-exports or stocks, so they leave from the delivered product.
        rate = Tax(government, tax / (max(delivered, 0) + exports))
        at_home = Flow(of("product", product), max(delivered, 0), [rate, further_tax])
        inputs = costs(made, Flow(of("product", product), max(-delivered, 0)))
        yield Sector(
            of("delivery", product), inputs, nest("exports", at_home, Flow(CURRENCY, exports, [rate, *premium]))
        )


def _less(whole: float, part: float) -> float:
    """The difference, or 0 where it is only the error of floating point."""
    return 0 if abs(whole - part) <= 2e-12 * abs(whole) else whole - part
