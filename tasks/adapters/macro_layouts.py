"""Telling what a table in the inbox's macro/ folder holds, and putting it in long form."""

import re
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...readers import Grid, Table, as_table, fold_name, parse_periods, read_grids
from ...readers.numbers import readings
from ...readers.text import listed

_ALIASES = {
    "year": ("years", "yr", "period", "time", "time period", "date", "سال", "دوره"),
    "series": ("series name", "indicator", "indicator name", "variable", "سری", "متغیر", "شاخص"),
    "sector": ("بخش", "فعالیت", "رشته فعالیت"),
    "age": ("age group", "سن", "گروه سنی"),
    "sex": ("gender", "جنس", "جنسیت"),
}
# These are not aliases, since in a wide table of series `population` is a series like any other.
_VALUE = ("value", "values", "obs_value", "مقدار", "ارزش")
_PERSONS = ("persons", "population", "pop", "people", "جمعیت", "count", "تعداد")
_EMPLOYED = ("employed", "employment", "شاغلان", "شاغلین", "اشتغال", "تعداد_شاغلان")
MALE = ("male", "males", "m", "men", "مرد", "مردان", "مذکر")
FEMALE = ("female", "females", "f", "women", "زن", "زنان", "مونث", "مؤنث")
_REMARKS = {"source_file", "source", "note", "notes", "comment", "unit", "units", "منبع", "توضیحات", "واحد"}
_SECTORS = {"agriculture", "industry", "manufacturing", "construction", "services", "کشاورزی", "صنعت", "خدمات"}
_SAYS_EMPLOYMENT = re.compile(r"benchmark|(?<![a-z])employ|شاغل|اشتغال")


class NotMacro(DataError):
    """A table in none of the layouts."""


@dataclass(frozen=True)
class LongTable:
    """`table` has `year`, `value`, and `series`, or `sector`, or `age` and one of `sex` and `female`."""

    kind: str
    table: Table
    findings: tuple[Finding, ...] = ()


def long_tables(path: Path, name: str) -> tuple[list[LongTable], list[Finding]]:
    """Each sheet or table of a file that is in a known layout, and findings on the rest."""
    notes: list[str] = []
    found, refused = [], []
    for grid in read_grids(path, name=name, notes=notes):
        try:
            found.append(_recognise(grid, PurePosixPath(name).stem))
        except NotMacro as error:
            refused.append(error)
    if not found:
        raise refused[0]
    passed = [warning("macro_passed_over", f"{error}; it was passed over") for error in refused]
    return found, passed + [note("macro_passed_over", text) for text in notes]


def _recognise(grid: Grid, stem: str) -> LongTable:
    if max(sum(map(bool, row)) for row in grid.rows) < 2:
        raise NotMacro(f"{grid.origin}: is not a table: it has only one column")
    table = _with_year(as_table(grid, (*_VALUE, *_PERSONS, *_EMPLOYED), aliases=_ALIASES))
    if "year" not in table.cells and not table.period_columns:
        columns = listed(list(table.labels.values()))
        raise NotMacro(f"{table.origin}: has no column year, and no columns named for years; its columns are {columns}")
    if not len(table):
        raise DataError(f"{table.origin}: has a header but no rows")
    named = bool(_SAYS_EMPLOYMENT.search(fold_name(f"{stem} {grid.name}")))
    if "age" in table.cells or "sex" in table.cells:
        return _population(table)
    if "sector" in table.cells and ("series" not in table.cells or _first(table, _EMPLOYED)):
        return _benchmarks(table, named)
    if "series" not in table.cells and named and _lists_sectors(table, f"{stem} {grid.name}"):
        return _benchmarks(_name_rows(table, "sector"), named)
    return _series(table)


def _with_year(table: Table) -> Table:
    """A first column of four-digit years is the year, whatever it is called."""
    if "year" in table.cells or table.period_columns or not len(table):
        return table
    first = table.columns[0]
    cells = table.cells[first]
    years = all(cell and len(cell) >= 4 for cell in cells) and all(parse_periods(cells))
    return _renamed(table, first, "year") if years else table


