"""Words, numbers and dates in the report's language. Whatever comes from the lake is escaped on its way in."""

import re
import tomllib
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from functools import cache
from math import floor, isfinite, log10
from pathlib import Path
from string import Formatter
from typing import Any

from markupsafe import Markup, escape
from persiantools.jdatetime import JalaliDate

from .stored import Stored

DATA = Path(__file__).with_name("data")
MISSING = Markup("–")
_TEHRAN = timezone(timedelta(hours=3, minutes=30))
_PERSIAN_DIGITS = str.maketrans("0123456789.,", "۰۱۲۳۴۵۶۷۸۹٫٬")
_NUMBER = re.compile(r"[-+−]?\d+(,\d{3})*(\.\d+)?(e[-+]\d+)?%?")
_PUNCTUATION = str.maketrans(",;%", "،؛٪")
_NAMED = ("province", "sector", "variable", "state", "scenario", "sex")  # the codes that may stand in a stored phrase
_AGES = re.compile(r"(\d+)(?:-(\d+)|\+)")
_SPAN = re.compile(r"(\d+)-(\d+)")


@cache
def catalogue(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def labels(kind: str) -> dict[str, dict[str, Any]]:
    """The entries of one kind of code, in the order in which they are shown."""
    return next(
        (found[kind] for found in map(catalogue, ("names", "indicators", "warnings", "sdmx")) if kind in found), {}
    )


class Language:
    """English, in which the phrases are written."""

    code = "en"
    direction = "ltr"
    comma = ", "

    def __init__(self, phrases: Stored) -> None:
        self.phrases = phrases

    def say(self, text: str, **values: object) -> Markup:
        """One of the report's own phrases, with its {placeholders} filled. An int is a year or a number to cite."""
        filled = {key: self.digits(value) if isinstance(value, int) else value for key, value in values.items()}
        return escape(self._phrase(text)).format(**filled)

    def name(self, kind: str, code: str) -> Markup:
        """The label of a code in the catalogues. Any other is the user's own, and is shown as it is."""
        if entry := labels(kind).get(code):
            return escape(entry[self.code])
        if ages := _AGES.fullmatch(code):
            low, high = ages.groups()
            return self.span(int(low), int(high)) if high else self.say("{age} and over", age=int(low))
        return self.verbatim(code)

    def stored(self, text: str | None) -> Markup:
        """Words that a step wrote into the lake."""
        return self.verbatim(_without_keys(text))

    def can_say(self, text: str) -> bool:
        """Whether `stored` gives all of it in this language."""
        return True

    def verbatim(self, text: object) -> Markup:
        return Markup("<bdi>{}</bdi>").format(text)

    def digits(self, text: object) -> Markup:
        return escape(text)

    def number(
        self, value: float | None, decimals: int | None = None, *, signed: bool = False, grouped: bool = True
    ) -> Markup:
        """Without `decimals`, three significant digits, or all the digits of a larger number."""
        if value is None or not isfinite(value):
            return MISSING
        if decimals is None:
            decimals = min(max(2 - floor(log10(abs(value))), 0), 6) if value else 0
        sign = "" if round(value, decimals) == 0 else "−" if value < 0 else "+" if signed else ""
        return self.digits(_isolated(f"{sign}{abs(value):{',' * grouped}.{decimals}f}"))

    def span(self, first: int, last: int) -> Markup:
        return self.digits(first) if first == last else self.say("{first}–{last}", first=first, last=last)

    def period(self, year: float, step: float = 1) -> Markup:
        """A year or, in a quarterly series, the quarter that starts at this fraction of it."""
        if step == 1:
            return self.digits(int(year))
        return self.say("{year}, quarter {quarter}", year=int(year), quarter=round(year % 1 * 4) + 1)

    def years(self, years: Iterable[int]) -> Markup:
        """1383–1396, 1399"""
        known = sorted(set(years))
        starts, ends = ([year for year in known if year + side not in known] for side in (-1, 1))
        return self.join(self.span(start, end) for start, end in zip(starts, ends, strict=True))

    def join(self, items: Iterable[str]) -> Markup:
        return Markup(self.comma).join(items)

    def date(self, moment: datetime) -> Markup:
        return escape(f"{moment:%Y-%m-%d %H:%M} UTC")

    def _phrase(self, text: str) -> str:
        return text


class Persian(Language):
    code = "fa"
    direction = "rtl"
    comma = "، "

    def stored(self, text: str | None) -> Markup:
        """In Persian if data/fa-stored.toml has its key and those of its values; otherwise as it was written."""
        return self._translated(text or "") or Markup('<bdi lang="en">{}</bdi>').format(_without_keys(text))

    def can_say(self, text: str) -> bool:
        return self._translated(text) is not None

    def digits(self, text: object) -> Markup:
        return escape(str(text).translate(_PERSIAN_DIGITS))

    def date(self, moment: datetime) -> Markup:
        local = moment.astimezone(_TEHRAN)
        day = JalaliDate(local.date(), locale="fa").strftime("%d %B %Y").lstrip("۰")
        return escape(f"{day}، ساعت {self.digits(f'{local:%H:%M}')} به وقت تهران")

    def _phrase(self, text: str) -> str:
        return catalogue("fa")[text]

    def _translated(self, text: str) -> Markup | None:
        key, values = self.phrases.keyed(text)
        if not values:
            return _persian_words().get(text) or self._figure(text)
        template = catalogue("fa-stored").get(key) or _wordless(key)
        if template is None:
            return None
        # The English template says how a number is rounded; the Persian one, which values are the user's own names.
        written = {name: format(values[name], spec or "") for _, name, spec, _ in Formatter().parse(key) if name}
        words = Markup()
        for literal, name, spec, _ in Formatter().parse(template):
            words += literal
            if name:
                value = values[name] if isinstance(values[name], str) else written[name]
                said = code(_without_keys(value)) if spec == "name" else self._translated(value)
                if said is None:
                    return None
                words += said
        return words

    def _figure(self, text: str) -> Markup | None:
        if span := _SPAN.fullmatch(text):
            return self.span(int(span[1]), int(span[2]))
        if not _NUMBER.fullmatch(text):
            return None
        number = f"{float(text):.12f}".rstrip("0").rstrip(".") if "e" in text else text.replace("%", "٪")
        return self.digits(_isolated(number.replace("-", "−")))


@cache
def _persian_words() -> dict[str, Markup]:
    """Keys without values, and codes, by the ways in which a step may write them."""
    names = {
        english: entry["fa"]
        for kind in _NAMED
        for code, entry in labels(kind).items()
        for english in (code, code.replace("_", " "), entry["en"], entry["en"].lower())
    }
    return {english: escape(persian) for english, persian in (names | catalogue("fa-stored")).items()}


def _wordless(key: str) -> str | None:
    """A key of values and punctuation only, such as a list's, needs no entry."""
    pieces = list(Formatter().parse(key))
    if any(character.isalpha() for literal, *_ in pieces for character in literal):
        return None
    return "".join(
        (" تا " if literal == "-" else literal.translate(_PUNCTUATION)) + (f"{{{name}}}" if name else "")
        for literal, name, *_ in pieces
    )


def code(text: object) -> Markup:
    return Markup("<code>{}</code>").format(text)


def _without_keys(text: str | None) -> str:
    """A check's message may quote a household's key, and the report is made to be published."""
    return re.sub(r"(?<![\w.])\d{9,}\b", "…", text or "")


def _isolated(number: str) -> str:
    """Keep a sign on the left of its number in right-to-left text."""
    return f"\u2066{number}\u2069" if number[0] in "+−" else number


def plain(text: str) -> str:
    """A phrase for a file that is no web page."""
    return Markup(re.sub("</?(b|bdi|code)( [^>]*)?>", "", text)).unescape() if isinstance(text, Markup) else text


def language(code: str, phrases: Stored | None = None) -> Language:
    return (Persian if code == "fa" else Language)(phrases or Stored())
