"""Telling a small table's rows of data from the units, totals and footnotes around them."""

from ..common.errors import DataError
from .grid import Grid
from .header import Cells, is_comment
from .numbers import is_missing, readings
from .text import fold_name, listed, says_total
from .years import parse_periods


def body_rows(grid: Grid, top: int) -> tuple[list[int], list[str]]:
    """The positions of the data under the header at `top`, and notes on the other rows."""
    rows, header = grid.rows, grid.rows[top]
    body = [at for at in range(top + 1, len(rows)) if rows[at] != header and not is_comment(rows[at])]
    body = [at for at in body if not all(map(is_missing, rows[at]))]
    if sum(map(bool, header)) > 1:
        while body and _is_footnote(rows[body[-1]]):
            body.pop()
        if len(body) > 1 and _gives_units(rows[body[0]], rows[body[1]]):
            del body[0]
        if len(body) > 1 and _is_grand_total(rows[body[-1]], [rows[at] for at in body[:-1]]):
            body.pop()
    notes = _uneven_rows(grid, top, body)
    if left_out := sorted(set(range(len(rows))) - {top, *body}):
        numbers = listed([str(grid.row_numbers[at]) for at in left_out])
        notes.append(f"{grid.origin}: passed over as titles, totals or notes: row {numbers}")
    return body, notes


def _is_figure(cell: str | None) -> bool:
    return bool(cell and (readings(cell) or parse_periods([cell])[0]))


def _is_footnote(row: Cells) -> bool:
    filled = [cell for cell in row if cell]
    if len(filled) == 1:
        return not _is_figure(filled[0])
    return filled[0].endswith(":") or fold_name(filled[0]).startswith(("source:", "note:", "notes:", "منبع:", "ماخذ:"))


def _is_grand_total(row: Cells, above: list[Cells]) -> bool:
    """`Total` where the years stand, or with no year. A sector called total is data."""
    if not row[0] or not says_total(row[0]):
        return False
    years = next((at for at, cells in enumerate(zip(*above, strict=True)) if all(parse_periods(cells))), None)
    # In a wide table the first small numbers look like two-digit years.
    return years == 0 or (years is not None and not row[years] and len(above[0][years] or "") >= 4)


def _gives_units(row: Cells, below: Cells) -> bool:
    words = sum(not is_missing(cell) and _is_figure(under) for cell, under in zip(row, below, strict=True))
    unnamed = is_missing(row[0]) or _is_figure(below[0])
    return unnamed and words > 0 and not any(map(_is_figure, row))


def _uneven_rows(grid: Grid, top: int, body: list[int]) -> list[str]:
    """Some programs leave out a row's last cells when they are blank. Where others are written out, one is lost."""
    if not grid.lengths or not body:
        return []
    lengths, width = grid.lengths, grid.lengths[top]
    last = max(at for at, label in enumerate(grid.rows[top]) if label)
    short = [at for at in body if lengths[at] <= last]
    odd = short + [at for at in body if lengths[at] > width and not any(grid.rows[at][last + 1 :])]
    if len(odd) == 1 and any(lengths[at] == width and not grid.rows[at][last] for at in body):
        raise DataError(
            f"{grid.origin}: row {grid.row_numbers[odd[0]]} has {lengths[odd[0]]} cells and the header {width}, "
            "so its values may lie in the wrong columns; add or remove a separator"
        )
    numbers = listed([str(grid.row_numbers[at]) for at in short])
    return [f"{grid.origin}: the cells missing at the end are taken as blank in row {numbers}"] if short else []
