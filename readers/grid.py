"""Small tables as plain cells, with the row numbers that a user sees."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..common.errors import DataError, UsageError
from . import limits
from .delimited import DelimitedTable
from .numbers import AmbiguousNumber, Decimal, decimal_of, is_missing, parse_numbers, readings
from .opening import open_tables
from .raw import RawTable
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

    def error(self, row: int, column: int, problem: str) -> DataError:
        """An error about `rows[row][column]`. `problem` completes a sentence that starts with the value."""
        place = f"row {self.row_numbers[row]}, column {column + 1}"
        return DataError(f"{self.origin}: {place}: {shown(self.rows[row][column])} {problem}")

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> np.ndarray:
        """A block of cells as floats. A blank, a dash or NA is NaN; any other text is an error."""
        cells = [self.rows[row][column] for row in rows for column in columns]

        def error(at: int, problem: str) -> DataError:
            return self.error(rows[at // len(columns)], columns[at % len(columns)], problem)

        return strict_numbers(cells, self.decimal, error).reshape(len(rows), len(columns))


def strict_numbers(
    cells: list[str | None], decimal: Decimal, error: Callable[[int, str], DataError], whole: bool = False
) -> np.ndarray:
    try:
        numbers = parse_numbers(cells, decimal=decimal, whole=whole).to_numpy(zero_copy_only=False, writable=True)
    except AmbiguousNumber as ambiguous:
        raise error(cells.index(ambiguous.text), ambiguous.problem) from None
    for at in np.flatnonzero(np.isnan(numbers)).tolist():
        cell = cells[at]
        if cell and not is_missing(cell):
            mixed = "has another decimal mark than the numbers around it; use one mark throughout"
            raise error(at, mixed if readings(cell) else "is not a number")
    return numbers


def read_grids(path: Path, *, name: str | None = None, notes: list[str] | None = None) -> list[Grid]:
    """Every sheet or table of a file that is not empty. Notes on what was passed over are added to `notes`."""
    return _read(path, name or str(path), None, notes)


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
    with reading(table.origin):
        for number, written in table.rows():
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
            if len(rows) * width > limits.SMALL_TABLE_CELLS:
                raise DataError(f"{table.origin}: has more than the limit of {limits.SMALL_TABLE_CELLS:,} cells")
    return Grid(
        name=table.name,
        origin=table.origin,
        rows=[cells + [None] * (width - len(cells)) for cells in rows],
        row_numbers=numbers,
        decimal=decimal_of((cell for cells in rows for cell in cells), table.decimal),
        lengths=lengths if isinstance(table, DelimitedTable) else None,
    )
