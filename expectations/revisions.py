"""Flagging a step whose new rows differ from the ones it published before."""

import duckdb
import pyarrow as pa

from ..common.findings import Finding, warning
from ..common.phrases import Phrase
from ..data_lake import sql
from ..data_lake.snapshot import Snapshot


def check_revision(table: str, rows: pa.Table, previous: Snapshot) -> list[Finding]:
    parts = previous.select(table)
    files = [previous.root / part.path for part in parts]
    if not files or not all(file.is_file() for file in files):
        return []
    old = sql.qualified(table)
    try:
        with previous.connect([table]) as connection:
            connection.register("fresh", rows)
            # A column that an upgrade adds revises nothing.
            columns = ", ".join(map(sql.identifier, sql.columns_of_all(connection, files, rows.column_names)))
            hashes = f"SELECT hash({columns}) FROM"
            query = f"SELECT count(*) FROM ({hashes} {old} EXCEPT ALL {hashes} fresh)"
            [(changed,)] = connection.execute(query).fetchall()
    except duckdb.Error as error:
        # A damaged file is a reason to run the step again, so it must not stop the step.
        message = Phrase("{table}: the published rows could not be compared: {error}", table=table, error=str(error))
        return [warning("revision", message, table=table)]
    before = sum(part.rows for part in parts)
    message = Phrase(
        "{table}: {changed:,} of {before:,} published rows were changed or removed; now there are {rows:,}",
        table=table,
        changed=changed,
        before=before,
        rows=len(rows),
    )
    revised = changed > 0 or (len(rows) != before and parts[0].year is not None)
    return [
        Finding(
            check="revision",
            severity="warning",
            passed=not revised,
            message=message,
            table=table,
            rows_affected=changed,
        )
    ]
