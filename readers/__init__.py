"""Every file that a user supplies is read here, as text, whatever its format, encoding or layout.

Large tables (surveys) are streamed:

    contents = open_tables(path, scratch, name="heis/1390.zip")   # .tables, and .notes on members passed over
    for table in contents:                    # RawTable: .name, .file_stem, .origin, .columns, .has(column)
        table.head(100, ["Address"])          # a cheap look
        rows = table.read(["Address", "DYCOL01"])                 # or .batches(...); text, NULL where blank
        table.count                           # RowCount: .read == .kept + .reported; .ragged; .describe()
        keys = repair_keys(rows["Address"], 11, where=f"{table.origin}: Address")
        values = parse_numbers(rows["DYCOL01"], where=f"{table.origin}: DYCOL01", decimal=table.decimal)

Small tables are read whole, and their errors name the file, row, column and value:

    table = read_table(path, ("sector", "year", "employed"), aliases={"year": ["سال"]})
    table.columns, table.frame, table.notes, table.require("year")
    table.names("sector"), table.years("year"), table.periods("period"), table.numbers("employed")
    table.stack(table.period_columns, "year", "employed")         # wide to long
    raise table.error(position, "employed", "is negative")

    grid = read_grid(path, sheet)             # no header is sought: .rows, .row_numbers, .numbers(rows, columns)

`passed_over`, `fold` and `fold_name` load no numerical library. Any other name loads Arrow when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .strays import passed_over
from .text import fold, fold_name

if TYPE_CHECKING:
    from .grid import Grid, read_grid, read_grids
    from .keys import repair_keys
    from .numbers import is_missing, parse_numbers
    from .opening import Contents, open_tables
    from .raw import RawTable, RowCount
    from .table import Table
    from .tabling import as_table, read_table
    from .years import Period, parse_periods, parse_years

__all__ = [
    "Contents",
    "Grid",
    "Period",
    "RawTable",
    "RowCount",
    "Table",
    "as_table",
    "fold",
    "fold_name",
    "is_missing",
    "open_tables",
    "parse_numbers",
    "parse_periods",
    "parse_years",
    "passed_over",
    "read_grid",
    "read_grids",
    "read_table",
    "repair_keys",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        # The lightest modules come first.
        for module in ("years", "numbers", "keys", "raw", "opening", "grid", "table", "tabling"):
            if found := getattr(import_module(f".{module}", __name__), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
