"""A small table's header, which in print may take several rows: headings over headings, units, and other metadata."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from .dating import OUT_OF_TURN, dated, dated_in_turn, out_of_turn
from .figures import is_blank, is_figure, is_number, is_text
from .grid import Grid
from .header import HEAD_ROWS, Cells, find_header, is_comment
from .marks import unmarked, unmarked_names
from .text import fold_name, words_of
from .units import UNIT_WORDS, is_unit_note
from .years import is_part_of_year, is_year, parse_periods

NAME_WORDS = words_of("name, title, description, series, indicator, عنوان, شرح, نام, نام سری, عنوان سری, نام متغیر")
METADATA_WORDS = UNIT_WORDS | words_of(
    "frequency, freq, base year, base, source, code, series code, note, notes, last updated, "
    "تواتر, تناوب, دوره تناوب, سال پایه, منبع, ماخذ, مآخذ, کد, کد سری, توضیحات, تاریخ به روز رسانی"
)
_MOST_ROWS = 4


@dataclass(frozen=True)
class Heading:
    label: str | None  # every level, the upper first, joined by points
    period: str | None = None  # where the levels name one between them
    group: str | None = None  # the other levels of a period's column
    unit: str | None = None


@dataclass(frozen=True)
class Header:
    rows: list[int]  # positions in the grid
    metadata: list[int]  # rows of units, column numbers and the like
    headings: list[Heading]


def read_header(grid: Grid, expect: Collection[str]) -> Header:
    rows = grid.rows
    top = find_header(rows, expect)
    if _numbers_columns(rows[top]) and not _holds_years(rows[top - 1] if top else ()):
        above, below = rows[top - 1] if top else (), rows[top + 1] if rows[top + 1 :] else ()
        top += 1 if _names_columns(below) else -1 if _names_columns(above) else 0
    top = _row_of_names(grid, top, expect)
    levels = [top]
    while len(levels) < _MOST_ROWS and levels[0] and _is_upper(grid, levels, expect):
        levels.insert(0, levels[0] - 1)
    while len(levels) < _MOST_ROWS and _is_lower(grid, levels[-1] + 1) and _needs_lower(grid, levels):
        levels.append(levels[-1] + 1)
    metadata = _metadata(grid, levels[-1] + 1)
    near = (*range(max(levels[0] - _MOST_ROWS, 0), levels[0]), *metadata)
    units = [at for at in near if _stub(rows[at]) in UNIT_WORDS] or [at for at in metadata if _is_lower(grid, at)]
    headings = _headings(_columns(grid, levels), rows[units[0]] if units else None)
    if (column := out_of_turn([heading.period for heading in headings])) is not None:
        raise grid.error(levels[-1], column, OUT_OF_TURN)
    return Header(levels, metadata, headings)


def _stub(row: Cells) -> str:
    return fold_name(row[0] or "").rstrip(":")


def _numbers_columns(row: Cells) -> bool:
    """1, 2, 3 or (1), (2), (3), in either direction. The column of labels may have none."""
    first, *others = [cell and cell.strip("()-") for cell in row]
    numbers = [cell for cell in (None if first == "الف" else first, *others) if cell]
    counted = [str(number) for number in range(1, len(numbers) + 1)]
    return len(numbers) > 1 and numbers in (counted, counted[::-1])


def _numbers_later_columns(row: Cells) -> bool:
    """As on a table's second page (1, 5, 6), from 0, or with a rule (4=2+3)."""
    cells = [cell.partition("=")[0].strip("()- ") for cell in row if cell]
    if not all(cell.isascii() and cell.isdigit() and len(cell) <= 2 for cell in cells) or len(cells) < 2:
        return False
    return len(cells[0]) == 1 and {int(right) - int(left) for left, right in pairwise(cells[1:])} in ({1}, {-1}, set())


def _names_columns(row: Cells) -> bool:
    return 2 * sum(map(bool, row)) > len(row) and (not any(map(is_number, row)) or all(map(is_year, row[1:])))


def _holds_years(row: Cells) -> bool:
    return any(map(is_year, row[1:])) and not all(row[1:])


