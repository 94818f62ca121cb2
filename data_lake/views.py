"""The DuckDB file that analysts open: views over one version's Parquet files, with comments, and no data."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection
from duckdb import Error as DuckDBError

from ..common.errors import LakeError
from . import sql
from .declare import Column
from .describe import table_rows
from .manifest import Manifest
from .tables import declared_tables

_DEFINITIONS = "SELECT schema_name || '.' || view_name, sql FROM duckdb_views() WHERE NOT internal"
# On POSIX, on Windows, and in this very process.
_LOCKED = ("Could not set lock", "used by another process", "Unique file handle conflict")


def add_views(
    connection: DuckDBPyConnection, root: Path, manifest: Manifest, only: Collection[str] | None = None
) -> None:
    states = {row["table_name"]: row for row in table_rows(manifest.steps)}
    parts = manifest.parts
    for name in declared_tables() if only is None else only:
        table = declared_tables()[name]
        sql.create_view(connection, table, [root / part.path for part in parts if part.table == name])
        state = states.get(name, {})
        marks = ("SYNTHETIC DATA. " if state.get("synthetic") else "") + ("STALE. " if state.get("stale") else "")
        view = sql.qualified(name)
        comments = [f"COMMENT ON VIEW {view} IS {sql.literal(marks + table.description)}"]
        comments += [
            f"COMMENT ON COLUMN {view}.{sql.identifier(column.name)} IS {sql.literal(column_comment(column))}"
            for column in table.columns
        ]
        connection.execute(";".join(comments))


def column_comment(column: Column) -> str:
    unit = f" Unit: {column.unit}." if column.unit else ""
    codes = f" One of: {', '.join(str(code) for code in column.codes)}." if column.codes else ""
    return column.description + unit + codes


def write_views_file(target: Path, root: Path, manifest: Manifest) -> None:
    """`root` must be absolute, because DuckDB resolves a relative path from the reader's working directory."""
    try:
        with sql.connect() as connection:
            # The old storage format lets DuckDB 1.x, and the tools built on it, open the file.
            connection.execute(f"ATTACH {sql.literal(str(target))} AS lake (STORAGE_VERSION 'v1.0.0')")
            connection.execute("USE lake; BEGIN")
            add_views(connection, root, manifest)
            connection.execute("COMMIT; CHECKPOINT lake; USE memory; DETACH lake")
    except DuckDBError as error:
        raise LakeError(f"cannot write {target}: {error}") from error


def views_in(file: Path) -> dict[str, str]:
    """Each view's definition; none if the file does not open."""
    with suppress(DuckDBError):
        return dict(_ask(file, _DEFINITIONS))
    return {}


def tables_in(file: Path) -> list[str]:
    """Karnama writes none, so these are somebody's own."""
    with suppress(DuckDBError):
        return [name for (name,) in _ask(file, "SELECT table_name FROM duckdb_tables()")]
    return []


def has_other_views(file: Path, root: Path, manifest: Manifest) -> bool:
    with sql.connect() as connection:
        add_views(connection, root, manifest)
        own = dict(connection.execute(_DEFINITIONS).fetchall())
    return not own.items() <= views_in(file).items()


def views_file_shows(file: Path, root: Path, manifest: Manifest) -> bool:
    """Whether `file` opens, and reads this version from this folder. No two versions share their list of versions."""
    own = next(part for part in manifest.meta if part.table == "meta.versions")
    return sql.literal(sql.without_wildcards(root / own.path)) in views_in(file).get("meta.versions", "")


def open_for_writing(file: Path) -> bool:
    """Whether another program holds DuckDB's lock on it, as DBeaver does by default."""
    try:
        _ask(file, "SELECT 1")
    except DuckDBError as error:
        return any(words in str(error) for words in _LOCKED)
    return False


def _ask(file: Path, query: str) -> list[Any]:
    with sql.connect() as connection:
        connection.execute(f"ATTACH {sql.literal(str(file))} AS lake (READ_ONLY)")
        return connection.execute(query).fetchall()
