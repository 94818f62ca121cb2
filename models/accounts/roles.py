"""The part that an account plays, who may pay whom, and the names that tell a role without a mapping."""

import re
from collections.abc import Mapping

from ...common.errors import DataError
from .matrix import Matrix, named

LABOUR = ("skilled_labour", "unskilled_labour")
FACTORS = (*LABOUR, "capital")
TAXES = ("tax", "tariff")
INSTITUTIONS = ("household", "enterprise", "government")
# A sector is an activity and its product in one account.
ROLES = ("activity", "product", "sector", "margin", *FACTORS, *INSTITUTIONS, *TAXES, "savings", "world")

_INCOMES = (*INSTITUTIONS, "tax", "savings", "world")
PAYS: dict[str, tuple[str, ...]] = {
    "activity": ("product", *FACTORS, "government", *TAXES, "world"),
    "product": ("activity", "margin", "government", *TAXES, "world"),
    "margin": ("product",),
    **dict.fromkeys(FACTORS, _INCOMES),
    **dict.fromkeys(INSTITUTIONS, ("product", *_INCOMES)),
    **dict.fromkeys(TAXES, _INCOMES),
    "savings": ("product", "savings", "tax", "world"),
    "world": ("product", *FACTORS, *_INCOMES),
}

_NAMES = {
    "activity": "activities industry",
    "product": "products commodity commodities",
    "sector": "sectors",
    "margin": "margins",
    "skilled_labour": "skilled skilled_labor",
    "unskilled_labour": "unskilled unskilled_labor",
    "capital": "mixed_income operating_surplus land",
    "household": "households",
    "enterprise": "enterprises firms",
    "government": "",
    "tax": "taxes",
    "tariff": "tariffs",
    "savings": "saving investment savings_investment stocks",
    "world": "rest_of_world rest_of_the_world imports exports foreign_exchange",
}
ROLE_NAMES = {name: role for role, others in _NAMES.items() for name in (role, *others.split())}


def role_by_name(account: str) -> str | None:
    """`households` and `household.urban_01` are households. `industry` and `services` say nothing of their role."""
    head, dot, _ = account.partition(".")
    role = ROLE_NAMES.get(re.sub(r"[ _-]+", "_", head.lower()))
    return role if dot or role not in ("activity", "product", "sector") else None


def label(account: str) -> str:
    """The name under which an account's results appear: agriculture for activity.agriculture."""
    return re.sub(r"^(activity|product|household)\.(?=.)", "", account)


def known_roles(matrix: Matrix, given: Mapping[str, str]) -> dict[str, str]:
    """The roles in `given` and those that names tell. In an MCM, a market and an agent of one name are a sector."""
    paired = set(matrix.cells.index) & set(matrix.cells.columns) if matrix.form == "mcm" else set()
    roles = {
        account: given.get(account) or role_by_name(account) or ("sector" if account in paired else None)
        for account in matrix.accounts
    }
    return {account: role for account, role in roles.items() if role}


def require_roles(accounts: list[str], roles: Mapping[str, str]) -> None:
    if unknown := [account for account in accounts if account not in roles]:
        raise DataError(
            f"these accounts have no known role: {named(unknown)}. Correct their names, or list them in a mapping "
            f"file with the columns account and role; the roles are {', '.join(ROLES)}"
        )
