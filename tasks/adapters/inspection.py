"""What a file is taken for, told by the same code that a refresh reads it with."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from ...common.errors import DataError, UsageError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.settings import Settings
from ...readers import Grid, RawTable, fold, open_tables, read_grids
from ...readers.text import listed
from ...readers.years import is_year
from ...surveys.identify import Identity, Recogniser
from ...surveys.layouts import Layouts, title
from ...surveys.sighting import sight
from .macro_layouts import LongTable, NotMacro, long_table
from .macro_merge import KINDS, merge
from .macro_rows import typed_rows
from .macro_series import series_tables

_FIRST_VALUES, _FIRST_COLUMNS = 3, 6
_TITLES = {"series": "series", "benchmarks": "employment benchmarks", "population": "population by age and sex"}


@dataclass(frozen=True)
class Part:
    """One table of the file. A blocking finding is why it would be refused."""

    title: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()
    findings: list[Finding] = field(default_factory=list)
    unused: bool = False  # in no known layout, which is no fault beside a table that is in one


def inspect_file(path: Path, sheet: str | None, settings: Settings) -> list[Part]:
    if not path.exists():
        raise UsageError(f"there is no file at {path}")
    if (path.is_file() or path.is_dir()) and (surveys := _surveys(path, sheet, settings)):
        return surveys
    notes: list[str] = []
    grids = read_grids(path, notes=notes, sheet=sheet)
    parts = [_small_table(grid, path, settings) for grid in grids]
    if not all(part.unused for part in parts):
        parts = [
            Part(f"{part.title.removesuffix('; it begins')}; passed over") if part.unused else part for part in parts
        ]
    # The title already says which table a finding is about.
    parts = [
        replace(part, findings=[replace(f, message=f.message.removeprefix(f"{grid.origin}: ")) for f in part.findings])
        for grid, part in zip(grids, parts, strict=True)
    ]
    passed = [note("passed_over", text) for text in notes]
    return parts + ([Part(f"{path}: besides", findings=passed)] if passed else [])


def _refusal(error: DataError) -> Finding:
    return Finding(check="unreadable", severity="blocking", passed=False, message=str(error))


def _surveys(path: Path, sheet: str | None, settings: Settings) -> list[Part]:
    """Nothing unless a table of the file is a survey's."""
    own = settings.surveys.layouts
    with tempfile.TemporaryDirectory(prefix="karnama-") as scratch:
        contents = open_tables(path, Path(scratch))
        recogniser = Recogniser(Layouts(Path(own).expanduser() if own else None))
        tables = [table for table in contents if sheet is None or fold(table.name) == fold(sheet)]
        identities = [recogniser.identify(sight(table)) for table in tables]
        if not any(identities):
            return []
        findings = [note("passed_over", text) for text in contents.notes]
        rows = [_survey_table(table, identity, findings) for table, identity in zip(tables, identities, strict=True)]
    columns = ("table", "taken for", "rows", "columns", "rows left out", "first row")
    return [Part(f"{path}: survey tables", columns, rows, findings)]


def _survey_table(table: RawTable, identity: Identity | None, findings: list[Finding]) -> tuple:
    if identity is None:
        return table.name, "no survey's table; passed over", None, None, None, None
    years = ", ".join(title(identity.survey, year) for year in identity.years)
    taken = f"{identity.role} of {years or f'the {identity.survey.upper()}, of a year that it does not tell'}"
    try:
        first = None
        for batch in table.batches(table.columns[:_FIRST_COLUMNS]):
            first = first or ", ".join(
                f"{name}={cell or ''}" for name, cell in batch.slice(0, 1).to_pylist()[0].items()
            )
    except DataError as error:
        findings.append(_refusal(error))
        return table.name, taken, None, None, None, None
    return table.name, taken, table.count.kept, len(table.columns), table.count.describe(), first


def _small_table(grid: Grid, path: Path, settings: Settings) -> Part:
    try:
        if not _is_accounts(grid, path):
            try:
                return _macro(long_table(grid, path.stem), settings)
            except NotMacro as error:
                return _matrix(grid, error)
        return _matrix(grid, None)
    except DataError as error:
        return Part(f"{grid.origin}: cannot be used as it is", findings=[_refusal(error)])


def _is_accounts(grid: Grid, path: Path) -> bool:
    """Accounts that are numbered would pass for two-digit years."""
    from .accounts_names import kind_of_table

    folders = {part.lower() for part in path.resolve().parts[-3:-1]}
    dated = all(map(is_year, grid.rows[0][1:])) or all(is_year(row[0]) for row in grid.rows[1:])
    return "macro" not in folders and ("accounts" in folders or (bool(kind_of_table(grid.name)) and not dated))


