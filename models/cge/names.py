"""What the economy calls its variables and parameters. A failed solve and the Pyomo model show these names."""

from ..accounts.roles import label

CURRENCY, CONSUMER_PRICES = "foreign_currency", "consumer_prices"
INVESTMENT, SAVED, CAPITAL_ACCOUNT, FOREIGN_SAVING = "investing", "savings", "capital_account", "foreign_saving"
WAGE_FLOOR, TARIFF_SCALE = "wage_floor", "tariff_scale"
AVERAGE_WAGE, POPULATION = "average_wage", "population"
HOURS, WAGE_CURVE, WAGE_INDEXATION = "hours", "wage_curve", "wage_indexation"
FOOD_FORGONE = "food_forgone"
OIL_SUPPLY, OIL_PRICE_GAIN = "oil_supply", "oil_price_gain"
SUPPLY = {"skilled_labour": "skilled_time", "unskilled_labour": "unskilled_supply", "capital": "capital_stock"}


def of(kind: str, *accounts: str) -> str:
    """activity[food], factor[skilled_labour, food]"""
    return f"{kind}[{', '.join(label(account).strip('<>') for account in accounts)}]"


def income(account: str) -> str:
    """Unlike `of`, it keeps the whole name, since accounts of several roles have incomes."""
    return f"income[{account}]"
