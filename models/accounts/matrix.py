"""An accounting matrix, and the same matrix with the role of each account."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ...common.phrases import Phrase, joined

Form = Literal["sam", "mcm", "table"]  # a table is any other, scaled to given totals


@dataclass(frozen=True, eq=False)
class Matrix:
    """In a SAM columns pay rows, and both list the same accounts in the same order.

    In an MCM rows are markets and columns are agents; supply is positive and demand negative.
    """

    form: Form
    cells: pd.DataFrame

    @property
    def accounts(self) -> list[str]:
        return list(dict.fromkeys([*self.cells.index, *self.cells.columns]))

    def long(self, name: str) -> pd.DataFrame:
        """The rows of results.sam or results.mcm."""
        values = self.cells.to_numpy()
        rows, columns = np.nonzero(values)
        accounts = {"row_account": self.cells.index[rows], "column_account": self.cells.columns[columns]}
        return pd.DataFrame({"matrix": name, **accounts, "value": values[rows, columns]})


@dataclass(frozen=True, eq=False)
class Sam:
    """A social accounting matrix in which every account has a role."""

    cells: pd.DataFrame
    roles: Mapping[str, str]

    @property
    def matrix(self) -> Matrix:
        return Matrix("sam", self.cells)

    def having(self, *roles: str) -> list[str]:
        return [account for account in self.cells.index if self.roles[account] in roles]

    def payments(self) -> list[tuple[str, str, float]]:
        """Receiver, payer and value of every cell that is not zero."""
        return cells_of(self.cells)


def cells_of(frame: pd.DataFrame) -> list[tuple[str, str, float]]:
    values, rows, columns = frame.to_numpy(), list(frame.index), list(frame.columns)
    return [(rows[i], columns[j], float(values[i, j])) for i, j in zip(*np.nonzero(values), strict=True)]


def frame_of(cells: list[tuple[str, str, float]], rows: list[str], columns: list[str]) -> pd.DataFrame:
    """Cells that share a place add up."""
    row_at, column_at = ({name: at for at, name in enumerate(names)} for names in (rows, columns))
    values, gross = np.zeros((2, len(rows), len(columns)))
    for row, column, value in cells:
        values[row_at[row], column_at[column]] += value
        gross[row_at[row], column_at[column]] += abs(value)
    values[np.abs(values) < 1e-14 * gross] = 0  # what is left of cells that cancel
    return pd.DataFrame(values, index=rows, columns=columns)


def sam_of(payments: list[tuple[str, str, float]], roles: Mapping[str, str]) -> Sam:
    """The accounts come in the order of `roles`; one that neither pays nor receives is left out."""
    cells = frame_of(payments, list(roles), list(roles))
    used = list(cells.index[np.flatnonzero(cells.any(axis=0) | cells.any(axis=1))])
    return Sam(cells.loc[used, used], {account: roles[account] for account in used})


def named(accounts: list[str], most: int = 12) -> Phrase:
    first, more = joined(accounts[:most]), len(accounts) - most
    return Phrase("{first} and {more} more", first=first, more=more) if more > 0 else first


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:,.5g}"
