"""Small tables with named columns, whose every error names the file, row, column and value."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..common.errors import DataError
from .body import body_rows
from .grid import Grid, only, read_grid, read_grids, strict_numbers
from .header import find_header
from .numbers import Decimal
from .text import fold_name, listed, shown
from .years import Period, parse_periods

Aliases = Mapping[str, Collection[str]]  # a column's name, and the other names under which it may come


@dataclass(frozen=True, kw_only=True)
class Table:
    name: str
    origin: str
    cells: dict[str, list[str | None]]  # by folded column name
    row_numbers: list[int]
    labels: dict[str, str]  # each column's name as it is written
    decimal: Decimal
    notes: tuple[str, ...] = ()  # on rows and columns that were left out
    stacked_from: tuple[tuple[str, ...], list[str]] | None = None  # `stack`'s new columns, and each row's old one

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def columns(self) -> list[str]:
        return list(self.cells)

    @property
    def frame(self) -> pd.DataFrame:
        """The text, indexed by row number in the file."""
        return pd.DataFrame(self.cells, index=pd.Index(self.row_numbers, name="row"), dtype="str")

    def require(self, *columns: str) -> None:
        if missing := [column for column in columns if column not in self.cells]:
            found = listed(list(self.labels.values()))
            raise DataError(f"{self.origin}: has no column {' or '.join(missing)}; its columns are {found}")

    def error(self, at: int, column: str, problem: str) -> DataError:
        """An error about the cell at position `at`. `problem` completes a sentence that starts with the value."""
        stacked = self.stacked_from and column in self.stacked_from[0]
        label = self.stacked_from[1][at] if self.stacked_from and stacked else self.labels[column]
        place = f"row {self.row_numbers[at]}, column {listed([label])}"
        return DataError(f"{self.origin}: {place}: {shown(self.cells[column][at])} {problem}")

    def text(self, column: str) -> list[str]:
        """A column that may have no blank, as it is written."""
        self.require(column)
        cells = self.cells[column]
        if None in cells:
            raise self.error(cells.index(None), column, "stands where a value is needed")
        return [cell for cell in cells if cell is not None]

    def names(self, column: str) -> list[str]:
        """As `text`, folded as column names are, so that a sector or a series has one spelling."""
        cells = self.text(column)
        folded = {cell: fold_name(cell) for cell in set(cells)}
        return [folded[cell] for cell in cells]

    def numbers(self, column: str, *, required: bool = False, whole: bool = False) -> np.ndarray:
        """Floats; a blank, a dash or NA is NaN unless `required`. `whole` says that `1,234` can only be a count."""
        self.require(column)
        numbers = strict_numbers(self.cells[column], self.decimal, lambda at, why: self.error(at, column, why), whole)
        if required and np.isnan(numbers).any():
            raise self.error(int(np.isnan(numbers).argmax()), column, "stands where a number is needed")
        return numbers

    def periods(self, column: str) -> list[Period]:
        """Years or quarters, in the calendar in which they are written."""
        return self._periods(column, "is not a year or a quarter, such as 1380, 2001 or 2001Q3")

    def years(self, column: str, *, keep_calendar: bool = False) -> np.ndarray:
        """Solar Hijri years. Two digits are Solar Hijri; a Gregorian year is less 621, unless `keep_calendar`."""
        periods = self._periods(column, "is not a year, such as 1380, 80 or 2001")
        for at, period in enumerate(periods):
            if period.quarter:
                raise self.error(at, column, "is a quarter, and this table must be annual")
        return np.array([period.year if keep_calendar else period.solar_year for period in periods], np.int64)

    def _periods(self, column: str, problem: str) -> list[Period]:
        cells = self.text(column)
        periods = parse_periods(cells)
        if None in periods:
            at = periods.index(None)
            century = "has two digits in a column that spans most of a century; write the years with four"
            raise self.error(at, column, century if len(cells[at]) <= 2 and cells[at].isdigit() else problem)
        return [period for period in periods if period]

    @property
    def period_columns(self) -> list[str]:
        """The columns that are named for a year or a quarter, as in a wide table."""
        return [
            name for name, period in zip(self.labels, parse_periods([*self.labels.values()]), strict=True) if period
        ]

    def take(self, positions: Sequence[int]) -> "Table":
        """The rows at these positions."""
        return replace(
            self,
            cells={name: [cells[at] for at in positions] for name, cells in self.cells.items()},
            row_numbers=[self.row_numbers[at] for at in positions],
            stacked_from=self.stacked_from and (self.stacked_from[0], [self.stacked_from[1][at] for at in positions]),
        )

    def stack(self, columns: Sequence[str], name: str, value: str) -> "Table":
        """Wide to long: the headings of `columns` go into a column `name`, and their cells into `value`."""
        kept = [column for column in self.cells if column not in columns]
        headings = [self.labels[column] for column in columns for _ in self.row_numbers]
        cells = {column: self.cells[column] * len(columns) for column in kept}
        return replace(
            self,
            cells={**cells, name: [*headings], value: [cell for column in columns for cell in self.cells[column]]},
            row_numbers=self.row_numbers * len(columns),
            labels={**{column: self.labels[column] for column in kept}, name: name, value: value},
            stacked_from=((name, value), headings),
        )


def read_table(
    path: Path,
    expect: Collection[str] = (),
    *,
    aliases: Aliases | None = None,
    sheet: str | None = None,
    name: str | None = None,
) -> Table:
    """A file's table. The `expect`ed columns help to find the header and the sheet; `require` insists on them."""
    grids = read_grids(path, name=name) if sheet is None else [read_grid(path, sheet, name=name)]
    if len(grids) > 1:
        names = _spellings(expect, aliases)
        headers = (grid.rows[find_header(grid.rows, names)] for grid in grids)
        scores = [sum(fold_name(cell) in names for cell in header if cell) for header in headers]
        grids = [grid for grid, score in zip(grids, scores, strict=True) if score == max(scores)]
    table = as_table(only(grids, name or str(path)), expect, aliases=aliases)
    if not len(table):
        raise DataError(f"{table.origin}: has a header but no rows")
    return table


