"""What an analyst asks `tabulate` for, checked before any data is read."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

import duckdb

from ...common.errors import UsageError
from ...surveys.statistics.custom import CHANGE_COLUMNS
from ...surveys.statistics.indicators import LOW_PAY, TOPICS, Topic
from ...surveys.statistics.prices import REAL
from .survey_records import SOURCES, household_columns, person_columns, words_of

_NOMINAL = {real: nominal for nominal, real in REAL.items()}
# The table of persons repeats these for every member, so they do not make an expression a person's.
SHARED_COLUMNS = {"year", "household_id", "urban", "area", "province", "province_code", "province_name"}


@dataclass(frozen=True, kw_only=True)
class Request:
    source: str
    statistic: str  # indicator, mean, total, share or quantile
    subject: str  # the indicator's name in current prices, or the column or expression as it was given
    topic: Topic | None  # that defines the indicator
    real: bool  # in constant prices
    value: str | None  # the expression as SQL
    at: float
    by: dict[str, str]  # each column of the table, and its SQL
    where: str  # as SQL
    by_household: bool


def make_request(
    source: str,
    statistics: dict[str, str | None],
    *,
    at: float | None,
    by: str | Sequence[str],
    where: str | None,
    per: Literal["person", "household"] | None,
) -> Request:
    if source not in SOURCES:
        raise UsageError(f"there is no survey '{source}'; choose from {', '.join(SOURCES)}")
    given = {name: subject for name, subject in statistics.items() if subject is not None}
    if len(given) != 1:
        raise UsageError(f"ask for exactly one of {', '.join(statistics)}")
    [(statistic, subject)] = given.items()
    if at is not None and (statistic != "quantile" or not 0 < at < 1):
        raise UsageError("`at` goes with a quantile, and lies between 0 and 1: 0.9 is the ninth decile")
    if per is not None and (statistic == "indicator" or per not in ("person", "household")):
        raise UsageError("`per` is person or household, and goes with a column: an indicator has its own base")
    if per == "household" and source == "lfs":
        raise UsageError("the LFS weights people and not households; count heads with where relation = 'head'")

    groups = _groups(source, by)
    if statistic == "share" and subject.lower() in (*groups, *CHANGE_COLUMNS):
        raise UsageError(f"{subject} is named twice; the table can be split by it only once")

    is_indicator, words = statistic == "indicator", words_of(subject)
    personal = words & set(person_columns(source)) - SHARED_COLUMNS
    return Request(
        source=source,
        statistic=statistic,
        subject=_NOMINAL.get(subject, subject),
        topic=_topic(source, _NOMINAL.get(subject, subject)) if is_indicator else None,
        real=is_indicator and subject in _NOMINAL,
        value=None if is_indicator else _expression(subject),
        at=0.5 if at is None else at,
        by=groups,
        where="true" if where is None else _expression(where),
        by_household=per == "household" if per else not personal and not words.isdisjoint(household_columns(source)),
    )


def chosen_years(source: str, held: Collection[int], asked: Iterable[int] | None) -> list[int]:
    if not held:
        raise UsageError(f"the lake holds no {source} records")
    if lacking := [year for year in asked or () if year not in held]:
        raise UsageError(f"the lake has no {source} {lacking[0]}; it has {', '.join(map(str, held))}")
    return list(dict.fromkeys(held if asked is None else asked))


def _groups(source: str, by: str | Sequence[str]) -> dict[str, str]:
    """Columns, or `expression AS name`. As in the published tables, a province goes by its name."""
    columns, groups = [*person_columns(source), *household_columns(source)], {}
    for item in filter(None, map(str.strip, _split(by) if isinstance(by, str) else by)):
        if named := re.fullmatch(r"(.+)\s+as\s+([a-z]\w*)", item, re.I | re.S | re.A):
            name, sql = named[2].lower(), _expression(named[1])
            if name in ("year", *CHANGE_COLUMNS):
                raise UsageError(f"the table has its own column {name}; choose another name")
        elif (name := item.lower()) in columns:
            sql = "province_name" if name == "province" else name
        else:
            hint = _nearest(name, columns) if name.isidentifier() else "; name an expression, as in age // 10 AS decade"
            raise UsageError(f"the {source} records have no column '{item}'{hint}")
        if name in groups:
            raise UsageError(f"{name} is named twice; the table can be split by it only once")
        groups[name] = sql
    return groups


def _split(text: str) -> list[str]:
    """At the commas outside brackets and quotes."""
    items, depth = [""], 0
    for piece in re.findall(r"'[^']*'|.", text, re.S):
        depth += (piece in ("(", "[")) - (piece in (")", "]"))
        if piece == "," and not depth:
            items.append("")
        else:
            items[-1] += piece
    return items


def _topic(source: str, indicator: str) -> Topic:
    topics = (*TOPICS, LOW_PAY)
    topic = next((topic for topic in topics if topic.has(indicator)), None)
    if topic is None:
        names = [*(name for topic in topics for name in topic.indicators.split()), *_NOMINAL]
        raise UsageError(f"there is no indicator '{indicator}'{_nearest(indicator, names)}")
    if source not in topic.sources:
        raise UsageError(f"{indicator} comes only from: {', '.join(topic.sources)}")
    return topic


def _expression(text: str) -> str:
    """One SQL expression, written out again by DuckDB's parser, so that it cannot reach beyond its brackets."""
    try:
        return f"({duckdb.SQLExpression(text)})"
    except duckdb.Error as error:
        raise UsageError(f"'{text}' is not one SQL expression: {str(error).splitlines()[0]}") from None


def _nearest(name: str, known: Iterable[str]) -> str:
    return f"; did you mean {get_close_matches(name, list(known), n=1, cutoff=0)[0]}?"
