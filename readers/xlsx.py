"""What must be learnt from an xlsx sheet's XML, since the workbook library does not tell.

It holds a sheet as one rectangle, so a stray cell in the far corner would exhaust memory; and it gives a failed or
uncomputed formula as a blank, which would pass for a missing value or a zero.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from ..common.errors import DataError
from . import limits

_FILLED = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>(?!</c>)')
_FAULT = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?:[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)'
    rb'|(?![^>]* t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)
_UNCOMPUTED = "=formula never computed"

Faults = dict[int, dict[int, str]]  # by row number, then by position in the row


def inspect_sheet(path: Path, sheet: str, origin: str) -> Faults:
    """Refuse a sheet past the limits, and give the text of its faulty formulas. Other kinds of workbook give none."""
    faults: Faults = {}
    if not zipfile.is_zipfile(path):
        return faults
    with zipfile.ZipFile(path) as book:
        if (part := part_of(book, sheet)) is None:
            return faults
        rows = columns = 0
        with book.open(part) as stream:
            for xml in _whole_tags(stream):
                if cells := _FILLED.findall(xml):
                    rows = max(rows, *map(int, {row for _, row in cells}))
                    columns = max(columns, *map(column_number, {column for column, _ in cells}))
                    limits.check_columns(origin, columns)
                if rows * columns > limits.SHEET_CELLS:
                    raise DataError(f"{origin}: spans more than the limit of {limits.SHEET_CELLS:,} cells")
                for column, row, error in _FAULT.findall(xml) if b"<f" in xml or b't="e"' in xml else ():
                    faults.setdefault(int(row), {})[column_number(column) - 1] = error.decode() or _UNCOMPUTED
    return faults


def part_of(book: zipfile.ZipFile, sheet: str) -> str | None:
    if "xl/workbook.xml" not in book.namelist():
        return None
    sheets = ElementTree.fromstring(book.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    ids = {value for entry in sheets if entry.get("name") == sheet for key, value in entry.items() if "}id" in key}
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.get("Target", "").lstrip("/").removeprefix("xl/").lower() for link in links if link.get("Id") in ids
    }
    return next((name for name in book.namelist() if name.removeprefix("xl/").lower() in targets), None)


def _whole_tags(stream: IO[bytes]) -> Iterator[bytes]:
    """Pieces that end after a cell, where there is one."""
    rest = b""
    while data := stream.read(1 << 20):
        data = rest + data
        end = data.rfind(b"</c>") + 4 if b"</c>" in data else len(data)
        rest = data[end:]
        yield data[:end]
    yield rest


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
