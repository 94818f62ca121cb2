"""The cells of a workbook that show something else than they store: 12.1% for 0.121, and 6900¹ for 69001."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse

from .marks import raised
from .xlsx import column_number, part_of

Shown = dict[int, dict[int, str]]  # by row number, then by position in the row
_Cells = Iterator[tuple[int, int, str]]

_BUILT_IN_PERCENT = {"9", "10", "67", "68"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')  # in a number format, where a % is only a letter


def shown_cells(path: Path, sheet: str) -> Shown:
    if not zipfile.is_zipfile(path):
        cells = list(_xls(path, sheet))
    else:
        with zipfile.ZipFile(path) as book:
            cells = list(_ods(book, sheet) if "content.xml" in book.namelist() else _xlsx(book, sheet))
    shown: Shown = {}
    for number, position, text in cells:
        shown.setdefault(number, {})[position] = text
    return shown


def is_percent(number_format: str) -> bool:
    return "%" in _LITERAL.sub("", number_format)


def as_percent(share: float | str) -> str:
    return f"{float(share) * 100:.15g}%"


def _xlsx(book: zipfile.ZipFile, sheet: str) -> _Cells:
    if (part := part_of(book, sheet)) is None:
        return
    percent, lifted = _xlsx_styles(book)
    shared = next((name for name in book.namelist() if name.lower() == "xl/sharedstrings.xml"), None)
    # Most sheets, and all large ones, have neither, and are spared the parsing.
    if not (percent or lifted or any(_mentions(book, name, b"superscript") for name in (part, shared) if name)):
        return
    strings = list(fromstring(book.read(shared))) if shared else []
    number = 0
    with book.open(part) as stream:
        for row in (element for _, element in iterparse(stream) if element.tag.endswith("}row")):
            number, position = int(row.get("r", number + 1)), -1
            for cell in row.iterfind("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                position = column_number(letters.encode()) - 1 if letters else position + 1
                kind, style, value = cell.get("t", "n"), cell.get("s", "0"), cell.findtext("{*}v")
                string = strings[int(value)] if kind == "s" and value else cell.find("{*}is")
                if string is not None:
                    if text := _xlsx_text(string, style in lifted):
                        yield number, position, text
                elif kind == "n" and value and (style in percent or style in lifted):
                    yield number, position, as_percent(value) if style in percent else raised(value)
            row.clear()


def _xlsx_styles(book: zipfile.ZipFile) -> tuple[set[str], set[str]]:
    """The styles that show a percentage, and those that raise the whole cell."""
    if "xl/styles.xml" not in book.namelist():
        return set(), set()
    root = fromstring(book.read("xl/styles.xml"))
    own = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in root.iterfind("{*}numFmts/{*}numFmt")}
    formats = (_BUILT_IN_PERCENT - set(own)) | {key for key, code in own.items() if is_percent(code)}
    fonts = {str(at) for at, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _is_raised(font)}
    styles = list(enumerate(root.iterfind("{*}cellXfs/{*}xf")))
    return (
        {str(at) for at, style in styles if style.get("numFmtId") in formats},
        {str(at) for at, style in styles if style.get("fontId") in fonts},
    )


def _is_raised(font: Element) -> bool:
    return font.find("{*}vertAlign[@val='superscript']") is not None


def _xlsx_text(string: Element, cell_raised: bool) -> str | None:
    """None if no part of it is raised. A run without a font of its own has the cell's."""
    runs = [
        (run.findtext("{*}t", ""), cell_raised if (font := run.find("{*}rPr")) is None else _is_raised(font))
        for run in string.findall("{*}r") or [string]
    ]
    return _joined(runs)


def _joined(runs: list[tuple[str, bool]]) -> str | None:
    return "".join(raised(text) if up else text for text, up in runs) if any(up for _, up in runs) else None


def _mentions(book: zipfile.ZipFile, part: str, word: bytes) -> bool:
    with book.open(part) as stream:
        tail = b""
        while data := stream.read(1 << 20):
            if word in tail + data:
                return True
            tail = data[-len(word) :]
    return False


def _xls(path: Path, name: str) -> _Cells:
    import xlrd

    data = path.read_bytes()
    with xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO(), ignore_workbook_corruption=True
    ) as book:
        sheet = book.sheet_by_name(name)
        formats = {key for key, entry in book.format_map.items() if is_percent(entry.format_str or "")}
        fonts = {at for at, font in enumerate(book.font_list) if font.escapement == 1}
        for row in range(sheet.nrows):
            for position, cell in enumerate(sheet.row(row)):
                style, value = book.xf_list[cell.xf_index or 0], cell.value
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield row + 1, position, xlrd.error_text_from_code.get(int(value), "#VALUE!")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and style.format_key in formats:
                    yield row + 1, position, as_percent(value)
                elif fonts and cell.ctype in (xlrd.XL_CELL_TEXT, xlrd.XL_CELL_NUMBER):
                    whole = value if isinstance(value, str) else f"{value:.15g}"
                    starts = [(0, style.font_index), *sheet.rich_text_runlist_map.get((row, position), ())]
                    ends = [*(start for start, _ in starts[1:]), len(whole)]
                    runs = [(whole[start:end], font in fonts) for (start, font), end in zip(starts, ends, strict=True)]
                    if text := _joined([run for run in runs if run[0]]):
                        yield row + 1, position, text


def _ods(book: zipfile.ZipFile, name: str) -> _Cells:
    if not any(_mentions(book, "content.xml", word) for word in (b'"percentage"', b"text-position", b'"error"')):
        return
    root = fromstring(book.read("content.xml"))
    lifted = {
        attribute(style, "name")
        for style in root.iterfind(".//{*}style")
        if any(re.match(r"super|[1-9]", attribute(part, "text-position")) for part in style)
    }
    sheet = next(table for table in root.iterfind(".//{*}table") if attribute(table, "name") == name)
    number = 1
    for row in sheet.iterfind(".//{*}table-row"):
        position, height = 0, int(attribute(row, "number-rows-repeated") or 1)
        for cell in row:
            width = int(attribute(cell, "number-columns-repeated") or 1)
            if text := _ods_text(cell, lifted):
                yield from ((number + down, position + on, text) for down in range(height) for on in range(width))
            position += width
        number += height


def _ods_text(cell: Element, lifted: set[str]) -> str | None:
    kinds = {value for key, value in cell.items() if key.endswith("}value-type")}
    if "percentage" in kinds:
        return as_percent(attribute(cell, "value"))
    runs = []
    for paragraph in cell.iterfind("{*}p"):
        runs.append(((" " if runs else "") + (paragraph.text or ""), False))
        for span in paragraph:
            runs += [("".join(span.itertext()), attribute(span, "style-name") in lifted), (span.tail or "", False)]
    return "".join(text for text, _ in runs) if "error" in kinds else _joined(runs)


def attribute(element: Element, name: str) -> str:
    """An attribute in any namespace, or ''."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), "")
