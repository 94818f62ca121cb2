"""The marks with which publishers point to a note (6900*, 1399▲, 6900¹, 6900(1)), or say that there is no figure."""

import re
from collections.abc import Sequence

from .text import clean

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_SYMBOLS = "*∗٭✱†‡§•▲△►◄□■▪▫◻◼☐○●◊◆◇♦⁽⁾" + _RAISED
_WORDS = (
    "الف|مقدماتی|برآوردی?|تخمینی|پیش.?بینی|تجدید.?نظر.?شده|اصلاح.?شده|"
    r"provisional|preliminary|revised|estimated?|est\.?|prel\.?|forecast"
)
# Right-to-left text often has its brackets stored the wrong way round.
_MARK = rf"(?:[{_SYMBOLS}]|[()\[] ?(?:\d{{1,2}}(?: ?[,،و] ?\d{{1,2}})*|[a-zبپج]|\*+|{_WORDS}) ?[()\]])"
_MARKED = re.compile(rf"(?P<before>(?:{_MARK} ?){{0,6}})(?P<bare>.*?)(?P<after>(?: ?{_MARK}){{0,6}})", re.I | re.S)
# Eurostat's and the ILO's flags (6900p, 12.1 e), and the IMF's notes (6900 1/). A code such as 10b is no figure.
_FLAGGED = re.compile(r"(-?\d[\d,.٫٬]{2,}\d(?= ?[a-z])|-?\d[\d,.٫٬]*(?= ))(?: ?[befpr]| \d{1,2}/)")
_MAY_BE_MARKED = re.compile(rf"[{_SYMBOLS}(\[]")
# In SCI's yearbooks: 000 is not available, × and ×× cannot be had, and // is too small to show.
_NO_FIGURE = re.compile(rf"0{{3,}}|×+|//|[{_SYMBOLS} ]+")


def raised(text: str) -> str:
    """Text that a file sets above the line, in a form that cannot run into the number beside it."""
    bare = clean(text).strip("()[] ")
    if bare.isascii() and bare.isdigit():
        return bare.translate(str.maketrans("0123456789", _RAISED))
    return f"({bare})" if any(map(str.isalnum, bare)) else text


def unmarked(text: str) -> str:
    """`text` without the marks before and after it. One that is nothing but marks is left as it is."""
    if text.endswith(("b", "e", "f", "p", "r", "/")) and (flagged := _FLAGGED.fullmatch(text)):
        return flagged[1]
    if len(text) > 300 or not _MAY_BE_MARKED.search(text):
        return text
    parts = _MARKED.fullmatch(text)
    return (parts and parts["bare"].strip()) or text


def unmarked_names(names: Sequence[str], places: Sequence[object] | None = None) -> list[str]:
    """Names without their marks, save where the mark is all that tells two of them apart in one place: u and u*."""
    bare = {name: unmarked(name) for name in set(names)}
    seen: dict[tuple[str, object], str] = {}
    needed = set()
    for name, place in zip(names, places or [None] * len(names), strict=True):
        if seen.setdefault((bare[name], place), name) != name:
            needed.add(bare[name])
    return [name if bare[name] in needed else bare[name] for name in names]


def says_no_figure(text: str) -> bool:
    return bool(_NO_FIGURE.fullmatch(text))
