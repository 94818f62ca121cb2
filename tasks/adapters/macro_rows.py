"""A long macro table as typed rows, each of which knows its place in the file."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...readers import Period, Table, fold_name, parse_periods
from ...readers.countries import IRAN
from ...readers.marks import unmarked
from ...readers.outliers import far_out, out_of_line
from ...readers.table import UNIT
from ...readers.text import about, listed
from ...readers.totals import find_totals
from ...readers.units import UNIT_WORDS, in_persons, notes_on_scales, without_unit
from ...readers.years import is_fiscal_year
from .macro_labels import CODES, SECTION, is_whole, sector_names
from .macro_layouts import FEMALE, MALE, LongTable

OLDEST = 130
_KINDS = {"series": Phrase("series"), "benchmarks": Phrase("benchmarks"), "population": Phrase("population")}
PER_YEAR = {"annual": 1, "quarterly": 4, "monthly": 12}
_SEX = dict.fromkeys(map(fold_name, (*MALE, "1")), False) | dict.fromkeys(map(fold_name, (*FEMALE, "2")), True)
_YES_NO = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_AGE = re.compile(r"\+?(\d{1,3})(?:[.,]0+)?(?:_?\+|_(?:and|or)_(?:over|more)|_(?:ساله_)?و_بیشتر)?", re.ASCII)


def typed_rows(long: LongTable) -> tuple[pd.DataFrame, list[Finding]]:
    """The key columns, `value`, and `origin` and `row` for messages. Blanks and totals are counted and left out."""
    table, findings = long.table, list(long.findings)
    if long.kind == "series":
        rows, totals = _series(table, findings), 0
    else:
        rows, totals = (_population if long.kind == "population" else _benchmarks)(table, findings)
    counts = (
        Phrase("read as {kind}: {count:,} values", kind=_KINDS[long.kind], count=len(rows)),
        Phrase("left out {count:,} without a value", count=len(table) - len(rows) - totals),
        Phrase("left out {count:,} that are totals", count=totals),
    )
    told = joined([counts[0], *(count for count in counts[1:] if count.values["count"])], "; ")
    summary = note("macro_rows", about(table.origin, told), rows=len(rows))
    return rows.reset_index(drop=True), [*findings, summary]


def _with_values(table: Table, values: np.ndarray) -> tuple[Table, pd.DataFrame]:
    given = np.flatnonzero(~np.isnan(values))
    table = table.take(given.tolist())
    return table, pd.DataFrame({"value": values[given], "origin": table.origin, "row": table.row_numbers})


def _series(table: Table, findings: list[Finding]) -> pd.DataFrame:
    """Besides core.subannual_series' columns: `whole`, and what the file says of each series."""
    values, read = table.numbers("value"), _periods_by_series(table)
    table, rows = _with_values(table, values)
    periods = [period for period, value in zip(read, values, strict=True) if not np.isnan(value)]
    if None in periods:
        table.take([at for at, period in enumerate(periods) if period is None]).periods("year")
        doubt = "is no year here, and may be a quarter or a month; write it as 1399, 1399Q1 or 1399M01"
        raise table.error(periods.index(None), "year", doubt)
    periods = [period for period in periods if period]
    fiscal = {cell for cell in set(table.text("year")) if is_fiscal_year(cell)}
    rows = rows.assign(
        series=pd.array(_names(table, "series"), dtype="str"),
        year=np.array([period.solar_year for period in periods], np.int64),
        frequency=pd.array([period.frequency for period in periods], dtype="str"),
        subperiod=np.array([period.quarter or period.month or 0 for period in periods], np.int64),
        period=[str(period) for period in periods],
        calendar=[
            "solar_hijri"
            if period.year == period.solar_year or (cell in fiscal and period == Period(period.year))
            else "gregorian"
            for period, cell in zip(periods, table.cells["year"], strict=True)
        ],
        code=_said(table, CODES),
        unit=[
            unit or "%" * ("%" in (cell or ""))
            for unit, cell in zip(_said(table, (UNIT, *UNIT_WORDS)), table.cells["value"], strict=True)
        ],
        titles=" ".join(table.titles[:20]),
        foreign=table.country not in (None, IRAN),
    )
    rows["whole"] = whole_names(rows)
    findings += _across_sections(table, rows)
    times = rows["year"] * rows["frequency"].map(PER_YEAR) + rows["subperiod"]
    findings += _out_of_line(table, rows.assign(time=times), "whole", "period")
    units = rows.assign(unit=_said(table, (UNIT, *UNIT_WORDS))).query("unit != ''").groupby("whole")["unit"].unique()
    for name, own in units.items():
        if len(own) > 1:
            raise DataError(
                f"{table.origin}: the series {listed([str(name)])} is in several units ({listed(list(own))}); "
                "give each a name of its own"
            )
    return rows


def _across_sections(table: Table, rows: pd.DataFrame) -> list[Finding]:
    """Under each heading the years may be of another base, or of other prices."""
    if SECTION not in table.cells:
        return []
    sections = rows.assign(section=[cell or "" for cell in table.cells[SECTION]]).groupby("whole")["section"].nunique()
    names = [str(name) for name in sections.index[sections > 1]]
    said = Phrase(
        "the years of {names} stand under several headings; make sure that they share a unit and a base year",
        names=listed(names),
    )
    return [warning("macro_spliced", about(table.origin, said), rows=len(names))] if names else []


