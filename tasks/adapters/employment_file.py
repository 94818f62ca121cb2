"""A user's table of sectors, years, benchmarks and indicators, checked row by row."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...common.errors import DataError
from ...common.phrases import Phrase
from ...common.settings.employment import USUAL_TOTAL, EmploymentSettings
from ...models.employment import Sector
from ...models.employment.plan import MOST_YEARS
from ...models.employment.sector import Annual, is_residual, split_total
from ...readers import Table, fold_name, read_table
from ...readers.outliers import far_out, out_of_line
from ...readers.table import GROUP, UNIT
from ...readers.text import about
from ...readers.totals import Totals, find_totals
from ...readers.units import in_persons, notes_on_scales, persons_per_unit
from .macro_labels import REMARKS, SECTION, by_census_year, of_persons, sector_names, without_sections
from .macro_layouts import SECTOR_WORDS, SECTORS, label_column

COLUMNS = ("sector", "year", "employed")
ALIASES = {
    "sector": ("industry", *SECTOR_WORDS),
    "year": ("period", "سال"),
    "employed": ("employment", "شاغلان", "شاغلین", "اشتغال", "تعداد شاغلان"),
}


@dataclass(frozen=True, kw_only=True)
class SectorFile:
    sectors: list[Sector]
    series: dict[str, Annual]  # every indicator as column.sector, so that another sector may follow it
    total: Annual
    notes: list[str]
    warnings: list[str]


def read_sectors(path: Path, settings: EmploymentSettings) -> SectorFile:
    """Years stay in the calendar in which they are written, and a sector keeps its first spelling."""
    table = _long(read_table(path, COLUMNS, aliases=ALIASES))
    table.require(*COLUMNS, *{fold_name(settings.total)} - {USUAL_TOTAL})
    table = of_persons(by_census_year(table.filled_down("sector").filled_down("year")), "employed")
    scales = table.persons_per_unit("employed", "sector", "year")
    table = table.with_column("sector", sector_names(table))
    years = table.years("year", keep_calendar=True).tolist()
    rows = _rows_by_sector(table, years)
    written = table.numbers("employed")
    _check_employed(table, written, rows, settings)
    employed = in_persons(written, scales)
    columns, notes = _indicators(table)
    notes += [about(table.origin, said) for said in notes_on_scales(scales)]
    if (sums := columns.pop(total_column := fold_name(settings.total), None)) is not None:
        own_unit = persons_per_unit(table.labels[total_column])
        sums = in_persons(sums, np.full(len(sums), max(own_unit)) if own_unit else scales)
    known_total = _total(table, years, sums, total_column)

    def annual(values: np.ndarray, own: dict[int, int]) -> dict[int, float]:
        return {year: value for year, value in zip(own, values[[*own.values()]].tolist(), strict=True) if value >= 0}

    # A lone total is the one sector that there is.
    totals = find_totals({name: annual(written, own) for name, own in rows.items()}) if len(rows) > 1 else Totals()
    benchmarks = {name: annual(employed, own) for name, own in rows.items() if name not in totals.partial}
    for name in totals.whole:
        known_total = split_total({"total": benchmarks.pop(name), "": {}}, known_total)[1]
    odd = [
        text
        for name, counted in benchmarks.items()
        for text in out_of_line(name, list(counted), list(counted), list(counted.values()))
    ]
    warnings: list[str] = [about(table.origin, text) for text in totals.warnings]
    warnings += table.doubts_on_scale(employed, scales)
    warnings += [far_out(table.origin, odd)] if odd else []
    indicators = {
        name: {column: values for column in columns if (values := annual(columns[column], own))}
        for name, own in rows.items()
    }
    corrected = {fold_name(name) for name, own in settings.sectors.items() if own.correct}
    for name, counted in benchmarks.items():
        if len(counted) < 2 and fold_name(name) not in corrected:
            problem = f"is too short a series: it needs two years with a value of employed, and has {len(counted)}"
            raise table.error(min(rows[name].values()), "sector", problem)
    return SectorFile(
        sectors=[
            Sector(name=name, benchmarks=counted, indicators=indicators[name], years=_span(rows[name]))
            for name, counted in benchmarks.items()
        ],
        series={f"{column}.{name}": values for name, own in indicators.items() for column, values in own.items()},
        total=known_total,
        notes=[*table.notes, *notes, *(about(table.origin, text) for text in totals.notes)],
        warnings=warnings,
    )


def _long(table: Table) -> Table:
    """A table with a column for each year, or for each sector, as one with a row for each of both."""
    if "employed" in table.columns:
        return table
    if "year" not in table.columns and table.period_columns:
        if "sector" not in table.columns and (first := label_column(table)):
            table = table.renamed(first, "sector")
        if "sector" in table.columns:
            table = without_sections(table.filled_down("sector"), "sector")
        return table.stack(table.period_columns, "year", "employed")
    if "year" in table.columns and "sector" not in table.columns and SECTORS.intersection(table.columns):
        return table.stack([name for name in table.columns if name not in ("year", *REMARKS)], "sector", "employed")
    return table


def _rows_by_sector(table: Table, years: list[int]) -> dict[str, dict[int, int]]:
    """The position of each sector's each year."""
    spelling: dict[str, str] = {}
    rows: dict[str, dict[int, int]] = {}
    middle = sorted(years)[len(years) // 2]
    for at, (folded, written, year) in enumerate(zip(table.names("sector"), table.text("sector"), years, strict=True)):
        own = rows.setdefault(spelling.setdefault(folded, written), {})
        if year in own:
            raise table.error(
                at, "year", f"is repeated for {spelling[folded]}: row {table.row_numbers[own[year]]} has it"
            )
        if abs(year - middle) > MOST_YEARS / 2:
            raise table.error(at, "year", f"is far from {middle}; is it mistyped, or in another calendar?")
        own[year] = at
    return rows


def _check_employed(
    table: Table, employed: np.ndarray, rows: dict[str, dict[int, int]], settings: EmploymentSettings
) -> None:
    chosen = {fold_name(name): own for name, own in settings.sectors.items()}
    for name, own in rows.items():
        replaced = (*overrides.drop, *overrides.correct) if (overrides := chosen.get(fold_name(name))) else ()
        for year, at in own.items():
            if employed[at] < 0:
                raise table.error(at, "employed", "is negative; employment must be a positive level")
            if employed[at] == 0 and not is_residual(name) and year not in replaced:
                raise table.error(at, "employed", "is not a positive level; leave the years between benchmarks blank")


def _indicators(table: Table) -> tuple[dict[str, np.ndarray], list[str]]:
    """Every other column that holds numbers. One of words alone, such as a source or a unit, is passed over."""
    columns, notes = {}, []
    for column in (column for column in table.columns if column not in (*COLUMNS, GROUP, SECTION, UNIT)):
        filled = [cell for cell in table.cells[column] if cell]
        wordy = all(any(letter.isalpha() for letter in cell) for cell in set(filled))
        try:
            values = table.numbers(column)
        except DataError:
            if not wordy:
                raise
            said = Phrase("column {column} passed over: it holds words, not an indicator", column=table.labels[column])
            notes.append(about(table.origin, said))
            continue
        if (values <= 0).any():
            raise table.error(
                int(np.argmax(values <= 0)), column, "is not positive; an indicator must be a positive level"
            )
        columns[column] = values
    return columns, notes


def _total(table: Table, years: list[int], values: np.ndarray | None, column: str) -> Annual:
    first: dict[int, int] = {}
    if values is None:
        return {}
    for at in np.flatnonzero(~np.isnan(values)).tolist():
        if values[first.setdefault(years[at], at)] != values[at]:
            raise table.error(
                at, column, f"differs from the same year's total in row {table.row_numbers[first[years[at]]]}"
            )
    return {year: float(values[at]) for year, at in first.items()}


def _span(years: dict[int, int]) -> range:
    return range(min(years), max(years) + 1)
