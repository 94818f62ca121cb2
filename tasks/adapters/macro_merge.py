"""One table from the rows of several macro files, some of which may have left the inbox."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...data_lake.declare import Table
from ...data_lake.tables.macro import EMPLOYMENT_BENCHMARKS, POPULATION, SERIES
from ...readers.text import listed
from ...readers.world_bank_codes import FETCHED
from ..step import InboxFile

_SAME = 1e-9  # a spreadsheet keeps 15 digits, and often shows 10


@dataclass(frozen=True)
class Kind:
    table: Table
    value: str
    unit: str  # rows that share this column belong together: a series has one base, a year one set of sectors
    key: list[str]


KINDS = {
    # `whole` is a series' name, with its frequency unless that is annual.
    "series": Kind(SERIES, "value", "whole", ["whole", "year", "subperiod"]),
    "population": Kind(POPULATION, "persons", "year", list(POPULATION.key)),
    "benchmarks": Kind(EMPLOYMENT_BENCHMARKS, "employed", "year", list(EMPLOYMENT_BENCHMARKS.key)),
}


def drop_replaced(
    kind: Kind, rows: pd.DataFrame, files: Sequence[InboxFile], published: pd.DataFrame
) -> tuple[pd.DataFrame, dict[str, tuple[str, ...] | None], list[Finding]]:
    """The rows that stand, and `Output.without`. `published` has the keys of the step's last run.

    A unit of a file that has left the inbox goes whole, and for good, once a newer file revises it: half of it must
    not stay behind.
    """
    source = rows["source_file"]
    arrived = rows.loc[source.isin([file.name for file in files if file.arrived]) & (source != FETCHED)]
    units = f"{kind.table.name} " + rows[kind.unit].astype(str)
    standing = pd.Series(True, index=rows.index)
    without: dict[str, tuple[str, ...] | None] = {}
    findings = []
    for file in files:
        own = source == file.name
        gone = own & units.isin(file.without)
        if file.departed:
            gone |= own & rows[kind.unit].isin(_revised(kind, rows.loc[own & ~gone], arrived, published))
        if gone.any():
            standing &= ~gone
            without[file.name] = None if file.departed and gone[own].all() else tuple(sorted(set(units[gone])))
            message = Phrase(
                "{what} came from {file}, and a newer file replaces it",
                what=_units(kind, rows.loc[gone]),
                file=file.name,
            )
            findings.append(note("macro_replaced", message, table=kind.table.name, rows=int(gone.sum())))
    return rows.loc[standing], without, findings


def _revised(kind: Kind, old: pd.DataFrame, new: pd.DataFrame, published: pd.DataFrame) -> list[object]:
    both = new.merge(old, on=kind.key, suffixes=("", "_before"))
    revised = set(both.loc[_differ(both["value"], both["value_before"]), kind.unit])
    if kind.unit == "year":  # other sectors or ages for the same year would count its people twice
        known = pd.MultiIndex.from_frame(pd.concat([old.loc[:, kind.key], published.loc[:, kind.key]]))
        revised |= set(new.loc[~pd.MultiIndex.from_frame(new.loc[:, kind.key]).isin(known), "year"])
    return list(revised)


def merge(kind: Kind, given: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """One row for each key. `given` has the key, `value`, `source_file`, `origin` and `row`."""
    findings: list[Finding] = []
    fetched = given["source_file"] == FETCHED
    apart = [_without_repeats(kind, given.loc[chosen], findings) for chosen in (~fetched, fetched)]
    rows = _own_before_fetched(kind, pd.concat(apart, ignore_index=True), findings).sort_values(kind.key)
    if kind.table is SERIES:
        findings += _splices(rows)
    if kind.table is POPULATION:
        findings += _gaps_in_ages(rows)
    return rows, findings


def _without_repeats(kind: Kind, rows: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    first = rows.drop_duplicates(kind.key)
    again = rows.loc[rows.duplicated(kind.key)].merge(first, on=kind.key, suffixes=("", "_first"))
    if len(clashes := again.loc[_differ(again["value"], again["value_first"])]):
        clash = clashes.iloc[0]
        key = ("series", "period" if clash["subperiod"] else "year") if kind.table is SERIES else kind.key
        what = ", ".join(f"{name} {listed([str(clash[name])])}" for name in key)
        more = f" ({len(clashes) - 1:,} more values disagree)" if len(clashes) > 1 else ""
        raise DataError(
            f"{clash['origin_first']}, row {clash['row_first']} and {clash['origin']}, row {clash['row']} disagree on "
            f"{what}: {clash['value_first']:.12g} against {clash['value']:.12g}{more}; keep only one of them"
        )
    if len(again):
        message = Phrase(
            "{count:,} values are given twice and agree, the first in {origin}, row {row}",
            count=len(again),
            origin=again["origin"].iloc[0],
            row=again["row"].iloc[0],
        )
        findings.append(note("macro_repeated", message, table=kind.table.name, rows=len(again)))
    return first


def _own_before_fetched(kind: Kind, rows: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    """Not even a year that the user's series lacks is filled in, since the two may differ in base or definition."""
    fetched = rows["source_file"] == FETCHED
    unused = fetched & rows[kind.unit].isin(rows.loc[~fetched, kind.unit].unique())
    if unused.any():
        message = Phrase(
            "{file} is not used for {what}, which another file gives", file=FETCHED, what=_units(kind, rows.loc[unused])
        )
        findings.append(note("macro_overridden", message, table=kind.table.name, rows=int(unused.sum())))
    return rows.loc[~unused]


def _splices(rows: pd.DataFrame) -> list[Finding]:
    return [
        warning(
            "macro_spliced",
            Phrase(
                "the series {name} is put together from {files}; make sure that they share a unit and a base year",
                name=listed([str(name)]),
                files=listed(sorted(set(files))),
            ),
            table=SERIES.name,
        )
        for name, files in rows.groupby("whole")["source_file"]
        if files.nunique() > 1
    ]


def _gaps_in_ages(rows: pd.DataFrame) -> list[Finding]:
    years = rows.groupby("year")["age"].agg(["size", "max", "nunique"])
    grouped = (rows["age"] % 5 == 0).groupby(rows["year"]).all() & (years["nunique"] > 2)
    if grouped.any():
        year = grouped.idxmax()
        file = rows.loc[rows["year"] == year, "source_file"].iloc[0]
        raise DataError(f"{file}: the ages of {year} go in steps of five; give single years of age")
    if short := [str(year) for year in years.index[years["size"] < 2 * (years["max"] + 1)]]:
        message = Phrase(
            "the population of {years} lacks some ages or one sex, so its total falls short", years=listed(short)
        )
        return [warning("macro_population_gaps", message, table=POPULATION.name)]
    return []


def _differ(left: pd.Series, right: pd.Series) -> np.ndarray:
    return ~np.isclose(left, right, rtol=_SAME, atol=0)


def _units(kind: Kind, rows: pd.DataFrame) -> str:
    names = listed([str(unit) for unit in sorted(set(rows[kind.unit]))])
    return Phrase("year {years}", years=names) if kind.unit == "year" else Phrase("series {names}", names=names)