def whole_names(rows: pd.DataFrame) -> pd.Series:
    """A name for all the values that share a base: the series', with its frequency unless that is annual."""
    return rows["series"].where(rows["frequency"] == "annual", rows["series"] + " (" + rows["frequency"] + ")")


def _periods_by_series(table: Table) -> list[Period | None]:
    """Dates and 1399:1 may be quarters in one series and months in the next. A short one goes by the whole column."""
    cells, rows = table.cells["year"], defaultdict(list)
    periods = parse_periods(cells)
    if any(re.search(r"\d[-/:]\d", cell) for cell in set(cells) if cell):
        for at, name in enumerate(table.cells["series"]):
            rows[name].append(at)
        for own in (own for own in rows.values() if len(own) > 4):
            for at, period in zip(own, parse_periods([cells[at] for at in own]), strict=True):
                periods[at] = period
    return periods


def _said(table: Table, columns: Iterable[str]) -> list[str]:
    held = [cells for name, cells in table.cells.items() if name in columns]
    return [" ".join(filter(None, texts)) for texts in zip(*held, strict=True)] or [""] * len(table)


def _counts(table: Table, findings: list[Finding], *labels: str) -> tuple[Table, pd.DataFrame]:
    """Rows with the `year`, the count as `written`, and its `value` in persons."""
    scales = table.persons_per_unit("value", "year", *labels)
    values = table.numbers("value", whole=bool((scales < 1e6).all()))
    if (negative := np.flatnonzero(values < 0)).size:
        raise table.error(int(negative[0]), "value", "is negative, and it counts people")
    findings += [note("macro_unit", about(table.origin, said)) for said in notes_on_scales(scales)]
    persons = in_persons(values, scales)
    findings += [warning("macro_unit", text) for text in table.doubts_on_scale(persons, scales)]
    table, rows = _with_values(table, persons)
    return table, rows.assign(year=table.years("year"), written=values[~np.isnan(values)])


def _population(table: Table, findings: list[Finding]) -> tuple[pd.DataFrame, int]:
    labels = [name for name in ("age", "sex") if name in table.cells]
    table, rows = _counts(table, findings, *labels)
    wholes = {cell for name in labels for cell in set(table.cells[name]) if cell and is_whole(without_unit(cell))}
    kept = [at for at in range(len(table)) if not any(table.cells[name][at] in wholes for name in labels)]
    table, totals = table.take(kept), len(table) - len(kept)
    return rows.iloc[kept].drop(columns="written").assign(age=_ages(table), female=_females(table)), totals


def _benchmarks(table: Table, findings: list[Finding]) -> tuple[pd.DataFrame, int]:
    table, rows = _counts(table, findings, "sector")
    rows["sector"] = _names(table.with_column("sector", sector_names(table)), "sector")
    # In the order of the file, where a subtotal stands beside its parts.
    by_sector: dict[str, dict[int, float]] = {}
    for at in np.argsort(table.row_numbers, kind="stable").tolist():
        by_sector.setdefault(rows["sector"].iat[at], {})[rows["year"].iat[at]] = rows["written"].iat[at]
    totals = find_totals(by_sector)
    findings += [note("macro_totals", about(table.origin, text)) for text in totals.notes]
    findings += [warning("macro_totals", about(table.origin, text)) for text in totals.warnings]
    sectors = rows.loc[~rows["sector"].isin([*totals.whole, *totals.partial])].drop(columns="written")
    findings += _out_of_line(table, sectors.assign(time=sectors["year"]), "sector", "year")
    return sectors, len(rows) - len(sectors)


def _out_of_line(table: Table, rows: pd.DataFrame, by: str, period: str) -> list[Finding]:
    periods, times, values = (rows[name].to_numpy() for name in (period, "time", "value"))
    found = [
        text
        for name, own in rows.groupby(by, sort=False).indices.items()
        for text in out_of_line(str(name), periods[own], times[own], values[own])
    ]
    return [warning("macro_out_of_line", far_out(table.origin, found), rows=len(found))] if found else []


def _names(table: Table, column: str) -> list[str]:
    """A name that has lost its letters to a code page would pass for a new series."""
    names = table.names(column)
    if lost := [at for at, name in enumerate(names) if "??" in name or "\ufffd" in name]:
        raise table.error(lost[0], column, "has lost letters in saving; save the original again as CSV UTF-8")
    return names


def _ages(table: Table) -> list[int]:
    names = [fold_name(unmarked(cell)) for cell in table.text("age")]
    ages = {name: int(age[1]) for name in set(names) if (age := _AGE.fullmatch(name)) and int(age[1]) <= OLDEST}
    return _coded(table, "age", names, ages, f"is not a single year of age from 0 to {OLDEST}")


def _females(table: Table) -> list[bool]:
    column, codes, problem = ("sex", _SEX, "is not male or female, nor 1 or 2")
    if column not in table.cells:
        column, codes, problem = ("female", _YES_NO, "is not true or false")
    return _coded(
        table,
        column,
        [fold_name(unmarked(without_unit(cell))).removesuffix(".0") for cell in table.text(column)],
        codes,
        problem,
    )


def _coded(table: Table, column: str, names: list[str], codes: dict, problem: str) -> list:
    for at, name in enumerate(names):
        if name not in codes:
            raise table.error(at, column, problem)
    return [codes[name] for name in names]
