"""Columns of any type as cleaned Arrow text."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from .kernels import pc
from .text import clean

# Beyond these a float no longer holds every whole number. It is then written with an exponent, so that a key which
# has lost digits is seen to have lost them.
_EXACT = {pa.float64(): 1e15, pa.float32(): 2.0**24}


def one_array(values: pa.Array | pa.ChunkedArray | Sequence[str | None]) -> pa.Array:
    given: Any = values
    if isinstance(values, pa.ChunkedArray):
        given = given.combine_chunks()
    elif not isinstance(values, pa.Array):
        given = pa.array(values, pa.string(), from_pandas=True)
    return given.cast(pa.string())


def map_distinct(values: pa.Array, function: Callable[[str], object], to: pa.DataType) -> pa.Array:
    """Call Python once for each distinct value, of which a survey column has few."""
    coded = values.dictionary_encode()
    return pa.array([function(text) for text in coded.dictionary.to_pylist()], to).take(coded.indices)


def clean_column(values: pa.Array) -> pa.Array:
    """`text.clean` for every cell, with NULL for a blank."""
    data = values.buffers()[2]
    if data is None or not data.size:
        return pa.nulls(len(values), pa.string())
    letters = np.frombuffer(data, np.uint8)
    lowest = letters.min()
    if lowest < ord(" ") or letters.max() > ord("~"):
        return map_distinct(values, lambda text: clean(text) or None, pa.string())
    if lowest == ord(" "):
        values = pc.ascii_trim(values, " ")
    filled = pc.greater(pc.binary_length(values), 0)
    if values.null_count or values.offset:
        return pc.if_else(filled, values, None)
    return pa.Array.from_buffers(pa.string(), len(values), [filled.buffers()[1], *values.buffers()[1:]])


def column_text(values: pa.Array) -> pa.Array:
    """A typed column as a CSV file would hold it: whole numbers have no `.0`, and NaN is blank."""
    if pa.types.is_dictionary(values.type):
        return column_text(values.dictionary_decode())
    if pa.types.is_boolean(values.type):
        values = values.cast(pa.int8())
    if pa.types.is_timestamp(values.type):
        return pc.replace_substring_regex(values.cast(pa.string()), r" 00:00:00(\.0+)?$", "")
    if values.type not in _EXACT:
        return values.cast(pa.string())
    numbers = values.to_numpy(zero_copy_only=False)
    missing, large = np.isnan(numbers), np.abs(numbers) >= _EXACT[values.type]
    whole = (numbers == np.trunc(numbers)) & ~large
    text = pa.array(np.where(whole, numbers, 0).astype(np.int64), mask=~whole).cast(pa.string())
    if not (whole | missing).all():
        text = pc.coalesce(text, pa.array(numbers, mask=missing).cast(pa.string()))
    if large.any():
        text = pc.replace_with_mask(text, large, pa.array([np.format_float_scientific(x) for x in numbers[large]]))
    return text


def cell_text(value: object) -> str:
    """`column_text` for one cell of a sheet."""
    if isinstance(value, str):
        return value
    if isinstance(value, float | int):
        if abs(value) >= _EXACT[pa.float64()]:
            return np.format_float_scientific(value, precision=14, trim="-")
        return str(int(value)) if value % 1 == 0 else repr(value)
    if isinstance(value, datetime.timedelta):  # Excel takes the quarter 1399:1 for 1,399 hours and a minute
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        if 1200 <= hours <= 2200 and 1 <= minutes <= 12:
            return f"{hours}:{minutes}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else str(value)
