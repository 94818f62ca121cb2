"""A raw table's columns by what they mean. Whatever cannot be decoded becomes NULL, and is counted."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..common.errors import DataError
from ..common.findings import Finding, note, warning
from ..common.phrases import Phrase, joined
from ..readers import RawTable, is_missing, parse_numbers
from ..readers.kernels import pc
from ..readers.text import listed, shown
from .codes import plain, unwrapped, values_of
from .dirt import NEGLIGIBLE_PCT, TableDirt
from .schema import Layout

# A few faulty rows are dirt. More than this share means a damaged file or a wrong layout, and would bias every figure.
TOLERATED_SHARE = 0.02
TOLERATED_ROWS = 5
# With most of one of these columns unreadable, the year is of no use.
_ESSENTIAL = ("sex", "age", "activity", "education", "industry", "current", "net_income", "value", "weight")
_UNKNOWN = re.compile(r"X[X\d]*|\d*[&@$*?-]+")  # SCI's marks for an answer that was not given
_NO_ANSWER = re.compile(r"[&@$*?-]+")
_GUARDED_AMOUNT = r'^="([0-9]+)"$'  # as a spreadsheet is made to keep leading zeros
OWN_LAYOUT = Phrase("correct the layout in a file of your own (the setting surveys.layouts)")

Decoder = Callable[[str], float | None]  # gives None for a stray code, and NaN for a valid one that tells nothing


class Answers:
    """`columns` gives the names under which each field may stand. A field that it lacks reads as blank."""

    def __init__(
        self,
        table: RawTable,
        columns: Mapping[str, Sequence[str]],
        layout: Layout,
        findings: list[Finding],
        optional: Collection[str] = (),
    ) -> None:
        self.origin, self.layout, self.findings, self._table = table.origin, layout, findings, table
        present = {field: [name for name in names if table.has(name)] for field, names in columns.items()}
        if not table.columns:
            raise DataError(f"{self.origin}: is empty")
        if lacking := [
            f"{columns[field][0]} ({field})" for field in columns if not present[field] and field not in optional
        ]:
            raise DataError(
                f"{self.origin}: has no column {', '.join(lacking)}, which {layout.title} needs; its columns are "
                f"{listed(table.columns)}. Use the whole file, or {OWN_LAYOUT}"
            )
        self._rows = rows = table.read(list(dict.fromkeys(name for names in present.values() for name in names)))
        self._names = {
            field: next((name for name in names if rows[name].null_count < len(rows)), names[0])
            for field, names in present.items()
            if names
        }
        self.dirt = TableDirt(len(rows))
        self._report_unread()

    def __len__(self) -> int:
        return len(self._rows)

    def has(self, field: str) -> bool:
        return field in self._names

    def where(self, field: str) -> Phrase:
        return Phrase("{file}, column {column}", file=self.origin, column=self._names[field])

    def text(self, field: str) -> pa.Array:
        return self._rows[self._names[field]].combine_chunks() if self.has(field) else pa.nulls(len(self), pa.string())

    def distinct(self, field: str) -> tuple[list[str], np.ndarray]:
        """The column's distinct texts, the last of them blank, and each row's place among them."""
        coded = self.text(field).dictionary_encode()
        texts: list[Any] = coded.dictionary.to_pylist()
        return [*texts, ""], coded.indices.fill_null(len(texts)).to_numpy()

    def decode(self, field: str, decoder: Decoder, blank: float = np.nan) -> np.ndarray:
        """`decoder` sees each distinct code once, with its leading zeros."""
        if not self.has(field):
            return np.full(len(self), blank)
        texts, places = self.distinct(field)
        values = np.full(len(texts), np.nan)
        failed: Counter[str] = Counter()
        counts = np.bincount(places, minlength=len(texts))
        for place, text in enumerate(texts):
            if text and (value := decoder(unwrapped(text))) is not None:
                values[place] = value
            elif self._is_blank(text):
                values[place], counts[place] = blank, 0
            else:
                failed[text] = int(counts[place])
        self._report_codes(field, failed, int(counts.sum()))
        return values[places]

    def among(self, field: str, codes: Collection[str]) -> np.ndarray:
        """Whether each answer is one of `codes`, of which GIVEN stands for any answer at all."""
        texts, places = self.distinct(field)
        if "GIVEN" in codes:
            codes = {*codes, *(plain(text) for text in texts if self._is_answer(text))}
        return np.array([plain(text) in codes for text in texts])[places]

    def category(self, field: str, codes: str | None = None) -> pd.Categorical:
        """`codes` names the field whose codes this one shares."""
        values, meanings = values_of(codes or field), self.layout.codes.get(codes or field, {})
        places = {code: values.index(value) if value in values else np.nan for code, value in meanings.items()}
        return categorical(self.decode(field, lambda code: places.get(plain(code))), values)

    def flag(self, field: str, true: str = "yes", codes: str | None = None) -> pd.arrays.BooleanArray:
        answers = self.category(field, codes)
        return pd.arrays.BooleanArray(np.asarray(answers == true), answers.isna())

    def yes(self, field: str) -> pd.arrays.BooleanArray:
        return self.flag(field, codes="yes_no")

    def whole(
        self, field: str, low: int, high: int, special: Mapping[str, float] | None = None, blank: float = np.nan
    ) -> np.ndarray:
        def decoder(code: str) -> float | None:
            code = plain(code)
            if special and code in special:
                return special[code]
            return int(code) if is_digits(code) and low <= int(code) <= high else None

        return self.decode(field, decoder, blank)

    def number(self, field: str, *, whole: bool = True, least: float = -np.inf) -> np.ndarray:
        """Amounts and weights, which have too many distinct values to be decoded one by one."""
        if not self.has(field):
            return np.full(len(self), np.nan)
        text = self.text(field)
        parsed = parse_numbers(text, where=self.where(field), decimal=self._table.decimal, whole=whole)
        if parsed.null_count > text.null_count:
            mended = pc.replace_substring_regex(pc.if_else(parsed.is_null(), text, None), _GUARDED_AMOUNT, r"\1")
            parsed = pc.coalesce(parsed, pc.if_else(pc.ascii_is_decimal(mended), mended, None).cast(pa.float64()))
        numbers = parsed.to_numpy(zero_copy_only=False)
        valid = numbers >= least
        failed = Counter(text.filter(pa.array(~valid)).drop_null().to_pylist())
        failed = Counter({text: count for text, count in failed.items() if not self._is_blank(text)})
        self._report_codes(field, failed, int(valid.sum()) + failed.total())
        return np.where(valid, numbers, np.nan)

    def leave_out(self, faulty: np.ndarray, field: str, check: str, why: Phrase) -> np.ndarray:
        """Drop and report rows that no table can hold. Returns which rows stay. `why` follows "3 rows"."""
        self.complain(faulty, field, check, why, Phrase("They are left out"))
        self.narrow(~faulty)
        return ~faulty

    def require_some(self, field: str) -> None:
        """A blank amount counts as nothing, so a column that has been emptied would go unnoticed."""
        if len(self) >= 20 and self.text(field).null_count == len(self):
            raise DataError(f"{self.where(field)}: is blank in all {len(self):,} rows; check the file, or {OWN_LAYOUT}")

    def copies(self, suspects: np.ndarray) -> np.ndarray:
        """Which of the `suspects` repeat an earlier one in every column that was read."""
        found = np.zeros(len(self), bool)
        found[suspects] = self._rows.filter(pa.array(suspects)).to_pandas().duplicated().to_numpy()
        return found

    def narrow(self, wanted: np.ndarray) -> None:
        if not wanted.all():
            self._rows = self._rows.filter(pa.array(wanted))
            self.dirt.narrow(wanted)

    def complain(self, faulty: np.ndarray, field: str, check: str, why: Phrase, remedy: Phrase) -> None:
        """Report a few faulty rows, and refuse a table that has many."""
        if too_many(int(faulty.sum()), len(self)):
            raise DataError(self._describe(faulty, field, why))
        self.report(faulty, field, check, why, remedy)

    def report(self, faulty: np.ndarray, field: str, check: str, why: Phrase, remedy: Phrase) -> None:
        if faulty.any():
            self.add_dirt(faulty, field, check, joined([self._describe(faulty, field, why), remedy], ". "))

    def add_dirt(
        self, faulty: np.ndarray, field: str, check: str, message: Phrase, answered: int | None = None
    ) -> None:
        self.findings.append(self.dirt.add(faulty, check, field, message, self._names.get(field), answered))

    def _describe(self, faulty: np.ndarray, field: str, why: Phrase) -> Phrase:
        example = shown(self.text("key")[int(faulty.argmax())].as_py())
        return Phrase(
            "{where}: {count:,} of {total:,} rows {why}, such as that with the key {key}",
            where=self.where(field),
            count=faulty.sum(),
            total=len(self),
            why=why,
            key=example,
        )

    def _is_blank(self, text: str) -> bool:
        return (is_missing(text) and not _UNKNOWN.fullmatch(text)) or plain(text) in self.layout.not_asked

    def _is_answer(self, text: str) -> bool:
        """X000 is one: it shows that the question was put."""
        return not (self._is_blank(text) or _NO_ANSWER.fullmatch(text) or plain(text) in self.layout.unknown)

    def _report_unread(self) -> None:
        count = self._table.count
        message = Phrase(
            "{file}: of {total:,} rows, these are left out: {rows}",
            file=self.origin,
            total=count.read,
            rows=count.describe(),
        )
        if too_many(count.ragged, count.read):
            raise DataError(f"{message}; export the table again")
        if count.reported:
            report = warning if 100 * count.ragged >= NEGLIGIBLE_PCT * count.read else note
            self.findings.append(report("rows_left_out", message, rows=count.reported))

    def _report_codes(self, field: str, failed: Counter[str], answered: int) -> None:
        if not failed:
            return
        known = {text for text in failed if _UNKNOWN.fullmatch(plain(text)) or plain(text) in self.layout.unknown}
        unknown = Counter({text: failed[text] for text in sorted(known)})
        stray = Counter({text: failed[text] for text in sorted(failed.keys() - known)})
        where, column = self.where(field), self._names[field]
        if unknown:
            message = Phrase(
                "{where}: {field} is marked as not known in {count:,} rows: {codes}",
                where=where,
                field=field,
                count=unknown.total(),
                codes=_examples(unknown),
            )
            self.findings.append(note("unknown_code", message, column=column, rows=unknown.total()))
        if stray:
            message = Phrase(
                "{where}: {count:,} of {total:,} answers are no valid {field} in {survey}: {codes}",
                where=where,
                count=stray.total(),
                total=answered,
                field=field,
                survey=self.layout.title,
                codes=_examples(stray),
            )
            if field in _ESSENTIAL and stray.total() > max(answered / 2, TOLERATED_ROWS):
                raise DataError(f"{message}. Use the file with SCI's own codes, or {OWN_LAYOUT}")
            message = joined([message, Phrase("The rows are kept, without their {field}", field=field)], ". ")
            faulty = pc.is_in(self.text(field), pa.array(list(stray))).to_numpy(zero_copy_only=False)
            self.add_dirt(faulty, field, "stray_code", message, answered)


def too_many(faulty: int, rows: int) -> bool:
    return faulty > max(TOLERATED_ROWS, TOLERATED_SHARE * rows) or 0 < faulty == rows


def is_digits(code: str) -> bool:
    return code.isascii() and code.isdigit()


def categorical(places: np.ndarray, values: Sequence[str]) -> pd.Categorical:
    """The value at each place, which is NaN where there is none."""
    categories: Any = pd.Index(values)  # pandas' stubs do not let categories of text pass for a plain Categorical
    return pd.Categorical.from_codes(np.nan_to_num(places, nan=-1).astype(np.int8), categories)


def _examples(codes: Counter[str]) -> str:
    return ", ".join(f"{shown(text)} ({count:,})" for text, count in codes.most_common(8)) + (
        ", ..." * (len(codes) > 8)
    )
