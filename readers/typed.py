"""Parquet, Stata and SPSS files, whose columns have types."""

import re
from collections.abc import Generator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import IO, Any, cast

import pyarrow as pa
import pyarrow.parquet as pq

from ..common.errors import DataError
from .cells import cell_text, column_text
from .encoding import decoded_cells
from .limits import check_cells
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

    def check_small(self) -> None:
        with self._source.path(self._scratch).open("rb") as file:
            check_cells(self.origin, pq.read_metadata(file).num_rows * len(self.columns))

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
            if self._declares_encoding(file):
                with suppress(UnicodeDecodeError, pyreadstat.ReadstatError):
                    file.seek(0)
                    return read(file, output_format="dict", **options)
            file.seek(0)
            # Old files hold the bytes of the machine's code page, which only the text itself can tell.
            data, about = read(file, output_format="dict", encoding="ISO-8859-1", **options)
        for labels in about.variable_value_labels.values():
            labels.update(zip(labels, _recoded([*labels.values()]), strict=True))
        about.recoded_names = _recoded(about.column_names)
        texts = {name for name, kind in about.readstat_variable_types.items() if kind == "string"}
        return {name: _recoded(cells) if name in texts else cells for name, cells in data.items()}, about

    def _declares_encoding(self, file: IO[bytes]) -> bool:
        """Stata has written UTF-8 since format 118."""
        release = re.search(rb"<release>(\d+)", file.read(64))
        return bool(release and int(release[1]) >= 118)

    @cached_property
    def _about(self) -> Any:
        return self._read(metadataonly=True)[1]

    def _names(self) -> Sequence[str]:
        return getattr(self._about, "recoded_names", self._about.column_names)

    def check_small(self) -> None:
        check_cells(self.origin, (self._about.number_rows or 0) * len(self.columns))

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
        labelled, names = self._about.variable_value_labels, self._about.column_names
        labels = [{cell_text(code): label for code, label in labelled.get(name, {}).items()} for name in names]
        for number, cells in super().rows():
            yield number, [known.get(cell, cell) for known, cell in zip(labels, cells, strict=True)]


class SpssTable(StataTable):
    _function = "read_sav"

    def _declares_encoding(self, file: IO[bytes]) -> bool:
        """A Western code page is what SPSS declares when it does not know."""
        import pyreadstat

        file.seek(0)
        try:
            declared = pyreadstat.read_sav(cast(Any, file), metadataonly=True, output_format="dict")[1].file_encoding
        except (UnicodeDecodeError, pyreadstat.ReadstatError):
            return False
        return (declared or "").upper() not in ("", "WINDOWS-1252", "ISO-8859-1", "US-ASCII")


def _recoded(cells: list) -> list:
    """Text that was read byte for byte, in the encoding that it turns out to have."""
    foreign = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and not cell.isascii()]
    if not foreign:
        return cells
    written = [cell.encode("latin-1") for cell in foreign]
    right = dict(zip(foreign, decoded_cells(written), strict=True))
    return [right.get(cell, cell) for cell in cells]
