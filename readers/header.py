"""Finding the row of column names under a title."""

import re
from collections.abc import Collection, Sequence

from .figures import is_number
from .marks import unmarked
from .text import fold_name
from .years import parse_periods

HEAD_ROWS = 60  # how far down the header may lie
_NO_COMMENT = re.compile(r"#|#N/A|#[A-Z/0]+[!?]|#\d.*", re.IGNORECASE)
Cells = Sequence[str | None]


def find_header(rows: Sequence[Cells], expect: Collection[str] = ()) -> int:
    """The position of the first row that has most of the expected names, or else of the first that spans the table."""
    rows = [[None] if is_comment(row) else row for row in rows[:HEAD_ROWS]]
    filled = [sum(bool(cell) for cell in row) for row in rows]
    if expect:
        named = [len({fold_name(cell) for cell in row if cell}.intersection(expect)) for row in rows]
        if max(named, default=0) >= 2:
            return named.index(max(named))
    widest = max(filled, default=0)
    if not widest:
        return 0
    # A two-column table may leave its corner empty.
    first = next(
        at
        for at, count in enumerate(filled)
        if count > widest / 2 or (count and count + 1 == widest and not rows[at][0])
    )
    # A title may fill several cells, but the header under it fills more, and with names.
    for at in range(first + 1, len(rows)):
        if filled[at] and not _are_names(rows[at]):
            break
        if filled[at] > filled[first] + (not rows[first][0]):
            first = at
    return first


def is_comment(row: Cells) -> bool:
    """A line that starts with #. A column may be called `#`, and `#N/A` and `#REF!` are values."""
    return bool(row and row[0] and row[0].startswith("#") and not _NO_COMMENT.fullmatch(row[0]))


def _are_names(row: Cells) -> bool:
    numbers = [cell for cell in row if is_number(cell) and cell]
    numbers = [unmarked(cell) for cell in numbers]
    years = len(numbers) > 1 and all(len(cell) == 4 for cell in numbers) and all(parse_periods(numbers))
    return not numbers or (years and sorted(set(numbers)) in (numbers, numbers[::-1]))
