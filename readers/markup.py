"""Tables in HTML and in Excel's XML of 2003, which is what many sites send as an .xls file."""

import re
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, fromstring

import pyarrow as pa

from ..common.errors import DataError
from . import limits
from .encoding import decoded
from .marks import raised
from .raw import Chunk, HeadedByRow, Merge, RawTable, Row, RowCount
from .shown import as_percent, attribute, is_percent
from .sources import Source


@dataclass
class _Sheet:
    """Cells as they are placed, each after those that reach down or across into its row."""

    origin: str
    rows: dict[int, dict[int, str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    number: int = 0
    position: int = 0
    covered: int = 0

    def start_row(self, number: int | None = None) -> None:
        self.number, self.position = number or self.number + 1, 0

    def add(self, text: str, height: int = 1, width: int = 1) -> None:
        while self.position in self.rows.get(self.number, ()):
            self.position += 1
        top, left = self.number, self.position
        self.covered += height * width
        limits.check_columns(self.origin, left + width)
        limits.check_cells(self.origin, self.covered)
        for number in range(top, top + height):
            self.rows.setdefault(number, {}).update(dict.fromkeys(range(left, left + width), ""))
        self.rows[top][left] = " ".join(text.split())
        if height * width > 1:
            self.merges.append((top, left, top + height - 1, left + width - 1))


class _MarkupTable(HeadedByRow):
    def __init__(self, sheet: _Sheet, name: str, origin: str, stem: str) -> None:
        super().__init__(name, origin, stem)
        self._sheet = sheet

    @property
    def merges(self) -> Sequence[Merge]:
        return self._sheet.merges

    def rows(self) -> Generator[Row, None, None]:
        width = 1 + max((max(cells) for cells in self._sheet.rows.values()), default=0)
        for number, cells in sorted(self._sheet.rows.items()):
            yield number, [cells.get(position, "") for position in range(width)]

    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        self._count_titles(count)
        body = [cells for number, cells in self.rows() if number > self._header[0]]
        count.read += len(body)
        yield [pa.array([cells[position] for cells in body], pa.string()) for position in positions]


def _text(source: Source) -> str:
    data = bytearray()
    with source.open() as stream:
        while piece := stream.read(1 << 20):
            data += piece
            if len(data) > limits.MARKUP_BYTES:
                raise DataError(f"{source.origin}: is larger than the limit of {limits.MARKUP_BYTES / 1e6:g} MB")
    return decoded(bytes(data))


@dataclass
class _OpenTable:
    sheet: _Sheet
    cell: list[str] | None = None
    span: tuple[int, int] = (1, 1)
    frames: bool = False  # it holds another table, so it only lays out the page

    def end_cell(self) -> None:
        if self.cell is not None:
            self.sheet.add("".join(self.cell), *self.span)
        self.cell = None


class _Page(HTMLParser):
    def __init__(self, origin: str) -> None:
        super().__init__()
        self.origin = origin
        self.sheets: list[_Sheet] = []
        self.open: list[_OpenTable] = []
        self._inside: set[str] = set()
        self._raised_by: str | None = None  # the open tag that sets its text above the line
        self._raised: list[str] = []
        self._before: list[str] = []  # text since the last table, where the title and its unit may stand

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._inside.add(tag)
        if tag in ("table", "tr", "td", "th"):
            self._end_raised()
        elif not self._raised_by and _raises(tag, dict(attrs)):
            self._raised_by = tag
        if tag == "table":
            for outer in self.open:
                outer.frames = True
                self._before += filter(None, map(str.strip, outer.cell or ()))
                outer.cell = None
            self.open.append(table := _OpenTable(_Sheet(self.origin)))
            if title := " ".join(self._before[-3:]):
                table.sheet.start_row()
                table.sheet.add(title)
            self._before = []
        elif self.open and tag in ("tr", "caption", "td", "th"):
            table, given = self.open[-1], dict(attrs)
            table.end_cell()
            if tag in ("tr", "caption") or not table.sheet.number:
                table.sheet.start_row()
            if tag != "tr":
                table.cell, table.span = [], (_span(given.get("rowspan")), _span(given.get("colspan")))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._inside.discard(tag)
        if tag in (self._raised_by, "table", "tr", "td", "th"):
            self._end_raised()
        if self.open and tag in ("td", "th", "tr", "caption", "table"):
            self.open[-1].end_cell()
            if tag == "table" and not (table := self.open.pop()).frames and table.sheet.rows:
                self.sheets.append(table.sheet)

    def handle_data(self, data: str) -> None:
        if self._inside & {"style", "script", "title", "xml"}:
            return
        if self._raised_by:
            self._raised.append(data)
        elif self.open and (cell := self.open[-1].cell) is not None:
            cell.append(data)
        elif data.strip():
            self._before.append(data.strip())

    def _end_raised(self) -> None:
        text, self._raised, self._raised_by = "".join(self._raised), [], None
        if text:
            self.handle_data(raised(text))


def _raises(tag: str, attributes: dict[str, str | None]) -> bool:
    style = (attributes.get("style") or "").replace(" ", "").lower()
    return tag == "sup" or (tag in ("span", "font", "a", "small") and "vertical-align:super" in style)


def _span(given: str | None) -> int:
    return max(int(given), 1) if given and given.strip().isdecimal() else 1


def web_tables(source: Source) -> list[RawTable]:
    page = _Page(source.origin)
    page.feed(_text(source))
    page.close()
    if page.open:
        raise DataError(f"{source.origin}: is a web page cut short in the middle of a table; download it again")
    if len(page.sheets) == 1:
        return [_MarkupTable(page.sheets[0], source.stem, source.origin, source.stem)]
    return [
        _MarkupTable(sheet, f"{source.stem} {number}", f"{source.origin}: table {number}", source.stem)
        for number, sheet in enumerate(page.sheets, 1)
    ]


def xml_sheets(source: Source) -> list[RawTable]:
    root = fromstring(re.sub(r"^\s*<\?xml .*?\?>", "", _text(source)).lstrip())
    percent = {
        attribute(style, "ID")
        for style in root.iterfind("{*}Styles/{*}Style")
        for entry in style.iterfind("{*}NumberFormat")
        if (code := attribute(entry, "Format")) == "Percent" or is_percent(code)
    }
    tables: list[RawTable] = []
    for worksheet in root.iterfind("{*}Worksheet"):
        name = attribute(worksheet, "Name")
        sheet = _Sheet(f"{source.origin}: {name}")
        for row in worksheet.iterfind("{*}Table/{*}Row"):
            sheet.start_row(int(attribute(row, "Index") or 0))
            for cell in row.iterfind("{*}Cell"):
                sheet.position = int(attribute(cell, "Index") or sheet.position + 1) - 1
                height, width = (1 + int(attribute(cell, side) or 0) for side in ("MergeDown", "MergeAcross"))
                sheet.add(_xml_text(cell.find("{*}Data"), attribute(cell, "StyleID") in percent), height, width)
        tables.append(_MarkupTable(sheet, name, sheet.origin, source.stem))
    return tables


def _xml_text(data: Element | None, percent: bool) -> str:
    if data is None:
        return ""
    if percent and attribute(data, "Type") == "Number":
        return as_percent(data.text or 0)
    text = (data.text or "") + "".join(_xml_text(part, False) + (part.tail or "") for part in data)
    return raised(text) if data.tag.endswith("}Sup") else text.removesuffix("T00:00:00.000")
