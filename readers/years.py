"""Years, quarters and months, in either calendar."""

import datetime
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .marks import unmarked
from .text import fold

GREGORIAN_LEAD = 621
_SOLAR, _GREGORIAN = range(1200, 1601), range(1821, 2222)


class Period(NamedTuple):
    """A four-digit year, in the calendar in which it was written, and perhaps a quarter or a month.

    Prints as 1399, 2001Q3 or 1399M01.
    """

    year: int
    quarter: int | None = None
    month: int | None = None

    def __str__(self) -> str:
        return str(self.year) + (f"Q{self.quarter}" if self.quarter else f"M{self.month:02}" if self.month else "")

    @property
    def solar_year(self) -> int:
        return self.year - GREGORIAN_LEAD if self.year in _GREGORIAN else self.year

    @property
    def frequency(self) -> str:
        return "quarterly" if self.quarter else "monthly" if self.month else "annual"


class _Part(NamedTuple):
    quarter: int | None
    month: int | None
    years: range | None = None  # the calendar to which its name belongs


def _numbered(names: str) -> list[tuple[int, str]]:
    return [(at, fold(name)) for at, spellings in enumerate(names.split(","), 1) for name in spellings.split("|")]


_SEASONS = "بهار|spring,تابستان|summer,پاییز|پائیز|پایز|autumn|fall,زمستان|winter"
_ORDINALS = "اول|نخست|1,دوم|2,سوم|3,چهارم|4"
_SOLAR_MONTHS = (
    "فروردین|farvardin,اردیبهشت|اردی بهشت|ordibehesht,خرداد|khordad,تیر|tir,مرداد|امرداد|mordad,شهریور|shahrivar,"
    "مهر|mehr,آبان|ابان|aban,آذر|اذر|azar,دی|dey,بهمن|bahman,اسفند|esfand"
)
_GREGORIAN_MONTHS = (
    "jan|january|ژانویه,feb|february|فوریه,mar|march|مارس,apr|april|آوریل,may|مه|می,jun|june|ژوئن,"
    "jul|july|ژوئیه|جولای,aug|august|اوت|آگوست,sep|sept|september|سپتامبر,oct|october|اکتبر,nov|november|نوامبر,"
    "dec|december|دسامبر"
)
_PARTS = {
    **{form.format(n): _Part(n, None) for n in range(1, 5) for form in ("q{}", "q0{}", "q {}", "quarter {}")},
    **{f"{n}q": _Part(n, None) for n in range(1, 5)},
    **{form.format(n): _Part(None, n) for n in range(1, 13) for form in ("m{}", "m{:02}")},
    **{f"{word} {name}": _Part(n, None) for n, name in _numbered(_ORDINALS) for word in ("فصل", "سه ماهه", "سه ماه")},
    **{word + name: _Part(n, None, _SOLAR) for n, name in _numbered(_SEASONS) for word in ("", "فصل ")},
    **{name + word: _Part(None, n, _SOLAR) for n, name in _numbered(_SOLAR_MONTHS) for word in ("", " ماه", "ماه")},
    **{name: _Part(None, n, _GREGORIAN) for n, name in _numbered(_GREGORIAN_MONTHS)},
}
_PART = "|".join(sorted(_PARTS, key=len, reverse=True))
_WITH_PART = (
    re.compile(rf"(?:سال )?(?P<year>\d{{2}}|\d{{4}})[ :./_,،-]*(?P<part>{_PART})", re.ASCII),
    re.compile(rf"(?P<part>{_PART})[ :./_,،-]*(?:سال )?(?P<year>\d{{4}})", re.ASCII),
    # M101 is a code, and not January of the year 01.
    re.compile(rf"(?P<part>{_PART})(?:[ :./_,،-]+|(?<!\d))(?:سال )?(?P<year>\d{{2}})", re.ASCII),
)
_YEAR = re.compile(r"(?:'|x|y|yr|year|سال|_)?[ _]?(\d[,.٬ ]?\d{3}|\d{1,2})(?:[.,٫]0+)?(?: ?\[yr\d{4}\])?", re.ASCII)
_EXPONENT = re.compile(r"\d[.,]\d{3}0*e\+?0*3", re.ASCII)  # with fewer digits it has been rounded
_PAIR = re.compile(r"(\d{1,4}) ?([-/–:]) ?(\d{1,4})", re.ASCII)
_DATE = re.compile(r"(\d{4})[-/](\d{1,2})[-/](\d{1,2})(?:[ t]00:00(?::00)?)?", re.ASCII)
_YEAR_MONTH = re.compile(r"(1[34]\d\d|19\d\d|20\d\d)(0[1-9]|1[0-2])", re.ASCII)
_YEAR_QUARTER = re.compile(r"(1[34]\d\d|19\d\d|20\d\d)(?:[ :-]?(?=i))?(\.?\d|i{1,3}|iv)", re.ASCII)
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}


