"""A few named series side by side, from a user's file in any layout that the inbox's macro/ folder takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.settings.macro import MacroSettings
from ...readers import Table, read_table
from ...readers.outliers import far_out, out_of_line
from .macro_layouts import long_tables
from .macro_lookup import missing_series
from .macro_merge import KINDS, merge
from .macro_rows import PER_YEAR, typed_rows
from .macro_series import with_second_names

_ALIASES = {"period": ("year", "date", "سال", "دوره")}


@dataclass(frozen=True, kw_only=True, eq=False)
class Economy:
    data: pd.DataFrame  # `period` as text in the file's calendar, and a column for each series
    origin: str
    rows: list[str]  # each row's place, for messages
    findings: list[Finding]


def read_economy(path: Path, required: Sequence[str], optional: Sequence[str], settings: MacroSettings) -> Economy:
    try:
        table = read_table(path, ("period", *required, *optional), aliases=_ALIASES)
        table.require("period", *required)
    except DataError as plain:
        try:
            read = [typed_rows(long) for long in long_tables(path, str(path))[0] if long.kind == "series"]
        except DataError as other:
            raise plain if str(other) == str(plain) else DataError(f"{plain}. As a table of series: {other}") from None
        if not read:
            raise
        findings = [finding for _, found in read for finding in found]
        rows = pd.concat([rows for rows, _ in read], ignore_index=True).assign(source_file=str(path))
        return _from_long(str(path), rows, findings, required, optional, settings)
    return _from_columns(table, [*required, *(name for name in optional if name in table.columns)])


def _from_columns(table: Table, names: list[str]) -> Economy:
    periods = table.periods("period")
    data = pd.DataFrame({"period": [str(period) for period in periods], **{n: table.numbers(n) for n in names}})
    times = [period.year * PER_YEAR[period.frequency] + (period.quarter or period.month or 0) for period in periods]
    findings = [note("file_read", text) for text in table.notes]
    if odd := [text for name in names for text in out_of_line(name, periods, times, data[name].tolist())]:
        findings.append(warning("out_of_line", far_out(table.origin, odd)))
    rows = [f"row {number}" for number in table.row_numbers]
    return Economy(data=data, origin=table.origin, rows=rows, findings=findings)


def _from_long(
    origin: str,
    rows: pd.DataFrame,
    findings: list[Finding],
    required: Sequence[str],
    optional: Sequence[str],
    settings: MacroSettings,
) -> Economy:
    rows, merged = merge(KINDS["series"], rows)
    rows = with_second_names(rows, settings, merged)
    held = {frequency: set(rows.loc[rows["frequency"] == frequency, "series"]) for frequency in PER_YEAR}
    frequency = max(held, key=lambda frequency: (len(held[frequency].intersection(required)), bool(held[frequency])))
    if lacking := missing_series(required, held[frequency], "the file"):
        raise DataError(f"{origin}: has no column or {frequency} series {lacking}")
    names = [name for name in (*required, *optional) if name in held[frequency]]
    rows = rows.loc[(rows["frequency"] == frequency) & rows["series"].isin(names)]
    if rows["period"].nunique() > len(rows.drop_duplicates(["year", "subperiod"])):
        raise DataError(f"{origin}: its series are of different calendars; write all periods in one")
    data = rows.pivot(index="period", columns="series", values="value").loc[:, names].rename_axis(columns=None)
    places = [f"period {period}" for period in data.index]
    return Economy(data=data.reset_index(), origin=origin, rows=places, findings=findings + merged)
