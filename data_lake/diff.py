"""Which figures differ between two versions, by how much, and because of what."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from . import sql
from .declare import Table
from .describe import changed_tables
from .lake import Lake
from .lineage import Causes, History
from .manifest import Part
from .tables import declared_tables

Rows = dict[tuple[Any, ...], tuple[str, dict[str, Any]]]  # by key: the step that wrote the row, and the row


@dataclass(frozen=True, kw_only=True)
class Change:
    """One cell. In a row that was added or removed, the missing side is None."""

    key: dict[str, Any]
    column: str
    old: Any
    new: Any
    kind: str  # changed, added or removed: what happened to the row
    causes: tuple[str, ...]

    @property
    def where(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.key.items())

    @property
    def difference(self) -> float | None:
        numeric = all(type(value) in (int, float) for value in (self.old, self.new))
        return self.new - self.old if numeric else None

    @property
    def difference_pct(self) -> float | None:
        return 100 * self.difference / abs(self.old) if self.difference is not None and self.old else None


@dataclass(frozen=True, kw_only=True)
class TableDiff:
    table: str
    added: int  # rows
    removed: int
    changed: int
    causes: tuple[str, ...]
    changes: tuple[Change, ...]  # empty for microdata, whose rows are only counted

    @property
    def counts(self) -> str:
        return f"{self.changed:,} rows changed, {self.added:,} added, {self.removed:,} removed"

    def largest(self, count: int) -> list[Change]:
        """The revised rows' first revised figure, by relative change. Tables declare the estimate before its error."""
        first = {c.where: c for c in reversed(self.changes) if c.kind == "changed" and c.difference is not None}
        order = declared_tables()[self.table].column_names
        ranked = sorted(first.values(), key=lambda c: (order.index(c.column), -abs(c.difference_pct or 0), c.where))
        return ranked[:count]


def diff_versions(
    lake: Lake, before: int, after: int, tables: Collection[str] | None = None, cells: bool = True
) -> list[TableDiff]:
    """Without `cells`, rows are only counted, which is much quicker."""
    old, new = History(lake, before), History(lake, after)
    causes = Causes(old, new)
    found = []
    for name in changed_tables(old.manifest.steps, new.manifest.steps):
        if name not in declared_tables() or (tables and name not in tables):
            continue
        then, now = ([part for part in history.manifest.parts if part.table == name] for history in (old, new))
        # A key is unique across a table's files, so files that both versions hold cannot matter.
        same = {part.sha256 for part in then} & {part.sha256 for part in now}
        then, now = ([part for part in parts if part.sha256 not in same] for parts in (then, now))
        with lake.reading([*then, *now]):
            table = _in_both(lake, declared_tables()[name], then, now)
            compare = _compare_cells if cells and table.key and not table.microdata else _count_rows
            diff = compare(lake, table, then, now, causes)
        if diff.added or diff.removed or diff.changed:
            found.append(diff)
    return found


def _in_both(lake: Lake, table: Table, then: list[Part], now: list[Part]) -> Table:
    """A column that an upgrade adds revises nothing."""
    if not (then and now):
        return table
    with sql.connect() as connection:
        shared = sql.columns_of_all(connection, [lake.root / part.path for part in (*then, *now)], table.column_names)
    return replace(table, columns=tuple(column for column in table.columns if column.name in shared))


def _compare_cells(lake: Lake, table: Table, then: list[Part], now: list[Part], causes: Causes) -> TableDiff:
    old, new = _rows(lake, table, then), _rows(lake, table, now)
    changes = tuple(_changes(table, old, new, causes))
    return TableDiff(
        table=table.name,
        added=len(new.keys() - old.keys()),
        removed=len(old.keys() - new.keys()),
        changed=sum(old[key][1] != new[key][1] for key in old.keys() & new.keys()),
        causes=tuple(dict.fromkeys(cause for group in dict.fromkeys(c.causes for c in changes) for cause in group)),
        changes=changes,
    )


def _changes(table: Table, old: Rows, new: Rows, causes: Causes) -> Iterator[Change]:
    for key in sorted(old.keys() | new.keys()):
        (old_step, was), (new_step, now) = old.get(key, ("", {})), new.get(key, ("", {}))
        if was == now:
            continue
        kind = "changed" if was and now else "added" if now else "removed"
        steps = dict.fromkeys(step for step in (new_step, old_step) if step)
        why = tuple(dict.fromkeys(cause for step in steps for cause in causes.of_step(step)))
        named = dict(zip(table.key, key, strict=True))
        for column in table.column_names:
            if column not in table.key and was.get(column) != now.get(column):
                yield Change(key=named, column=column, old=was.get(column), new=now.get(column), kind=kind, causes=why)


def _rows(lake: Lake, table: Table, parts: list[Part]) -> Rows:
    rows: Rows = {}
    with sql.connect(lake=lake.root) as connection:
        for part in parts:
            for values in connection.execute(_select(lake, table, [part])).fetchall():
                row = dict(zip(table.column_names, values, strict=True))
                rows[tuple(row[name] for name in table.key)] = (part.step, row)
    return rows


def _count_rows(lake: Lake, table: Table, then: list[Part], now: list[Part], causes: Causes) -> TableDiff:
    added, removed, changed = sum(part.rows for part in now), sum(part.rows for part in then), 0
    if added and removed:
        key = ", ".join(sql.identifier(name) for name in table.key or table.column_names)
        old, new = (
            f"SELECT hash({key}) AS key, hash(*COLUMNS(*)) AS row FROM ({_select(lake, table, parts)})"
            for parts in (then, now)
        )
        query = f"""
            SELECT count(*) FILTER (old.key IS NULL), count(*) FILTER (new.key IS NULL),
                   count(*) FILTER (old.row <> new.row)
            FROM ({old}) old FULL JOIN ({new}) new ON old.key = new.key
        """
        with sql.connect(lake=lake.root) as connection:
            [(added, removed, changed)] = connection.execute(query).fetchall()
    why = (cause for step in sorted({part.step for part in (*then, *now)}) for cause in causes.of_step(step))
    return TableDiff(
        table=table.name, added=added, removed=removed, changed=changed, causes=tuple(dict.fromkeys(why)), changes=()
    )


def _select(lake: Lake, table: Table, parts: list[Part]) -> str:
    return sql.select_declared(table, [lake.root / part.path for part in parts])
