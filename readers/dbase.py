"""dBase and FoxPro tables. Records have one width, so NumPy cuts whole columns out of them at once."""

from collections.abc import Generator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from dbfread import DBF

from ..common.errors import DataError
from .cells import column_text
from .raw import Chunk, RawTable, RowCount
from .sources import Source

_CHUNK_BYTES = 1 << 24
_BINARY = {"I": "<i4", "+": "<i4", "B": "<f8", "O": "<f8", "Y": "<i8"}  # FoxPro's; Y counts ten-thousandths
_POINTERS = "MGP0"  # a memo or a picture lies in another file


class DbaseTable(RawTable):
    def __init__(self, source: Source, scratch: Path) -> None:
        super().__init__(source.stem, source.origin)
        self._source, self._scratch = source, scratch

    @cached_property
    def _layout(self) -> Any:
        path = self._source.path(self._scratch)
        return DBF(str(path), encoding="latin-1", ignorecase=False, ignore_missing_memofile=True, raw=True)

    def _names(self) -> Sequence[str]:
        return _decoded([field.name.encode("latin-1") for field in self._layout.fields])

    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        header, fields = self._layout.header, self._layout.fields
        starts = np.cumsum([1, *(field.length for field in fields)])
        size = max(1, _CHUNK_BYTES // header.recordlen)
        with self._source.path(self._scratch).open("rb") as file:
            file.seek(header.headerlen)
            for done in range(0, header.numrecords, size):
                rows = min(size, header.numrecords - done)
                data = file.read(rows * header.recordlen)
                if len(data) < rows * header.recordlen:
                    found = done + len(data) // header.recordlen
                    raise DataError(
                        f"{self.origin}: is cut short: it has {found:,} of its {header.numrecords:,} rows; "
                        "copy it again"
                    )
                records = np.frombuffer(data, np.uint8).reshape(rows, header.recordlen)
                records = records[records[:, 0] != ord("*")]
                count.read += rows
                count.deleted += rows - len(records)
                yield [_column(records[:, starts[at] : starts[at + 1]], fields[at].type) for at in positions]


def _column(cut: np.ndarray, kind: str) -> pa.Array:
    rows, width = cut.shape
    cut = np.ascontiguousarray(cut)
    if kind in _BINARY and np.dtype(_BINARY[kind]).itemsize == width:
        numbers = cut.view(_BINARY[kind]).ravel()
        return column_text(pa.array(numbers / 10_000 if kind == "Y" else numbers))
    if kind in _POINTERS or not cut.size:
        return pa.nulls(rows, pa.string())
    offsets = np.arange(rows + 1, dtype=np.int32) * width
    cells = pa.Array.from_buffers(pa.binary(), rows, [None, pa.py_buffer(offsets), pa.py_buffer(cut.ravel())])
    if cut.max() < 128:
        return cells.cast(pa.string())
    coded = cells.dictionary_encode()
    return pa.array(_decoded(coded.dictionary.to_pylist()), pa.string()).take(coded.indices)


def _decoded(cells: list[bytes]) -> list[str]:
    """The header's language byte is rarely set in Iranian files, so the text itself decides."""
    try:
        return [cell.decode() for cell in cells]
    except UnicodeDecodeError:
        data = b" ".join(cells)

    def letters(encoding: str) -> int:
        return sum("\u0621" <= letter <= "\u06cc" for letter in data.decode(encoding, "replace"))

    broken = data.decode("utf-8", "replace").count("\ufffd")
    # A field's width may cut a UTF-8 letter in two.
    encoding = "utf-8" if letters("utf-8") > 4 * broken else max(("cp1256", "cp720"), key=letters)
    return [cell.decode(encoding, "replace") for cell in cells]
