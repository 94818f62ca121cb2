"""Making a table of a sheet's cells: one name for each column, one country, and each period in one cell."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from ..common.errors import DataError
from ..common.phrases import Phrase
from .body import body_rows
from .countries import of_one_country
from .dating import MONTH_WORDS, OUT_OF_TURN, QUARTER_WORDS, dated, dated_in_turn, out_of_turn
from .figures import is_blank, is_number, notes_on_marks
from .grid import Grid, only, read_grids
from .header import find_header
from .headings import Heading, read_header
from .table import Table
from .text import about, fold_name, listed, shown, words_of
from .units import without_unit
from .years import is_part_of_year, is_year, parse_years

Aliases = Mapping[str, Collection[str]]  # a column's name, and the other names under which it may come

_PERIOD_COLUMNS = ("year", "period")
_ROW_NUMBERS = words_of("ردیف, شماره ردیف, شماره, row, row number, no, no., #, sn, s/n")
_IDS = words_of("id, index, n, nr, rowid, row id, شناسه")
_ONLY_NAMES_YEARS = words_of("year, years, period, سال, سالها, سال ها, دوره")


def read_table(
    path: Path,
    expect: Collection[str] = (),
    *,
    aliases: Aliases | None = None,
    sheet: str | None = None,
    name: str | None = None,
) -> Table:
    """A file's table. The `expect`ed columns help to find the header and the sheet; `require` insists on them."""
    grids = read_grids(path, name=name, sheet=sheet)
    if len(grids) > 1:
        names = _spellings(expect, aliases)
        headers = (grid.rows[find_header(grid.rows, names)] for grid in grids)
        scores = [sum(fold_name(cell) in names for cell in header if cell) for header in headers]
        others = [grid.name for grid, score in zip(grids, scores, strict=True) if score < max(scores)]
        grids = [grid for grid, score in zip(grids, scores, strict=True) if score == max(scores)]
    else:
        others = []
    table = as_table(only(grids, name or str(path)), expect, aliases=aliases)
    if not len(table):
        raise DataError(f"{table.origin}: has a header but no rows")
    return table.noting(Phrase("is read, and not {others}", others=listed(others))) if others else table


def as_table(grid: Grid, expect: Collection[str] = (), *, aliases: Aliases | None = None) -> Table:
    spellings = _spellings(expect, aliases)
    header = read_header(grid, spellings)
    body, notes = body_rows(grid, header)
    headings, above_all = _without_common_group(header.headings)
    written = {fold_name(heading.label) for heading in headings if heading.label}
    last_named = max(at for at, heading in enumerate(headings) if heading.label)
    cells: dict[str, list[str | None]] = {}
    kept: dict[str, Heading] = {}
    for column, heading in enumerate(headings):
        label, values = heading.label, [grid.rows[at][column] for at in body]
        place = grid.margin + column + 1
        if label is None:
            filled = [at for at, value in zip(body, values, strict=True) if value]
            if filled and column > last_named and grid.lengths:
                why = "lies beyond the last named column; put quotes round a value that holds the separator"
                raise grid.error(filled[0], column, why)
            # Beside the first column of labels, one of words carries them on; they may have one merged heading.
            labels_too = column < last_named and len(cells) == 1 and not any(map(is_number, values))
            if filled and ((cells and not labels_too) or _counts_rows(values)):
                notes.append(about(grid.origin, Phrase("column {column} passed over: it has no name", column=place)))
            if not filled or (cells and not labels_too) or _counts_rows(values):
                continue
        folded = fold_name(label) if label else f"unnamed_{place}" if cells else "unnamed"
        counts = folded in _IDS and values[1:] and values == [str(number) for number in range(1, len(values) + 1)]
        if folded not in spellings and (counts or (folded in _ROW_NUMBERS and _numbers_rows(values))):
            said = Phrase("column {column} passed over: it only numbers the rows", column=label)
            notes.append(about(grid.origin, said))
            continue
        known = spellings.get(folded) or spellings.get(fold_name(without_unit(label or "")), folded)
        # An alias yields to a column that has the name itself, and سال to دوره with the seasons.
        name = folded if known in written or (known in cells and _holds_parts(values)) else known
        if name in cells and name in _PERIOD_COLUMNS and any(map(is_part_of_year, written)):
            name = "annual"  # the year's own figure, after those of its seasons
        if heading.period and name in cells:
            name = fold_name(f"{heading.group or ''} {heading.period}")
        if name in cells:
            raise DataError(f"{grid.origin}: the columns {shown(kept[name].label)} and {shown(label)} are both {name}")
        cells[name], kept[name] = values, replace(heading, label=label or f"{place} (unnamed)")
    around = set(range(len(grid.rows))) - {*header.rows, *header.metadata, *body}
    notes += notes_on_marks(grid.origin, ((grid.row_numbers[at], grid.rows[at]) for at in (*header.rows, *body)))
    table = Table(
        name=grid.name,
        origin=grid.origin,
        cells=cells,
        row_numbers=[grid.row_numbers[at] for at in body],
        labels={name: heading.label or name for name, heading in kept.items()},
        decimal=grid.decimal,
        headings=kept,
        titles=(*(cell for at in sorted(around) for cell in grid.rows[at] if cell), *above_all),
        notes=tuple(notes),
    )
    table = of_one_country(table)
    year = next((name for name in _PERIOD_COLUMNS if name in table.cells and name in spellings), None)
    return with_whole_periods(_without_second_calendar(table, year), year) if year else table


