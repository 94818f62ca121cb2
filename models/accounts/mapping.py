"""A mapping: the role of each account, and the group into which it is aggregated."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from ...common.errors import DataError
from .matrix import Matrix, cells_of, frame_of, named
from .roles import known_roles

IGNORE = "ignore"  # the role of a row or column that is no account, such as a subtotal


@dataclass(frozen=True)
class Rule:
    account: str  # a name, or a pattern with * and ?
    role: str | None = None
    group: str | None = None


def apply_rules(rules: Sequence[Rule], accounts: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    """Roles and groups by account. A name goes before a pattern, and an earlier pattern before a later one.

    A rule without a role leaves it to the next rule that matches.
    """
    names = [rule.account for rule in rules]
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise DataError(f"the mapping lists {named(repeated)} more than once")
    roles, groups, unused = {}, {}, []
    for rule in sorted(rules, key=lambda rule: rule.account not in accounts):
        pattern = rule.account.lower().replace("[", "[[]")
        exact = rule.account in accounts
        matched = [rule.account] if exact else [name for name in accounts if fnmatchcase(name.lower(), pattern)]
        unused += [] if matched else [rule.account]
        for account in matched:
            if rule.role:
                roles.setdefault(account, rule.role)
            groups.setdefault(account, rule.group)
    if unused:
        raise DataError(f"the mapping lists accounts that the matrix does not have: {named(unused)}")
    return roles, {account: group for account, group in groups.items() if group}


def aggregate(matrix: Matrix, roles: Mapping[str, str], groups: Mapping[str, str]) -> tuple[Matrix, dict[str, str]]:
    """Add up the accounts of each group. Gives the smaller matrix and its roles."""
    roles = known_roles(matrix, roles)
    members: dict[str, list[str]] = defaultdict(list)
    for account in matrix.accounts:
        members[groups.get(account, account)].append(account)
    names = {}
    for group, accounts in members.items():
        kinds = {roles[account] for account in accounts if account in roles}
        if kinds == {"activity", "product"} and all(account in roles for account in accounts):
            names |= {account: f"{roles[account]}.{group}" for account in accounts}
        elif len(kinds) > 1:
            listed = named([f"{account} ({roles.get(account, 'no role')})" for account in accounts])
            raise DataError(f"the group {group} joins accounts of different roles: {listed}")
        else:
            names |= dict.fromkeys(accounts, group)
    cells = [(names[row], names[column], value) for row, column, value in cells_of(matrix.cells)]
    rows, columns = (list(dict.fromkeys(names[account] for account in axis)) for axis in matrix.cells.axes)
    return Matrix(matrix.form, frame_of(cells, rows, columns)), {names[a]: role for a, role in roles.items()}