def parse_years(values: Sequence[str | None], *, keep_calendar: bool = False) -> list[int | None]:
    """Solar Hijri years, with None for what is not a year.

    Two digits are Solar Hijri. A Gregorian year is given less 621, unless `keep_calendar`.
    """
    return [
        (period.year if keep_calendar else period.solar_year) if period and period.frequency == "annual" else None
        for period in parse_periods(values)
    ]


def parse_periods(values: Sequence[str | None]) -> list[Period | None]:
    """Years, quarters or months, with None for what is none. Give a whole column: it shows what 1399:1 and dates are.

    Dates are years if all fall in one month, quarters if they lie three months apart, and else months.
    """
    texts = {value: fold(unmarked(value)) for value in set(values) if isinstance(value, str)}
    respelt = _run_together(texts.values()) | _solar_dates(texts.values())
    texts = {value: respelt.get(text, text) for value, text in texts.items()}
    months = {int(date[2]) for text in texts.values() if (date := _DATE.fullmatch(text))}
    pairs = _pairs(texts.values())
    written = {value: period for value, text in texts.items() if (period := pairs.get(text) or _period(text, months))}
    if any(period.year >= _SOLAR.start for period in written.values()):  # beside 1399, a 1 is no year
        written = {value: period for value, period in written.items() if len(texts[value]) > 1}
    turn = _turn_of_century({period.year for period in written.values() if period.year < 100})
    periods: dict[str | None, Period] = {}
    for value, period in written.items():
        year = period.year
        if year < 100 and turn is not None:
            year += 1400 if year < turn else 1300
        if year in _SOLAR or year in _GREGORIAN:
            periods[value] = period._replace(year=year)
    return [periods.get(value) for value in values]


def is_part_of_year(text: str | None) -> bool:
    """Whether it names a quarter or a month, and no year: بهار, Q1, فروردین."""
    return bool(text) and fold(unmarked(text)) in _PARTS


def is_year(text: str | None) -> bool:
    """A year in four digits or more, which a small number cannot be taken for."""
    return bool(text) and len(text) >= 4 and parse_years([text])[0] is not None


def is_fiscal_year(text: str) -> bool:
    """2001/02, as the IMF writes Iran's year 1380."""
    pair = _PAIR.fullmatch(fold(text))
    return bool(pair and _span(pair))


def _run_together(texts: Collection[str]) -> dict[str, str]:
    """139901, and 1399.1, 13991 or 1399-I where the column runs to a fourth quarter and no further."""
    months = {text: f"{found[1]}m{found[2]}" for text in texts if (found := _YEAR_MONTH.fullmatch(text))}
    months = months if len(months) > 2 else {}  # a lone one is more likely an amount
    quarters = {text: found for text in texts if (found := _YEAR_QUARTER.fullmatch(text))}
    numbers = {text: _ROMAN.get(found[2], found[2].lstrip(".")) for text, found in quarters.items()}
    if max(numbers.values(), default="") != "4" or not {"1", "2", "3"} <= set(numbers.values()):
        return months
    return months | {text: f"{quarters[text][1]}q{number}" for text, number in numbers.items()}


