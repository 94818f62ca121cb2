"""What a cell of a small table holds. Unlike a survey's, it is set for print: it may bear marks, and 000 is no zero."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from ..common.errors import DataError
from ..common.phrases import Phrase
from .marks import says_no_figure, unmarked
from .numbers import AmbiguousNumber, Decimal, is_missing, parse_numbers, readings
from .text import about, shown
from .years import parse_periods

_BRACKETED = re.compile(r"\( ?(.*\d.*?) ?\)")
_PADDED = re.compile(r"-?0+[1-9]\d*(\.\d*)?")


def is_number(cell: str | None) -> bool:
    return bool(cell and readings(unmarked(cell)))


def is_figure(cell: str | None) -> bool:
    """A number or a period."""
    return is_number(cell) or bool(cell and parse_periods([cell])[0])


def is_blank(cell: str | None) -> bool:
    return cell is None or is_missing(unmarked(cell)) or says_no_figure(cell)


def is_text(cell: str | None) -> bool:
    return not is_blank(cell) and not is_figure(cell)


def strict_numbers(
    cells: list[str | None], decimal: Decimal, error: Callable[[int, str], DataError], whole: bool = False
) -> np.ndarray:
    """NaN where there is no value. Any other cell that is not surely a number raises `error(position, problem)`."""
    distinct = {cell: unmarked(cell) for cell in set(cells) if cell}
    padded = any(map(_PADDED.fullmatch, distinct.values()))
    bracketed = {cell: found[1] for cell, bare in distinct.items() if (found := _BRACKETED.fullmatch(bare))}
    # Notes are rarely ten, so (12) is a loss where another number in brackets can only be one.
    longest_note = 1 if any(len(inside) > 2 for inside in bracketed.values()) else 2
    doubts = {
        cell: "may be the mark of a note or a negative number; empty the cell, or write the number with a minus"
        for cell, inside in bracketed.items()
        if len(inside) <= longest_note and inside != "0"
    }
    if not padded and "00" in distinct:
        doubts["00"] = "may be zero or stand for no figure; write 0, or empty the cell"
    if doubts:
        at = min(map(cells.index, doubts))
        raise error(at, doubts[cells[at] or ""])
    plain = {
        cell: None if says_no_figure(bare) and not (padded and bare[0] == "0") else bare
        for cell, bare in distinct.items()
    }
    texts = [cell and plain[cell] for cell in cells]
    try:
        numbers = parse_numbers(texts, decimal=decimal, whole=whole).to_numpy(zero_copy_only=False, writable=True)
    except AmbiguousNumber as ambiguous:
        raise error(texts.index(ambiguous.text), ambiguous.problem) from None
    for at in np.flatnonzero(np.isnan(numbers)).tolist():
        text = texts[at]
        if text and not is_missing(text):
            mixed = "has another decimal mark than the numbers around it; use one mark throughout"
            raise error(at, mixed if readings(text) else "is not a number")
    return numbers


def notes_on_marks(origin: str, rows: Iterable[tuple[int, list[str | None]]]) -> list[str]:
    """Tell of the marked figures, and of the signs for no figure, in these numbered rows."""
    marked: list[tuple[int, str]] = []
    signs: list[tuple[int, str]] = []
    for number, row in rows:
        for cell in filter(None, row):
            if says_no_figure(cell):
                signs.append((number, cell))
            elif unmarked(cell) != cell and is_figure(cell):
                marked.append((number, cell))
    kinds = (
        (Phrase("figures bear the mark of a note, and are read without it"), marked),
        (Phrase("cells show no figure"), signs),
    )
    return [about(origin, Phrase("{what}: {cells}", what=what, cells=_some(cells))) for what, cells in kinds if cells]


def _some(cells: list[tuple[int, str]]) -> Phrase:
    first = Phrase("{cell} in row {row}", cell=shown(cells[0][1]), row=cells[0][0])
    return Phrase("{first} and {count} more", first=first, count=len(cells) - 1) if cells[1:] else first
