"""Which survey and year a table belongs to, from its name, its columns and the path of its file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ..readers import fold
from .layouts import Layouts
from .schema import Layout

# The columns of a file of HEIS weights: SCI's summary workbooks, and the copies that researchers pass around.
WEIGHT_COLUMNS = {
    "key": ["Address", "HHID", "household_id", "آدرس"],
    "weight": ["weight", "weights", "vazn", "وزن"],
    "year": ["year", "سال"],
}
# The summary workbooks of 1376-82 have the parts of the key in its place. That of 1376 has no county.
KEY_PARTS = {"area": ["R_U"], "province": ["OSTAN"], "county": ["SHAHRESTAN"], "number": ["KHANEVAR"]}
COUNTY_COLUMNS = {
    "county": ["county", "county_code", "shahrestan", "کد شهرستان"],
    "province": ["province", "province_code", "ostan", "کد استان"],
    "name_en": ["name_en", "name en"],
    "name_fa": ["name_fa", "name fa", "نام شهرستان"],
}
# Area, year and part. A Persian suffix may follow with no space between.
_HEIS_TABLE = re.compile(r"(?<![a-z0-9])([ur])(\d\d|1?[34]\d\d)(?:(data|p\d)(?:s(\d\d?))?)(?![a-z0-9])")
_YEAR = re.compile(r"(?<!\d)(1[34]\d\d|[6-9]\d|40\d)(?!\d)")


@dataclass(frozen=True, kw_only=True)
class Sighting:
    """What a quick look at a table shows. It does not depend on any layout, so it can be cached with the file."""

    origin: str
    names: list[str]  # the table's own, and its file's
    columns: list[str] = field(default_factory=list)  # folded
    years: list[int] = field(default_factory=list)  # as the keys or a column of years tell them
    fault: str | None = None  # why they could not be read


@dataclass(frozen=True)
class Identity:
    survey: str
    years: tuple[int, ...]  # empty if nothing tells; only a file of weights can have several
    role: Literal["records", "weights", "counties"] = "records"


@dataclass(frozen=True)
class HeisName:
    urban: bool
    year: int
    part: str  # DATA, P1, P3S01


def heis_name(names: Iterable[str]) -> HeisName | None:
    for name in names:
        if found := _HEIS_TABLE.search(fold(name)):
            section = f"S{int(found[4]):02}" if found[4] else ""
            return HeisName(found[1] == "u", full_year(int(found[2])), found[3].upper() + section)
    return None


def full_year(number: int) -> int:
    """1399 for 99, and 1402 for 2 or 402. SCI's public microdata begin in 1363."""
    return number if number >= 1000 else number + (1000 if number >= 300 else 1300 if number >= 60 else 1400)


def year_in(origin: str) -> int | None:
    """The year in the innermost name that has one. Dates such as 990826 are longer, and so are not taken for one."""
    for name in reversed(re.split(r"/|: ", fold(origin))):
        if found := _YEAR.findall(name):
            return full_year(int(next((year for year in found if len(year) == 4), found[0])))
    return None


def has_any(columns: Sequence[str], names: Iterable[str]) -> bool:
    return any(fold(name) in columns for name in names)


def is_weights(columns: Sequence[str]) -> bool:
    in_parts = all(has_any(columns, KEY_PARTS[part]) for part in ("area", "province", "number"))
    return (in_parts or has_any(columns, WEIGHT_COLUMNS["key"])) and has_any(columns, WEIGHT_COLUMNS["weight"])


def is_counties(columns: Sequence[str]) -> bool:
    named = has_any(columns, [*COUNTY_COLUMNS["name_en"], *COUNTY_COLUMNS["name_fa"]])
    return named and has_any(columns, COUNTY_COLUMNS["county"])


def has_lfs_questions(columns: Sequence[str]) -> bool:
    return any(re.match(r"f[23]_d\d", column) for column in columns)


class Recogniser:
    def __init__(self, layouts: Layouts) -> None:
        self._censuses = [layout for year in layouts.years("census") if (layout := layouts.get("census", year))]

    def identify(self, table: Sighting) -> Identity | None:
        """Content outranks names: an LFS file is of the year in its keys, whatever it is called."""
        if name := heis_name(table.names):
            return Identity("heis", (name.year,))
        named_year = year_in(table.origin)
        years = tuple(table.years or ([named_year] if named_year else []))
        if "pkey" in table.columns or any(re.match(r"lfs.?(\d\d.?)?raw.?data", fold(name)) for name in table.names):
            return Identity("lfs", years) if self._is_lfs(table) else None
        marked = [c for c in self._censuses if c.marked_by and {*map(fold, c.marked_by)} <= {*table.columns}]
        named = [c for c in self._censuses if table_match(c.table_names, table.names)]
        if found := [census.year for census in marked or named]:
            return Identity("census", (named_year if named_year in found else found[0],))
        if is_weights(table.columns):
            return Identity("heis", years, "weights")
        return Identity("heis", (), "counties") if is_counties(table.columns) else None

    @staticmethod
    def _is_lfs(table: Sighting) -> bool:
        """A workbook or database named for the survey may hold a codebook beside the records."""
        alone = fold(table.names[0]) == fold(table.names[-1])
        return alone or "pkey" in table.columns or has_lfs_questions(table.columns)


def part_in_name(layout: Layout, table: str, origin: str) -> str:
    """Where a census comes as a file for each province, the digits in the name of the table or of a file around it."""
    if "province" in layout.columns:
        return ""
    files = [name.rpartition("/")[2].partition(".")[0] for name in reversed(origin.split(": "))]
    match = table_match(layout.table_names, [table, *files])
    return "".join(match.groups("")) if match else ""


def table_match(patterns: Iterable[str], names: Sequence[str]) -> re.Match[str] | None:
    matches = (re.fullmatch(pattern, fold(name), re.IGNORECASE) for name in names for pattern in patterns)
    return next((match for match in matches if match), None)
