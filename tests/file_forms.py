"""Writing one table in every form in which people keep them. A table is a list of rows of text, header first."""

import csv
import io
import struct
import zipfile
import zlib

import pandas as pd

PERSIAN_DIGITS = str.maketrans("0123456789.,", "۰۱۲۳۴۵۶۷۸۹٫٬")
ARABIC_DIGITS = str.maketrans("0123456789.,", "٠١٢٣٤٥٦٧٨٩٫٬")
ARABIC_LETTERS = str.maketrans("یک", "يك")


def as_text(rows, delimiter=",", encoding="utf-8", end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    return (text.getvalue().translate(ARABIC_LETTERS) if encoding == "cp1256" else text.getvalue()).encode(encoding)


def _as_a_sheet_takes_it(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def as_xlsx(rows, margin=0):
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [[]] * margin + rows:
        book.active.append([None] * margin + [_as_a_sheet_takes_it(cell) for cell in row])
    book.save(file)
    return file.getvalue()


def as_xls(rows):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, _as_a_sheet_takes_it(cell))
    book.save(file)
    return file.getvalue()


def as_dbf(rows, encoding="cp1256", deleted=()):
    header, *body = [[cell.translate(ARABIC_LETTERS).encode(encoding) for cell in row] for row in rows]
    widths = [max(1, *map(len, cells)) for cells in zip(header, *body, strict=True)]
    data = struct.pack("<4BIHH20x", 3, 99, 1, 1, len(body), 33 + 32 * len(header), 1 + sum(widths))
    data += b"".join(struct.pack("<11sc4xB15x", name, b"C", width) for name, width in zip(header, widths, strict=True))
    records = (
        (b"*" if at in deleted else b" ") + b"".join(map(bytes.ljust, row, widths)) for at, row in enumerate(body)
    )
    return data + b"\r" + b"".join(records) + b"\x1a"


def typed_frame(rows):
    """As pandas would guess it: codes lose their zeros, and become floats beside a blank."""
    return pd.read_csv(io.BytesIO(as_text(rows)), skip_blank_lines=False)


def as_parquet(rows):
    return typed_frame(rows).to_parquet()


def as_stata(rows):
    file = io.BytesIO()
    typed_frame(rows).to_stata(file, write_index=False, version=118)
    return file.getvalue()


def as_spss(rows):
    import tempfile
    from pathlib import Path

    import pyreadstat

    with tempfile.TemporaryDirectory() as folder:
        pyreadstat.write_sav(typed_frame(rows), f"{folder}/table.sav")
        return Path(folder, "table.sav").read_bytes()


def as_zip(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def as_rar(members, flags=0):
    """RAR 4, with the members stored, not packed."""

    def block(kind, flags, body):
        head = struct.pack("<BHH", kind, flags, 7 + len(body)) + body
        return struct.pack("<H", zlib.crc32(head) & 0xFFFF) + head

    data = b"Rar!\x1a\x07\x00" + block(0x73, 0, bytes(6))
    for name, content in members.items():
        about = struct.pack("<IIBIIBBHI", *[len(content)] * 2, 3, zlib.crc32(content), 0, 29, 0x30, len(name), 0o100644)
        data += block(0x74, 0x8000 | flags, about + name.encode()) + content
    return data + block(0x7B, 0x4000, b"")


FORMATS = {
    "csv": as_text,
    "xlsx": as_xlsx,
    "xls": as_xls,
    "dbf": as_dbf,
    "parquet": as_parquet,
    "dta": as_stata,
    "sav": as_spss,
}
