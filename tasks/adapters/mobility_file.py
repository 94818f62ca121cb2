"""A file with the columns of core.mobility_moments, checked cell by cell."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...common.choices import FIRST_AGE, LAST_AGE, SECTORS
from ...common.findings import Finding, note
from ...data_lake.declare import Column
from ...data_lake.tables.mobility import MOMENTS
from ...models.mobility.arrays import MOST_SCHOOLING
from ...readers import Table, read_table

_PERSON = ("sex", "area", "age_from")
_CELL = (*_PERSON, "age_to", "schooling_from", "schooling_to", "choice", "variance", "persons")
_STATE = (*_PERSON, "schooling_from", "choice")
_ACCOUNTS = ("value_added", "capital", "wage_bill", "yearly_wage_bill", "workers")
_EARNINGS = ("log_earnings_mean", "log_earnings_variance")
# What each kind of row needs, besides its source, year and value.
_NEEDS = {
    "choice_share": (*_CELL, "effective_size"),
    "transition": (*_CELL, "effective_size", "origin"),
    "second_transition": (*_CELL, "effective_size", "origin", "earlier"),
    "earnings_correlation": (*_CELL, "origin"),
    **dict.fromkeys(_EARNINGS, _CELL),
    "population": _PERSON,
    "start": _STATE,
    "entrants": _STATE,
    **dict.fromkeys(_ACCOUNTS, ("choice",)),
}
_KEY = [*MOMENTS.column_names[: MOMENTS.column_names.index("value")], "earlier"]
_OPTIONAL = ("national", "earlier", "deflator")
_MOVES, _TRUTHS = ("transition", "second_transition"), {"true": True, "false": False, "1": True, "0": False}
_MOST_ROUNDING = 0.01


def _column(table: Table, column: Column) -> pd.Series:
    if column.type == "bool":
        text = pd.Series(table.cells[column.name], dtype="str").str.lower()
        _refuse(table, text.notna() & ~text.isin(list(_TRUTHS)), column.name, "is neither true nor false")
        return text.map(_TRUTHS).astype("boolean")
    if column.type != "string":
        numbers = table.numbers(column.name, whole=column.type != "float64")
        if column.type == "float64":
            return pd.Series(numbers)
        _refuse(table, (numbers % 1 > 0) | (np.abs(numbers) > 2e9), column.name, "is not a whole number of usual size")
        return pd.Series(numbers).astype("Int32")
    text = pd.Series(table.cells[column.name], dtype="str")
    if column.codes:
        text = text.str.lower()
        codes = [str(code) for code in column.codes]
        _refuse(table, text.notna() & ~text.isin(codes), column.name, f"is not one of {', '.join(codes)}")
    return text


def _refuse(table: Table, wrong: pd.Series | np.ndarray, column: str, problem: str) -> None:
    if len(places := np.flatnonzero(pd.Series(wrong).fillna(False))):
        raise table.error(int(places[0]), column, problem)


def read_moments(path: Path) -> tuple[pd.DataFrame, list[Finding]]:
    table = read_table(path, MOMENTS.column_names)
    for name in _OPTIONAL:
        table = table if name in table.cells else table.with_column(name, [None] * len(table))
    table.require(*MOMENTS.column_names)
    rows = pd.DataFrame({column.name: _column(table, column) for column in MOMENTS.columns})
    rows["national"] = rows["national"].fillna((rows["coverage"] == "national").astype("boolean"))
    for column in ("kind", "source", "year", "value"):
        _refuse(table, rows[column].isna(), column, "stands where a value is needed")
    for kind, needs in _NEEDS.items():
        for column in needs:
            _refuse(table, (rows["kind"] == kind) & rows[column].isna(), column, f"stands where {kind} needs a value")

    def of(*kinds: str) -> pd.Series:
        return rows["kind"].isin(kinds)

    value, shares = rows["value"], of("choice_share", *_MOVES, "start", "entrants")
    pairs = of("earnings_correlation")
    for wrong, column, problem in (
        (~rows["year"].between(1300, 1499), "year", "is not a Solar Hijri year"),
        (shares & ~value.between(0, 1), "value", "is not a share from 0 to 1"),
        (pairs & ~value.between(-1, 1), "value", "is not a correlation"),
        (~pairs & (value < 0), "value", "is negative"),
        (of(*_ACCOUNTS) & (value == 0), "value", "must be above zero"),
        ((pairs | of(*_EARNINGS)) & (rows["variance"] <= 0), "variance", "must be above zero"),
        (rows["variance"] < 0, "variance", "is negative"),
        (rows["effective_size"] <= 0, "effective_size", "must be above zero"),
        (rows["persons"] <= 0, "persons", "must be above zero"),
        ((pairs | of(*_EARNINGS, *_ACCOUNTS)) & ~rows["choice"].isin(SECTORS), "choice", "is not a sector"),
        (pairs & ~rows["origin"].isin(SECTORS), "origin", "is not a sector"),
        (~rows["schooling_from"].between(0, MOST_SCHOOLING), "schooling_from", f"is not within 0-{MOST_SCHOOLING}"),
        (~rows["age_from"].between(FIRST_AGE - 1, LAST_AGE), "age_from", f"is not within {FIRST_AGE - 1}-{LAST_AGE}"),
        (rows.duplicated(_KEY), "kind", "repeats the cell of an earlier row"),
    ):
        _refuse(table, wrong, column, problem)

    # A row that is lost or mistyped shows in its cell's sum.
    cell = rows[_KEY].drop(columns="choice")
    cell.loc[~of(*_MOVES), ["schooling_from", "schooling_to"]] = 0
    total = value.groupby([cell[name] for name in cell], dropna=False).transform("sum")
    _refuse(
        table, shares & ((total - 1).abs() > _MOST_ROUNDING), "value", "and its cell's other shares do not add up to 1"
    )
    return rows, [note("mobility_file", message) for message in table.notes]
