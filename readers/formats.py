"""Telling a file's format from its first bytes, since its suffix may be wrong."""

import re
import struct

from ..common.phrases import Phrase
from .encoding import wide_encoding

HEAD_BYTES = 4096
_SIGNATURES = {
    "zip": rb"PK(\x03\x04|\x05\x06|\x07\x08)",
    "rar": rb"Rar!\x1a\x07",
    "gzip": rb"\x1f\x8b",
    "tar": rb".{257}ustar(\x0000|  \x00)",
    "access": rb"\x00\x01\x00\x00Standard (Jet|ACE) DB",
    "office": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\x00-\x1f]",
    "stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00",
    "spss": rb"\$FL[23]@",
}
_UNREAD = {
    Phrase("a 7-Zip archive; pack it as ZIP"): rb"7z\xbc\xaf",
    Phrase("a bzip2, xz or Zstandard archive; pack it as ZIP"): rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd",
    Phrase("an R data file; save it as CSV or Parquet"): rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]",
    Phrase("an SQLite database; export its tables as CSV"): rb"SQLite format 3",
    Phrase("a PDF document"): rb"%PDF-",
    Phrase("an XML file; if it holds a table, save that as xlsx or CSV"): rb"(?i)(\xef\xbb\xbf)?\s*<\?xml",
    Phrase("a web archive; open it in a spreadsheet and save it as xlsx"): rb"(?i)(\xef\xbb\xbf)?MIME-Version:",
    Phrase("a JSON or rich-text file; save its table as CSV"): rb"(\xef\xbb\xbf)?\s*(\{\s*[\"\\]|\[\s*[\[{])",
    Phrase("a Git LFS pointer, not the file itself; run `git lfs pull`"): rb"version https://git-lfs",
}
_HTML = re.compile(r"<(!doctype html|html|head|meta|body|table|style|div|link|form|script|title)[\s>]", re.IGNORECASE)
_DBASE_VERSIONS = b"\x02\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\xcb\xf5\xfb"


def format_of(head: bytes) -> str | None:
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    if _is_dbase(head):
        return "dbase"
    text = head.decode(wide_encoding(head) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    if text.startswith("<"):  # many sites' "Excel" downloads
        if re.search(r"<(\w+:)?Workbook[\s>]", text) and "office:spreadsheet" in text:
            return "xml_workbook"
        if _HTML.search(text):
            return "html"
    if any(re.match(signature, head) for signature in _UNREAD.values()):
        return None
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", head.rstrip(b"\0") or head))
    return "text" if wide_encoding(head) or controls <= max(len(head) / 100, bool(head.strip(b"\0"))) else None


def describe_unread(head: bytes) -> str:
    """What a file is whose format is None."""
    known = (what for what, signature in _UNREAD.items() if re.match(signature, head))
    other = Phrase("not in a format that can be read (CSV, Excel, Access, dbf, Stata, SPSS, Parquet, ZIP or RAR)")
    return next(known, other)


def _is_dbase(head: bytes) -> bool:
    if len(head) < 65 or head[0] not in _DBASE_VERSIONS:
        return False
    month, day, _, header, record = struct.unpack_from("<BBIHH", head, 2)
    return month <= 12 and day <= 31 and header >= 65 and record > 1 and head[42] == 0 and head[43] in b"CNFDLMIBYTO+"
