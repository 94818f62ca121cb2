"""Finding a matrix in a sheet: under its titles, beside its columns of labels, or as one row for each cell."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...models.accounts.matrix import frame_of
from ...readers import Grid, as_table, fold_name, is_missing
from ...readers.numbers import readings
from ...readers.text import listed

LONG_COLUMNS = ("row_account", "column_account", "value")
MOST_LABEL_COLUMNS = 4
_TOTAL_WORDS = {"total", "totals", "sum", "grand", "جمع", "کل", "مجموع"}

Cells = list[str | None]


class Spellings(dict[str, str]):
    """Labels that differ only in case, spacing or keyboard are one account, under the spelling first seen."""

    def of(self, label: str) -> str:
        return self.setdefault(fold_name(label), label)

    def known(self, label: str) -> str:
        return self.get(fold_name(label), label)


def is_long(grid: Grid) -> bool:
    return any(set(LONG_COLUMNS) <= {fold_name(cell) for cell in row if cell} for row in grid.rows[:20])


def labelled_cells(grid: Grid, spellings: Spellings) -> pd.DataFrame:
    """The numbers of a sheet under their labels. A blank is zero."""
    cells = _long(grid, spellings) if is_long(grid) else _wide(grid, spellings)
    if not cells.to_numpy().any():
        raise DataError(f"{grid.origin}: holds no matrix: no number stands under a label and beside one")
    return cells


def total_lines(cells: pd.DataFrame) -> list[str]:
    """The rows and columns of totals. A longer name with such a word counts only if its numbers are the sums, since
    waste collection (جمع‌آوری) is an industry.
    """
    words = {name: set(fold_name(name).split("_")) for name in (*cells.index, *cells.columns)}
    candidates, found = [name for name in words if words[name] & _TOTAL_WORDS], []
    for table in (cells, cells.T):
        sums = table.drop(index=candidates, columns=candidates, errors="ignore").sum()
        for name in table.index.intersection(candidates):
            gap = np.abs(table.loc[[name], sums.index].to_numpy() - sums.to_numpy()).sum()
            found += [name] if words[name] <= _TOTAL_WORDS or gap <= 0.2 * sums.abs().sum() else []
    return found


def _long(grid: Grid, spellings: Spellings) -> pd.DataFrame:
    table = as_table(grid, LONG_COLUMNS)
    if "matrix" in table.columns and len(names := sorted(set(table.text("matrix")))) > 1:
        raise DataError(f"{grid.origin}: holds the matrices {listed(names)}; keep the rows of one")
    rows, columns = ([spellings.of(label) for label in table.text(column)] for column in LONG_COLUMNS[:2])
    repeated = pd.MultiIndex.from_arrays([rows, columns]).duplicated()
    if repeated.any():
        raise table.error(int(repeated.argmax()), "column_account", "gives a cell for the second time")
    cells = list(zip(rows, columns, table.numbers("value", required=True).tolist(), strict=True))
    return frame_of(cells, list(dict.fromkeys(rows)), list(dict.fromkeys(columns)))


def _wide(grid: Grid, spellings: Spellings) -> pd.DataFrame:
    down, across = _find_labels(grid.rows)
    heads = _folded(list(across.values()))
    # A line of text without numbers is a note or a heading, unless a column has its name.
    down = {at: name for at, name in down.items() if any(_pick(grid.rows[at], across)) or _folded([name]) & heads}
    across = {at: name for at, name in across.items() if name or any(grid.rows[row][at] for row in down)}
    for row, column in ((row, column) for row in down for column in across if not (down[row] and across[column])):
        if grid.rows[row][column]:
            raise grid.error(row, column, f"stands in a {'column' if down[row] else 'row'} that has no label")
    index, columns = ([spellings.of(name or "") for name in labels.values()] for labels in (down, across))
    for kind, names in (("rows", index), ("columns", columns)):
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise DataError(f"{grid.origin}: several {kind} are labelled {listed(repeated)}; give each its own name")
    values = grid.numbers(list(down), list(across))
    return pd.DataFrame(np.where(np.isnan(values), 0, values), index=index, columns=columns)


def _find_labels(rows: list[Cells]) -> tuple[dict[int, str | None], dict[int, str | None]]:
    """The label of each row and of each column that may hold numbers, by its position."""
    filled = [sum(cell is not None for cell in row) for row in rows]
    top = next(at for at, count in enumerate(filled) if 2 * count > max(filled))
    below = [at for at in range(top + 1, len(rows)) if rows[at] != rows[top]]
    texts = [at for at in range(len(rows[top])) if _mostly_text([rows[row][at] for row in below])]
    # Numbers to the left of the labels are codes or a row count. With no text at all, the first column is the labels.
    leading = [at for at in texts if at < MOST_LABEL_COLUMNS and at < len(rows[top]) - 1]
    sides = sorted({*texts, *range(max(leading, default=0))} or {0})
    body, headers = [at for at in range(len(rows[top])) if at not in sides], [top]
    while below and _mostly_text(_pick(rows[below[0]], body)):
        headers.append(below.pop(0))

    # Of several rows and columns of labels, such as codes and descriptions, take a pair that mostly agrees, as in a
    # SAM; else the first that labels every row.
    def agreement(pair: tuple[int, int]) -> tuple[int, int, bool]:
        across, down = _folded(_pick(rows[pair[0]], body)), _folded([rows[at][pair[1]] for at in below])
        common = len(across & down) if 2 * len(across & down) > max(len(across), len(down)) else 0
        return common, round(10 * len(down) / max(len(below), 1)), pair[1] in texts

    header, side = max(((row, column) for row in headers for column in sides), key=agreement)
    down = {at: _label(_pick(rows[at], (side, *sides))) for at in below}
    return down, {at: _label([rows[row][at] for row in (header, *headers)]) for at in body}


def _pick(row: Cells, columns: Iterable[int]) -> Cells:
    return [row[at] for at in columns]


def _label(candidates: Cells) -> str | None:
    return next((text for text in candidates if text), None)


def _folded(labels: Cells) -> set[str]:
    return {fold_name(label) for label in labels if label}


def _mostly_text(cells: Cells) -> bool:
    return 2 * sum(bool(cell and not is_missing(cell) and not readings(cell)) for cell in cells) > len(cells)
