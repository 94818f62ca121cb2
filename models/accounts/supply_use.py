"""A SAM from supply and use tables, which record production and spending but not who receives the income."""

from collections import defaultdict
from collections.abc import Mapping

import pandas as pd

from ...common.errors import DataError
from .convert import SAVINGS, WORLD
from .matrix import Sam, cells_of, named, sam_of
from .roles import FACTORS, TAXES, require_roles, role_by_name

GOVERNMENT = "government"


def from_supply_and_use(supply: pd.DataFrame, use: pd.DataFrame, given: Mapping[str, str]) -> Sam:
    """Both have a row for each product. Supply has columns of activities, imports, margins and taxes; use has columns
    of activities and final demand, and rows of value added. Imports may also be negative uses.

    Households receive all factor income in proportion to their spending, and the government all taxes. What anyone
    does not spend is saved.
    """
    told = {name: given.get(name) or role_by_name(name) for table in (supply, use) for a in table.axes for name in a}
    known = {name: role for name, role in told.items() if role}
    products = [name for name in supply.index if known.get(name, "product") in ("product", "sector")]
    activities = [name for name in supply.columns if known.get(name, "activity") in ("activity", "sector")]
    for kind, names, others in (("products", products, use.index), ("activities", activities, use.columns)):
        if missing := [name for name in names if name not in others]:
            raise DataError(f"the use table lacks these {kind} of the supply table: {named(missing)}")
    both = set(products) & set(activities)
    rows = {name: f"product.{name}" if name in both else name for name in products}
    columns = {name: f"activity.{name}" if name in both else name for name in activities}
    others = [name for name in told if name not in rows and name not in columns]
    require_roles(others, known)
    pooled = {name: {"world": WORLD, "savings": SAVINGS}.get(known[name], name) for name in others}
    roles = dict.fromkeys(columns.values(), "activity") | dict.fromkeys(rows.values(), "product")
    roles |= {pooled[name]: known[name] for name in others}
    rows, columns = pooled | rows, pooled | columns

    payments = [(columns[column], rows[row], value) for row, column, value in cells_of(supply)]
    payments += [(rows[row], columns[column], value) for row, column, value in cells_of(use)]
    # A negative export is an import; a negative margin is the service that the margins buy.
    payments = [
        (payer, receiver, -value)
        if value < 0 and {roles[receiver], roles[payer]} & {"world", "margin"}
        else (receiver, payer, value)
        for receiver, payer, value in payments
    ]
    return _closed(payments, roles)


def _closed(payments: list[tuple[str, str, float]], roles: dict[str, str]) -> Sam:
    surplus: dict[str, float] = defaultdict(float)

    def pay(receiver: str, payer: str, value: float) -> tuple[str, str, float]:
        surplus[receiver] += value
        surplus[payer] -= value
        return receiver, payer, value

    def having(*wanted: str) -> list[str]:
        return [account for account, role in roles.items() if role in wanted]

    payments = [pay(*payment) for payment in payments]
    spending = {household: -surplus[household] for household in having("household")}
    if sum(spending.values()) <= 0:
        raise DataError("the use table has no spending by households; give that column the role household")
    roles = {GOVERNMENT: "government"} | roles if not having("government") else roles
    roles = roles | {SAVINGS: "savings"}
    for factor in having(*FACTORS):
        income = surplus[factor]
        payments += [pay(name, factor, income * spent / sum(spending.values())) for name, spent in spending.items()]
    payments += [pay(having("government")[0], tax, surplus[tax]) for tax in having(*TAXES)]
    payments += [pay(SAVINGS, name, surplus[name]) for name in having("household", "enterprise", "government", "world")]
    return sam_of(payments, roles)