def _without_second_calendar(table: Table, year: str) -> Table:
    """Bilingual tables give each year in both calendars."""
    for name, cells in table.cells.items():
        twin = name != year and len(cells) > 1 and all(map(is_year, cells)) and cells != table.cells[year]
        if twin and parse_years(cells) == parse_years(table.cells[year]):
            said = Phrase("column {column} passed over: it repeats the year", column=table.labels[name])
            return table.without(name).noting(said)
    return table


def with_whole_periods(table: Table, year: str) -> Table:
    """The table with each row's season or month in its column `year`, wherever it was written."""
    named = [name for name in table.cells if name in QUARTER_WORDS | MONTH_WORDS]
    parts = named or [name for name, cells in table.cells.items() if name != year and _holds_parts(cells)]
    if not parts:
        given = table.cells[year]
        if (periods := dated_in_turn(given)) == given:
            return table
        if (at := out_of_turn(periods)) is not None:
            raise table.error(at, year, OUT_OF_TURN)
        # A year that only heads its seasons is no row of data.
        others = [cells for name, cells in table.cells.items() if name != year]
        rows = [at for at, cell in enumerate(given) if not is_year(cell) or any(cells[at] for cells in others)]
        return table.with_column(year, periods).take(rows)
    parts.sort(key=lambda name: name not in MONTH_WORDS)  # a month says more than its quarter
    carried = None in table.cells[year]
    table = table.filled_down(year, surely=True)
    periods, rows = list(table.cells[year]), []
    others = [cells for name, cells in table.cells.items() if name not in (year, *parts)]
    for at, cell in enumerate(table.cells[year]):
        part = next((name for name in parts if not is_blank(table.cells[name][at])), None)
        if cell and part:
            periods[at] = dated(cell, table.cells[part][at] or "", part)
            if periods[at] is None:
                raise table.error(at, part, "is not a season, a quarter or a month")
        if part or any(cells[at] for cells in others):
            rows.append(at)
    if carried and (at := out_of_turn(periods)) is not None:
        raise table.error(at, parts[0], OUT_OF_TURN)
    return table.with_column(year, periods).without(*parts).take(rows)


def _holds_parts(cells: list[str | None]) -> bool:
    """M1 and M2 are more often money than months."""
    distinct = {cell for cell in cells if cell and not re.fullmatch(r"[mM][0-4]", cell)}
    return 2 * sum(map(is_part_of_year, distinct)) > len(distinct) if len(distinct) < 40 else False


def _without_common_group(headings: list[Heading]) -> tuple[list[Heading], list[str]]:
    """A heading over all the periods is a title, and tells none of them from another."""
    groups = {heading.group for heading in headings if heading.period}
    common = len(groups) == 1
    return [
        replace(heading, group=None) if common or fold_name(heading.group or "") in _ONLY_NAMES_YEARS else heading
        for heading in headings
    ], [group for group in groups if group and common]


def _spellings(expect: Collection[str], aliases: Aliases | None) -> dict[str, str]:
    others = {fold_name(other): name for name, names in (aliases or {}).items() for other in names}
    return others | {name: name for name in (*expect, *(aliases or ()))}


def _counts_rows(values: list[str | None]) -> bool:
    """The index that pandas and R write in front of a table."""
    return values[0] in ("0", "1") and all(value and value.isdigit() for value in values)


def _numbers_rows(values: list[str | None]) -> bool:
    """1, 2, or 2-1 for a part of row 2."""
    return all(re.fullmatch(r"\d{1,6}([-./]\d{1,2})*[-.)]?", value) for value in values if value) and not any(
        map(is_year, values[:1])
    )
