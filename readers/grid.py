"""Small tables as plain cells, with the row numbers that a user sees."""

import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..common.errors import DataError, UsageError
from . import limits
from .delimited import DelimitedTable
from .figures import strict_numbers
from .marks import unmarked
from .numbers import Decimal, decimal_of
from .opening import open_tables
from .raw import Merge, RawTable
from .sources import reading
from .text import clean, fold, listed, shown


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Cleaned text, None where blank. Blank rows are left out, and all rows have one length."""

    name: str  # the sheet or table, or the file without its suffix
    origin: str
    rows: list[list[str | None]]
    row_numbers: list[int]
    decimal: Decimal
    lengths: list[int] | None  # cells as written, in a text file: there a stray or lost separator shifts the rest
    merges: Sequence[Merge] = ()
    margin: int = 0  # empty columns before the first

    def error(self, row: int, column: int, problem: str) -> DataError:
        """An error about `rows[row][column]`. `problem` completes a sentence that starts with the value."""
        place = f"row {self.row_numbers[row]}, column {self.margin + column + 1}"
        return DataError(f"{self.origin}: {place}: {shown(self.rows[row][column])} {problem}")

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> np.ndarray:
        """A block of cells as floats. A blank, a dash or NA is NaN; any other text is an error."""
        cells = [self.rows[row][column] for row in rows for column in columns]

        def error(at: int, problem: str) -> DataError:
            return self.error(rows[at // len(columns)], columns[at % len(columns)], problem)

        return strict_numbers(cells, self.decimal, error).reshape(len(rows), len(columns))


def read_grids(
    path: Path, *, name: str | None = None, notes: list[str] | None = None, sheet: str | None = None
) -> list[Grid]:
    """Every sheet or table of a file that is not empty. Notes on what was passed over are added to `notes`."""
    return _read(path, name or str(path), sheet, notes)


def read_grid(path: Path, sheet: str | None = None, *, name: str | None = None) -> Grid:
    """The cells of a file's only table, or of the sheet or table that is named."""
    name = name or str(path)
    return only(_read(path, name, sheet, None), name)


def only(grids: list[Grid], name: str) -> Grid:
    if len(grids) > 1:
        names = listed([grid.name for grid in grids])
        raise DataError(f"{name}: holds {len(grids)} tables ({names}); save the one that is meant as a file of its own")
    return grids[0]


def _read(path: Path, name: str, sheet: str | None, notes: list[str] | None) -> list[Grid]:
    if not path.exists():
        raise UsageError(f"there is no file at {name}")
    with tempfile.TemporaryDirectory(prefix="karnama-") as scratch:
        try:
            if not path.is_file() and not path.is_dir():  # a pipe can be read only once
                piped, path = path, Path(scratch, "piped")
                path.write_bytes(piped.read_bytes())
            contents = open_tables(path, Path(scratch), name=name)
            tables = [table for table in contents if sheet is None or fold(table.name) == fold(sheet)]
            if sheet is not None and not tables:
                known = listed([table.name for table in contents])
                raise DataError(f"{name}: has no sheet or table called {sheet}; it has {known}")
            grids = [grid for grid in map(_grid, tables) if grid.rows]
        except PermissionError as error:
            raise DataError(f"{name}: cannot be read: {error.strerror}") from error
    if not grids:
        raise DataError(f"{name}: is empty" if tables else f"{name}: holds no table")
    if notes is not None:
        notes += contents.notes
    return grids


def _grid(table: RawTable) -> Grid:
    rows: list[list[str | None]] = []
    numbers, lengths, width = [], [], 0
    with reading(table.origin), closing(table.rows()) as written_rows:
        table.check_small()
        for number, written in written_rows:
            cells = [clean(cell) or None if cell else None for cell in written]
            while cells and cells[-1] is None:
                cells.pop()
            if not cells:
                continue
            rows.append(cells)
            numbers.append(number)
            lengths.append(len(written))
            width = max(width, len(cells))
            limits.check_columns(table.origin, width)
            limits.check_cells(table.origin, len(rows) * width)
    # An empty margin is no column of labels.
    margin = min((next(at for at, cell in enumerate(cells) if cell) for cells in rows), default=0)
    return Grid(
        name=table.name,
        origin=table.origin,
        rows=[cells[margin:] + [None] * (width - len(cells)) for cells in rows],
        row_numbers=numbers,
        decimal=decimal_of(map(unmarked, {cell for cells in rows for cell in cells if cell}), table.decimal),
        lengths=[length - margin for length in lengths] if isinstance(table, DelimitedTable) else None,
        merges=[(top, left - margin, foot, right - margin) for top, left, foot, right in table.merges],
        margin=margin,
    )
