"""Keys and codes that a spreadsheet has treated as numbers."""

import re
from collections.abc import Sequence

import pyarrow as pa

from ..common.errors import DataError
from .cells import map_distinct, one_array
from .kernels import pc
from .text import shown, unguarded

_WHOLE = re.compile(r"(\d+|\d{1,3}(?:[,٬، ']\d{3})+|\d{1,3}(?:\.\d{3}){2,})(?:[.,٫](?:0{1,2}|0{4,})|\.000)?", re.ASCII)
_EXPONENT = re.compile(r"(\d)(?:[.,٫](\d*))?[eE](?:\+(\d{1,3})|(?<=[.,٫]\d.)(\d{1,3})|(?<=\d\d.)(\d{1,3}))", re.ASCII)
_SPREADSHEET_DIGITS = 15


def repair_keys(
    values: pa.Array | pa.ChunkedArray | Sequence[str | None], width: int | None = None, *, where: str = "a column"
) -> pa.Array:
    """Keys or codes as they were before being saved as numbers: no `.0`, and zero-padded to `width`.

    What is not a number (`X000`, `31C`) is left as it is. A key that has lost digits, such as `1.00E+10`, raises a
    DataError that begins with `where`.
    """
    values = one_array(values)
    digits = pc.ascii_is_decimal(values)
    if digits.false_count:
        values = map_distinct(values, lambda text: _repair(text, where), pa.string())
        digits = pc.ascii_is_decimal(values)
    if width is None:
        return values
    padded = pc.ascii_lpad(values, width, "0")
    return pc.if_else(digits, padded, values) if digits.false_count else padded


def _repair(text: str, where: str) -> str | None:
    text = unguarded(text)
    if whole := _WHOLE.fullmatch(text):
        return re.sub(r"\D", "", whole[1])
    if parts := _EXPONENT.fullmatch(text):
        digits, length = parts[1] + (parts[2] or ""), int(parts[3] or parts[4] or parts[5]) + 1
        if len(digits) < length or length > _SPREADSHEET_DIGITS:
            raise DataError(
                f"{where}: {shown(text)} is a key that a spreadsheet turned into a rounded number, so its digits "
                "are lost; export it again from the original file, with the column as text"
            )
        if not digits[length:].strip("0"):
            return digits[:length]
    return text or None
