"""What a title or a heading says of the unit in which people are counted."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ..common.phrases import Phrase
from .text import fold, words_of

if TYPE_CHECKING:
    import numpy as np

UNIT_WORDS = words_of("unit, units, unit of measure, unit measure, واحد, واحد اندازه گیری, واحد سنجش")
_PERSONS = r"(?:persons?|people|workers|employees|jobs|نفر)"
_COUNTED = rf"(?:{_PERSONS}|employed|تن|شاغل)"
_SCALES = {
    1e3: r"thousands?|thous?\.?|thsd?|هزار(?:ان)?|['’]000s?|(?:1,?)?000['’]?s",
    1e4: r"(?:ten|tens of) thousands?|ده ?هزار",
    1e5: r"(?:hundred|hundreds of) thousands?|صد ?هزار",
    1e6: r"millions?|mln|mn|میلیون|ملیون",
}
# After a number, as in "towns of 100 thousand people", the word is no unit.
_NOT_COUNTED = (
    r"(?<![\w,.])(?<!\d )(?<!صد )(?<!ده )(?<!per )(?<!ten )(?<!tens of )(?<!hundred )(?<!hundreds of )(?<!در هر )"
)
_SCALED = {
    scale: re.compile(rf"{_NOT_COUNTED}(?:{words})(?: ?(?:of )?{_COUNTED}(?!\w)| ?(?:[()\]]|\.?$))")
    for scale, words in _SCALES.items()
}
_THOUSAND_IN_DIGITS = re.compile(rf"(?:^|[(\[:] ?|in |به |x ?|× ?)(?:1[, ]?)?000 ?(?:{_PERSONS}|[)\]])")
_MAY_SCALE = re.compile(rf"{_NOT_COUNTED}(?:thousand|million|هزار|میلیون)(?!s? ?(?:of )?(?:rial|ریال|تومان))")
_PLAIN = re.compile(rf"(?:^|[(\[:] ?){_PERSONS} ?(?:[()\]]|$)")
_SHARE = re.compile(r"%|٪|(?<!\w)(?:درصد|سهم|percent|per cent|percentage|shares?)(?!\w)")
_ASIDE = re.compile(
    r"[ ._]*[(\[][^()\[\]]*[)\]]$|[,،:.] ?[^,،:.]*$|"
    r"[ _](?:in[ _]|به )?(?:thousands?|millions?|هزار|میلیون)(?:[ _]?\w+)?$",
    re.I,
)


def persons_per_unit(text: str | None) -> set[float]:
    """{1000} for "(thousand persons)" and {1} for "(persons)". Empty if the text does not say."""
    text = fold(text or "").replace("_", " ")
    scales = {scale for scale, pattern in _SCALED.items() if pattern.search(text)}
    scales |= {1e3} if _THOUSAND_IN_DIGITS.search(text) else set()
    return scales or ({1.0} if _PLAIN.search(text) else set())


def hints_at_scale(text: str) -> bool:
    """Whether thousands or millions are spoken of, in a way that `persons_per_unit` does not take for the unit."""
    return bool(_MAY_SCALE.search(fold(text).replace("_", " "))) and not persons_per_unit(text)


def in_persons(counts: np.ndarray, scales: np.ndarray) -> np.ndarray:
    """Rounded where they are scaled, since 3.687 × 1000 is not 3687 in binary."""
    persons = counts * scales
    persons[scales > 1] = persons[scales > 1].round(3)
    return persons


def notes_on_scales(scales: np.ndarray) -> list[Phrase]:
    found = sorted(set(scales.tolist()) - {1})
    return [Phrase("counts in units of {scale:,.0f}, and is read as persons", scale=scale) for scale in found]


def says_share(text: str | None) -> bool:
    return bool(text and _SHARE.search(fold(text).replace("_", " ")))


def without_unit(label: str) -> str:
    """`employed` for `employed (thousands)`. Only a unit of people is taken off."""
    aside = _ASIDE.search(label)
    return label[: aside.start()] if aside and aside.start() and persons_per_unit(aside[0].lstrip(" ,،._")) else label


def is_unit_note(cell: str) -> bool:
    """A title's second cell: (billion rials), or "unit: persons"."""
    return bool(re.fullmatch(r"[()].*[()]|(units?|واحد|ارقام)\b.*", fold(cell)))
