"""The demand side: who owns the factors, and how households, governments and savers spend."""

from collections.abc import Collection, Iterator

from ...common.settings.cge import Closure, Recommended
from ..accounts.roles import FACTORS, INSTITUTIONS, LABOUR, label
from . import labour_market
from .benchmark import GOVERNMENT, OIL_BUYERS, OIL_FIELDS, SAVINGS, WORLD, Benchmark
from .declare import Auxiliary, Consumer, Endowment, Flow, Sector, Tax, Term, nest
from .names import (
    CAPITAL_ACCOUNT,
    CONSUMER_PRICES,
    CURRENCY,
    FOOD_FORGONE,
    FOREIGN_SAVING,
    INVESTMENT,
    OIL_SUPPLY,
    SAVED,
    SUPPLY,
    WAGE_FLOOR,
    income,
    of,
)
from .supply import basket

Block = Sector | Consumer | Auxiliary


def blocks(
    data: Benchmark, closure: Closure, recommended: Recommended | None, food: Collection[str]
) -> Iterator[Block]:
    households = {household: consumption(data, household) for household in data.having("household")}
    for household in households:
        yield from _household(data, closure, household, food)
    prices = (Term(-spent / sum(households.values()), of("basket", name)) for name, spent in households.items())
    yield Auxiliary(CONSUMER_PRICES, [Term(1, CONSUMER_PRICES), *prices], start=1, free=True, nominal=True)
    for factor in data.having(*FACTORS):
        yield from _factor(data, factor, recommended)
    if recommended and data.having(*LABOUR):
        yield labour_market.average_wage(data)
    if data.oil:
        yield Consumer(income(OIL_BUYERS), 0, {CURRENCY: 1})
    for enterprise in data.having("enterprise"):
        yield _passing_on(data, enterprise, _outlays(data, enterprise))
    yield _government(data, closure, households)
    if data.having("savings"):
        yield from _capital_account(data, closure)
    if remitted := sum(data.received(WORLD, *FACTORS, *INSTITUTIONS).values()):
        yield Consumer(income(WORLD), remitted, {CURRENCY: 1})


def consumption(data: Benchmark, household: str) -> float:
    return sum(value for value in data.paid(household, "product").values() if value > 0)


def food_bought(data: Benchmark, household: str, food: Collection[str]) -> dict[str, float]:
    return {name: value for name, value in data.paid(household, "product").items() if value > 0 and label(name) in food}


def _household(data: Benchmark, closure: Closure, household: str, food: Collection[str]) -> Iterator[Block]:
    purchases, spent, saved = (
        data.paid(household, "product"),
        consumption(data, household),
        data.value(SAVINGS, household),
    )
    yield Sector(of("consumption", household), basket("consumption", purchases), Flow(of("basket", household), spent))

    # Direct taxes and transfers are a fixed share of money income, which is the same as a tax on all of its uses.
    levies, uses = data.paid(household, *INSTITUTIONS, "world"), spent + max(saved, 0)
    taxes = [Tax(income(recipient), value / uses) for recipient, value in levies.items()]
    spending = nest("saving", Flow(of("basket", household), spent, taxes), Flow(SAVED, max(saved, 0), taxes))
    earnings = data.received(household, "skilled_labour")
    leisure = {of("factor", factor): closure.leisure_ratio * value for factor, value in earnings.items() if value > 0}
    rest = nest("labour_kinds", *(Flow(market, value) for market, value in leisure.items()))
    full_income = uses + sum(levies.values()) + sum(leisure.values())
    yield Sector(of("welfare", household), nest("leisure", spending, rest), Flow(of("utility", household), full_income))

    # The factor's account holds the time that is worked at the benchmark; the household holds the rest.
    owned = [Endowment(market, value, SUPPLY["skilled_labour"]) for market, value in leisure.items() if value]
    owned += [Endowment(of("product", product), -value) for product, value in purchases.items() if value < 0]
    owned += [Endowment(SAVED, -saved)] if saved < 0 else []
    # Engel's law: a richer household takes the food out of some of its baskets, and buys further baskets with that.
    for product, value in food_bought(data, household, food).items():
        owned += [
            Endowment(of("product", product), value, FOOD_FORGONE),
            Endowment(of("basket", household), -value, FOOD_FORGONE),
        ]
    yield Consumer(
        income(household), full_income, {of("utility", household): 1}, owned + _from_outside(data, household)
    )


