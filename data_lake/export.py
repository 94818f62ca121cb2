"""Tables of one version as CSV, Excel, Parquet or Stata files."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ..common.errors import UsageError
from ..common.text import spreadsheet_csv
from . import disk, sql
from .declare import Column, Table
from .describe import table_rows
from .disclosure import Key, confidential_rows, survey_tables
from .lake import Lake
from .manifest import Manifest
from .tables import declared_tables
from .views import column_comment

SUFFIXES = {"csv": ".csv", "xlsx": ".xlsx", "parquet": ".parquet", "stata": ".dta"}
MARKS = Column("marks", "string", "What must be said of the row: synthetic, stale, unreliable, confidential.")
MOST_ROWS_IN_A_SHEET = 1_048_575


@dataclass(frozen=True)
class Extract:
    table: Table
    rows: pa.Table  # the declared columns, and MARKS
    source: str

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*self.table.columns, MARKS)

    @property
    def confidential_rows(self) -> int:
        return sum("confidential" in marks for marks in self.rows["marks"].drop_null().to_pylist())


@dataclass(frozen=True)
class Exported:
    files: list[Path]
    confidential_rows: int
    microdata: list[str]  # the tables of single people or households


def export(
    lake: Lake, names: Sequence[str], out: Path, style: str | None, version: int | None, min_respondents: int
) -> Exported:
    """Write the named tables whole, or else every results table that has rows; microdata leaves only when named.

    `out` is a folder, or a file if it ends as one of the formats does. Only a workbook holds several tables.
    """
    manifest = lake.manifest(version)
    tables = [declared_tables()[name] for name in dict.fromkeys(names or _results(manifest))]
    implied = next((name for name, suffix in SUFFIXES.items() if out.suffix.lower() == suffix), None)
    if implied and style and implied != style:
        raise UsageError(f"{out} does not end as a {style} file does ({SUFFIXES[style]})")
    if lake.root in (out.resolve(), *out.resolve().parents):
        raise UsageError(f"{out} is inside the lake; name another place with --out")
    style = implied or style or "csv"
    if implied and style != "xlsx" and len(tables) != 1:
        raise UsageError(f"one {style} file holds one table; name a single table, or give --out a folder")
    if style == "xlsx":
        _require_room(manifest, tables)
    files = {out: tables} if implied else {out / f"{table.name}{SUFFIXES[style]}": [table] for table in tables}
    from_surveys = any(table in survey_tables() for table in tables)
    withheld = confidential_rows(lake.root, manifest.parts, min_respondents) if from_surveys else {}
    marked = 0
    for path, held in files.items():
        extracts = [_extract(lake, manifest, table, withheld.get(table.name, ()), min_respondents) for table in held]
        marked += sum(extract.confidential_rows for extract in extracts)
        with disk.replacing(path.absolute()) as partial:
            _WRITERS[style](extracts, partial)
    return Exported(list(files), marked, [table.name for table in tables if table.microdata])


def _results(manifest: Manifest) -> list[str]:
    return [
        row["table_name"]
        for row in table_rows(manifest.steps)
        if row["row_count"] and row["table_name"].startswith("results.") and not row["microdata"]
    ]


def _require_room(manifest: Manifest, tables: Sequence[Table]) -> None:
    for table in tables:
        if (rows := sum(part.rows for part in manifest.parts if part.table == table.name)) > MOST_ROWS_IN_A_SHEET:
            raise UsageError(f"{table.name} has {rows:,} rows, more than a worksheet holds; choose another --format")


def _extract(lake: Lake, manifest: Manifest, table: Table, withheld: Collection[Key], minimum: int) -> Extract:
    """Marks follow the step that wrote each row, so that one stale year does not taint the others."""
    flags = ["CASE WHEN NOT reliable THEN 'unreliable' END" if "reliable" in table.column_names else "NULL"]
    size = next((name for name in ("sample_size", "eligible") if name in table.column_names), None)
    if size and not withheld:
        flags.append(f"CASE WHEN {size} < {int(minimum)} THEN 'confidential' END")
    selects = [f"SELECT *, NULL::VARCHAR AS marks FROM ({sql.select_declared(table, [])})"]
    for part in (part for part in manifest.parts if part.table == table.name):
        state = manifest.steps.get(part.step)
        marks = [sql.literal(m) for m, on in (("synthetic", part.synthetic), ("stale", state and state.stale)) if on]
        rows = sql.select_declared(table, [lake.root / part.path])
        selects.append(f"SELECT *, nullif(concat_ws(' ', {', '.join(marks + flags)}), '') AS marks FROM ({rows})")
    with sql.connect() as connection:
        rows = connection.sql(" UNION ALL ".join(selects)).to_arrow_table()
    if withheld:
        keys = zip(*(rows[name].to_pylist() for name in table.key), strict=True)
        marks = [
            f"{said or ''} confidential".lstrip() if key in withheld else said
            for key, said in zip(keys, rows["marks"].to_pylist(), strict=True)
        ]
        rows = rows.drop_columns("marks").append_column("marks", pa.array(marks, pa.string()))
    return Extract(table, rows, f"Karnama lake version {manifest.version}, published {manifest.created_at}")


def _write_csv(extracts: list[Extract], path: Path) -> None:
    frame = extracts[0].rows.to_pandas(types_mapper=pd.ArrowDtype)
    path.write_text(spreadsheet_csv(frame), encoding="utf-8", newline="")


def _write_parquet(extracts: list[Extract], path: Path) -> None:
    [extract] = extracts
    about = {"description": extract.table.description, "source": extract.source}
    pq.write_table(extract.rows.replace_schema_metadata(about), path, compression="zstd")


def _write_stata(extracts: list[Extract], path: Path) -> None:
    [extract] = extracts
    types = {"bool": "Int8", "int8": "Int16", "int16": "Int32", "int32": "float64", "int64": "float64"}
    frame = extract.rows.to_pandas()
    for column in extract.columns:
        if column.type == "string":
            frame[column.name] = frame[column.name].fillna("").astype(object)
        elif column.type in types:  # Stata keeps each type's highest values for its missing codes
            frame[column.name] = frame[column.name].astype("float64").astype(types[column.type])  # pyright: ignore
    labels = {column.name: column.description[:80] for column in extract.columns}
    frame.to_stata(path, write_index=False, version=118, data_label=extract.source[:80], variable_labels=labels)  # pyright: ignore


def _write_workbook(extracts: list[Extract], path: Path) -> None:
    from xlsxwriter import Workbook

    as_text = {"strings_to_formulas": False, "strings_to_urls": False, "strings_to_numbers": False}
    with Workbook(path, as_text | {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}) as book:
        bold, faint = book.add_format({"bold": True}), book.add_format({"italic": True, "font_color": "#888888"})
        about = [
            (extracts[0].source,),
            ("Rows in grey italics are unreliable: too thin or imprecise to quote.",),
            ("For use inside the office. Rows marked confidential are blank in what `karnama publish` writes.",),
        ]
        for number, extract in enumerate(extracts, start=1):
            name = extract.table.name
            sheet = book.add_worksheet(name if len(name) <= 31 else f"{name[:28]}~{number}")
            # Left to itself, XlsxWriter takes {=...} for a formula whatever its options say.
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(extract.columns) - 1, 16)
            sheet.write_row(0, 0, extract.rows.column_names, bold)
            rows = (row for batch in extract.rows.to_batches(10_000) for row in batch.to_pylist())
            for index, row in enumerate(rows, start=1):
                sheet.write_row(index, 0, row.values(), faint if "unreliable" in (row["marks"] or "") else None)
            about += [(), (name, extract.table.description), *((c.name, column_comment(c)) for c in extract.columns)]
        sheet = book.add_worksheet("about")
        sheet.set_column(0, 0, 30)
        for index, line in enumerate(about):
            sheet.write_row(index, 0, line)


_WRITERS: dict[str, Callable[[list[Extract], Path], None]] = {
    "csv": _write_csv,
    "xlsx": _write_workbook,
    "parquet": _write_parquet,
    "stata": _write_stata,
}
