"""One spelling for text that keyboards, code pages and spreadsheets spell in many ways."""

import re
import unicodedata

from ..common.phrases import Phrase

_INVISIBLE = (
    "\0\x1a\u00ad\u061c\u200b\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
)
_CLEAN = str.maketrans(
    "۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩" + "０１２３４５６７８９．" + "يىك" + "\u00a0\u2007\u2009\u202f" + "\u2212",
    "01234567890123456789" + "0123456789." + "ییک" + "    " + "-",
    _INVISIBLE,
)
# Tatweel and vowel marks are decoration; a half-space is often typed as a space.
_FOLD = str.maketrans("\u200cةۀأإ", " ههاا", "\u0640\u064b\u064c\u064d\u064e\u064f\u0650\u0651\u0652\u0654")
_EDGES = re.compile(r"^[\s\u200c]+|(?<![\s\u200c])[\s\u200c]+$")
_GUARDED = re.compile(r"=\"(.*)\"|'(.*)")  # the two ways of making a spreadsheet keep leading zeros
_TOTAL = re.compile(
    r"(grand_)?totals?|sum|all|(جمع|مجموع)(_کل)?|کل|whole_(country|economy)|"
    r"(total|all)_(sectors|activities|industries|economy|employment|employed|country)|"
    r"(جمع_کل|جمع|مجموع|کل|همه|تمام|تمامی)_(کشور|اقتصاد|شاغلان|شاغلین|اشتغال|بخش_?ها|فعالیت_?ها)"
)


def clean(text: str) -> str:
    """Trimmed, with ASCII digits, Persian ی and ک, and no direction marks. Letter case is kept."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return _EDGES.sub("", unicodedata.normalize("NFC", text).translate(_CLEAN))


def fold(text: str) -> str:
    """The form in which two labels are compared: cleaned, in lower case, with single spaces."""
    return " ".join(clean(unicodedata.normalize("NFKC", text)).translate(_FOLD).casefold().split())


def fold_name(text: str) -> str:
    """As `fold`, with underscores for spaces and hyphens: `GDP Real` is `gdp_real`."""
    return re.sub(r"[ _-]+", "_", fold(text))


def unguarded(text: str) -> str:
    """`01` for `="01"` and for `'01`."""
    guarded = _GUARDED.fullmatch(text)
    return (guarded[1] or guarded[2] or "").strip() if guarded else text


def says_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(fold_name(text).rstrip(":")))


def words_of(names: str) -> frozenset[str]:
    """Names between commas, as `fold_name` spells them."""
    return frozenset(fold_name(name) for name in names.split(","))


def shown(text: str | None) -> str:
    """A user's value as a message quotes it: short, on one line, and harmless to a terminal."""
    if text is None:
        return Phrase("a blank")
    text = "".join(letter if letter.isprintable() or letter == "\u200c" else " " for letter in text[:61])
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listed(names: list[str] | tuple[str, ...], most: int = 12) -> str:
    first = ", ".join(shown(name)[1:-1] for name in names[:most])
    return Phrase("{first} and {count} more", first=first, count=len(names) - most) if names[most:] else first


def about(origin: str, said: str) -> Phrase:
    """A phrase, led by the file or table of which it speaks."""
    return Phrase("{origin}: {said}", origin=origin, said=said)


def not_read(origin: str, why: str) -> Phrase:
    return Phrase("{origin}: passed over: {why}", origin=origin, why=why)
