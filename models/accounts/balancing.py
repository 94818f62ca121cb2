"""Balancing a SAM or an MCM whose true totals are not known, or any table whose totals are."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ...common.errors import DataError
from ...common.findings import Finding, note
from ...common.phrases import Phrase
from ...common.settings.accounts import BalancingSettings
from .matrix import Matrix, figure, named
from .misprints import review
from .roles import known_roles
from .scaling import Lines, cross_entropy, row_and_column_sums, scale

FOREIGN_EXCHANGE = "foreign_exchange"
DEFAULTS = BalancingSettings()


@dataclass(frozen=True, eq=False)
class Balanced:
    matrix: Matrix
    changes: pd.DataFrame  # row_account, column_account, given, balanced, change_pct; the largest first
    findings: list[Finding]


def balance(matrix: Matrix, settings: BalancingSettings = DEFAULTS, roles: Mapping[str, str] | None = None) -> Balanced:
    """Spread small discrepancies. An MCM whose imports and exports have no market between them is given one."""
    trade = _trade_without_market(matrix, known_roles(matrix, roles or {}))
    lines = account_lines(matrix, trade)
    findings = review(matrix.cells, lines, settings.tolerance_pct)
    cells = _fit(matrix.cells, lines, settings, holds_negatives=matrix.form == "sam")
    changes = changes_between(matrix.cells, cells)
    if trade:
        cells.loc[FOREIGN_EXCHANGE] = -cells.sum().where(cells.columns.isin(trade), 0) + 0.0
    return Balanced(Matrix(matrix.form, cells), changes, [*findings, _summary(changes, settings)])


def fit_totals(
    prior: pd.DataFrame,
    row_totals: Mapping[str, float],
    column_totals: Mapping[str, float],
    settings: BalancingSettings,
) -> Balanced:
    """Scale a table to known totals, however far they are from its own."""
    for side, accounts, totals in (("row", prior.index, row_totals), ("column", prior.columns, column_totals)):
        if odd := sorted(set(accounts) ^ set(totals)):
            raise DataError(f"the table's {side}s and the {side} totals differ in {named(odd)}")
    by_row, by_column = [row_totals[name] for name in prior.index], [column_totals[name] for name in prior.columns]
    if abs(sum(by_row) - sum(by_column)) > 1e-13 * np.abs(by_row).sum():
        raise DataError(f"the row totals add up to {sum(by_row):,.12g} but the column totals to {sum(by_column):,.12g}")
    names = [*(f"row {name}" for name in prior.index), *(f"column {name}" for name in prior.columns)]
    signs = sparse.csr_array(sparse.vstack(row_and_column_sums(*prior.shape)))
    cells = _fit(prior, Lines(names, signs, np.array(by_row + by_column)), settings, holds_negatives=True)
    changes = changes_between(prior, cells)
    return Balanced(Matrix("table", cells), changes, [_summary(changes, settings)])


def account_lines(matrix: Matrix, trade: list[str] | None = None) -> Lines:
    """A SAM's receipts less payments; or an MCM's rows and columns, the `trade` columns counting as one."""
    rows, columns = row_and_column_sums(*matrix.cells.shape)
    if matrix.form == "sam":
        names, signs = list(matrix.cells.index), sparse.csr_array(rows - columns)
        signs.eliminate_zeros()
    else:
        joint = f"columns {' and '.join(trade or ())}"
        line = [joint if name in (trade or ()) else f"column {name}" for name in matrix.cells.columns]
        slots, distinct = pd.factorize(np.array(line))
        merge = sparse.csr_array((np.ones(len(line)), (slots, np.arange(len(line)))))
        names = [*(f"row {name}" for name in matrix.cells.index), *map(str, distinct)]
        signs = sparse.csr_array(sparse.vstack([rows, merge @ columns]))
    return Lines(names, signs, np.zeros(len(names)))


def changes_between(given: pd.DataFrame, balanced: pd.DataFrame) -> pd.DataFrame:
    before, after = given.to_numpy(), balanced.loc[given.index, given.columns].to_numpy()
    rows, columns = np.nonzero(np.abs(after - before) > 1e-11 * np.abs(before))
    before, after = before[rows, columns], after[rows, columns]
    accounts = {"row_account": given.index[rows], "column_account": given.columns[columns]}
    changes = pd.DataFrame({**accounts, "given": before, "balanced": after, "change_pct": 100 * (after / before - 1)})
    return changes.iloc[np.argsort(-np.abs(after - before), kind="stable")].reset_index(drop=True)


def _trade_without_market(matrix: Matrix, roles: Mapping[str, str]) -> list[str]:
    if matrix.form == "sam" or any(roles.get(market) == "world" for market in matrix.cells.index):
        return []
    trade = [agent for agent in matrix.cells.columns if roles.get(agent) == "world"]
    return trade if len(trade) > 1 else []


def _fit(prior: pd.DataFrame, lines: Lines, settings: BalancingSettings, holds_negatives: bool) -> pd.DataFrame:
    cells = prior.to_numpy(float)
    fixed = (cells < 0) & (settings.method == "ras" and holds_negatives)
    for row, column in settings.fixed_cells:
        if row not in prior.index or column not in prior.columns:
            raise DataError(f"there is no cell in row {row}, column {column} to keep fixed")
        fixed[prior.index.get_loc(row), prior.columns.get_loc(column)] = True
    method = cross_entropy if settings.method == "cross_entropy" else scale
    return pd.DataFrame(method(cells, lines, fixed), index=prior.index, columns=prior.columns)


def describe_change(changes: pd.DataFrame, at: int) -> Phrase:
    row, column, given, balanced, change_pct = changes.iloc[at]
    return Phrase(
        "row {row}, column {column}, from {given} to {balanced} ({change:+.3g}%)",
        row=row,
        column=column,
        given=figure(given),
        balanced=figure(balanced),
        change=change_pct,
    )


def _summary(changes: pd.DataFrame, settings: BalancingSettings) -> Finding:
    if changes.empty:
        return note("matrix_balanced", Phrase("the matrix was in balance, and no cell changed"), rows=0)
    message = Phrase(
        "{method} changed {count} cells; the most for its size is {cell}",
        method=settings.method,
        count=len(changes),
        cell=describe_change(changes, int(np.abs(changes["change_pct"].to_numpy()).argmax())),
    )
    return note("matrix_balanced", message, rows=len(changes))
