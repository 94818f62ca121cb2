"""Excel and OpenDocument workbooks."""

from collections.abc import Generator, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path

import pyarrow as pa
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ..common.errors import DataError
from ..common.phrases import Phrase
from .cells import cell_text
from .raw import Chunk, HeadedByRow, Merge, RawTable, Row, RowCount
from .shown import Shown, shown_cells
from .text import not_read
from .xlsx import inspect_sheet

_CHUNK_ROWS = 10_000


def workbook_tables(path: Path, stem: str, origin: str, notes: list[str]) -> list[RawTable]:
    with _open(path, origin) as book:
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    hidden = [sheet.name for sheet in sheets if sheet.name not in shown]
    notes += [not_read(f"{origin}: {name}", Phrase("a hidden sheet")) for name in hidden]
    return [Sheet(path, name, stem, f"{origin}: {name}") for name in shown]


def _open(path: Path, origin: str) -> CalamineWorkbook:
    try:
        # Given a path, the library would trust the suffix.
        with path.open("rb") as file:
            return CalamineWorkbook.from_filelike(file)
    except PasswordError as error:
        raise DataError(f"{origin}: is protected by a password; save a copy without one") from error


class Sheet(HeadedByRow):
    def __init__(self, path: Path, sheet: str, stem: str, origin: str) -> None:
        super().__init__(sheet, origin, stem)
        self._path, self._sheet = path, sheet
        self._merges: list[Merge] = []

    @property
    def merges(self) -> list[Merge]:
        return self._merges

    @cached_property
    def _shown(self) -> Shown:
        faults = inspect_sheet(self._path, self._sheet, self.origin)
        shown = shown_cells(self._path, self._sheet)
        for number, row in faults.items():
            shown.setdefault(number, {}).update(row)
        return shown

    def _values(self) -> Iterator[list]:
        shown = self._shown
        with _open(self._path, self.origin) as book:
            sheet = book.get_sheet_by_name(self._sheet)
        if not sheet.start or not sheet.end:
            return
        # The library's rows begin at the first filled column, and a faulty cell may lie outside them.
        reach = [sheet.start[1], sheet.end[1], *(position for row in shown.values() for position in row)]
        first, last = min(reach), max(reach)
        before, after = [""] * (sheet.start[1] - first), [""] * (last - sheet.end[1])
        merged = sheet.merged_cell_ranges or ()
        self._merges = [(top + 1, left - first, foot + 1, right - first) for (top, left), (foot, right) in merged]
        for number, values in enumerate(sheet.iter_rows(), 1):
            row = before + values + after
            for position, text in shown.get(number, {}).items():
                row[position - first] = text
            yield row

    def rows(self) -> Generator[Row, None, None]:
        for number, values in enumerate(self._values(), 1):
            yield number, [cell_text(value) for value in values]

    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        self._count_titles(count)
        body = islice(self._values(), self._header[0], None)
        while rows := list(islice(body, _CHUNK_ROWS)):
            count.read += len(rows)
            yield [pa.array([cell_text(row[position]) for row in rows], pa.string()) for position in positions]
