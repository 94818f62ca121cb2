"""Finding a matrix in a sheet: under its titles, beside its columns of labels, or as one row for each cell."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note
from ...common.phrases import Phrase
from ...models.accounts.matrix import frame_of
from ...readers import Grid, as_table, fold_name
from ...readers.figures import is_blank, is_number, notes_on_marks
from ...readers.marks import unmarked_names
from ...readers.text import about, listed, words_of

LONG_COLUMNS = ("row_account", "column_account", "value")
_LONG_ALIASES = {
    "row_account": ("row", "row name", "row label", "سطر", "ردیف"),
    "column_account": ("col", "column", "col account", "column name", "column label", "ستون"),
    "value": ("amount", "val", "مقدار", "ارزش", "مبلغ"),
}
_VERDICTS = {"ok", "true", "false", "yes", "no", "درست", "بله"}
_CHECK_WORDS = words_of("check, checks, checksum, control, diff, difference, کنترل, اختلاف, تفاوت")
_COUNTING_WORDS = words_of("no, no., #, code, row no, column no, ردیف, ستون, شماره, شماره ردیف, شماره ستون, کد")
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
    wanted = [{column, *map(fold_name, others)} for column, others in _LONG_ALIASES.items()]
    headers = (_folded(row) for row in grid.rows[:20])
    # A wide SAM may have an account called row, for the rest of the world, but not so few accounts.
    return any(all(names & header for names in wanted) and len(header) < 10 for header in headers)


def labelled_cells(grid: Grid, spellings: Spellings, notes: list[str]) -> pd.DataFrame:
    """The numbers of a sheet under their labels. A blank is zero. What is passed over is added to `notes`."""
    cells = _long(grid, spellings, notes) if is_long(grid) else _wide(grid, spellings, notes)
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
    for table in (cells, cells.T):
        rest = table.drop(index=found, columns=found, errors="ignore")
        found += [name for name in {*rest.index[:1], *rest.index[-1:]} if _sums_the_others(rest, name)]
    return sorted(set(found))


def notes_on_totals(totals: list[str]) -> list[Finding]:
    return [note("matrix_totals", Phrase("passed over as totals: {names}", names=listed(totals)))] if totals else []


def _sums_the_others(table: pd.DataFrame, name: str) -> bool:
    """A first or last row that does is a total, whatever it is called."""
    if table.empty:
        return False
    own, others = table.loc[name].to_numpy(), table.drop(index=name).to_numpy()
    if not own[-1]:  # the corner under a column of totals is often left empty
        own, others = own[:-1], others[:, :-1]
    return ((others != 0).sum(axis=0) > 1).sum() > 1 and _agree(own, others.sum(axis=0), 1e-3)


def _agree(given: np.ndarray, sums: np.ndarray, share: float) -> bool:
    return bool(np.abs(given - sums).sum() <= share * np.abs(sums).sum())


def _long(grid: Grid, spellings: Spellings, notes: list[str]) -> pd.DataFrame:
    table = as_table(grid, LONG_COLUMNS, aliases=_LONG_ALIASES).filled_down("row_account")
    notes += table.notes
    if "matrix" in table.columns and len(names := sorted(set(table.text("matrix")))) > 1:
        raise DataError(f"{grid.origin}: holds the matrices {listed(names)}; keep the rows of one")
    rows, columns = ([spellings.of(label) for label in table.text(column)] for column in LONG_COLUMNS[:2])
    repeated = pd.MultiIndex.from_arrays([rows, columns]).duplicated()
    if repeated.any():
        raise table.error(int(repeated.argmax()), "column_account", "gives a cell for the second time")
    cells = list(zip(rows, columns, table.numbers("value", required=True).tolist(), strict=True))
    return frame_of(cells, list(dict.fromkeys(rows)), list(dict.fromkeys(columns)))


def _wide(grid: Grid, spellings: Spellings, notes: list[str]) -> pd.DataFrame:
    down, across = _find_labels(grid.rows)
    heads = _folded(list(across.values()))
    # A line of text without numbers is a note or a heading, unless a column has its name.
    down = {at: name for at, name in down.items() if any(_pick(grid.rows[at], across)) or _folded([name]) & heads}
    across = {at: name for at, name in across.items() if name or any(grid.rows[row][at] for row in down)}
    for row in [at for at, name in down.items() if _only_counts(name, _pick(grid.rows[at], across))]:
        notes.append(about(grid.origin, Phrase("row {row} only numbers the columns", row=grid.row_numbers[row])))
        del down[row]
    for column in [at for at, name in across.items() if _only_counts(name, [grid.rows[row][at] for row in down])]:
        said = Phrase("column {column} passed over: it only numbers the rows", column=grid.margin + column + 1)
        notes.append(about(grid.origin, said))
        del across[column]
    bare_rows, bare_columns = ([at for at, name in labels.items() if not name] for labels in (down, across))
    down, across = ({at: name for at, name in labels.items() if name} for labels in (down, across))
    index, columns = ([*map(spellings.of, unmarked_names([*labels.values()]))] for labels in (down, across))
    for kind, names in (("rows", index), ("columns", columns)):
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise DataError(f"{grid.origin}: several {kind} are labelled {listed(repeated)}; give each its own name")
    values = grid.numbers(list(down), list(across))
    cells = pd.DataFrame(np.where(np.isnan(values), 0, values), index=index, columns=columns)
    if cells.empty:
        return cells
    for name in _checks_by_name(cells):
        cells = cells.drop(index=name, columns=name, errors="ignore")
        notes.append(about(grid.origin, Phrase("{name} only checks the sums", name=listed([name]))))
    down = {at: name for (at, name), label in zip(down.items(), index, strict=True) if label in cells.index}
    across = {at: name for (at, name), label in zip(across.items(), columns, strict=True) if label in cells.columns}
    for column in bare_columns:
        _require_check(grid, [(row, column) for row in down], cells, "column")
        said = Phrase("column {column} has no label, and only checks the sums", column=grid.margin + column + 1)
        notes.append(about(grid.origin, said))
    for row in bare_rows:
        _require_check(grid, [(row, column) for column in across], cells.T, "row")
        said = Phrase("row {row} has no label, and only checks the sums", row=grid.row_numbers[row])
        notes.append(about(grid.origin, said))
    notes += notes_on_marks(grid.origin, ((grid.row_numbers[row], _pick(grid.rows[row], across)) for row in down))
    return cells


def _only_counts(label: str | None, cells: Cells) -> bool:
    """1, 2, 3 in either direction, with no label or one that says so. A line of totals may have no number."""
    numbers = [cell.strip("()") for cell in cells if cell]
    counted = [str(number) for number in range(1, len(numbers) + 1)]
    named = label is None or fold_name(label) in _COUNTING_WORDS
    return named and len(numbers) >= max(3, len(cells) - 2) and numbers in (counted, counted[::-1])


def _require_check(grid: Grid, places: list[tuple[int, int]], cells: pd.DataFrame, side: str) -> None:
    """A line without a label must hold each row's sum, its account's other sum, their difference or their ratio."""
    filled = [(at, place) for at, place in enumerate(places) if not is_blank(grid.rows[place[0]][place[1]])]
    if all(fold_name(grid.rows[row][column] or "") in _VERDICTS for _, (row, column) in filled):
        return
    rows, columns = ([*dict.fromkeys(place[axis] for place in places)] for axis in (0, 1))
    if not _checks_sums(grid.numbers(rows, columns).ravel(), cells):
        raise grid.error(*filled[0][1], f"stands in a {side} that has no label, and is no check of the sums")


def _checks_by_name(cells: pd.DataFrame) -> list[str]:
    """A line called check or difference is an account if its numbers are no check."""
    named = [name for name in (*cells.index, *cells.columns) if fold_name(name) in _CHECK_WORDS]
    rest = cells.drop(index=named, columns=named, errors="ignore")
    lines = [(name, side, own) for side, own in ((cells, rest), (cells.T, rest.T)) for name in named if name in side]
    accounts = {name for name, side, own in lines if not _checks_sums(side.loc[own.index, name].to_numpy(), own)}
    return sorted(set(named) - accounts)


def _checks_sums(line: np.ndarray, cells: pd.DataFrame) -> bool:
    totals = total_lines(cells)
    line = line[~cells.index.isin(totals)]
    cells = cells.drop(index=totals, columns=totals, errors="ignore")
    own, other = cells.sum(axis=1).to_numpy(), cells.sum().reindex(cells.index).fillna(0).to_numpy()
    given, size = np.nan_to_num(line), cells.abs().sum(axis=1).to_numpy()
    # What an unlabelled account could hide in a difference is less than balancing spreads anyway.
    slack = 1e-3 * size + 1e-9
    return bool(
        any(_agree(given, sums, 0.01) for sums in (own, other))
        or any((np.abs(given - gap) <= slack).all() for gap in (0, own - other, other - own))
        or (len(line) > 2 and (np.abs(line - 1) < 0.01).all())
    )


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
    return 2 * sum(not is_blank(cell) and not is_number(cell) for cell in cells) > len(cells)
