"""Periods that a table writes in two places: a year in one cell, and its season or month in another."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from .marks import unmarked
from .text import fold, fold_name, words_of
from .years import is_fiscal_year, is_part_of_year, is_year, parse_periods, parse_years

QUARTER_WORDS = words_of("quarter, qtr, season, فصل, سه ماهه")
MONTH_WORDS = words_of("month, ماه")
_WHOLE_YEAR = words_of(
    "year, annual, yearly, total, average, mean, سال, سالانه, سالیانه, کل سال, کل, جمع, متوسط, میانگین, متوسط سال"
)
OUT_OF_TURN = "begins a new year, but stands under the same one as before; write each year at its first period"
_ORDINALS = {
    name: str(number) for names in ("اول دوم سوم چهارم", "i ii iii iv") for number, name in enumerate(names.split(), 1)
}


def dated(year: str, part: str, column: str = "") -> str | None:
    """The two as one period's text, or None if `part` is no part of a year. `column` may say what a number counts."""
    # A spreadsheet may have saved the year as 1,398 or 1398.0.
    [plain] = parse_years([year], keep_calendar=True) if is_year(year) and not is_fiscal_year(year) else [None]
    year, text = str(plain) if plain else unmarked(year), fold(unmarked(part))
    if fold_name(text) in _WHOLE_YEAR:
        return year
    if is_part_of_year(text):
        return f"{year} {text}"
    number, most = _ORDINALS.get(text, text), 4 if column in QUARTER_WORDS else 12
    if not (number.isascii() and number.isdigit() and len(number) <= 2 and 1 <= int(number) <= most):
        return None
    return year + (" q" if column in QUARTER_WORDS else " m" if column in MONTH_WORDS else ":") + str(int(number))


def dated_in_turn(cells: Sequence[str | None]) -> list[str | None]:
    """A season or month without a year takes the last one before it: 1398, بهار, تابستان, or بهار 1398, تابستان."""
    if not any(map(is_part_of_year, set(cells))):
        return list(cells)
    texts, year = [], None
    for cell, period in zip(cells, parse_periods(cells), strict=True):
        if period and (is_year(cell) or period.frequency != "annual"):
            year = str(period.year)
        texts.append(dated(year, cell) if year and cell and is_part_of_year(cell) else cell)
    return texts


def out_of_turn(texts: Sequence[str | None]) -> int | None:
    """Where spring follows winter within one year, as it does when years are set at the middle of their seasons."""
    parts = [(at, period) for at, period in enumerate(parse_periods(texts)) if period and period.frequency != "annual"]
    for (_, count), block in groupby(parts, lambda part: (part[1].year, 4 if part[1].quarter else 12)):
        first: dict[int, int] = {}
        for at, period in block:
            first.setdefault(period.quarter or period.month or 0, at)
        steps = {(later - earlier) % count for earlier, later in pairwise(first)}
        if steps == {1} or (steps == {count - 1} and len(first) > 2):
            for earlier, later in pairwise(first):
                if abs(later - earlier) > 1:
                    return first[later]
    return None
