"""Reading a fixed set of the lake's files as tables."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import sql
from .manifest import Part
from .tables import declared_tables

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    from duckdb import DuckDBPyConnection


@dataclass(frozen=True)
class Snapshot:
    root: Path
    parts: tuple[Part, ...]
    visible: frozenset[str] | None = None  # the tables that may be read; None is all of them

    def select(
        self, table: str, years: Collection[int] | None = None, steps: Collection[str] | None = None
    ) -> list[Part]:
        if table not in declared_tables() or (self.visible is not None and table not in self.visible):
            raise KeyError(f"{table} is not among the tables that may be read here")
        return [part for part in self.parts if part.matches(table, years, steps)]

    def has(self, table: str) -> bool:
        return any(part.rows for part in self.select(table))

    def years(self, table: str) -> list[int]:
        """The survey years that have rows in `table`. It opens no file."""
        return sorted({part.year for part in self.select(table) if part.rows and part.year is not None})

    @property
    def synthetic(self) -> bool:
        return any(part.synthetic for part in self.parts)

    def connect(self, tables: Iterable[str] | None = None, threads: int | None = None) -> DuckDBPyConnection:
        """An in-memory database with a view for each of `tables`; by default, for all that may be read."""
        declared = declared_tables()
        if tables is None:
            tables = declared if self.visible is None else sorted(self.visible)
        connection = sql.connect(threads, self.root)
        for name in tables:
            sql.create_view(connection, declared[name], [self.root / part.path for part in self.select(name)])
        return connection

    def arrow(self, query: str, parameters: Sequence[Any] = ()) -> pa.Table:
        """Run SQL on one thread: sums then add up in one order, and equal inputs give equal bytes."""
        named = [name for name in declared_tables() if name in query and name in (self.visible or {name})]
        with self.connect(named, threads=1) as connection:
            return connection.sql(query, params=list(parameters)).to_arrow_table()

    def sql(self, query: str, parameters: Sequence[Any] = ()) -> pd.DataFrame:
        """As `arrow`. An integer column with NULLs arrives as float, a boolean one as object."""
        return self.arrow(query, parameters).to_pandas()

    def read(self, table: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        self.select(table)
        names = ", ".join(sql.identifier(name) for name in columns) if columns else "*"
        return self.sql(f"SELECT {names} FROM {table}")
