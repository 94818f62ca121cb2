"""Years and quarters, in either calendar."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .text import fold

GREGORIAN_LEAD = 621
_SOLAR, _GREGORIAN = range(1200, 1601), range(1821, 2222)
_SEASONS = {"بهار": 1, "تابستان": 2, "پاییز": 3, "پائیز": 3, "زمستان": 4}
_YEAR = re.compile(
    r"(?:'|x|y|yr|year|سال|_)?[ _]?(\d{1,2}|\d[,.٬ ]?\d{3})(?:[.,٫]0+)?(?: ?\[yr\d{4}\]| ?\*+)?", re.ASCII
)
_EXPONENT = re.compile(r"\d[.,]\d{3}0*e\+?0*3", re.ASCII)  # with fewer digits it has been rounded
_SPAN = re.compile(r"(\d{4}) ?[-/–] ?(\d{2}|\d{4})", re.ASCII)
_DATE = re.compile(r"(\d{4})[-/](\d{1,2})[-/]\d{1,2}(?:[ t]00:00(?::00)?)?", re.ASCII)
_QUARTER = rf"(?:q ?0?(?P<quarter>[1-4])|(?P<season>{'|'.join(_SEASONS)}))"
_QUARTERS = (
    re.compile(rf"(?P<year>\d{{2}}|\d{{4}})[ :./_-]*{_QUARTER}", re.ASCII),
    re.compile(rf"{_QUARTER}[ :./_-]*(?P<year>\d{{2}}|\d{{4}})", re.ASCII),
)


class Period(NamedTuple):
    """A four-digit year, in the calendar in which it was written, and perhaps a quarter. Prints as 2001Q3."""

    year: int
    quarter: int | None = None

    def __str__(self) -> str:
        return f"{self.year}Q{self.quarter}" if self.quarter else str(self.year)

    @property
    def solar_year(self) -> int:
        return self.year - GREGORIAN_LEAD if self.year in _GREGORIAN else self.year


def parse_years(values: Sequence[str | None], *, keep_calendar: bool = False) -> list[int | None]:
    """Solar Hijri years, with None for what is not a year.

    Two digits are Solar Hijri. A Gregorian year is given less 621, unless `keep_calendar`.
    """
    return [
        None if period is None or period.quarter else period.year if keep_calendar else period.solar_year
        for period in parse_periods(values)
    ]


def parse_periods(values: Sequence[str | None]) -> list[Period | None]:
    """Years or quarters, with None for what is neither. Dates are years if all fall in one month, else quarters."""
    texts = {value: fold(value) for value in set(values) if isinstance(value, str)}
    months = {int(date[2]) for text in texts.values() if (date := _DATE.fullmatch(text))}
    written = {value: period for value, text in texts.items() if (period := _period(text, months))}
    turn = _turn_of_century({period.year for period in written.values() if period.year < 100})
    periods: dict[str | None, Period] = {}
    for value, (year, quarter) in written.items():
        if year < 100 and turn is not None:
            year += 1400 if year < turn else 1300
        if year in _SOLAR or year in _GREGORIAN:
            periods[value] = Period(year, quarter)
    return [periods.get(value) for value in values]


def _period(text: str, months: set[int]) -> Period | None:
    if year := _YEAR.fullmatch(text):
        return Period(int(re.sub(r"\D", "", year[1])))
    if _EXPONENT.fullmatch(text):
        return Period(round(float(text.replace(",", "."))))
    if span := _SPAN.fullmatch(text):  # a fiscal year, 2001/02, is the one in which it starts
        return Period(int(span[1])) if str(int(span[1]) + 1).endswith(span[2]) else None
    if date := _DATE.fullmatch(text):
        if len({month % 3 for month in months}) > 1 or not 1 <= int(date[2]) <= 12:
            return None
        return Period(int(date[1]), (int(date[2]) + 2) // 3 if len(months) > 1 else None)
    for pattern in _QUARTERS:
        if found := pattern.fullmatch(text):
            return Period(int(found["year"]), _SEASONS.get(found["season"]) or int(found["quarter"]))
    return None


def _turn_of_century(years: set[int]) -> int | None:
    """The lowest two-digit year that is 13xx: 20, or past the end of a run from 1400 that goes on beyond 1419."""
    turn = 20
    while years & set(range(turn - 5, turn)) and years & set(range(turn, turn + 5)):
        turn += 1
        if turn > 60:
            return None
    return turn
