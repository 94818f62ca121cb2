"""A user's SAM, MCM, or supply and use tables, with their mapping: read, balanced and aggregated."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note
from ...common.phrases import Phrase
from ...common.settings.accounts import BalancingSettings
from ...models.accounts import Balanced, Matrix, Sam, balance, to_sam
from ...models.accounts.balancing import fit_totals
from ...models.accounts.mapping import IGNORE, Rule, aggregate, apply_rules
from ...models.accounts.roles import ROLE_NAMES, ROLES, label
from ...models.accounts.supply_use import from_supply_and_use
from ...readers import Grid, as_table, fold_name, read_grids, read_table
from ...readers.text import about, listed
from .accounts_layout import Spellings, is_long, labelled_cells, notes_on_totals, total_lines
from .accounts_names import kind_of_table


@dataclass(frozen=True, kw_only=True, eq=False)
class Supplied:
    origin: str
    matrix: Matrix  # balanced, then aggregated
    roles: dict[str, str]
    changes: pd.DataFrame
    findings: list[Finding]

    def sam(self) -> Sam:
        with naming(self.origin):
            return to_sam(self.matrix, self.roles)


@contextmanager
def naming(origin: str) -> Iterator[None]:
    """The models know accounts, not files."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{origin}: {error}") from None


def read_matrix(path: Path, mapping: Path | None, settings: BalancingSettings, sheet: str | None = None) -> Supplied:
    grids = read_grids(path, sheet=sheet)
    beside = [grid for grid in read_grids(path) if _is_mapping(grid)] if sheet and not mapping else []
    return from_grids(str(path), grids, read_grids(mapping) if mapping else beside, settings)


def from_grids(origin: str, grids: Sequence[Grid], mapping: Sequence[Grid], settings: BalancingSettings) -> Supplied:
    """Without a `mapping`, a sheet or file of that name among `grids` is one."""
    spellings = Spellings()
    chosen = _choose(origin, grids)
    unread = [grid.name for grid in grids if grid not in chosen and not _is_mapping(grid)]
    notes: list[str] = [about(origin, Phrase("not read: {tables}", tables=listed(unread)))] if unread else []
    tables = [labelled_cells(grid, spellings, notes) for grid in chosen]
    rules = _rules(mapping or [grid for grid in grids if _is_mapping(grid) and grid not in chosen], spellings)
    with naming(origin):
        roles, groups = apply_rules(rules, list(spellings.values()))
        ignored = [name for name, role in roles.items() if role == IGNORE]
        tables = [_without(table, ignored) for table in tables]
        totals = sorted({name for table in tables for name in total_lines(table)} - {rule.account for rule in rules})
        tables = [_without(table, totals) for table in tables]
        roles = {name: role for name, role in roles.items() if name not in (*ignored, *totals)}
        if len(tables) == 2:
            sam = from_supply_and_use(tables[0], tables[1], roles)
            matrix, roles = sam.matrix, dict(sam.roles)
            groups |= {name: groups[label(name)] for name in roles if name not in groups and label(name) in groups}
        else:
            matrix = _as_matrix(tables[0], is_long(chosen[0]))
        balanced = balance(matrix, _respelled(settings, spellings), roles)
        matrix, roles = aggregate(balanced.matrix, roles, groups)
    findings = notes_on_totals(totals)
    findings += [note("matrix_layout", text) for text in notes] + balanced.findings
    return Supplied(origin=origin, matrix=matrix, roles=roles, changes=balanced.changes, findings=findings)


def read_with_totals(path: Path, totals: Path, settings: BalancingSettings, sheet: str | None = None) -> Balanced:
    """Any table, scaled to the totals in a file with the columns account, row_total and column_total."""
    spellings, notes = Spellings(), []
    cells = labelled_cells(_choose(str(path), read_grids(path, sheet=sheet), pairs=False)[0], spellings, notes)
    table = read_table(totals, ("account", "row_total", "column_total"))
    accounts = [spellings.known(name) for name in table.text("account")]
    if repeated := [at for at, name in enumerate(accounts) if name in accounts[:at]]:
        raise table.error(repeated[0], "account", "is listed for the second time")
    by_row, by_column = (
        {name: float(value) for name, value in zip(accounts, table.numbers(column), strict=True) if pd.notna(value)}
        for column in ("row_total", "column_total")
    )
    with naming(str(path)):
        cells = _without(cells, [name for name in total_lines(cells) if name not in accounts])
        fitted = fit_totals(cells, by_row, by_column, _respelled(settings, spellings))
    return replace(fitted, findings=[note("matrix_layout", text) for text in notes] + fitted.findings)


