"""CSV and its relatives."""

import csv
import re
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import cached_property

from .encoding import line_blocks
from .header import HEAD_ROWS, find_header
from .limits import check_cells
from .raw import Chunk, HeadedByRow, Row, RowCount
from .records import split_columns, split_rows
from .sources import Source

# The comma comes late because it also turns up inside numbers and titles.
_DELIMITERS = "\t;|؛,،"
_DECLARED = re.compile(r'"?sep=([^"\n])"?\n', re.IGNORECASE)  # Excel's way to name the delimiter


class DelimitedTable(HeadedByRow):
    def __init__(self, source: Source) -> None:
        super().__init__(source.stem, source.origin)
        self._source = source

    def _blocks(self) -> Generator[bytes, None, None]:
        with self._source.open() as stream:
            yield from line_blocks(stream, self.origin)

    @cached_property
    def _delimiter(self) -> str:
        with closing(self._blocks()) as blocks:
            delimiter = find_delimiter(next(blocks, b"").decode())
        self._otherwise = "unknown" if delimiter == ";" else "usual"
        return delimiter

    def rows(self) -> Generator[Row, None, None]:
        with closing(self._blocks()) as blocks:
            for number, cells in split_rows(blocks, self._delimiter, self.origin):
                declaration = number == 1 and _DECLARED.match(self._delimiter.join(cells) + "\n")
                yield number, [] if declaration else cells

    def check_small(self) -> None:
        """Counting lines takes a fraction of the time that splitting them does."""
        width = max((at for _, cells in self._head for at, cell in enumerate(cells, 1) if cell), default=0)
        filler, rows = self._delimiter.encode() + b' \t"', 0
        with closing(self._blocks()) as blocks:
            for block in blocks:
                rows += len(block.translate(None, filler).split())
                check_cells(self.origin, rows * width)

    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        number, names = self._header
        last = number + sum(name.count("\n") for name in names)
        self._count_titles(count)
        with closing(self._blocks()) as blocks:
            body = _after_line(blocks, last)
            yield from split_columns(body, self._delimiter, self.origin, last + 1, len(names), positions, count)


def find_delimiter(text: str) -> str:
    """Of the marks that split most lines, the one that leaves no other in the header."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = [line for line in text.split("\n") if line.strip() and not line.startswith("# ")][: 2 * HEAD_ROWS]
    bare = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    split = {mark: sum(mark in line for line in bare) for mark in _DELIMITERS}
    likely = [mark for mark in _DELIMITERS if split[mark] > max(split.values()) / 2]

    def others_in_header(mark: str) -> bool:
        rows = [[cell.strip() for cell in row] for row in csv.reader(bare, delimiter=mark, quoting=csv.QUOTE_NONE)]
        return any(other in cell for cell in rows[find_header(rows)] for other in likely)

    return min(likely, key=others_in_header) if likely[1:] else likely[0] if likely else ","


def _after_line(blocks: Iterable[bytes], lines: int) -> Iterator[bytes]:
    for block in blocks:
        if lines:
            *skipped, block = block.split(b"\n", lines)
            lines -= len(skipped)
        if block:
            yield block