def _row_of_names(grid: Grid, top: int, expect: Collection[str]) -> int:
    """A database's export may give codes or units before it gives names."""
    if _stub(grid.rows[top]) in METADATA_WORDS:
        for at in _metadata(grid, top + 1):
            if _stub(grid.rows[at]) in (*NAME_WORDS, *expect) and sum(map(bool, grid.rows[at])) > 1:
                return at
    return top


def _is_upper(grid: Grid, levels: list[int], expect: Collection[str]) -> bool:
    """Whether the row over the header heads groups of its columns. A title does not."""
    upper, lower = grid.rows[levels[0] - 1], grid.rows[levels[0]]
    heads = [at for at, cell in enumerate(upper) if at and cell and not is_unit_note(cell)]
    if not heads or is_comment(upper) or _stub(upper) in METADATA_WORDS or (upper[0] or "").endswith(":"):
        return False
    if any(is_year(upper[at]) for at in heads) and sum(map(_may_be_part, lower)) > 1:
        return True
    if _repeats(_columns(grid, levels)) and len(heads) > 1:
        return True
    if grid.row_numbers[levels[0] - 1] + 1 != grid.row_numbers[levels[0]]:
        return False
    if upper[0] and not any(grid.rows[at][0] for at in levels):
        return True
    named = {fold_name(cell) for cell in lower if cell}.intersection(expect)
    repeated = upper[0] == lower[0] and any(lower[at] != upper[at] for at in heads)  # a merged cell, written twice
    return len(heads) > 1 and (repeated or not upper[0]) and len(named) < 2 and all(lower[at] for at in heads)


def _is_lower(grid: Grid, at: int) -> bool:
    """Whether a row under the header has no label of its own, and words or periods over figures."""
    if at + 1 >= len(grid.rows):
        return False
    row, above, below = grid.rows[at], grid.rows[at - 1], grid.rows[at + 1 : at + HEAD_ROWS]
    if not is_blank(row[0]) and row[0] != above[0]:
        return False
    cells = {column: cell for column, cell in enumerate(row) if column and not is_blank(cell) and cell != above[column]}
    if not any(is_number(under[column]) for column in cells for under in below):
        return False
    figures = [cell for cell in cells.values() if is_figure(cell)]
    if any(map(is_year, above)):
        return not figures or (_has_gaps(above, row) and all(map(_may_be_part, figures)))
    return all(len(cell or "") >= 4 for cell in figures) and all(parse_periods(figures)) and len(figures) != 1


def _needs_lower(grid: Grid, levels: list[int]) -> bool:
    """Under a header that already tells its columns apart, words are units."""
    row, columns = grid.rows[levels[-1] + 1], _columns(grid, levels)
    unnamed = any(cell and not own for cell, own in zip(row[1:], columns[1:], strict=True))
    return unnamed or _repeats(columns) or any(is_figure(cell) or is_part_of_year(cell) for cell in row)


def _has_gaps(upper: Cells, lower: Cells) -> bool:
    pairs = zip(pairwise(upper), lower[1:], strict=True)
    return any(cell and (not over or over == before) for (before, over), cell in pairs)


def _may_be_part(cell: str | None) -> bool:
    return bool(cell and dated("1400", cell) not in (None, "1400"))


def _repeats(columns: list[list[str]]) -> bool:
    named = [tuple(levels) for levels in columns if levels]
    return len(set(named)) < len(named)


