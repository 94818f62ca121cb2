"""Numbers however they are spelled. The decimal mark is settled by evidence, never by a guess."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Literal

import pyarrow as pa

from ..common.errors import DataError
from .cells import one_array
from .kernels import pc
from .text import clean, shown

# What a file says of `1.234` and `1,234`. `point` and `comma`: its other numbers show the decimal mark. `usual`: they
# do not, but the format is one in which a point is a decimal mark. `unknown`: not even that, as with semicolons.
Decimal = Literal["point", "comma", "usual", "unknown"]

_MISSING = {"", "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "none", "\\n", ".", "..", "...", "…", ":"}
_DASHES = "-–—‐‑ـ"
_MARKS = str.maketrans("،’–‐‑", ",'---")
_CLEARLY_POINT = re.compile(r"-?\d{1,30}\.(\d{1,2}|\d{4,})|-?(0|\d{4,30})\.\d{3}", re.ASCII)  # the usual case, quickly
_SIGNED = re.compile(r"\((?P<owed>.*)\)|(?P<trailing>.*)(?P<after>[+-])|(?P<sign>[+-]?)(?P<plain>.*)", re.DOTALL)


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?P<group>[{grouping} '٬])\d{{3}}(?:(?P=group)\d{{3}})*|\d*"
    return re.compile(rf"(?P<whole>{whole})(?:[{decimal}٫](?P<part>\d*))?(?P<power>[eE][+-]?\d+)?", re.ASCII)


# Persian print writes twelve and a half as 12/5.
_GRAMMARS = {"point": _grammar("./", ","), "comma": _grammar(",", ".")}


class AmbiguousNumber(DataError):
    def __init__(self, where: str, text: str) -> None:
        self.text = text
        self.problem = (
            "is ambiguous: its separator may mark thousands or decimals, and no other number in the column shows "
            "which; save the numbers without thousands separators, or as a workbook"
        )
        super().__init__(f"{where}: {shown(text)} {self.problem}")


def is_missing(text: str | None) -> bool:
    """Whether a cell is blank or holds one of the usual marks for no value: NA, .., a dash."""
    return text is None or text.strip(_DASHES).lower() in _MISSING


def readings(text: str) -> dict[str, float]:
    """The value with a decimal point and with a decimal comma, for those of the two under which it is a number."""
    if _CLEARLY_POINT.fullmatch(text):
        return {"point": float(text)}
    text = clean(text).translate(_MARKS).removeprefix("'").strip("%٪ ")
    signed = _SIGNED.fullmatch(text)
    assert signed
    digits = (signed["owed"] or signed["trailing"] or signed["plain"] or "").strip()
    sign = signed["after"] or signed["sign"] or ("-" if signed["owed"] else "")
    found = {}
    for mark, grammar in _GRAMMARS.items():
        parts = grammar.fullmatch(digits)
        if not parts or not (parts["whole"] or parts["part"]) or _is_year_span(digits):
            continue
        whole = parts["whole"].replace(parts["group"] or " ", "")
        value = float(f"{sign}{whole or 0}.{parts['part'] or 0}{parts['power'] or ''}")
        if math.isfinite(value):
            found[mark] = value
    return found


def _is_year_span(text: str) -> bool:
    return bool(re.fullmatch(r"\d{4}/\d{4}|/.*|.*/", text))


def decimal_of(cells: Iterable[str | None], otherwise: Decimal) -> Decimal:
    """The decimal mark that the cells agree on, or `otherwise` if none of them shows one."""
    found = (readings(text) for text in set(cells) if text and ("." in text or "," in text or "،" in text))
    marks = {mark for values in found if len(values) == 1 for mark in values}
    if len(marks) == 2:
        return "unknown"
    return "point" if "point" in marks else "comma" if "comma" in marks else otherwise


def parse_numbers(
    values: pa.Array | pa.ChunkedArray | Sequence[str | None],
    *,
    where: str = "a column",
    decimal: Decimal = "usual",
    whole: bool = False,
) -> pa.Array:
    """Text as float64. What is no number becomes NULL, so the rise in `null_count` is the count to report.

    Give a whole column, since it is the evidence for its own decimal mark; `decimal` is the table's, used when the
    column shows none. With `whole`, the column holds counts, so `1,234` is a thousand and more. A value that stays
    ambiguous raises a DataError that begins with `where`.
    """
    text = one_array(values)
    if decimal in ("point", "usual") or not pc.any(pc.match_substring(text, ".")).as_py():
        try:
            numbers = text.cast(pa.float64())
        except pa.ArrowInvalid:
            pass
        else:
            finite = pc.is_finite(numbers)
            return numbers if finite.false_count == 0 else pc.if_else(finite, numbers, None)
    coded = text.dictionary_encode()
    distinct = coded.dictionary
    plain = pc.match_substring_regex(distinct, r"^-?[0-9]{1,30}$")
    texts = distinct.filter(pc.invert(plain)).to_pylist()
    spelled = pa.array(_settle(texts, where, decimal, whole), pa.float64())
    numbers = pc.replace_with_mask(pc.if_else(plain, distinct, None).cast(pa.float64()), pc.invert(plain), spelled)
    return numbers.take(coded.indices)


def _settle(texts: list[str], where: str, decimal: Decimal, whole: bool) -> list[float | None]:
    found = [readings(text) for text in texts]
    votes = [mark for values in found if len(values) == 1 for mark in values]
    points, commas = votes.count("point"), votes.count("comma")
    # In a column that mixes the two marks, the rarer spelling is not a number.
    mark = ("point" if points >= commas else "comma") if votes else decimal
    settled: list[float | None] = []
    for text, values in zip(texts, found, strict=True):
        choices = set(values.values())
        if len(choices) < 2:
            settled.append(values.get(mark) if votes else next(iter(choices), None))
        elif mark in values and not (points and commas):
            settled.append(values[mark])
        elif mark == "usual" and "." in text:
            settled.append(values["point"])
        elif whole and not votes:
            settled.append(max(choices, key=abs))
        else:
            raise AmbiguousNumber(where, text)
    return settled
