"""Which survey figures may not leave the office: those of too few respondents, and those that would give them back.

A reader is taken to know the size of every group, and every identity between figures. Figures that an identity ties
together form a *topic*, which a group publishes whole or not at all. Within a breakdown, the categories that withhold
a topic are at least two and hold enough respondents together, so their sum is all that subtraction gives.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import ceil
from pathlib import Path
from typing import Any

from . import sql
from .declare import Table
from .manifest import Part
from .tables import declared_tables

Key = tuple[Any, ...]  # a row's values of its table's key
Group = tuple[str, object]  # a breakdown and a category
_EVERYONE: Group = ("all", "all")
_YOUTH: Group = ("age", 1)
_OLD: Group = ("age", 6)
_SIZES = ("sample_size", "clusters", "respondents")
_PLACE = ("source", "year", "breakdown", "category")

# The first pattern that matches a measure names its topic. Any other measure is a topic of its own.
_TOPICS = {
    "work": r"employ(ment_pct|ed_persons)|population_persons|results\.choice_shares"
    r"|(sector_.*|agriculture|industry|services|(un)?skilled)_pct",
    "unemployment": r"unemploy(ment_pct|ed_persons)|(participation|underemployment)_pct|lu\d.*",
    "hours": r".*hours(_pct)?",
    "ages": r"working_age_pct|results\.age_structure",
    "ranks": r".*_(p\d+|decile_\d+)_.*",
    "earnings": r".*earnings.*",
    "pay gaps": r".*pay_gap_pct",
    "full-time pay": r"full_time_.*",
    "pay": r"(.*_)?(pay|wage)_.*",
    "budgets": r".*(spending|income|poverty).*",
    "moves from work": r"from (tradable|non_tradable|employed)",
    "other moves": r"from .*",
}
# The topic whose withheld groups another must withhold too, since it could lead back to them; by default, unemployment.
_FOLLOWS = {
    **dict.fromkeys(("work", "budgets", "earnings", "pay", "moves from work", "other moves")),
    **dict.fromkeys(("unemployment", "hours", "ages"), "work"),
    **dict.fromkeys(("pay gaps", "full-time pay"), "pay"),
    "ranks": "budgets",
}
# Of each pair, one population holds the other, so the two give the figure of those between. The first gives way.
_NESTED = {
    "unemployment_10_plus_pct": "unemployment_pct",
    "participation_10_plus_pct": "participation_pct",
    "youth_unemployment_pct": "unemployment_pct",
    "full_time_under_minimum_wage_pct": "under_minimum_wage_pct",
}


@dataclass(frozen=True, slots=True)
class _Cell:
    row: tuple[str, Key] | None  # its table and key; None for a figure that two rows imply
    group: Group
    measure: str
    series: Key  # what it shares with the same figure of other groups
    topic: str
    records: int
    respondents: int


def survey_tables() -> list[Table]:
    """The tables of estimates for groups of people."""
    return [
        table
        for table in declared_tables().values()
        if set(_PLACE) <= set(table.key) and "sample_size" in table.column_names and not table.microdata
    ]


def confidential_rows(root: Path, parts: Sequence[Part], minimum: int) -> dict[str, set[Key]]:
    """The keys of the rows that must be blank, for each survey table."""
    samples: dict[Key, list[_Cell]] = defaultdict(list)
    with sql.connect(threads=1) as connection:
        for table in survey_tables():
            files = [root / part.path for part in parts if part.table == table.name and part.rows]
            if not files:
                continue
            columns = [name for name in (*table.key, *_SIZES) if name in table.column_names]
            query = f"SELECT {', '.join(map(sql.identifier, columns))} FROM ({sql.select_declared(table, files)})"
            for values in connection.execute(query).fetchall():
                row = dict(zip(columns, values, strict=True))
                samples[row["source"], row["year"]].append(_cell(table, row))
    withheld: dict[str, set[Key]] = {table.name: set() for table in survey_tables()}
    for cells in samples.values():
        for name, key in _withheld(_count_deciles(cells), minimum):
            withheld[name].add(key)
    return withheld


def _cell(table: Table, row: Mapping[str, Any]) -> _Cell:
    measure = row.get("indicator") or (f"from {row['origin']}" if "origin" in row else table.name)
    return _Cell(
        row=(table.name, tuple(row[name] for name in table.key)),
        group=_group(row["breakdown"], row["category"]),
        measure=measure,
        series=(table.name, *(row[name] for name in table.key if name not in _PLACE)),
        topic=_topic(measure),
        records=row["sample_size"] or 0,
        # A total of nobody tells of nobody, and is judged by the group that was asked.
        respondents=row.get("respondents") or _fewest_respondents(measure, row),
    )


def _fewest_respondents(measure: str, row: Mapping[str, Any]) -> int:
    """For the rows of older lakes, which count records only."""
    records, clusters = row["sample_size"] or 0, row.get("clusters") or 0
    if "per_person" in measure:
        return clusters  # households answer, and each cluster has one at least
    if row["source"] == "lfs":
        return max(ceil(records / 2), clusters)  # a person is interviewed twice in a year
    return records


@cache
def _topic(measure: str) -> str:
    return next((topic for topic, pattern in _TOPICS.items() if re.fullmatch(pattern, measure)), measure)


@cache
def _group(breakdown: str, category: str) -> Group:
    """Ages 16-24 and 15-24 are nearly the same people, so they are one group."""
    lowest = re.match(r"\d+", category or "") if breakdown == "age" else None
    return breakdown, (int(lowest[0]) - 5) // 10 if lowest else category


def _count_deciles(cells: list[_Cell]) -> list[_Cell]:
    """Older lakes give a decile's mean the sample size of all ten."""
    whole = {cell.group: cell.records for cell in cells if cell.measure == "mean_net_spending_rial"}
    return [
        replace(cell, respondents=cell.respondents // 10)
        if "_decile_" in cell.measure and cell.records == whole.get(cell.group)
        else cell
        for cell in cells
    ]


def _withheld(cells: list[_Cell], minimum: int) -> Iterator[tuple[str, Key]]:
    """Of one survey year."""
    topics: dict[str, list[_Cell]] = defaultdict(list)
    for cell in (*cells, *_implied(cells)):
        topics[cell.topic].append(cell)

    @cache
    def hidden(topic: str) -> set[Group]:
        members = topics.get(topic, [])
        groups = {cell.group for cell in members if cell.respondents < minimum}
        if leader := _FOLLOWS.get(topic, "unemployment"):
            groups |= hidden(leader)
        if groups and topic != "ranks":  # quantiles do not add up over groups
            _add_complements(groups, members, minimum)
        return groups

    for cell in cells:
        groups = hidden(cell.topic)
        if cell.row and (cell.group in groups or _EVERYONE in groups or _tells_of_an_age(cell.measure, groups)):
            yield cell.row


def _implied(cells: list[_Cell]) -> Iterator[_Cell]:
    others = {(cell.measure, cell.group): cell for cell in cells if cell.measure in _NESTED.values()}
    for cell in cells:
        other = others.get((_NESTED.get(cell.measure, ""), cell.group))
        if other and other.records != cell.records:
            between = max(abs(other.respondents - cell.respondents), 1)
            yield replace(cell, row=None, series=("between", cell.measure), respondents=between)


def _tells_of_an_age(measure: str, hidden: set[Group]) -> bool:
    """Whether a measure, in any breakdown, would lead back to a hidden age group."""
    if measure in ("youth_unemployment_pct", "neet_pct"):
        return _YOUTH in hidden
    if measure == "results.choice_shares":  # the adults who have no choice are the old
        return _OLD in hidden
    return _topic(measure) == "ages" and any(breakdown == "age" for breakdown, _ in hidden)


def _add_complements(hidden: set[Group], cells: Iterable[_Cell], minimum: int) -> None:
    """Hide the smallest further categories, until the total less the published ones gives no figure back."""
    sums: dict[Key, dict[Group, int]] = defaultdict(dict)
    for cell in cells:
        sums[cell.group[0], cell.series][cell.group] = cell.respondents
    thinnest_first = sorted(sums.values(), key=lambda sizes: min(sizes.values()))
    grown = True
    while grown and _EVERYONE not in hidden:
        grown = False
        for sizes in thinnest_first:
            blank = [size for group, size in sizes.items() if group in hidden]
            if len(blank) == 1 or (blank and sum(blank) < minimum):
                shown = [(group == _YOUTH, size, group) for group, size in sizes.items() if group not in hidden]
                if shown or sum(blank) < minimum:
                    hidden.add(min(shown)[-1] if shown else _EVERYONE)
                    grown = True
                    break
