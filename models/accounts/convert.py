"""Between the square form of a matrix and the rectangular one."""

from collections.abc import Mapping

import numpy as np

from ...common.errors import DataError
from .balancing import FOREIGN_EXCHANGE
from .matrix import Matrix, Sam, cells_of, frame_of, named, sam_of
from .roles import FACTORS, PAYS, TAXES, known_roles, label, require_roles

SAVINGS, WORLD = "savings", "rest_of_world"
_MARKETS = ("product", *FACTORS, *TAXES)


def to_sam(matrix: Matrix, roles: Mapping[str, str] | None = None) -> Sam:
    """The square form, with a role for every account and each sector split into its activity and its product."""
    roles = known_roles(matrix, roles or {})
    require_roles(matrix.accounts, roles)
    return _split_sectors(matrix, roles) if matrix.form == "sam" else _from_mcm(matrix, roles)


def _roles_after(roles: Mapping[str, str], pooled: Mapping[str, str]) -> dict[str, str]:
    sectors = [account for account, role in roles.items() if role == "sector"]
    split = {f"{role}.{account}": role for role in ("activity", "product") for account in sectors}
    if taken := [account for account in split if account in roles]:
        raise DataError(f"these accounts have the name that a sector's activity or product needs: {named(taken)}")
    return split | {pooled.get(role, account): role for account, role in roles.items() if role != "sector"}


def _split_sectors(matrix: Matrix, roles: Mapping[str, str]) -> Sam:
    """A sector's imports, tariffs and margins belong to its product; its other costs are its output."""
    payments = []
    for receiver, payer, value in cells_of(matrix.cells):
        to = f"product.{receiver}" if roles[receiver] == "sector" else receiver
        if roles[payer] != "sector":
            payments.append((to, payer, value))
        elif roles[receiver] in ("world", "tariff", "margin"):
            payments.append((to, f"product.{payer}", value))
        else:
            payments += [(to, f"activity.{payer}", value), (f"activity.{payer}", f"product.{payer}", value)]
    return sam_of(payments, _roles_after(roles, {}))


def _from_mcm(matrix: Matrix, roles: Mapping[str, str]) -> Sam:
    """A market pays those who supply it, and is paid by those who demand it."""
    pooled = {"savings": SAVINGS, "world": WORLD}
    after = _roles_after(roles, pooled)
    payments = []
    for row, column, value in cells_of(matrix.cells):
        market = f"product.{row}" if roles[row] == "sector" else pooled.get(roles[row], row)
        agent = f"activity.{column}" if roles[column] == "sector" else pooled.get(roles[column], column)
        receiver, payer = (agent, market) if value > 0 else (market, agent)
        if after[receiver] not in PAYS[after[payer]] and after[payer] in PAYS[after[receiver]]:
            payments.append((payer, receiver, -abs(value)))  # dissaving, a subsidy, a loss or a fall in stocks
        elif receiver != payer:
            payments.append((receiver, payer, abs(value)))
    return sam_of(payments, after)


def to_mcm(sam: Sam) -> Matrix:
    """The rectangular form. What an agent both sells and buys in one market is netted, as in the studies.

    Where an agent pays an agent, the receiver gets a row of its own name; where a market pays a market, a column.
    """
    roles, cells = sam.roles, []
    short = {account: label(account) if roles[account] in ("activity", "product") else account for account in roles}
    # A sector's name may stand for its activity and its product together, but not for one of them alone.
    sectors = {short[a] for a in sam.having("activity")} & {short[p] for p in sam.having("product")}
    sold_direct = {short[r] for r, payer, _ in sam.payments() if roles[r] == "activity" and roles[payer] != "product"}
    sectors -= sold_direct | set(roles)
    row_of = {account: short[account] if short[account] in sectors else account for account in roles}
    column_of = dict(row_of)
    one_savings, one_world = sam.having("savings") == [SAVINGS], sam.having("world") == [WORLD]
    column_of |= {SAVINGS: "investment"} if one_savings else {}
    row_of |= {WORLD: FOREIGN_EXCHANGE} if one_world else {}

    def is_market(account: str, other: str) -> bool:
        if roles[account] in ("savings", "world"):
            return roles[other] not in _MARKETS
        return roles[account] in _MARKETS

    for receiver, payer, value in sam.payments():
        if receiver == payer:
            continue
        receives_as_market, pays_as_market = is_market(receiver, payer), is_market(payer, receiver)
        trade = one_world and "product" in (roles[receiver], roles[payer])
        to = "imports" if trade and receiver == WORLD else column_of[receiver]
        by = "exports" if trade and payer == WORLD else column_of[payer]
        # The payment passes through the payer's column and the receiver's row, or the payer's row and the
        # receiver's column. An account that is on the other side is reached through its own cell.
        if pays_as_market:
            cells.append((row_of[payer], to, value))
            if receives_as_market or roles[receiver] in ("savings", "world"):
                cells.append((row_of[receiver], to, -value))
        else:
            cells.append((row_of[receiver], by, -value))
            if not receives_as_market and roles[receiver] not in ("savings", "world"):
                cells.append((row_of[receiver], to, value))
            if roles[payer] in ("savings", "world"):
                cells.append((row_of[payer], by, value))
    columns = [name for account in roles for name in (("imports", "exports") if account == WORLD else ())]
    frame = frame_of(cells, list(dict.fromkeys(row_of.values())), list(dict.fromkeys([*column_of.values(), *columns])))
    filled = frame.to_numpy() != 0
    return Matrix("mcm", frame.iloc[np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))])
