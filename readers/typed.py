"""Parquet, Stata and SPSS files, whose columns have types."""

from collections.abc import Generator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ..common.errors import DataError
from .cells import cell_text, column_text
from .raw import Chunk, RawTable, Row, RowCount
from .sources import Source

_CHUNK_CELLS = 4_000_000


class _TypedTable(RawTable):
    def __init__(self, source: Source, scratch: Path) -> None:
        super().__init__(source.stem, source.origin)
        self._source, self._scratch = source, scratch


class ParquetTable(_TypedTable):
    def _names(self) -> Sequence[str]:
        with self._source.path(self._scratch).open("rb") as file:
            return pq.read_schema(file).names

    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        with self._source.path(self._scratch).open("rb") as stream, pq.ParquetFile(stream, pre_buffer=False) as file:
            names = [file.schema_arrow.names[position] for position in positions]
            for batch in file.iter_batches(_CHUNK_CELLS // len(names), columns=names, use_threads=False):
                count.read += len(batch)
                yield [self._text(batch[name], name) for name in names]

    def _text(self, column: pa.Array, name: str) -> pa.Array:
        try:
            return column_text(column)
        except pa.ArrowNotImplementedError as error:
            raise DataError(f"{self.origin}: column {name} holds {column.type}, not text or numbers") from error


class StataTable(_TypedTable):
    """Labelled values are given as their codes, save in `rows`."""

    _function = "read_dta"

    def _read(self, **options: Any) -> tuple[dict[str, list], Any]:
        import pyreadstat

        read = getattr(pyreadstat, self._function)
        with self._source.path(self._scratch).open("rb") as file:
            try:
                return read(file, output_format="dict", **options)
            except (UnicodeDecodeError, pyreadstat.ReadstatError):
                # Old files hold the bytes of the machine's code page.
                file.seek(0)
                return read(file, output_format="dict", encoding="WINDOWS-1256", **options)

    @cached_property
    def _about(self) -> Any:
        return self._read(metadataonly=True)[1]

    def _names(self) -> Sequence[str]:
        return self._about.column_names

    def _chunks(self, positions: list[int], count: RowCount) -> Generator[Chunk, None, None]:
        names = [self._about.column_names[position] for position in positions]
        single = [self._about.readstat_variable_types[name] == "float" for name in names]
        size, done, total = _CHUNK_CELLS // len(names), 0, self._about.number_rows
        while total is None or done < total:
            data = self._read(usecols=names, row_offset=done, row_limit=size)[0]
            columns = [pa.array(data[name], from_pandas=True) for name in names]
            rows = len(columns[0])
            count.read += rows
            done += rows
            yield [column_text(c.cast(pa.float32()) if s else c) for c, s in zip(columns, single, strict=True)]
            if rows < size:
                break
        if total is not None and done < total:
            raise DataError(f"{self.origin}: is cut short: it has {done:,} of its {total:,} rows; copy it again")

    def rows(self) -> Generator[Row, None, None]:
        # In a small table a labelled column is a sector or a series, and the label is its name.
        labelled = self._about.variable_value_labels
        labels = [{cell_text(code): label for code, label in labelled.get(name, {}).items()} for name in self._names()]
        for number, cells in super().rows():
            yield number, [known.get(cell, cell) for known, cell in zip(labels, cells, strict=True)]


class SpssTable(StataTable):
    _function = "read_sav"