def _factor(data: Benchmark, factor: str, recommended: Recommended | None) -> Iterator[Block]:
    role, market, employed = data.sam.roles[factor], of("factor", factor), sum(data.employers(factor).values())
    owned = [Endowment(market, employed, OIL_SUPPLY if factor == OIL_FIELDS else SUPPLY[role])]
    if recommended and role in LABOUR:
        owned = [Endowment(market, employed, of("work", factor))]
        yield from labour_market.conditions(factor, role, recommended)
    elif role == "unskilled_labour":
        owned.append(Endowment(market, -employed, of("unemployed", factor)))
    if role == "unskilled_labour":
        yield Auxiliary(of("unemployed", factor), [Term(1, market), Term(-1, CONSUMER_PRICES, WAGE_FLOOR)])
    yield _passing_on(data, factor, _outlays(data, factor), *owned)


def _government(data: Benchmark, closure: Closure, households: dict[str, float]) -> Consumer:
    outlays = _outlays(data, GOVERNMENT)
    if closure.government == "fixed_purchases":
        # The capital account then makes the purchases, so that saving takes up the difference.
        purchases = sum(outlays.pop(of("product", product)) for product in data.paid(GOVERNMENT, "product"))
        outlays[CAPITAL_ACCOUNT] = outlays.get(CAPITAL_ACCOUNT, 0) + purchases
    if not any(outlays.values()):
        rebates = {income(household): spent for household, spent in households.items()}
        return Consumer(income(GOVERNMENT), 0, rebates, _from_outside(data, GOVERNMENT))
    return _passing_on(data, GOVERNMENT, outlays)


def _capital_account(data: Benchmark, closure: Closure) -> Iterator[Block]:
    """All saving but households' own, less the volumes that are fixed, buys the bundle of investment goods."""
    purchases = data.paid(SAVINGS, "product")
    invested = sum(value for value in purchases.values() if value > 0)
    yield Sector(INVESTMENT, basket("investment", purchases), Flow(SAVED, invested))
    fixed = [(product, value) for product, value in purchases.items() if value < 0]
    if closure.government == "fixed_purchases":
        fixed += data.paid(GOVERNMENT, "product").items()
    owned = [Endowment(of("product", product), -value) for product, value in fixed]
    if borrowed := data.value(SAVINGS, WORLD) - data.value(WORLD, SAVINGS):
        owned.append(Endowment(CURRENCY, borrowed))
    if closure.currency == "foreign_saving":
        owned.append(Endowment(CURRENCY, invested, FOREIGN_SAVING))
        yield Auxiliary(FOREIGN_SAVING, [Term(1, CURRENCY), Term(-1, CONSUMER_PRICES)], free=True)
    lent = sum(_loan(data, account) for account in data.having("government", "enterprise"))
    saved = sum(data.received(SAVINGS, "household").values())
    yield Consumer(CAPITAL_ACCOUNT, invested - saved + lent, {SAVED: 1}, owned)


def _loan(data: Benchmark, account: str) -> float:
    """The dissaving of an account that has no net income to take shares of, such as a government without taxes."""
    if data.sam.roles.get(account) not in ("government", "enterprise"):
        return 0
    borrowed = -data.value(SAVINGS, account)
    spent = sum(data.paid(account, "product", *INSTITUTIONS, "world").values())
    return borrowed if borrowed > 0 and spent <= borrowed * (1 + 1e-9) else 0


def _outlays(data: Benchmark, payer: str) -> dict[str, float]:
    outlays = {of("product", product): value for product, value in data.paid(payer, "product").items()}
    outlays |= {income(receiver): value for receiver, value in data.paid(payer, *INSTITUTIONS, "world").items()}
    saved = data.value(SAVINGS, payer) + _loan(data, payer)
    return outlays | ({CAPITAL_ACCOUNT: saved} if saved else {})


def _passing_on(data: Benchmark, account: str, outlays: dict[str, float], *owned: Endowment) -> Consumer:
    return Consumer(income(account), sum(outlays.values()), outlays, [*owned, *_from_outside(data, account)])


def _from_outside(data: Benchmark, account: str) -> list[Endowment]:
    """Receipts from abroad and loans, both fixed in volume."""
    loans = [Endowment(SAVED, loan)] if (loan := _loan(data, account)) else []
    return [Endowment(CURRENCY, value) for value in data.received(account, "world").values()] + loans