def _solar_dates(texts: Collection[str]) -> dict[str, str]:
    """Gregorian dates that all begin, or all end, a Solar Hijri month, as dates of that calendar."""
    dates = {text: found for text in texts if (found := _DATE.fullmatch(text))}
    parts = [tuple(map(int, found.groups())) for found in dates.values()]
    if not parts or not all(year in _GREGORIAN and 1 <= month <= 12 and 18 <= day <= 24 for year, month, day in parts):
        return {}
    from persiantools.jdatetime import JalaliDate

    days = {text: datetime.date(*part) for text, part in zip(dates, parts, strict=True)}
    if any(all(JalaliDate(day + datetime.timedelta(after)).day == 1 for day in days.values()) for after in (0, 1)):
        return {text: JalaliDate(day).isoformat() for text, day in days.items()}
    # 20 March of every year may open a Solar Hijri year or close it.
    return dict.fromkeys(days, "") if all(day.month == 3 and day.day < 22 for day in days.values()) else {}


def _period(text: str, months: set[int]) -> Period | None:
    if year := _YEAR.fullmatch(text):
        return Period(int(re.sub(r"\D", "", year[1])))
    if _EXPONENT.fullmatch(text):
        return Period(round(float(text.replace(",", "."))))
    if date := _DATE.fullmatch(text):
        year, month = int(date[1]), int(date[2])
        if not 1 <= month <= 12:
            return None
        if len(months) == 2 and max(months) - min(months) == 6:  # half-years
            return None
        if len({month % 3 for month in months}) > 1:
            return Period(year, month=month)
        return Period(year, (month + 2) // 3 if len(months) > 1 else None)
    for pattern in _WITH_PART:
        if found := pattern.fullmatch(text):
            year, part = int(found["year"]), _PARTS[found["part"]]
            # Spring is the first quarter only of a Solar Hijri year, and two digits are always such a year.
            fits = part.years is None or year in part.years or (year < 100 and part.years is _SOLAR)
            return Period(year, part.quarter, part.month) if fits else None
    return None


def _span(pair: re.Match[str]) -> Period | None:
    """A fiscal year is the one in which it starts. Right-to-left text gives its two years in either order."""
    for start, end in ((pair[1], pair[3]), (pair[3], pair[1])):
        if pair[2] != ":" and len(start) == 4 and len(end) in (2, 4) and str(int(start) + 1).endswith(end):
            return Period(int(start))
    return None


def _pairs(texts: Collection[str]) -> dict[str, Period | None]:
    """Two numbers are a fiscal year, or a year and its quarter or month. 1401-02 may be either, so all decide."""
    pairs = {text: pair for text in texts if (pair := _PAIR.fullmatch(text))}
    spans = {text: _span(pair) for text, pair in pairs.items()}
    numbered = {
        text: (int(year), number)
        for text, pair in pairs.items()
        for year, number in ((pair[1], pair[3]), (pair[3], pair[1]))
        if len(year) == 4 and len(number) <= 2 and 1 <= int(number) <= 12
    }
    if all(spans[text] for text in numbered):
        return spans
    years, numbers = ({entry[side] for entry in numbered.values()} for side in (0, 1))
    if len(years) == len(numbered) and any(pairs[text][2] != ":" for text in numbered):
        return spans | dict.fromkeys(numbered)  # 2001-05 and 2006-10 are five years each
    highest, padded = max(int(number) for number in numbers), any(len(str(number)) == 2 for number in numbers)
    if highest > 4 or (padded and (len(years) == 1 or highest < 4)):
        return spans | {text: Period(year, month=int(number)) for text, (year, number) in numbered.items()}
    if all(pairs[text][2] == ":" for text in numbered) or (highest == 4 and len(years) > 1):
        return spans | {text: Period(year, int(number)) for text, (year, number) in numbered.items()}
    return spans | dict.fromkeys(numbered)


def _turn_of_century(years: set[int]) -> int | None:
    """The lowest two-digit year that is 13xx: 20, or past the end of a run from 1400 that goes on beyond 1419."""
    turn = 20
    while years & set(range(turn - 5, turn)) and years & set(range(turn, turn + 5)):
        turn += 1
        if turn > 60:
            return None
    return turn
