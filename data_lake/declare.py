"""How a table is declared. Its Arrow schema, expectations, comments and dictionary entry all come from this."""

from dataclasses import dataclass
from typing import Literal

ColumnType = Literal["bool", "int8", "int16", "int32", "int64", "float64", "string", "timestamp"]
Range = tuple[float | None, float | None]  # both ends included; None is open


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    description: str
    unit: str | None = None
    required: bool = False  # a NULL blocks the step; key columns are always required
    codes: tuple[str, ...] | tuple[int, ...] | None = None  # any other value blocks the step
    bounds: Range | None = None  # a value outside blocks the step


@dataclass(frozen=True, kw_only=True)
class Table:
    name: str  # with its schema: core.heis_persons
    description: str
    key: tuple[str, ...]  # unique over the whole table; empty if rows have no identity
    columns: tuple[Column, ...]
    microdata: bool = False  # rows describe single households or people

    def __post_init__(self) -> None:
        names = self.column_names
        if len(set(names)) != len(names) or not set(self.key) <= set(names):
            raise ValueError(f"{self.name}: a column is repeated, or the key names an undeclared one")

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    def is_required(self, column: Column) -> bool:
        return column.required or column.name in self.key
