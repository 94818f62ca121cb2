"""Whether a table's key is unique across the files of several steps."""

from . import sql
from .snapshot import Snapshot
from .tables import declared_tables


def steps_sharing_a_key(lake: Snapshot, table: str) -> set[str]:
    declared = declared_tables()[table]
    parts = [part for part in lake.select(table) if part.rows]
    one_file_a_year = declared.microdata and len({part.year for part in parts}) == len(parts)
    if len(parts) < 2 or not declared.key or one_file_a_year:
        return set()
    key = ", ".join(sql.identifier(name) for name in declared.key)
    selects = [
        f"SELECT {key}, {sql.literal(part.step)} AS _step FROM {sql.scan([lake.root / part.path])}" for part in parts
    ]
    query = f"SELECT DISTINCT _step FROM ({' UNION ALL '.join(selects)}) QUALIFY count(*) OVER (PARTITION BY {key}) > 1"
    with sql.connect(lake=lake.root) as connection:
        return {step for (step,) in connection.execute(query).fetchall()}
