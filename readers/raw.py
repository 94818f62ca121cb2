"""A table of any size and format, as a stream of cleaned text."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import islice

import pyarrow as pa

from ..common.errors import DataError
from ..common.phrases import Phrase, joined
from .cells import clean_column
from .header import HEAD_ROWS, find_header
from .kernels import pc
from .limits import check_columns
from .numbers import Decimal, decimal_of
from .sources import reading
from .text import clean, fold, listed

Row = tuple[int, list[str]]  # its number in the file, from 1, and its cells
Merge = tuple[int, int, int, int]  # the first row's number, the first column's position, then the last of each
Chunk = list[pa.Array]  # text columns of one length


@dataclass
class RowCount:
    """What became of the rows in the last reading. The header is not counted. `read == kept + reported`."""

    read: int = 0
    kept: int = 0
    title: int = 0  # above the header, or the header again further down
    blank: int = 0
    deleted: int = 0  # marked so in a dbf file
    ragged: int = 0  # with too many or too few cells: unlike the others, these held data
    ragged_rows: list[int] = field(default_factory=list)  # the numbers of the first few

    @property
    def reported(self) -> int:
        return self.title + self.blank + self.deleted + self.ragged

    def describe(self) -> str:
        """The rows left out, as in `2 blank, 1 with the wrong number of cells (row 17)`; empty if there are none."""
        rows = ", ".join(map(str, self.ragged_rows)) + (", ..." if self.ragged > len(self.ragged_rows) else "")
        kinds = (
            Phrase("{count:,} of titles", count=self.title),
            Phrase("{count:,} blank", count=self.blank),
            Phrase("{count:,} marked as deleted", count=self.deleted),
            Phrase("{count:,} with the wrong number of cells (row {rows})", count=self.ragged, rows=rows),
        )
        return joined(kind for kind in kinds if kind.values["count"])


class RawTable(ABC):
    """One table, sheet or file. Nothing is read until it is asked for."""

    def __init__(self, name: str, origin: str, file_stem: str | None = None) -> None:
        self.name = clean(name)
        self.file_stem = clean(file_stem or name)  # a sheet is often just Sheet1, and its file has the telling name
        self.origin = origin
        self.count = RowCount()

    @abstractmethod
    def _names(self) -> Sequence[str]:
        """The header's cells."""

    @abstractmethod
    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        """The columns at `positions`. Adds to `count.read`, and counts the rows that it leaves out."""

    def rows(self) -> Generator[Row, None, None]:
        """Every row as it stands, header and all, for tables small enough to hold as Python lists."""
        yield 1, list(self.columns)
        number = 2
        with closing(self._chunks(list(range(len(self.columns))), RowCount())) as chunks:
            for chunk in chunks:
                for cells in zip(*(column.fill_null("").to_pylist() for column in chunk), strict=True):
                    yield number, list(cells)
                    number += 1

    def check_small(self) -> None:  # noqa: B027
        """Refuse a table too large for `rows`, if that can be told without reading them."""

    @property
    def merges(self) -> Sequence[Merge]:
        """The blocks of cells that are shown as one. They are known once `rows` has been read."""
        return ()

    @property
    def decimal(self) -> Decimal:
        """What the table says of its decimal mark, to hand to `parse_numbers`."""
        return "usual"

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The cleaned names, in the file's letter case. A column without one is `unnamed_3`."""
        with reading(self.origin):
            names = [clean(name) for name in self._names()]
        while names and not names[-1]:
            names.pop()
        check_columns(self.origin, len(names))
        return tuple(name or f"unnamed_{number}" for number, name in enumerate(names, 1))

    def has(self, column: str) -> bool:
        return fold(column) in self._positions

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[pa.RecordBatch]:
        """Trimmed text with ASCII digits; a blank is NULL. Columns are matched in any case and named as asked.

        A row is left out as blank if the asked columns and the table's first are all blank. See `count`.
        """
        if not self.columns:
            raise DataError(f"{self.origin}: is empty")
        names = list(self.columns if columns is None else columns)
        asked = [self._position(name) for name in names]
        positions = sorted({0, *asked})
        self.count = count = RowCount()
        with reading(self.origin), closing(self._chunks(positions, count)) as chunks:
            for chunk in chunks:
                cleaned = dict(zip(positions, self._data_rows(chunk, positions, count), strict=True))
                count.kept += len(cleaned[0])
                if len(cleaned[0]):
                    yield pa.record_batch([cleaned[position] for position in asked], names=names)

    def read(self, columns: Sequence[str] | None = None) -> pa.Table:
        """All of `batches` as one table."""
        return pa.Table.from_batches(list(self.batches(columns)), self._schema(columns))

    def head(self, rows: int = 1000, columns: Sequence[str] | None = None) -> pa.Table:
        """The first rows, without reading the rest."""
        first = list(islice(self.batches(columns), 1))
        return pa.Table.from_batches(first, self._schema(columns)).slice(0, rows)

    def _schema(self, columns: Sequence[str] | None) -> pa.Schema:
        return pa.schema((name, pa.string()) for name in (self.columns if columns is None else columns))

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, name in enumerate(self.columns):
            positions.setdefault(fold(name), []).append(position)
        return positions

    def _position(self, column: str) -> int:
        found = self._positions.get(fold(column), [])
        if not found:
            raise DataError(f"{self.origin}: has no column {column}; its columns are {listed(self.columns)}")
        if len(found) > 1:
            raise DataError(f"{self.origin}: has {len(found)} columns called {column}; remove or rename all but one")
        return found[0]

    def _data_rows(self, chunk: Chunk, positions: list[int], count: RowCount) -> Chunk:
        chunk = [clean_column(column) for column in chunk]
        if chunk[0].null_count:
            filled = reduce(pc.or_, (column.is_valid() for column in chunk))
            count.blank += filled.false_count
            chunk = [column.filter(filled) for column in chunk] if filled.false_count else chunk
        return chunk


class HeadedByRow(RawTable):
    """A text file or a sheet, whose header is one of its first rows."""

    _otherwise: Decimal = "usual"

    @abstractmethod
    def rows(self) -> Generator[Row, None, None]: ...

    @cached_property
    def _head(self) -> list[Row]:
        with reading(self.origin), closing(self.rows()) as rows:
            cleaned = ((number, [clean(cell) for cell in cells]) for number, cells in rows)
            return list(islice((row for row in cleaned if any(row[1])), HEAD_ROWS))

    @cached_property
    def _header(self) -> Row:
        return self._head[find_header([cells for _, cells in self._head])] if self._head else (0, [])

    def _names(self) -> Sequence[str]:
        return self._header[1]

    @property
    def decimal(self) -> Decimal:
        cells = [cell for number, row in self._head if number > self._header[0] for cell in row]
        return decimal_of(cells, self._otherwise)

    def _count_titles(self, count: RowCount) -> None:
        above = self._header[0] - 1
        titles = sum(number <= above for number, _ in self._head)
        count.read += above
        count.title += titles
        count.blank += above - titles

    def _data_rows(self, chunk: Chunk, positions: list[int], count: RowCount) -> Chunk:
        chunk = super()._data_rows(chunk, positions, count)
        # Files joined end to end repeat their header.
        names = pa.array(self.columns)
        again = pc.equal(chunk[-1], self.columns[positions[-1]])
        if again.true_count:
            for column in chunk[:-1]:
                again = pc.and_(again, pc.or_(column.is_null(), pc.is_in(column, names)))
            count.title += again.true_count
            chunk = [column.filter(pc.invert(again.fill_null(False))) for column in chunk]
        return chunk