def _metadata(grid: Grid, start: int) -> list[int]:
    """The rows between the header and the data."""
    rows, end = grid.rows, start
    stubs = [row[0] for row in rows[start : start + HEAD_ROWS] if row[0] and any(map(is_number, row[1:]))]
    periods = [stub for stub, period in zip(stubs, parse_periods(stubs), strict=True) if period and len(stub) >= 4]
    while end + 1 < len(rows):
        row, stub = rows[end], rows[end][0] or ""
        # Over small numbers, 1, 2, 3 may as well be data.
        counts = _numbers_columns(row) and (bool(periods) or any(is_text(c) or is_year(c) for c in rows[end + 1]))
        counts = counts or (len(periods) == len(stubs) - 1 > 0 and _numbers_later_columns(row))
        in_words = is_text(stub) and not re.search(r"[\d#]", stub) and not is_part_of_year(stub)
        describes = in_words and any(row[1:]) and bool(periods) and 2 * len(periods) >= len(stubs)
        # Where the years stand, any words are metadata. Where the series stand, only words without figures.
        known = _stub(row) in METADATA_WORDS and (periods or not any(map(is_number, row)))
        known = known and any(any(map(is_number, later)) for later in rows[end + 1 : end + HEAD_ROWS])
        if not (counts or describes or known or (_is_lower(grid, end) and not any(map(is_figure, row)))):
            break
        end += 1
    return list(range(start, end))


def _columns(grid: Grid, levels: list[int]) -> list[list[str]]:
    """Each column's headings from the top down. An upper one covers its merged cells, or else those up to the next."""
    rows = [list(grid.rows[at]) for at in levels]
    for depth, (at, row) in enumerate(zip(levels[:-1], rows, strict=False)):
        number = grid.row_numbers[at]
        merged = [(left, right) for top, left, _, right in grid.merges if top == number and right > left]
        if not merged:
            row[:] = _at_first_columns(row, rows[depth + 1])
        for column in range(1, len(row)):
            lower = [
                any(under[side] and under[side] != row[side] for under in rows[depth + 1 :])
                for side in (column - 1, column)
            ]
            new_group = any(over[column] != over[column - 1] for over in rows[:depth])
            covered = any(left < column <= right for left, right in merged) if merged else all(lower) and not new_group
            if covered and lower[1] and not row[column]:
                row[column] = row[column - 1]
    return [list(dict.fromkeys(filter(None, column))) for column in zip(*rows, strict=True)]


def _at_first_columns(upper: list[str | None], lower: Cells) -> list[str | None]:
    """Headings that stand at the middle or the end of like groups of columns, moved to the start of each."""
    heads = [at for at, cell in enumerate(upper) if cell and at and lower[at] and lower.count(lower[at]) > 1]
    widths = {later - earlier for earlier, later in pairwise(heads)}
    if len(widths) != 1:
        return upper
    width = widths.pop()
    for shift in range(min(width, heads[0] + 1)):
        start, end = heads[0] - shift, heads[-1] - shift + width
        group = lower[start : start + width]
        if all(group) and list(lower[start:end]) == [*group] * len(heads):
            if shift and sum(map(bool, upper[start:end])) == len(heads):
                return [*upper[:start], *upper[start + shift : end], *[None] * shift, *upper[end:]]
            break
    return upper


def _headings(columns: list[list[str]], units: Cells | None) -> list[Heading]:
    labels = [".".join(levels) for levels in columns]
    bare = unmarked_names(labels)
    in_turn = dated_in_turn([label or None for label in labels])
    headings = []
    for at, levels in enumerate(columns):
        period, others = (
            _period_among(levels) if levels[1:] else (in_turn[at] if in_turn[at] != labels[at] else None, [])
        )
        label = ".".join(map(unmarked, levels)) if levels[1:] and not _repeats_bare(columns) else bare[at]
        unit = units[at] if units and at else None
        headings.append(Heading(label or None, period, ".".join(map(unmarked, others)) or None, unit))
    return headings


def _repeats_bare(columns: list[list[str]]) -> bool:
    return _repeats([[unmarked(level) for level in levels] for levels in columns])


def _period_among(levels: list[str]) -> tuple[str | None, list[str]]:
    """A column's period, which a year and a season may give between them, and its other headings."""
    found = [level for level, period in zip(levels, parse_periods(levels), strict=True) if period and len(level) >= 4]
    if len(found) != 1:
        return None, []
    others = [level for level in levels if level != found[0]]
    for level in reversed(others):
        if (period := dated(found[0], level)) and (period != found[0] or level == levels[-1]):
            return period, [other for other in others if other != level]
    return found[0], others
