"""Telling a small table's rows of data from the units, totals and footnotes around them."""

from itertools import pairwise

from ..common.errors import DataError
from ..common.phrases import Phrase
from .figures import is_figure, is_text
from .grid import Grid
from .header import Cells, is_comment
from .headings import METADATA_WORDS, Header
from .marks import unmarked
from .numbers import is_missing
from .text import about, fold_name, listed, says_total, words_of
from .years import is_year, parse_periods

_MEANS = words_of("average, mean, میانگین, متوسط, میانگین دوره, متوسط دوره")


def body_rows(grid: Grid, header: Header) -> tuple[list[int], list[str]]:
    """The positions of the data under the header, and notes on the other rows."""
    rows, heading = grid.rows, [*header.rows, *header.metadata]
    # A long table repeats its title and header on each page.
    again = {tuple(row) for row in rows[: heading[-1] + 1]}
    body = [at for at in range(heading[-1] + 1, len(rows)) if tuple(rows[at]) not in again and not is_comment(rows[at])]
    body = [at for at in body if not all(map(is_missing, rows[at]))]
    if sum(bool(heading.label) for heading in header.headings) > 1:
        while body and _is_footnote(rows[body[-1]]):
            body.pop()
        if len(body) > 1 and _is_grand_total(rows[body[-1]], [rows[at] for at in body[:-1]]):
            body.pop()
    _refuse_second_table(grid, header, body)
    notes = _uneven_rows(grid, header, body)
    if left_out := sorted(set(range(len(rows))) - {*header.rows, *body}):
        numbers = listed([str(grid.row_numbers[at]) for at in left_out])
        notes.append(about(grid.origin, Phrase("passed over as titles, totals or notes: row {rows}", rows=numbers)))
    return body, notes


def _is_footnote(row: Cells) -> bool:
    first, *others = [cell for cell in row if cell]
    if not others:
        return not is_figure(first) or first.startswith("(")
    name, in_words = fold_name(first), all(map(is_text, others))
    if in_words and len(others) == 1 and unmarked(f"1{first}") == "1" and " " in others[0]:  # a mark, then its note
        return True
    word, colon, _ = name.partition(":")
    return first.endswith(":") or (word in METADATA_WORDS and bool(colon or in_words))


def _refuse_second_table(grid: Grid, header: Header, body: list[int]) -> None:
    """Under a header of other years, values would be read for the years at the top."""
    if not any(heading.period or is_year(heading.label) for heading in header.headings):
        return
    corners = {grid.rows[at][0] for at in header.rows} - {None}
    for at in body:
        stub, *cells = grid.rows[at]
        apart = grid.row_numbers[at] - grid.row_numbers[at - 1] > 1 or not any(grid.rows[at - 1][1:])
        figures = [cell for cell in cells if is_figure(cell)] if stub in corners or apart else []
        if figures and all(map(is_year, figures)):
            years = [period.year for period in parse_periods(figures) if period]
            in_turn = len(years) > 1 and {later - earlier for earlier, later in pairwise(years)} in ({1}, {-1})
            if stub in corners or in_turn:
                raise DataError(
                    f"{grid.origin}: row {grid.row_numbers[at]} heads a second table with other years; "
                    "give each table a sheet or a file of its own"
                )


def _is_grand_total(row: Cells, above: list[Cells]) -> bool:
    """`Total` where the years stand, or with no year. A sector called total is data."""
    if not row[0] or not (says_total(row[0]) or fold_name(row[0]) in _MEANS):
        return False
    years = next((at for at, cells in enumerate(zip(*above, strict=True)) if all(parse_periods(cells))), None)
    # In a wide table the first small numbers look like two-digit years.
    return years == 0 or (years is not None and not row[years] and len(above[0][years] or "") >= 4)


def _uneven_rows(grid: Grid, header: Header, body: list[int]) -> list[str]:
    """Some programs leave out a row's last cells when they are blank. Where others are written out, one is lost."""
    if not grid.lengths or not body:
        return []
    lengths, width = grid.lengths, max(grid.lengths[at] for at in header.rows)
    last = max(at for at, heading in enumerate(header.headings) if heading.label)
    short = [at for at in body if lengths[at] <= last]
    odd = short + [at for at in body if lengths[at] > width and not any(grid.rows[at][last + 1 :])]
    if len(odd) == 1 and any(lengths[at] == width and not grid.rows[at][last] for at in body):
        raise DataError(
            f"{grid.origin}: row {grid.row_numbers[odd[0]]} has {lengths[odd[0]]} cells and the header {width}, "
            "so its values may lie in the wrong columns; add or remove a separator"
        )
    numbers = listed([str(grid.row_numbers[at]) for at in short])
    said = Phrase("the cells missing at the end are taken as blank in row {rows}", rows=numbers)
    return [about(grid.origin, said)] if short else []
