"""Small tables with named columns, whose every error names the file, row, column and value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.phrases import Phrase
from .figures import strict_numbers
from .headings import Heading
from .numbers import Decimal
from .text import about, fold_name, listed, shown
from .units import UNIT_WORDS, hints_at_scale, persons_per_unit
from .years import Period, parse_periods

# Columns that `stack` adds, under names that no folded heading can have.
GROUP, UNIT = "upper heading", "unit row"
_EVERYONE = 1e10


@dataclass(frozen=True, kw_only=True)
class Table:
    name: str
    origin: str
    cells: dict[str, list[str | None]]  # by folded column name
    row_numbers: list[int]
    labels: dict[str, str]  # each column's name as it is written
    decimal: Decimal
    headings: Mapping[str, Heading] = field(default_factory=dict)
    titles: tuple[str, ...] = ()  # the text above and below the table
    country: str | None = None  # IRN or another, if a column said so
    notes: tuple[str, ...] = ()  # on rows and columns that were left out
    stacked_from: tuple[tuple[str, ...], list[str]] | None = None  # `stack`'s new columns, and each row's old one

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def columns(self) -> list[str]:
        return list(self.cells)

    @property
    def frame(self) -> pd.DataFrame:
        """The text, indexed by row number in the file."""
        return pd.DataFrame(self.cells, index=pd.Index(self.row_numbers, name="row"), dtype="str")

    def require(self, *columns: str) -> None:
        if missing := [column for column in columns if column not in self.cells]:
            found = listed(list(self.labels.values()))
            raise DataError(f"{self.origin}: has no column {' or '.join(missing)}; its columns are {found}")

    def error(self, at: int, column: str, problem: str) -> DataError:
        """An error about the cell at position `at`. `problem` completes a sentence that starts with the value."""
        stacked = self.stacked_from and column in self.stacked_from[0]
        label = self.stacked_from[1][at] if self.stacked_from and stacked else self.labels[column]
        place = f"row {self.row_numbers[at]}, column {listed([label])}"
        return DataError(f"{self.origin}: {place}: {shown(self.cells[column][at])} {problem}")

    def text(self, column: str) -> list[str]:
        """A column that may have no blank, as it is written."""
        self.require(column)
        cells = self.cells[column]
        if None in cells:
            raise self.error(cells.index(None), column, "stands where a value is needed")
        return [cell for cell in cells if cell is not None]

    def names(self, column: str) -> list[str]:
        """As `text`, folded as column names are, so that a sector or a series has one spelling."""
        cells = self.text(column)
        folded = {cell: fold_name(cell) for cell in set(cells)}
        return [folded[cell] for cell in cells]

    def numbers(self, column: str, *, required: bool = False, whole: bool = False) -> np.ndarray:
        """Floats; a blank, a dash or NA is NaN unless `required`. `whole` says that `1,234` can only be a count."""
        self.require(column)
        numbers = strict_numbers(self.cells[column], self.decimal, lambda at, why: self.error(at, column, why), whole)
        if required and np.isnan(numbers).any():
            raise self.error(int(np.isnan(numbers).argmax()), column, "stands where a number is needed")
        return numbers

    def periods(self, column: str) -> list[Period]:
        """Years, quarters or months, in the calendar in which they are written."""
        return self._periods(column, "is not a year or a quarter or a month, such as 1380, 2001Q3 or 1399M01")

    def years(self, column: str, *, keep_calendar: bool = False) -> np.ndarray:
        """Solar Hijri years. Two digits are Solar Hijri; a Gregorian year is less 621, unless `keep_calendar`."""
        periods = self._periods(column, "is not a year, such as 1380, 80 or 2001")
        for at, period in enumerate(periods):
            if period.quarter or period.month:
                part = "quarter" if period.quarter else "month"
                raise self.error(at, column, f"is a {part}, and this table must be annual")
        return np.array([period.year if keep_calendar else period.solar_year for period in periods], np.int64)

    def _periods(self, column: str, problem: str) -> list[Period]:
        cells = self.text(column)
        periods = parse_periods(cells)
        if None in periods:
            at = periods.index(None)
            century = "has two digits in a column that spans most of a century; write the years with four"
            raise self.error(at, column, century if len(cells[at]) <= 2 and cells[at].isdigit() else problem)
        return [period for period in periods if period]

    @property
    def period_columns(self) -> list[str]:
        """The columns that are named for a period, as in a wide table."""
        periods = parse_periods([self._heading(name).period or label for name, label in self.labels.items()])
        return [name for name, period in zip(self.labels, periods, strict=True) if period]

    def _heading(self, column: str) -> Heading:
        return self.headings.get(column) or Heading(self.labels[column])

    def persons_per_unit(self, column: str, *labelled_by: str) -> np.ndarray:
        """For each row, how many people one unit of `column` is. What stands nearest to the number decides."""
        by_row = [self.cells[name] for name in self.cells if name in (*UNIT_WORDS, UNIT, GROUP, *labelled_by)]
        corners = [self.labels[name] for name in labelled_by if name in self.labels]
        wider = ((self.labels[column].removeprefix("persons"), self._heading(column).unit), (*corners, *self.titles))
        wider += ((self.name,),)
        rows = list(zip(*by_row, strict=True)) or [()] * len(self)
        scales = {}
        for texts in set(rows):
            said = ({scale for text in level for scale in persons_per_unit(text)} for level in (texts, *wider))
            found = next(filter(None, said), {1.0})
            if len(found) > 1:
                units = " and ".join(f"{scale:,.0f}" for scale in sorted(found))
                raise DataError(f"{self.origin}: its titles count people in units of both {units}; leave one")
            scales[texts] = found.pop()
        return np.array([scales[texts] for texts in rows])

    def doubts_on_scale(self, persons: np.ndarray, scales: np.ndarray) -> list[str]:
        """A warning if the text speaks of thousands and the counts are not scaled, or if they are and cannot be."""
        if np.nansum(persons[scales > 1]) > _EVERYONE * len(set(self.cells["year"])):
            said = Phrase("comes to more people than the world has; if its cells hold persons, take out the unit")
            return [about(self.origin, said)]
        hints = [text for text in (*self.titles, *self.labels.values(), self.name) if hints_at_scale(text)]
        if not hints or (scales > 1).any():
            return []
        said = Phrase(
            "is read as persons, though it says {text}; if it counts thousands, write (thousand persons) in its title",
            text=shown(hints[0]),
        )
        return [about(self.origin, said)]

    def noting(self, note: str) -> "Table":
        return replace(self, notes=(*self.notes, about(self.origin, note)))

    def with_column(self, column: str, cells: Sequence[str | None]) -> "Table":
        return replace(
            self,
            cells={**self.cells, column: [*cells]},
            labels={**self.labels, column: self.labels.get(column, column)},
        )

    def without(self, *columns: str) -> "Table":
        cells = {name: cells for name, cells in self.cells.items() if name not in columns}
        return replace(self, cells=cells, labels={name: self.labels[name] for name in cells})

    def renamed(self, old: str, new: str) -> "Table":
        def rename(columns: Mapping) -> dict:
            return {new if name == old else name: entry for name, entry in columns.items()}

        return replace(self, cells=rename(self.cells), labels=rename(self.labels), headings=rename(self.headings))

    def filled_down(self, column: str, *, surely: bool = False) -> "Table":
        """A label that is written once for a block of rows, as a merged cell is, given to each of them.

        Unless `surely`, the column must look so: many blanks, and no label written twice running.
        """
        cells = self.cells[column]
        if not cells or not cells[0] or all(cells):
            return self
        if not surely and (3 * cells.count(None) < len(cells) or any(a and a == b for a, b in pairwise(cells))):
            return self
        filled = self.with_column(column, list(accumulate(cells, lambda above, cell: cell or above)))
        return filled.noting(Phrase("a blank in column {column} repeats the cell above", column=self.labels[column]))

    def take(self, positions: Sequence[int]) -> "Table":
        """The rows at these positions."""
        return replace(
            self,
            cells={name: [cells[at] for at in positions] for name, cells in self.cells.items()},
            row_numbers=[self.row_numbers[at] for at in positions],
            stacked_from=self.stacked_from and (self.stacked_from[0], [self.stacked_from[1][at] for at in positions]),
        )

    def stack(self, columns: Sequence[str], name: str, value: str) -> "Table":
        """Wide to long: the headings of `columns` go into a column `name`, and their cells into `value`."""
        kept = [column for column in self.cells if column not in columns]
        headings = [self.labels[column] for column in columns for _ in self.row_numbers]
        own = [self._heading(column) for column in columns]
        added = {
            name: [heading.period or self.labels[column] for heading, column in zip(own, columns, strict=True)],
            GROUP: [heading.group for heading in own],
            UNIT: [heading.unit for heading in own],
        }
        cells = {column: self.cells[column] * len(columns) for column in kept}
        cells |= {new: [text for text in texts for _ in self.row_numbers] for new, texts in added.items() if any(texts)}
        cells[value] = [cell for column in columns for cell in self.cells[column]]
        return replace(
            self,
            cells=cells,
            row_numbers=self.row_numbers * len(columns),
            labels={
                column: self.labels[column] if column in kept and column not in (name, value) else column
                for column in cells
            },
            headings={column: heading for column, heading in self.headings.items() if column in kept},
            stacked_from=((name, value), headings),
        )
