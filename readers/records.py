"""Splitting blocks of delimited text into cells: with Arrow where a block is regular, row by row where it is not."""

import csv
import io
from collections.abc import Generator, Iterable, Iterator

import pyarrow as pa
import pyarrow.csv as arrow_csv

from ..common.errors import DataError
from . import limits
from .kernels import pc
from .raw import Chunk, Row, RowCount
from .text import clean

csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))


class _OpenQuote(DataError):
    """The text ends inside a quoted cell, which the next block may close."""


def split_rows(blocks: Iterable[bytes], delimiter: str, origin: str) -> Generator[Row, None, None]:
    """Rows are numbered by the line on which they start."""
    lines = (line for block in blocks for line in io.StringIO(block.decode(), newline="\n"))
    yield from _rows(lines, delimiter, origin, 1)


def _rows(lines: Iterable[str], delimiter: str, origin: str, first: int) -> Iterator[Row]:
    taken: list[str] = []
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        for line in lines:
            taken.append(line)
            yield line
        ended = True

    number = first
    try:
        for cells in csv.reader(watched(), delimiter=delimiter, skipinitialspace=True):
            if ended:
                raise _OpenQuote(_unclosed(origin, number))
            if len(taken) > 1:
                # The lenient reader would let the next stray quote close a stray one, and swallow the rows between.
                next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield number, cells
            number += len(taken)
            taken.clear()
    except csv.Error as error:
        raise DataError(_unclosed(origin, number)) from error


def _unclosed(origin: str, number: int) -> str:
    return f"{origin}: row {number}: a quotation mark opens a cell and is never closed"


def split_columns(
    blocks: Iterable[bytes], delimiter: str, origin: str, first: int, width: int, positions: list[int], count: RowCount
) -> Iterator[Chunk]:
    """The columns at `positions` of rows that should have `width` cells. The blocks begin at line `first`."""
    held, unclosed, habit = b"", None, False
    for block in blocks:
        block = held + block
        lines = block.count(b"\n")
        chunk = _regular(block, lines, delimiter, width, positions)
        if chunk is not None:
            count.read += len(chunk[0])
        else:
            try:
                rows = list(_rows(io.StringIO(block.decode(), newline="\n"), delimiter, origin, first))
            except _OpenQuote as error:
                held, unclosed = block, error
                continue
            count.read += len(rows)
            habit = habit or _omits_last_cells(rows, width)
            even = list(_evened(rows, width, habit, count))
            chunk = [pa.array([cells[position] for cells in even], pa.string()) for position in positions]
        held, unclosed = b"", None
        first += lines
        yield chunk
    if unclosed:
        raise DataError(str(unclosed))


def _regular(block: bytes, lines: int, delimiter: str, width: int, positions: list[int]) -> Chunk | None:
    """None unless every row has `width` cells, and every line break inside a cell is properly quoted."""
    if not delimiter.isascii():
        return None
    quoted = b'"' in block
    if quoted:
        last_line = block[block.rfind(b"\n", 0, -1) + 1 :]
        if last_line.count(b'"') % 2 or f'{delimiter} "'.encode() in block:
            return None
    names = [str(position) for position in range(width)]
    asked = [names[position] for position in positions]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(block),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=quoted),
            arrow_csv.ConvertOptions(
                include_columns=asked, column_types=dict.fromkeys(asked, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != lines and not _well_quoted(block, delimiter):
        return None
    return [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]


def _well_quoted(block: bytes, delimiter: str) -> bool:
    mark = f"\\x{ord(delimiter):02x}"
    cells = rf'\A(?:(?:(?:"[^"]*")+|[^"\n{mark}]*)[\n{mark}])*\z'
    return pc.match_substring_regex(pa.array([block], pa.large_binary()), cells)[0].as_py()


def _omits_last_cells(rows: list[Row], width: int) -> bool:
    """Some programs leave out the empty cells at the end of a row. A lone short row has more likely lost one."""
    return sum(1 < len(cells) < width for _, cells in rows) >= max(3, len(rows) / 20)


def _evened(rows: list[Row], width: int, habit: bool, count: RowCount) -> Iterator[list[str]]:
    for number, cells in rows:
        if len(cells) == width:
            yield cells
        elif not any(map(clean, cells)):
            count.blank += 1
        elif len(cells) > width and not any(map(clean, cells[width:])):
            yield cells[:width]
        elif 1 < len(cells) < width and habit:
            yield cells + [""] * (width - len(cells))
        else:
            count.ragged += 1
            if len(count.ragged_rows) < 5:
                count.ragged_rows.append(number)
