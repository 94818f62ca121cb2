"""Turning a step's rows into an immutable Parquet file of the declared schema."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from . import disk
from .declare import Table
from .manifest import Part

if TYPE_CHECKING:
    import pandas as pd


def arrow_schema(table: Table) -> pa.Schema:
    return pa.schema(
        (column.name, pa.timestamp("us") if column.type == "timestamp" else pa.type_for_alias(column.type))
        for column in table.columns
    )


def conform(table: Table, rows: pd.DataFrame | pa.Table) -> pa.Table:
    """`rows` in the declared order and types, with NaN as NULL. A cast that would lose anything is refused."""
    given = rows if isinstance(rows, pa.Table) else pa.Table.from_pandas(rows, preserve_index=False)
    if sorted(given.column_names) != sorted(table.column_names):
        odd = sorted(set(given.column_names) ^ set(table.column_names))
        raise ValueError(f"{table.name}: the columns differ from the declaration in {', '.join(odd)}")
    schema = arrow_schema(table)
    columns = []
    for field in schema:
        values = given[field.name]
        if pa.types.is_floating(values.type):
            values = pc.if_else(pc.is_nan(values), None, values)  # pyright: ignore[reportAttributeAccessIssue]
        try:
            columns.append(
                pa.nulls(len(values), field.type) if values.null_count == len(values) else values.cast(field.type)
            )
        except pa.ArrowException as error:
            raise ValueError(f"{table.name}, column {field.name}: {error}") from None
    # The file's bytes, and so its name, must not depend on how the rows happened to be chunked.
    return pa.Table.from_arrays(columns, schema=schema).combine_chunks()


def from_records(table: Table, records: Iterable[Mapping[str, Any]]) -> pa.Table:
    return pa.Table.from_pylist(list(records), schema=arrow_schema(table))


def write_part(root: Path, table: str, rows: pa.Table, *, step: str, year: int | None, synthetic: bool) -> Part:
    """Store `rows` under the hash of their bytes. No reader sees the file until a manifest lists it."""
    sink = pa.BufferOutputStream()
    pq.write_table(rows, sink, compression="zstd", row_group_size=250_000)
    content = memoryview(sink.getvalue())
    digest = hashlib.sha256(content).hexdigest()
    part = Part(
        table=table, step=step, year=year, sha256=digest, rows=len(rows), size=len(content), synthetic=synthetic
    )
    target = root / part.path
    if not target.is_file() or disk.sha256_of(target) != digest:
        disk.write_bytes(target, content)
    return part