def _lists_sectors(table: Table, names: str) -> bool:
    """Without a sector column, employment.csv may as well hold series about employment."""
    labels = table.columns if "year" in table.cells else table.cells[table.columns[0]]
    return "benchmark" in names.lower() or any(fold_name(label) in _SECTORS for label in labels if label)


def _population(table: Table) -> LongTable:
    male, female = _first(table, MALE), _first(table, FEMALE)
    if "year" not in table.cells:
        table = table.stack(table.period_columns, "year", "value")
    elif "age" not in table.cells and (ages := [name for name in table.columns if name[0].isdigit()]):
        table = table.stack(ages, "age", "value")
    elif male and female and "sex" not in table.cells:
        table = table.stack([male, female], "sex", "value")
    else:
        table = _with_value(table, _PERSONS)
    sex = "female" if "female" in table.cells and "sex" not in table.cells else "sex"
    return _finished("population", table, "age", sex)


def _benchmarks(table: Table, named: bool) -> LongTable:
    certain = named or _first(table, _EMPLOYED)
    if "year" in table.cells:
        table = _with_value(table, (*_EMPLOYED, "persons", "تعداد"))
    else:
        table = table.stack(table.period_columns, "year", "value")
    doubt = (
        f"{table.origin}: was read as employed persons by sector, though neither its name nor a column says so; "
        "if that is right put 'employment' in its name, and if not call its sector column 'series'"
    )
    return _finished("benchmarks", table, "sector", doubt=None if certain else doubt)


def _series(table: Table) -> LongTable:
    sectors = "series" not in table.cells and len(_SECTORS.intersection(table.columns)) > 1
    doubt = f"{table.origin}: was read as series; if it holds employment by sector, put 'employment' in its name"
    table = _name_rows(table, "series")
    table = _with_value(table, ()) if "year" in table.cells else table.stack(table.period_columns, "year", "value")
    return _finished("series", table, "series", doubt=doubt if sectors else None)


def _name_rows(table: Table, column: str) -> Table:
    """Give each row a `column` that says which series or sector it belongs to."""
    if column in table.cells:
        return table
    others = [name for name in table.columns if name not in ("year", *table.period_columns, *_REMARKS)]
    if "year" not in table.cells:
        return _renamed(table, others[0], column) if others else table
    # A column of text alone is a remark. One that has a number must be all numbers.
    numeric = [name for name in others if any(readings(cell) for cell in table.cells[name] if cell)]
    if not numeric:
        raise NotMacro(f"{table.origin}: has no column of numbers beside the year")
    if not (value := _first(table, _VALUE)):
        return table.stack(numeric, column, "value")
    if others == [value]:  # cpi.csv, with a year and a value
        named = {**table.cells, column: [table.name] * len(table)}
        return replace(table, cells=named, labels={**table.labels, column: column})
    if len(others) == 2 and numeric == [value]:
        return _renamed(table, next(name for name in others if name != value), column)
    return table


def _with_value(table: Table, names: tuple[str, ...]) -> Table:
    if "value" in table.cells and not _first(table, names):
        return table
    found = _first(table, (*names, *_VALUE))
    if found is None:
        table.require((*names, "value")[0])
    if "value" in table.cells:
        table = _renamed(table, "value", "another value")
    return _renamed(table, found or "value", "value")


def _first(table: Table, names: tuple[str, ...]) -> str | None:
    return next((name for name in map(fold_name, names) if name in table.cells), None)


def _renamed(table: Table, old: str, new: str) -> Table:
    return replace(
        table,
        cells={new if name == old else name: cells for name, cells in table.cells.items()},
        labels={new if name == old else name: label for name, label in table.labels.items()},
    )


def _finished(kind: str, table: Table, *keys: str, doubt: str | None = None) -> LongTable:
    table.require("year", *keys, "value")
    findings = [note("macro_passed_over", text) for text in table.notes]
    unused = [name for name in table.columns if name not in ("year", *keys, "value", *_REMARKS)]
    if labels := [table.labels[name] for name in unused if any(table.cells[name])]:
        findings.append(warning("macro_passed_over", f"{table.origin}: columns not used: {listed(labels)}"))
    if doubt:
        findings.append(warning("macro_kind_in_doubt", doubt))
    return LongTable(kind, table, tuple(findings))
