"""What tells one series, or one count of people, from another in a long table, besides the name in its row."""

import re
from collections import defaultdict
from itertools import accumulate

from ...common.errors import DataError
from ...common.phrases import Phrase
from ...readers import Table, fold_name, parse_periods
from ...readers.figures import is_blank, is_number, is_text
from ...readers.headings import METADATA_WORDS
from ...readers.marks import unmarked_names
from ...readers.table import GROUP, UNIT
from ...readers.text import listed, says_total, words_of
from ...readers.units import UNIT_WORDS, persons_per_unit, says_share, without_unit

SECTION = "section heading"
CODES = words_of("code, series code, indicator code, کد, کد سری")
REMARKS = (
    METADATA_WORDS
    | CODES
    | {UNIT, SECTION}
    | words_of(
        "source_file, source.label, remark, remarks, "
        "comment, comments, footnote, footnotes, status, flag, obs_status, "
        "obs_status.label, note_classif, note_classif.label, note_indicator, note_indicator.label, note_source, "
        "note_source.label, dataflow, structure, structure_id, action, unit_mult, decimals, "
        "time code, scale, decimal, وضعیت, ملاحظات"
    )
)
_WHOLE = re.compile(
    r"(sex_)?t|_t|both(_sexes)?|all_ages|مرد_و_زن|هر_دو_جنس|کشور|national|sex:_total|.*_total|age_\w+_yge15|.*:_15\+"
)
_BREAKDOWN = re.compile(r"(sex|age|classif\d|area|region|province|منطقه|مناطق|استان)(\.label)?")


def is_whole(label: str) -> bool:
    """Both sexes, all ages, the whole country."""
    return says_total(label) or bool(_WHOLE.fullmatch(fold_name(label)))


def without_sections(table: Table, column: str) -> Table:
    """A row with nothing but words in `column` heads the rows below it."""
    others = [cells for name, cells in table.cells.items() if name != column]
    heads = [
        cell if not any(cells[at] for cells in others) and is_text(cell) else None
        for at, cell in enumerate(table.cells[column])
    ]
    if not any(heads):
        return table
    rows = listed([str(number) for number, head in zip(table.row_numbers, heads, strict=True) if head])
    table = table.with_column(SECTION, list(accumulate(heads, lambda above, head: head or above)))
    table = table.take([at for at, head in enumerate(heads) if not head])
    return table.noting(Phrase("no value, only words: row {rows}", rows=rows))


def labelled(table: Table) -> Table:
    """The table with each series' whole name in `series`: its upper heading, its own name, and its breakdowns."""
    table = table.filled_down("series")
    given = [at for at, cell in enumerate(table.cells["value"]) if not is_blank(cell)]
    own = unmarked_names([cell or "" for cell in table.cells["series"]], table.cells["year"])
    if GROUP in table.cells:
        own = [
            f"{group}.{name}" if group and name else name for group, name in zip(table.cells[GROUP], own, strict=True)
        ]
        table = table.without(GROUP)
    others = [name for name in table.columns if name not in ("series", "year", "value")]
    for column in sorted(others, key=lambda name: name in REMARKS):
        breakdown = bool(_BREAKDOWN.fullmatch(column))
        if column in REMARKS - UNIT_WORDS - CODES - {SECTION, UNIT} or (not breakdown and _is_numeric(table, column)):
            continue
        filled = table.filled_down(column)
        cells = filled.cells[column]
        clashing = _told_apart(own, table.cells["year"], cells, given)
        if breakdown or clashing:
            parts = [
                cell if cell and (breakdown or name in clashing) else None
                for name, cell in zip(own, cells, strict=True)
            ]
            own = [_with_part(name, part, column) for name, part in zip(own, parts, strict=True)]
            table = filled if column in REMARKS else filled.without(column)
    return table.with_column("series", [name or None for name in own])


def _is_numeric(table: Table, column: str) -> bool:
    return column not in CODES and any(map(is_number, set(table.cells[column])))


def _with_part(name: str, part: str | None, column: str) -> str:
    if not name or not part or is_whole(part):
        return name
    return f"{part}.{name}" if column == SECTION else f"{name}.{part}"


def _told_apart(names: list[str], years: list[str | None], cells: list[str | None], rows: list[int]) -> set[str]:
    """The series that have several values for a period, which `cells` tell apart."""
    seen = defaultdict(set)
    for at in rows:
        seen[names[at], years[at]].add(cells[at])
    return {name for (name, _), distinct in seen.items() if len(distinct) > 1}


def by_census_year(table: Table) -> Table:
    """SCI dates a census by its month, as in آبان 1385. Where each year has one date, that stands for the year."""
    cells = table.cells.get("year", [])
    periods = parse_periods(cells)
    dates = {period for period in periods if period}
    if not any(date.month for date in dates) or len({date.year for date in dates}) < len(dates):
        return table
    years = [str(period.year) if period and period.month else cell for period, cell in zip(periods, cells, strict=True)]
    return table.with_column("year", years).noting(Phrase("each month stands for its year"))


def sector_names(table: Table) -> list[str]:
    """As they are written, less their units and the marks of notes."""
    return unmarked_names([without_unit(name) for name in table.text("sector")], table.cells["year"])


def of_persons(table: Table, column: str) -> Table:
    """The rows that count all the employed, where a table also gives their shares, or each sex, or town and country."""
    for name in (GROUP, SECTION, UNIT, *UNIT_WORDS, *filter(_BREAKDOWN.fullmatch, table.columns)):
        if name not in table.cells:
            continue
        table = table.filled_down(name)
        cells = table.cells[name]
        labels = [label for label in dict.fromkeys(cells) if label]
        kept = [label for label in labels if not says_share(label) or persons_per_unit(label)]
        if name not in UNIT_WORDS and name != UNIT and _repeats(table, {*kept, None}, name):
            kept = [label for label in kept if is_whole(label) or persons_per_unit(label)]
            if len(kept) != 1:
                raise DataError(
                    f"{table.origin}: counts each sector under {listed(labels)}; keep only the count of all employed"
                )
        if left_out := [label for label in labels if label not in kept]:
            if not kept and None not in cells:
                raise DataError(
                    f"{table.origin}: gives shares ({listed(left_out)}), and employment is needed in persons"
                )
            rows = [at for at, cell in enumerate(cells) if cell not in left_out]
            table = table.take(rows).noting(Phrase("passed over: the figures under {labels}", labels=listed(left_out)))
        if name == GROUP:
            table = table.renamed(GROUP, UNIT) if UNIT not in table.cells else table
        elif _BREAKDOWN.fullmatch(name) and all(map(is_whole, kept)):
            table = table.without(name)
    for at, cell in enumerate(table.cells[column]):
        if cell and ("%" in cell or "٪" in cell):
            raise table.error(at, column, "is a share, and employment is needed in persons")
    if gives_shares(table) and not (table.numbers(column, whole=True) > 100).any():
        raise DataError(f"{table.origin}: its title says that it gives shares, and employment is needed in persons")
    return table


def gives_shares(table: Table) -> bool:
    return any(map(says_share, table.titles)) and not any(map(persons_per_unit, table.titles))


def _repeats(table: Table, labels: set[str | None], name: str) -> bool:
    table.require("sector", "year")
    rows = [at for at, cell in enumerate(table.cells[name]) if cell in labels]
    sectors = [cell or "" for cell in table.cells["sector"]]
    return bool(_told_apart(sectors, table.cells["year"], table.cells[name], rows))
