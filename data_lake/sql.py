"""DuckDB connections, and the views that put declared tables over Parquet files."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from .declare import Table

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

SQL_TYPES = {
    "bool": "BOOLEAN",
    "int8": "TINYINT",
    "int16": "SMALLINT",
    "int32": "INTEGER",
    "int64": "BIGINT",
    "float64": "DOUBLE",
    "string": "VARCHAR",
    "timestamp": "TIMESTAMP",
}
# Set by whoever runs a step. Beyond it DuckDB spills to the disk.
MEMORY_GB: ContextVar[float | None] = ContextVar("memory_gb", default=None)


def connect(threads: int | None = None, lake: Path | None = None) -> DuckDBPyConnection:
    """An empty in-memory database that never fetches an extension.

    What it spills may be microdata, so that goes into the `lake` or nowhere, not into the working directory.
    """
    import duckdb

    spill = str(lake / "work" / f"spill-{uuid.uuid4().hex}") if lake else ""
    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": spill})
    if threads:
        connection.execute(f"SET threads = {int(threads)}")
    if gigabytes := MEMORY_GB.get():
        connection.execute(f"SET memory_limit = '{round(1000 * gigabytes)}MB'")
    return connection


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def qualified(table: str) -> str:
    return ".".join(identifier(name) for name in table.split("."))


def scan(files: Sequence[Path]) -> str:
    paths = ", ".join(literal(without_wildcards(file)) for file in files)
    return f"read_parquet([{paths}], union_by_name = true, hive_partitioning = false)"


def select_declared(table: Table, files: Sequence[Path]) -> str:
    """Every declared column exists, whatever the files hold: one added since they were written reads as NULL."""
    typed = ", ".join(f"NULL::{SQL_TYPES[column.type]} AS {identifier(column.name)}" for column in table.columns)
    source = f"SELECT {typed} WHERE false"
    if files:
        source += f" UNION ALL BY NAME FROM {scan(files)}"
    columns = ", ".join(identifier(name) for name in table.column_names)
    return f"SELECT {columns} FROM ({source})"


def columns_of_all(connection: DuckDBPyConnection, files: Sequence[Path], names: Sequence[str]) -> list[str]:
    """Those of `names` that every file has. One that was written before a column was declared lacks it."""
    held = [{row[0] for row in connection.execute(f"DESCRIBE FROM {scan([file])}").fetchall()} for file in files]
    return [name for name in names if all(name in columns for columns in held)]


def create_view(connection: DuckDBPyConnection, table: Table, files: Sequence[Path]) -> None:
    connection.execute(f"CREATE SCHEMA IF NOT EXISTS {identifier(table.name.split('.')[0])}")
    connection.execute(f"CREATE VIEW {qualified(table.name)} AS {select_declared(table, files)}")


def without_wildcards(file: Path) -> str:
    """DuckDB reads a path as a pattern, and a lake may live in a folder called `data [2]`."""
    return "".join(f"[{char}]" if char in "[*?" else char for char in file.as_posix())
