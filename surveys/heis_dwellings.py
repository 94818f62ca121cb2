"""The HEIS's table of dwellings: tenure, size, fuels, and what each household has."""

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import note, warning
from ..common.phrases import Phrase
from .codes import plain
from .dirt import weigh_together
from .heis_parts import FULL_SIZE, Release, Rows
from .schema import ASSETS, DWELLING

_TICKS = {"1": 1.0, "TRUE": 1.0, "0": 0.0, "FALSE": 0.0}


def read_dwellings(release: Release, households: pd.Series) -> pd.DataFrame:
    """A row for each household. No other figure rests on this table, so its damage costs only its own columns."""
    nothing = pd.DataFrame(np.nan, range(len(households)), [*DWELLING, *ASSETS])
    try:
        tables = [(rows, _dwellings(rows)) for rows in release.rows("dwelling", households)]
    except DataError as error:
        message = Phrase("{error}. Tenure, dwelling and assets are NULL.", error=error.args[0])
        release.findings.append(warning("dwellings_unread", message))
        return nothing
    if not tables:
        message = Phrase("{file}: {survey} has no tables P2, so tenure, dwelling and assets are NULL", **release.names)
        release.findings.append(note("tables_absent", message))
        return nothing
    weigh_together("households", [(rows.answers.dirt, rows.weight) for rows, _ in tables], counts=True)
    dwellings = pd.concat([table for _, table in tables])
    dwellings = dwellings[~dwellings.index.duplicated()]
    absent = ~nothing.index.isin(dwellings.index)
    message = Phrase(
        "{file}: {count:,} households have no row in the tables of dwellings (P2)",
        file=release.origin,
        count=absent.sum(),
    )
    release.report_households(absent, households, "no_dwelling", message)
    # A blank means no, so a column that has lost its ticks would say that nobody has the thing.
    if len(dwellings) >= FULL_SIZE:
        dwellings[[asset for asset in ASSETS if not dwellings[asset].any()]] = np.nan
    return dwellings.reindex(nothing.index)


def _dwellings(rows: Rows) -> pd.DataFrame:
    answers = rows.answers
    repeated = pd.Index(rows.household).duplicated()
    answers.complain(repeated, "key", "repeated_row", Phrase("repeat a household"), Phrase("Its first row is used"))
    columns = {
        **{field: answers.category(field) for field in ("tenure", "structure", "cooking_fuel", "heating_fuel")},
        "rooms": answers.whole("rooms", 0, 99),
        "floor_area_m2": answers.whole("floor_area_m2", 1, 9999, {"0": np.nan}),
    }
    return pd.DataFrame(columns | {asset: _ticked(rows, asset) for asset in ASSETS}, rows.household)


def _ticked(rows: Rows, asset: str) -> pd.arrays.BooleanArray:
    ticks = _TICKS | {str(rows.part.ticks.get(asset, 1)): 1.0}
    blank = 0.0 if rows.answers.has(asset) else np.nan
    found = rows.answers.decode(asset, lambda code: ticks.get(plain(code)), blank)
    return pd.arrays.BooleanArray(found == 1, np.isnan(found))
