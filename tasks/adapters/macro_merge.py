"""One table from the rows of several macro files, and from what files that have left the inbox gave before."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...data_lake.declare import Table
from ...data_lake.tables.macro import EMPLOYMENT_BENCHMARKS, POPULATION, SERIES
from ...readers.text import listed

FETCHED = "macro/world_bank.csv"  # `karnama fetch` writes it
_SAME = 1e-9  # a spreadsheet keeps 15 digits, and often shows 10


@dataclass(frozen=True)
class Kind:
    table: Table
    value: str
    unit: str  # rows that share this column belong together: a series has one base, a year one set of sectors

    @property
    def key(self) -> list[str]:
        return list(self.table.key)


KINDS = {
    "series": Kind(SERIES, "value", "series"),
    "population": Kind(POPULATION, "persons", "year"),
    "benchmarks": Kind(EMPLOYMENT_BENCHMARKS, "employed", "year"),
}


def merge(
    kind: Kind, fresh: pd.DataFrame, before: pd.DataFrame, files: list[str]
) -> tuple[pd.DataFrame, list[Finding]]:
    """Both frames have the key, `value` and `source_file`; `fresh` has `place` too. `files` are those in the inbox."""
    findings: list[Finding] = []
    fetched = fresh["source_file"] == FETCHED
    own = _without_repeats(kind, fresh.loc[~fetched], findings)
    kept = _still_standing(kind, own, before, files, findings)
    rows = pd.concat([own, kept, _without_repeats(kind, fresh.loc[fetched], findings)], ignore_index=True)
    rows = _own_before_fetched(kind, rows, findings).drop_duplicates(kind.key).sort_values(kind.key)
    for file, count in rows.loc[~rows["source_file"].isin(files)].groupby("source_file").size().items():
        findings.append(note("macro_kept", f"{file} is no longer read; {count:,} of its values stay", rows=count))
    if kind.table is SERIES:
        findings += _splices(rows)
    if kind.table is POPULATION:
        findings += _gaps_in_ages(rows)
    return rows.rename(columns={"value": kind.value}).loc[:, list(kind.table.column_names)], findings


def _without_repeats(kind: Kind, rows: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    first = rows.drop_duplicates(kind.key)
    again = rows.loc[rows.duplicated(kind.key)].merge(first, on=kind.key, suffixes=("", "_first"))
    if len(clashes := again.loc[_differ(again["value"], again["value_first"])]):
        clash = clashes.iloc[0]
        what = ", ".join(f"{name} {listed([str(clash[name])])}" for name in kind.key)
        more = f" ({len(clashes) - 1:,} more values disagree)" if len(clashes) > 1 else ""
        raise DataError(
            f"{clash['place_first']} and {clash['place']} disagree on {what}: {clash['value_first']:.12g} against "
            f"{clash['value']:.12g}{more}; keep only one of them"
        )
    if len(again):
        message = f"{len(again):,} values are given twice and agree, the first at {again['place'].iloc[0]}"
        findings.append(note("macro_repeated", message, table=kind.table.name, rows=len(again)))
    return first


def _still_standing(
    kind: Kind, own: pd.DataFrame, before: pd.DataFrame, files: list[str], findings: list[Finding]
) -> pd.DataFrame:
    """Rows of absent files, less each unit that the present files have revised: half of it must not stay behind."""
    absent = before.loc[~before["source_file"].isin(files)]
    if not any(map(_is_synthetic, files)):
        absent = absent.loc[[not _is_synthetic(file) for file in absent["source_file"]]]
    both = own.merge(absent, on=kind.key, suffixes=("", "_before"))
    revised = set(both.loc[_differ(both["value"], both["value_before"]), kind.unit])
    if kind.unit == "year":  # other sectors or ages for the same year would count its people twice
        known = pd.MultiIndex.from_frame(own.loc[:, kind.key]).isin(pd.MultiIndex.from_frame(before.loc[:, kind.key]))
        revised |= set(own.loc[~known, "year"])
    replaced = absent[kind.unit].isin(list(revised))
    for file, rows in absent.loc[replaced].groupby("source_file"):
        message = f"{kind.unit} {_units(kind, rows)} came from {file}, and a file now in the inbox replaces it whole"
        findings.append(note("macro_replaced", message, table=kind.table.name, rows=len(rows)))
    return absent.loc[~replaced]


def _own_before_fetched(kind: Kind, rows: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    """Not even a year that the user's series lacks is filled in, since the two may differ in base or definition."""
    fetched = rows["source_file"] == FETCHED
    unused = fetched & rows[kind.unit].isin(rows.loc[~fetched, kind.unit].unique())
    if unused.any():
        message = f"{FETCHED} is not used for {_units(kind, rows.loc[unused])}, which another file gives"
        findings.append(note("macro_overridden", message, table=kind.table.name, rows=int(unused.sum())))
    return rows.loc[~unused]


def _splices(rows: pd.DataFrame) -> list[Finding]:
    return [
        warning(
            "macro_spliced",
            f"the series {listed([str(name)])} is put together from {listed(sorted(set(files)))}; "
            "make sure that they share a unit and a base year",
            table=SERIES.name,
        )
        for name, files in rows.groupby("series")["source_file"]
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
        message = f"the population of {listed(short)} lacks some ages or one sex, so its total falls short"
        return [warning("macro_population_gaps", message, table=POPULATION.name)]
    return []


def _differ(left: pd.Series, right: pd.Series) -> np.ndarray:
    return ~np.isclose(left, right, rtol=_SAME, atol=0)


def _units(kind: Kind, rows: pd.DataFrame) -> str:
    return listed([str(unit) for unit in sorted(set(rows[kind.unit]))])


def _is_synthetic(file: str) -> bool:
    return "synthetic" in file.lower()
