"""A quick look at a table, to tell its survey and year."""

from collections import Counter
from contextlib import suppress

from ..common.errors import DataError
from ..readers import RawTable, fold, repair_keys
from .identify import WEIGHT_COLUMNS, Sighting, full_year, heis_name, is_weights
from .weights import year_of

_LFS_KEY_LENGTH = 10


def sight(table: RawTable) -> Sighting:
    names = [table.name, table.file_stem]
    if heis_name(names):
        return Sighting(origin=table.origin, names=names)
    columns, years = [fold(column) for column in table.columns], []
    # A fault in the rows is reported by the year's own step, and here leaves the year to the file's name.
    with suppress(DataError):
        if "pkey" in columns:
            keys = repair_keys(table.head(1000, ["pkey"])["pkey"], _LFS_KEY_LENGTH).drop_null().to_pylist()
            prefixes = Counter(key[:2] for key in keys if key.isascii() and key.isdigit())
            years = [full_year(int(prefix)) for prefix, _ in prefixes.most_common(1)]
        elif is_weights(columns) and (name := next(filter(table.has, WEIGHT_COLUMNS["year"]), None)):
            found = (year_of(text) for text in table.read([name])[name].unique().drop_null().to_pylist())
            years = sorted({year for year in found if year})
    return Sighting(origin=table.origin, names=names, columns=columns, years=years)