def as_table(grid: Grid, expect: Collection[str] = (), *, aliases: Aliases | None = None) -> Table:
    spellings = _spellings(expect, aliases)
    top = find_header(grid.rows, spellings)
    header = grid.rows[top]
    body, notes = body_rows(grid, top)
    written = {fold_name(label) for label in header if label}
    last_named = max(at for at, label in enumerate(header) if label)
    cells, labels = {}, {}
    for column, label in enumerate(header):
        values = [grid.rows[at][column] for at in body]
        if label is None:
            filled = [at for at, value in zip(body, values, strict=True) if value]
            if filled and column > last_named and grid.lengths:
                why = "lies beyond the last named column; put quotes round a value that holds the separator"
                raise grid.error(filled[0], column, why)
            if filled and (cells or _counts_rows(values)):
                notes.append(f"{grid.origin}: column {column + 1} passed over: it has no name")
            if not filled or cells or _counts_rows(values):
                continue
        folded = fold_name(label) if label else "unnamed"
        # An alias yields to a column that has the name itself.
        name = folded if spellings.get(folded, folded) in written else spellings.get(folded, folded)
        if name in cells:
            raise DataError(f"{grid.origin}: the columns {shown(labels[name])} and {shown(label)} are both {name}")
        cells[name], labels[name] = values, label or str(column + 1) + " (unnamed)"
    return Table(
        name=grid.name,
        origin=grid.origin,
        cells=cells,
        row_numbers=[grid.row_numbers[at] for at in body],
        labels=labels,
        decimal=grid.decimal,
        notes=tuple(notes),
    )


def _spellings(expect: Collection[str], aliases: Aliases | None) -> dict[str, str]:
    others = {fold_name(other): name for name, names in (aliases or {}).items() for other in names}
    return others | {name: name for name in (*expect, *(aliases or ()))}


def _counts_rows(values: list[str | None]) -> bool:
    """The index that pandas and R write in front of a table."""
    return values[0] in ("0", "1") and all(value and value.isdigit() for value in values)
