"""The names of counties, from a table that the user supplies."""

from collections.abc import Sequence

import pandas as pd

from ..common.errors import DataError
from ..readers import RawTable
from ..readers.text import shown
from .answers import is_digits
from .codes import plain
from .identify import COUNTY_COLUMNS
from .keys import LAST_PROVINCE

_PERSIAN_LETTERS = str.maketrans("يك", "یک")


def read_counties(tables: Sequence[RawTable]) -> pd.DataFrame:
    counties = pd.concat([_read(table) for table in tables]).drop_duplicates(["county", "name_en", "name_fa"])
    if len(twice := counties[counties["county"].duplicated(keep=False)].sort_values("county", kind="stable")):
        files = " and ".join(twice["origin"][:2].unique())
        raise DataError(f"{files}: county {twice['county'].iloc[0]} has two names; keep one of them")
    return counties.drop(columns="origin").sort_values("county")


def _read(table: RawTable) -> pd.DataFrame:
    names = {field: name for field, names in COUNTY_COLUMNS.items() for name in reversed(names) if table.has(name)}
    rows = table.read(list(names.values()))
    found = []
    for cells in zip(*(rows[name].to_pylist() for name in names.values()), strict=True):
        row = dict(zip(names, cells, strict=True))
        if any(cells):
            county = _code(row["county"], row.get("province"), table.origin)
            persian = row.get("name_fa")
            found.append((county, int(county[:2]), row.get("name_en"), persian and persian.translate(_PERSIAN_LETTERS)))
    return pd.DataFrame(found, columns=["county", "province", "name_en", "name_fa"]).assign(origin=table.origin)


def _code(county: str | None, province: str | None, origin: str) -> str:
    """Four digits, which may have lost their zeros, or two beside the province's."""
    code, stated = plain(county or ""), plain(province or "")
    if is_digits(code):
        number = int(code) + (100 * int(stated) if is_digits(stated) and int(code) < 100 else 0)
        if number // 100 <= LAST_PROVINCE and (not is_digits(stated) or number // 100 == int(stated)):
            return f"{number:04}"
    of = f" in province {shown(province)}" if province else ""
    raise DataError(f"{origin}: {shown(county or '')} is no code of a county{of}; Tehran's is 2301")
