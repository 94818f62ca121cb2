"""A quick look at a table, to tell its survey and year."""

from collections import Counter

from ..common.errors import DataError
from ..readers import RawTable, fold, repair_keys
from .answers import is_digits
from .identify import WEIGHT_COLUMNS, Sighting, full_year, heis_name, is_weights, year_in
from .weights import year_of

_LFS_KEY_LENGTH = 10


def sight(table: RawTable) -> Sighting:
    names = [table.name, table.file_stem]
    if heis_name(names):
        return Sighting(origin=table.origin, names=names)
    columns = []
    try:
        columns = [fold(column) for column in table.columns]
        years = _years_of_keys(table) if "pkey" in columns else _years_of_weights(table) if is_weights(columns) else []
    except DataError as error:
        # The table may be a stray. If its name makes it a survey year's, that year's step will report the fault.
        return Sighting(origin=table.origin, names=names, columns=columns, fault=str(error))
    return Sighting(origin=table.origin, names=names, columns=columns, years=years)


def _years_of_keys(table: RawTable) -> list[int]:
    keys = repair_keys(table.head(1000, ["pkey"])["pkey"], where=f"{table.origin}, column pkey").drop_null().to_pylist()
    keys = [key for key in keys if key and is_digits(key)]
    # Eight digits may be a key of 1400 that has lost its zeros, or a key of any year that has lost its year.
    if year_in(table.origin):
        keys = [key for key in keys if len(key) > _LFS_KEY_LENGTH - 2]
    prefixes = Counter(key.zfill(_LFS_KEY_LENGTH)[:2] for key in keys)
    return [full_year(int(prefix)) for prefix, _ in prefixes.most_common(1)]


def _years_of_weights(table: RawTable) -> list[int]:
    name = next(filter(table.has, WEIGHT_COLUMNS["year"]), None)
    texts = table.read([name])[name].unique().drop_null().to_pylist() if name else []
    return sorted({year for text in texts if text and (year := year_of(text))})
