"""Warnings in a reader's words, from the names of their checks."""

import re
from collections.abc import Iterable, Iterator

from markupsafe import Markup

from .blocks import Bullets
from .edition import Edition, Row, only, split
from .language import Language, labels


def warnings(edition: Edition) -> list[Row]:
    checks = only(edition.rows("meta.checks"), published=True, severity="warning")
    return [check for check in checks if not check.passed]


def warnings_on(edition: Edition, lang: Language, rows: Iterable[Row]) -> Iterator[Bullets]:
    """The warnings on the tables of `rows`, and those of the steps that wrote them."""
    parts = {part for row in rows for part in row.parts}
    steps, tables = {part.step for part in parts}, {part.table for part in parts}
    if found := [check for check in warnings(edition) if check.step in steps or check.table_name in tables]:
        yield Bullets(lang.say("Warnings on these results"), in_words(edition, lang, found))


def in_words(edition: Edition, lang: Language, checks: list[Row]) -> list[Markup]:
    """Each meaning once, after the survey years that it is about."""
    lines = []
    for meaning, alike in split(checks, lambda check: _meaning(edition, lang, check)).items():
        years: dict[str, list[int]] = {}
        for found in filter(None, (re.search(r"\b(lfs|heis|census)-(\d{4})", check.step) for check in alike)):
            years.setdefault(found[1], []).append(int(found[2]))
        where = lang.join(lang.name("source", source) + " " + lang.years(some) for source, some in years.items())
        lines.append(Markup("{}: {}").format(where, meaning) if where else meaning)
    return lines


def _meaning(edition: Edition, lang: Language, check: Row) -> Markup:
    if known := [name for name in labels("warning") if check.check_name.startswith(name)]:
        return lang.name("warning", max(known, key=len))
    if lang.code == "en" and not edition.public:
        return lang.stored(check.message)
    return lang.say("A check found something unusual in the data.")
