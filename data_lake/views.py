"""The DuckDB file that analysts open: views over one version's Parquet files, with comments, and no data."""

from collections.abc import Collection
from pathlib import Path

from duckdb import DuckDBPyConnection
from duckdb import Error as DuckDBError

from ..common.errors import LakeError
from . import disk, sql
from .declare import Column
from .describe import table_rows
from .manifest import Manifest
from .tables import declared_tables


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
        with disk.replacing(target) as partial, sql.connect() as connection:
            # The old storage format lets DuckDB 1.x, and the tools built on it, open the file.
            connection.execute(f"ATTACH {sql.literal(str(partial))} AS lake (STORAGE_VERSION 'v1.0.0')")
            connection.execute("USE lake; BEGIN")
            add_views(connection, root, manifest)
            connection.execute("COMMIT; CHECKPOINT lake; USE memory; DETACH lake")
    except DuckDBError as error:
        raise LakeError(f"cannot write {target}: {error}") from error


def views_file_shows(file: Path, root: Path, manifest: Manifest) -> bool:
    """Whether `file` opens, and reads this version from this folder. No two versions share their list of versions."""
    own = next(part for part in manifest.meta if part.table == "meta.versions")
    try:
        with sql.connect() as connection:
            connection.execute(f"ATTACH {sql.literal(str(file))} AS lake (READ_ONLY)")
            query = "SELECT sql FROM duckdb_views() WHERE schema_name = 'meta' AND view_name = 'versions'"
            views = connection.execute(query).fetchall()
    except DuckDBError:
        return False
    return any(sql.literal(sql.without_wildcards(root / own.path)) in view for (view,) in views)
