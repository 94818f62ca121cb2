"""A long macro table as typed rows, each of which knows its place in the file."""

import re

import numpy as np
import pandas as pd

from ...common.findings import Finding, note
from ...readers import Table, fold_name, is_missing
from ...readers.text import says_total
from .macro_layouts import FEMALE, MALE, LongTable

OLDEST = 130
_WHOLES = {"both", "both_sexes", "all_ages", "all_sectors", "t", "مرد_و_زن"}
_SEX = dict.fromkeys(map(fold_name, (*MALE, "1")), False) | dict.fromkeys(map(fold_name, (*FEMALE, "2")), True)
_YES_NO = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_AGE = re.compile(r"\+?(\d{1,3})(?:[.,]0+)?(?:_?\+|_(?:and|or)_(?:over|more)|_(?:ساله_)?و_بیشتر)?", re.ASCII)


def typed_rows(long: LongTable) -> tuple[pd.DataFrame, list[Finding]]:
    """The key columns, `value`, and `place` for messages. Blanks and totals are counted and left out."""
    table, counts = long.table, long.kind != "series"
    given = [at for at, cell in enumerate(table.cells["value"]) if not is_missing(cell)]
    labels = [table.cells[name] for name in ("sector", "age", "sex") if counts and name in table.cells]
    totals = {
        cell for cells in labels for cell in set(cells) if cell and (says_total(cell) or fold_name(cell) in _WHOLES)
    }
    kept = [at for at in given if not any(cells[at] in totals for cells in labels)] if totals else given
    left_out = {"without a value": len(table) - len(given), "that are totals": len(given) - len(kept)}
    told = "".join(f"; left out {count:,} {why}" for why, count in left_out.items() if count)
    summary = note("macro_rows", f"{table.origin}: read as {long.kind}: {len(kept):,} values{told}", rows=len(kept))

    table = table.take(kept)
    rows = pd.DataFrame({"year": table.years("year"), "value": table.numbers("value", required=True, whole=counts)})
    if counts and (negative := np.flatnonzero(rows["value"] < 0)).size:
        raise table.error(int(negative[0]), "value", "is negative, and it counts people")
    if long.kind == "population":
        rows["age"], rows["female"] = _ages(table), _females(table)
    else:
        column = "sector" if counts else "series"
        rows[column] = _names(table, column)
    if long.kind == "series":
        solar = [period.year == period.solar_year for period in table.periods("year")]
        rows["calendar"], rows["made_from"] = np.where(solar, "solar_hijri", "gregorian"), None
    rows["place"] = [f"{table.origin}, row {number}" for number in table.row_numbers]
    return rows, [*long.findings, summary]


def _names(table: Table, column: str) -> list[str]:
    """A name that has lost its letters to a code page would pass for a new series."""
    names = table.names(column)
    if lost := [at for at, name in enumerate(names) if "??" in name or "\ufffd" in name]:
        raise table.error(lost[0], column, "has lost letters in saving; save the original again as CSV UTF-8")
    return names


def _ages(table: Table) -> list[int]:
    names = table.names("age")
    ages = {name: int(age[1]) for name in set(names) if (age := _AGE.fullmatch(name)) and int(age[1]) <= OLDEST}
    return _coded(table, "age", names, ages, f"is not a single year of age from 0 to {OLDEST}")


def _females(table: Table) -> list[bool]:
    column, codes, problem = ("sex", _SEX, "is not male or female, nor 1 or 2")
    if column not in table.cells:
        column, codes, problem = ("female", _YES_NO, "is not true or false")
    return _coded(table, column, [name.removesuffix(".0") for name in table.names(column)], codes, problem)


def _coded(table: Table, column: str, names: list[str], codes: dict, problem: str) -> list:
    for at, name in enumerate(names):
        if name not in codes:
            raise table.error(at, column, problem)
    return [codes[name] for name in names]
