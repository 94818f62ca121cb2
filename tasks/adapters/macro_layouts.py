"""Telling what a table in the inbox's macro/ folder holds, and putting it in long form."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...readers import Grid, Table, as_table, fold_name, parse_periods, read_grids
from ...readers.countries import IRAN
from ...readers.dating import dated
from ...readers.figures import is_number, is_text
from ...readers.table import GROUP
from ...readers.tabling import with_whole_periods
from ...readers.text import about, listed, says_total, words_of
from ...readers.years import is_part_of_year
from .macro_labels import CODES, REMARKS, by_census_year, gives_shares, is_whole, labelled, of_persons, without_sections

SECTOR_WORDS = ("بخش", "فعالیت", "رشته فعالیت", "بخش اقتصادی", "گروه عمده فعالیت", "گروه های عمده فعالیت")
_ALIASES = {
    "year": ("years", "yr", "period", "time", "time period", "date", "سال", "دوره", "تاریخ", "زمان"),
    "series": ("series name", "indicator", "indicator name", "variable", "سری", "متغیر", "شاخص"),
    "sector": SECTOR_WORDS,
    "age": ("age group", "سن", "گروه سنی"),
    "sex": ("gender", "جنس", "جنسیت"),
}
# These are not aliases, since in a wide table of series `population` is a series like any other.
_VALUE = ("value", "values", "obs_value", "مقدار", "ارزش")
_PERSONS = ("persons", "population", "pop", "people", "جمعیت", "count", "تعداد")
_EMPLOYED = ("employed", "employment", "شاغلان", "شاغلین", "اشتغال", "تعداد_شاغلان")
MALE = ("male", "males", "m", "men", "مرد", "مردان", "مذکر")
FEMALE = ("female", "females", "f", "women", "زن", "زنان", "مونث", "مؤنث")
SECTORS = words_of("agriculture, industry, manufacturing, construction, services, کشاورزی, صنعت, خدمات")
_SAYS_EMPLOYMENT = re.compile(r"benchmark|(?<![a-z])employ|شاغل|اشتغال")
_SAYS_POPULATION = re.compile(r"popul|persons|جمعیت")
_SAYS_MONEY = re.compile(r"value_added|(?<![a-z])(rials?|gdp)(?![a-z])|ارزش_افزوده|ریال|تومان|ناخالص")
_SHEET = re.compile(r"(sheet|table|برگه?|ورقه?) ?\d*", re.IGNORECASE)


class NotMacro(DataError):
    """A table in none of the layouts."""


@dataclass(frozen=True)
class LongTable:
    """`table` has `year`, `value`, and `series`, or `sector`, or `age` and one of `sex` and `female`."""

    kind: str
    table: Table
    findings: tuple[Finding, ...] = ()


def long_tables(path: Path, name: str, sheet: str | None = None) -> tuple[list[LongTable], list[Finding]]:
    """Each sheet or table of a file that is in a known layout, and findings on the rest."""
    notes: list[str] = []
    found, refused = [], []
    for grid in read_grids(path, name=name, notes=notes, sheet=sheet):
        try:
            found.append(long_table(grid, PurePosixPath(name).stem))
        except NotMacro as error:
            refused.append(error)
    if not found:
        raise refused[0]
    passed = [
        warning("macro_passed_over", Phrase("{fault}; it was passed over", fault=error.args[0])) for error in refused
    ]
    return found, passed + [note("macro_passed_over", text) for text in notes]


def long_table(grid: Grid, stem: str) -> LongTable:
    if max(sum(map(bool, row)) for row in grid.rows) < 2:
        raise NotMacro(about(grid.origin, Phrase("is not a table: it has only one column")))
    table = _with_year(as_table(grid, (*_VALUE, *_PERSONS, *_EMPLOYED), aliases=_ALIASES))
    if "year" not in table.cells and not table.period_columns:
        columns = listed(list(table.labels.values()))
        said = Phrase("has no column year, and no columns named for years; its columns are {columns}", columns=columns)
        raise NotMacro(about(table.origin, said))
    if not len(table):
        raise DataError(f"{table.origin}: has a header but no rows")
    if _is_population(table):
        return _population(table)
    names, titles = fold_name(f"{stem} {grid.name}"), fold_name(" ".join(table.titles))
    money = bool(_SAYS_MONEY.search(titles)) and not _SAYS_EMPLOYMENT.search(titles)
    named = bool(_SAYS_EMPLOYMENT.search(f"{names} {titles}")) and not money
    if "sector" in table.cells and (("series" not in table.cells and not money) or _first(table, _EMPLOYED)):
        return _benchmarks(table, named)
    if "series" not in table.cells and named and _lists_sectors(table, names):
        return _benchmarks(table, named)
    return _series(table, stem)


def _with_year(table: Table) -> Table:
    """A first column of four-digit years is the year, whatever it is called."""
    if "year" in table.cells or table.period_columns or not len(table):
        return table
    first = table.columns[0]
    cells = [cell for cell in table.cells[first] if cell and not is_part_of_year(cell)]
    years = cells and all(len(cell) >= 4 for cell in cells) and all(parse_periods(cells))
    return with_whole_periods(table.renamed(first, "year"), "year") if years else table


def _is_population(table: Table) -> bool:
    """Rates by age or sex, as the ILO gives them, are series."""
    names = table.cells.get("series") or table.cells.get("measure") or ()
    if not all(_SAYS_POPULATION.search(fold_name(name)) for name in set(names) if name):
        return False
    if "age" in table.cells:
        return True
    ages = "year" in table.cells and any(name[0].isdigit() for name in table.columns)
    return "sex" in table.cells and "sector" not in table.cells and bool(ages or _first(table, _PERSONS))


def _lists_sectors(table: Table, names: str) -> bool:
    """Without a sector column, employment.csv may as well hold series about employment."""
    first = label_column(table)
    labels = table.columns if "year" in table.cells else table.cells[first] if first else ()
    words = {word for label in labels if label for word in re.split(r"[.(]", fold_name(label))}
    sectors = SECTORS.intersection(word.strip("_*") for word in words)
    annual = all(period.frequency == "annual" for period in parse_periods(_period_texts(table)) if period)
    return "benchmark" in names or (bool(sectors) and annual and not gives_shares(table))


def _period_texts(table: Table) -> list[str | None]:
    return table.cells.get("year") or [table.headings[name].period or name for name in table.period_columns]


def _long(table: Table) -> Table:
    """A table with a column for each period, as one with a row for each."""
    return with_whole_periods(table.stack(table.period_columns, "year", "value"), "year")


def _population(table: Table) -> LongTable:
    male, female = _first(table, MALE), _first(table, FEMALE)
    for column in {"year", "age", "sex"}.intersection(table.cells):
        table = table.filled_down(column)
    if "year" not in table.cells:
        table = _long(table)
        if "sex" not in table.cells and GROUP in table.cells:
            table = table.renamed(GROUP, "sex")
    elif "age" not in table.cells and (ages := [name for name in table.columns if name[0].isdigit()]):
        table = table.stack(ages, "age", "value")
    elif male and female and "sex" not in table.cells:
        table = table.stack([male, female], "sex", "value")
    else:
        table = _with_value(table, _PERSONS)
    sex = "female" if "female" in table.cells and "sex" not in table.cells else "sex"
    return _finished("population", by_census_year(table), "age", sex)


def _benchmarks(table: Table, named: bool) -> LongTable:
    certain = named or _first(table, _EMPLOYED) or any(_SAYS_EMPLOYMENT.search(name) for name in table.columns)
    if "year" not in table.cells:
        if "sector" not in table.cells and (first := label_column(table)):
            table = table.renamed(first, "sector")
        table = _long(without_sections(table.filled_down("sector"), "sector") if "sector" in table.cells else table)
    elif "sector" in table.cells:
        table = _with_value(table.filled_down("year").filled_down("sector"), (*_EMPLOYED, "persons", "تعداد"))
    else:
        table = _by_column(table, "sector")
    doubt = Phrase(
        "was read as employed persons by sector, though neither its name nor a column says so; "
        "if that is right put 'employment' in its name, and if not call its sector column 'series'"
    )
    return _finished(
        "benchmarks", of_persons(by_census_year(table), "value"), "sector", doubt=None if certain else doubt
    )


def _series(table: Table, stem: str) -> LongTable:
    sectors = "series" not in table.cells and len(SECTORS.intersection(table.columns)) > 1
    sectors = sectors and not table.titles
    doubt = Phrase("was read as series; if it holds employment by sector, put 'employment' in its name")
    if "year" not in table.cells:
        first = "series" if "series" in table.cells else label_column(table)
        if first and not all(is_part_of_year(cell) or says_total(cell) for cell in table.cells[first] if cell):
            table = without_sections(table.renamed(first, "series").filled_down("series"), "series")
        table = _long(table)
    else:
        table = without_sections(table, "year")
        # Only where something else tells a year's rows apart can one year stand for several.
        named = any(any(map(is_text, set(cells))) for name, cells in table.cells.items() if name not in REMARKS)
        table = _by_column(table.filled_down("year") if named else table, "series")
    if "series" not in table.cells:  # cpi.csv, with a year and a value
        table = table.with_column("series", [stem if _SHEET.fullmatch(table.name) else table.name] * len(table))
    return _finished("series", labelled(table), "series", doubt=doubt if sectors else None)


def label_column(table: Table) -> str | None:
    """The first column of words, or else the first that is no period."""
    others = [name for name in table.columns if name not in ("year", "sex", "age", *table.period_columns, *REMARKS)]
    words = [name for name in others if not any(map(is_number, set(table.cells[name])))]
    mostly = [name for name in others if not all(map(is_number, set(table.cells[name]) - {None}))]
    codes = [name for name in table.columns if name in CODES]
    return next(iter([name for name in words if any(table.cells[name])] or mostly or others or codes), None)


def _by_column(table: Table, column: str) -> Table:
    """A table with a column of years, as one with a `value` in each row, and a `column` if anything names it."""
    others = [name for name in table.columns if name not in ("year", "sex", "age", column, *REMARKS)]
    # A column of text alone is a remark. One that has a number must be all numbers.
    numeric = [name for name in others if any(map(is_number, set(table.cells[name])))]
    if value := _first(table, _VALUE):
        words = [name for name in others if name not in numeric and any(table.cells[name]) and name != value]
        words.sort(key=lambda name: name != "measure")  # SDMX's word for the series
        words = words or [name for name in table.columns if name in CODES]
        table = _with_value(table, ())
        return table.renamed(words[0], column) if words and column not in table.cells else table
    if not numeric:
        raise NotMacro(about(table.origin, Phrase("has no column of numbers beside the year")))
    if parts := _columns_of_parts(table, numeric):
        stacked = table.stack(parts, "quarter or month", "value")
        both = zip(stacked.cells["year"], stacked.cells["quarter or month"], strict=True)
        periods = [year and part and dated(year, part) for year, part in both]
        return stacked.with_column("year", periods).without("quarter or month")
    if column in table.cells:
        return (
            table.renamed(numeric[0], "value")
            if len(numeric) == 1 and numeric[0] in _PERSONS
            else _with_value(table, ())
        )
    return table.stack(numeric, column, "value")


def _columns_of_parts(table: Table, numeric: list[str]) -> list[str]:
    """A year to a row, and its seasons or months across. M1, M2 and M3 alone are money."""
    parts = [name for name in numeric if is_part_of_year(table.labels[name])]
    if len(parts) < 2 or set(parts) <= {"m1", "m2", "m3", "m4"}:
        return []
    return [name for name in numeric if dated("1400", table.labels[name])]


def _with_value(table: Table, names: tuple[str, ...]) -> Table:
    if "value" in table.cells and not _first(table, names):
        return table
    found = _first(table, (*names, *_VALUE))
    if found is None:
        table.require((*names, "value")[0])
    if "value" in table.cells:
        table = table.renamed("value", "another value")
    return table.renamed(found or "value", "value")


def _first(table: Table, names: tuple[str, ...]) -> str | None:
    return next((name for name in map(fold_name, names) if name in table.cells), None)


def _finished(kind: str, table: Table, *keys: str, doubt: str | None = None) -> LongTable:
    table.require("year", *keys, "value")
    findings = [note("macro_passed_over", text) for text in table.notes]
    unused = [name for name in table.columns if name not in ("year", *keys, "value") and any(table.cells[name])]
    harmless = [name for name in unused if name in REMARKS or is_whole(name)]
    if remarks := [table.labels[name] for name in harmless if " " not in name]:
        said = Phrase("columns of remarks or totals: {columns}", columns=listed(remarks))
        findings.append(note("macro_passed_over", about(table.origin, said)))
    if labels := [table.labels[name] for name in unused if name not in harmless]:
        said = Phrase("columns not used: {columns}", columns=listed(labels))
        findings.append(warning("macro_passed_over", about(table.origin, said)))
    if table.country not in (None, IRAN):
        said = Phrase("its figures enter the lake, and are not Iran's")
        findings.append(warning("macro_country", about(table.origin, said)))
    if doubt:
        findings.append(warning("macro_kind_in_doubt", about(table.origin, doubt)))
    return LongTable(kind, table, tuple(findings))