def _macro(long: LongTable, settings: Settings) -> Part:
    table = long.table
    rows, findings = typed_rows(long)
    if rows.empty:
        raise DataError(f"{table.origin}: has no value in any row")
    rows, merged = merge(KINDS[long.kind], rows.assign(source_file=table.origin))
    findings += merged
    if table.titles:
        findings.insert(
            0, note("titles", Phrase("the text around the table: {text}", text=" | ".join(table.titles[:8])))
        )
    heading = f"{table.origin}: {_TITLES[long.kind]}"
    if long.kind == "series":
        made, derived = series_tables(rows, settings.macro)
        findings += [finding for finding in derived if finding.check != "macro_settings"]
        return Part(heading, *_series(rows, list(made.values())), findings)
    if long.kind == "benchmarks":
        by_sector = [(name, *_summary(own, "year"), "persons", _first(own)) for name, own in rows.groupby("sector")]
        return Part(heading, ("sector", "years", "values", "unit", "first values"), by_sector, findings)
    by_sex = [
        (
            "female" if female else "male",
            *_summary(own, "year"),
            f"{own['age'].min()} to {own['age'].max()}",
            "persons",
            _first(own),
        )
        for female, own in rows.groupby("female")
    ]
    return Part(heading, ("sex", "years", "values", "ages", "unit", "first values"), by_sex, findings)


def _series(given: pd.DataFrame, tables: list[pd.DataFrame]) -> tuple[Sequence[str], list[tuple]]:
    units = given.groupby("series")["unit"].max()
    annual, parts = tables
    stored = pd.concat([annual.assign(frequency="annual", period=annual["year"].astype(str)), parts])
    rows = [
        (name, frequency, *_summary(own, "period"), own["calendar"].iloc[0], units.get(name) or "", _first(own))
        for (name, frequency), own in stored.groupby(["series", "frequency"])
    ]
    return ("series", "frequency", "periods", "values", "calendar", "unit", "first values"), rows


def _summary(rows: pd.DataFrame, period: str) -> tuple[str, int]:
    return " to ".join(dict.fromkeys(map(str, (rows[period].min(), rows[period].max())))), len(rows)


def _first(rows: pd.DataFrame) -> str:
    more = ", ..." if len(rows) > _FIRST_VALUES else ""
    return ", ".join(f"{value:.10g}" for value in rows["value"].iloc[:_FIRST_VALUES]) + more


def _matrix(grid: Grid, not_macro: NotMacro | None) -> Part:
    from .accounts_layout import Spellings, labelled_cells, notes_on_totals, total_lines
    from .accounts_names import kind_of_table

    kind = kind_of_table(grid.name)
    if kind == "mapping":
        return _as_it_stands(grid, "a mapping of accounts", [])
    notes: list[str] = []
    try:
        cells = labelled_cells(grid, Spellings(), notes)
    except DataError:
        if not_macro is None:
            raise
        return _as_it_stands(grid, "no table that a refresh takes", [_refusal(not_macro)])
    totals = total_lines(cells)
    cells = cells.drop(index=totals, columns=totals, errors="ignore")
    shared = len(cells.index.intersection(cells.columns))
    negative = 4 * (cells < 0).sum(axis=None) > (cells != 0).sum(axis=None)
    if not_macro and not negative and 2 * shared <= max(cells.shape):
        return _as_it_stands(grid, "no table that a refresh takes", [_refusal(not_macro)])
    findings = [note("matrix_layout", text) for text in notes]
    findings += notes_on_totals(totals)
    form = f"a {kind} table" if kind in ("supply", "use") else "an MCM" if negative else "a SAM"
    if form == "a SAM" and (odd := sorted(set(cells.index) ^ set(cells.columns))):
        said = Phrase("these accounts have only a row or a column: {names}", names=listed(odd))
        findings.append(warning("matrix_accounts", said))
    shown = cells.iloc[:_FIRST_COLUMNS, :_FIRST_COLUMNS]
    heading = (
        f"{grid.origin}: an accounting matrix, {form} of {len(cells)} rows and {cells.shape[1]} columns; it begins"
    )
    return Part(heading, ("", *shown.columns), list(shown.itertuples(name=None)), findings)


def _as_it_stands(grid: Grid, what: str, findings: list[Finding]) -> Part:
    header, *rows = [row[:_FIRST_COLUMNS] for row in grid.rows[: _FIRST_VALUES + 2]]
    return Part(
        f"{grid.origin}: {what}; it begins", [cell or "" for cell in header], rows, findings, unused=bool(findings)
    )