def _is_mapping(grid: Grid) -> bool:
    return kind_of_table(grid.name) == "mapping"


def _choose(origin: str, grids: Sequence[Grid], pairs: bool = True) -> list[Grid]:
    """The one matrix, or the supply table and then the use table."""
    tables = [grid for grid in grids if not _is_mapping(grid)] if len(grids) > 1 else list(grids)
    if len(tables) == 1:
        return tables
    supply, use, matrices = (
        [g for g in tables if kind_of_table(g.name) == kind] for kind in ("supply", "use", "matrix")
    )
    if len(matrices) == 1:
        return matrices
    if pairs and len(supply) == len(use) == 1 and not matrices:
        return supply + use
    raise DataError(
        f"{origin}: holds the tables {listed([grid.name for grid in grids])}; name the one that is meant sam or mcm, "
        "or two of them supply and use; a command also takes --sheet"
    )


def _rules(grids: Sequence[Grid], spellings: Spellings) -> list[Rule]:
    grids = [grid for grid in grids if _is_mapping(grid)] or grids
    if len(grids) > 1:
        raise DataError(f"there are several mappings: {listed([grid.origin for grid in grids])}; keep one")
    if not grids:
        return []
    table = as_table(grids[0], ("account", "role", "group"))
    table.require("account", "group" if "group" in table.columns else "role")
    if not len(table):
        raise DataError(f"{table.origin}: has a header but no rows")
    roles, groups = (table.cells.get(column, [None] * len(table)) for column in ("role", "group"))
    rules, group_names = [], Spellings()
    for at, (account, role, group) in enumerate(zip(table.text("account"), roles, groups, strict=True)):
        known = role and (ROLE_NAMES | {IGNORE: IGNORE}).get(fold_name(role))
        if role and not known:
            raise table.error(at, "role", f"is no role; the roles are {', '.join(ROLES)} and {IGNORE}")
        rules.append(Rule(spellings.known(account), known, group and group_names.of(group)))
    return rules


def _without(table: pd.DataFrame, accounts: list[str]) -> pd.DataFrame:
    table = table.drop(index=accounts, columns=accounts, errors="ignore")
    if not table.to_numpy().any():
        raise DataError("holds no number but in totals and in accounts that are ignored")
    # Spreadsheets leave 1e-11 where a difference should be zero.
    return table.mask(table.abs() < 1e-14 * abs(table.to_numpy()).max(), 0)


def _as_matrix(cells: pd.DataFrame, zeros_left_out: bool) -> Matrix:
    """Every market of an MCM has a demand, which is negative. A SAM has few negative cells, or none."""
    values = cells.to_numpy()
    if (values < 0).sum() > (values != 0).sum() / 4:
        return Matrix("mcm", cells)
    only_rows = [name for name in cells.index if name not in cells.columns]
    only_columns = [name for name in cells.columns if name not in cells.index]
    if (only_rows or only_columns) and not zeros_left_out:
        sides = (("only rows", only_rows), ("only columns", only_columns))
        odd = "; ".join(f"{side}: {listed(names)}" for side, names in sides if names)
        raise DataError(f"a SAM needs the same accounts in its rows and its columns, and these are {odd}")
    accounts = [*cells.index, *only_columns]
    return Matrix("sam", cells.reindex(index=accounts, columns=accounts, fill_value=0.0))


def _respelled(settings: BalancingSettings, spellings: Spellings) -> BalancingSettings:
    fixed = tuple((spellings.known(row), spellings.known(column)) for row, column in settings.fixed_cells)
    return settings.model_copy(update={"fixed_cells": fixed})
