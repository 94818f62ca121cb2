"""A population file for the projection: one that macro/ takes, or a long table with variants or groups of ages."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...readers import Table, as_table, fold_name, read_grids
from ...readers.text import says_total
from .macro_layouts import FEMALE, MALE, long_tables
from .macro_rows import typed_rows

ESTIMATE, MEDIUM = "estimate", "medium"
COLUMNS = ["variant", "year", "age", "female", "persons"]
_ALIASES = {
    "variant": ("scenario", "گزینه", "سناریو", "فرض"),
    "year": ("time", "سال"),
    "age": ("age group", "agegrp", "سن", "گروه سنی"),
    "sex": ("gender", "جنس", "جنسیت"),
    "persons": ("population", "pop", "value", "جمعیت", "تعداد"),
    "thousands": ("هزار نفر",),
}
_VARIANTS = {"estimates": ESTIMATE, "پایین": "low", "متوسط": MEDIUM, "بالا": "high"}
_SEXES = dict.fromkeys(map(fold_name, (*MALE, "1")), False) | dict.fromkeys(map(fold_name, (*FEMALE, "2")), True)
_GROUP = re.compile(r"(\d{1,3})(?:\s*(?:[-–_]|to|تا)\s*(\d{1,3})|\s*\+|\.0+)?")


def _tables(path: Path, name: str) -> list[Table]:
    """Those with a row for each year, age and sex."""
    found = []
    for grid in read_grids(path, name=name):
        try:
            table = as_table(grid, tuple(_ALIASES), aliases=_ALIASES)
        except DataError:
            continue  # a sheet of notes
        if {"year", "age", "sex"} <= set(table.cells):
            found.append(table)
    return found


def variant_tables(path: Path, name: str) -> list[Table]:
    """A column that names one variant only makes no table of variants."""
    return [table for table in _tables(path, name) if len(set(table.cells.get("variant", ())) - {None}) > 1]


def read_variants(path: Path, name: str) -> pd.DataFrame:
    return pd.concat([_rows(table) for table in variant_tables(path, name)], ignore_index=True)


def read_population(path: Path) -> pd.DataFrame:
    """The `COLUMNS`. A file without variants is the medium one."""
    if variant_tables(path, str(path)):
        return without_repeats(read_variants(path, str(path)), str(path))
    grouped = [table for table in _tables(path, str(path)) if {"0-4", "0–4"} & set(table.cells["age"])]
    if grouped:
        frames = [_rows(table).assign(variant=MEDIUM) for table in grouped]
    else:
        plain = [typed_rows(long)[0] for long in long_tables(path, str(path))[0] if long.kind == "population"]
        frames = [rows.rename(columns={"value": "persons"}).assign(variant=MEDIUM) for rows in plain]
    if not any(map(len, frames)):
        raise DataError(f"{path}: has no population; it needs the columns year, age, sex and persons")
    return without_repeats(pd.concat(frames, ignore_index=True).loc[:, COLUMNS], str(path))


def without_repeats(rows: pd.DataFrame, origin: str) -> pd.DataFrame:
    rows = rows.drop_duplicates(COLUMNS)
    if len(twice := rows.loc[rows.duplicated(COLUMNS[:4])]):
        variant, year, age = twice.iloc[0][COLUMNS[:3]]
        raise DataError(f"{origin}: has two figures for age {age} in {year}, in the variant {variant}")
    return rows


def _rows(table: Table) -> pd.DataFrame:
    column = "thousands" if "thousands" in table.cells else "persons"
    table.require(column)
    labels = zip(table.text("age"), table.text("sex"), strict=True)
    whole = [says_total(age) or says_total(sex) or fold_name(sex).startswith("both") for age, sex in labels]
    table = table.take([at for at, is_total in enumerate(whole) if not is_total])
    unit = 1000 if column == "thousands" else table.persons_per_unit(column)
    persons = table.numbers(column, required=True, whole=bool(np.all(unit == 1))) * unit
    if (negative := np.flatnonzero(persons < 0)).size:
        raise table.error(int(negative[0]), column, "is negative, and it counts people")
    ages, females = [], []
    for at, (age, sex) in enumerate(zip(table.text("age"), table.names("sex"), strict=True)):
        if not (group := _GROUP.fullmatch(age.strip())):
            raise table.error(at, "age", "is no age, nor a group such as 15-19 or 100+")
        if sex not in _SEXES:
            raise table.error(at, "sex", "is not male or female, nor 1 or 2")
        ages.append(min(int(bound) for bound in group.groups() if bound))  # Persian tables write 19-15
        females.append(_SEXES[sex])
    names = table.names("variant") if "variant" in table.cells else [MEDIUM] * len(table)
    variants = [_VARIANTS.get(short := re.sub(r"_(variant|fertility)$", "", name), short) for name in names]
    return pd.DataFrame(dict(zip(COLUMNS, (variants, table.years("year"), ages, females, persons), strict=True)))
