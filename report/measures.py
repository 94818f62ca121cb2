"""What a row of a survey table measures: its name, unit and chapter, from data/indicators.toml."""

import re
from dataclasses import dataclass
from functools import cache

from markupsafe import Markup

from ..data_lake.declare import Table
from .edition import Row
from .language import Language, labels


@dataclass(frozen=True)
class Measure:
    kind: str  # indicator, indicator_set or table: where its name is
    code: str
    chapter: str
    unit: str
    member: tuple[str, str] | None = None  # in a set of indicators: the kind and the code of this one
    pattern: tuple[str, str] | None = None  # the pattern that names it, and what fills that

    @property
    def per(self) -> float:
        return labels("unit")[self.unit].get("per", 1)

    @property
    def decimals(self) -> int:
        return labels("unit")[self.unit].get("decimals", 1)

    def title(self, lang: Language) -> Markup:
        if not self.pattern:
            return lang.name(self.kind, self.code)
        name, filling = self.pattern
        return lang.name("indicator_pattern", name).format(
            (lang.digits if filling.isdigit() else lang.verbatim)(filling)
        )

    def member_name(self, lang: Language) -> Markup:
        kind, code = self.member or ("", "")
        if kind == "decile":
            return lang.say("Decile {number}", number=int(code))
        return lang.say("Percentile {number}", number=int(code)) if kind == "percentile" else lang.name(kind, code)


@cache
def indicator(code: str) -> Measure:
    if entry := labels("indicator").get(code):
        return Measure("indicator", code, entry["chapter"], entry["unit"])
    for name, entry in labels("indicator_set").items():
        if match := re.fullmatch(entry["match"], code):
            return Measure("indicator_set", name, entry["chapter"], entry["unit"], (entry["member"], match[1]))
    for name, entry in labels("indicator_pattern").items():
        if match := re.fullmatch(entry["match"], code):
            return Measure("indicator", code, entry["chapter"], entry["unit"], pattern=(name, match[1]))
    ending = code.rpartition("_")[2]
    return Measure("indicator", code, "other", ending if ending in labels("unit") else "other")


def measure_of(table: Table, row: Row) -> Measure:
    if "indicator" in table.key:
        return indicator(row.indicator)
    entry = labels("table").get(table.name, {})
    return Measure("table", table.name, entry.get("chapter", "other"), entry.get("unit", "pct"))


def value_of(row: Row) -> float | None:
    return row.estimate if hasattr(row, "estimate") else row.share_pct


def outcome_columns(table: Table) -> list[str]:
    """The columns of the key that say what is measured, such as origin and destination; a label stands for its code."""
    others = (name for name in table.key if name not in ("source", "year", "breakdown", "category"))
    return ["age_group" if name == "age_from" else name for name in others]


def outcome_name(lang: Language, column: str, code: str) -> Markup:
    if column != "indicator":
        return lang.name("state" if column in ("choice", "origin", "destination") else column, code)
    measure = indicator(code)
    return (
        Markup("{}: {}").format(measure.title(lang), measure.member_name(lang))
        if measure.member
        else measure.title(lang)
    )
