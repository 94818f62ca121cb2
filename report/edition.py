"""One version of the lake, read as rows that remember which step wrote them.

All that leaves the office is made from these rows, so this is where confidential figures are blanked.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from duckdb import DuckDBPyConnection

from ..common.errors import LakeError
from ..data_lake import sql
from ..data_lake.disclosure import Key, confidential_rows, survey_tables
from ..data_lake.lake import Lake
from ..data_lake.lineage import History
from ..data_lake.manifest import Part
from ..data_lake.tables import declared_tables


class Row(SimpleNamespace):
    """A table's columns as attributes. `parts` are the files that they came from."""

    parts: tuple[Part, ...]
    confidential = False  # if so, every figure in the row is None

    def joined(self, other: "Row | None", *columns: str) -> "Row":
        """With `columns` of another table's row, or NULLs. The result carries the marks of both."""
        added = {name: getattr(other, name, None) for name in columns}
        return Row(**vars(self) | added | {"parts": self.parts + (other.parts if other else ())})


class Edition:
    public = False  # it leaves the office, so it quotes no error, which may hold a record's values

    def __init__(self, lake: Lake, version: int | None, connection: DuckDBPyConnection, min_respondents: int) -> None:
        self.lake, self._connection, self.min_respondents = lake, connection, min_respondents
        self._history = History(lake, version)
        self.manifest = self._history.manifest
        self.parts = self.manifest.parts
        self._read: dict[tuple[str, str], list[Row]] = {}

    @cached_property
    def previous(self) -> "Edition | None":
        """The latest earlier version that is still kept."""
        earlier = [n for n in self.lake.versions() if n < self.manifest.version]
        return Edition(self.lake, earlier[-1], self._connection, self.min_respondents) if earlier else None

    def rows(self, table: str, where: str = "true") -> list[Row]:
        """In the order in which they were written. `where` is SQL, and must hold no text from the lake."""
        if (table, where) not in self._read:
            self._read[table, where] = self._select(table, where)
        return self._read[table, where]

    def stale(self, row: Row) -> str | None:
        """Why the row no longer follows from the latest inputs, if it does not."""
        states = (self.manifest.steps.get(part.step) for part in row.parts)
        return next((state.stale for state in states if state and state.stale), None)

    def files_behind(self, rows: Iterable[Row]) -> set[str]:
        """The raw files that went into these very rows. Other rows of their table may rest on other files."""
        waiting, seen, names = {part for row in rows for part in row.parts}, set[Part](), set[str]()
        while waiting:
            seen.add(part := waiting.pop())
            if run := self._history.producer(part):
                names |= {file.name for file in run.files}
                waiting |= set(run.inputs) - seen
        return names

    @cached_property
    def _confidential(self) -> dict[str, set[Key]]:
        parts = [part for table in survey_tables() for part in self._parts_of(table.name)]
        return confidential_rows(self.lake.root, parts, self.min_respondents)

    def _parts_of(self, table: str) -> list[Part]:
        parts = [part for part in self.parts if part.table == table and part.rows]
        for part in parts:
            if not self.lake.holds(part):
                path = self.lake.root / part.path
                raise LakeError(f"{path} ({part.step}) is missing or damaged; run `karnama verify`")
        return parts

    def _select(self, table: str, where: str) -> list[Row]:
        declared, rows = declared_tables()[table], []
        names = declared.column_names
        for part in self._parts_of(table):
            query = f"{sql.select_declared(declared, [self.lake.root / part.path])} WHERE {where}"
            found = self._connection.execute(query).fetchall()
            rows += [Row(**dict(zip(names, values, strict=True)), parts=(part,)) for values in found]
        if declared in survey_tables():
            labels = (*declared.key, "national")
            figures = [c.name for c in declared.columns if c.type != "string" and c.name not in labels]
            for row in rows:
                if tuple(getattr(row, name) for name in declared.key) in self._confidential[table]:
                    vars(row).update(dict.fromkeys(figures), confidential=True)
        return rows


def shown(rows: Iterable[Row]) -> list[Row]:
    return only(rows, confidential=False)


def only(rows: Iterable[Row], **wanted: object) -> list[Row]:
    return [row for row in rows if all(getattr(row, name) == value for name, value in wanted.items())]


def first(rows: Iterable[Row], **wanted: object) -> Row | None:
    return next(iter(only(rows, **wanted)), None)


def split(rows: Iterable[Row], by: str | Callable[[Row], Any]) -> dict[Any, list[Row]]:
    """The rows of each value of a column or a function, in order of first appearance."""
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        groups.setdefault(getattr(row, by) if isinstance(by, str) else by(row), []).append(row)
    return groups


def is_synthetic(row: Row) -> bool:
    return any(part.synthetic for part in row.parts)


def is_national(row: Row) -> bool:
    if (national := getattr(row, "national", None)) is not None:
        return national
    # Older lakes have only the words, to which the mobility model adds its years: national, 1389-1393.
    return (getattr(row, "coverage", None) or "national").partition(", ")[0] == "national"
