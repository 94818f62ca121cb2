"""The HEIS's annual net spending, by household and COICOP division."""

import numpy as np
import pandas as pd

from ..common.findings import note, warning
from .answers import is_digits
from .heis_parts import Release, Rows

_DIVISIONS = 14  # COICOP's twelve, SCI's own 13, and 0 for the unclassified
_ITEM_DIGITS = 6


def read_spending(release: Release, households: pd.Index) -> pd.DataFrame | None:
    """Each table's purchases less its second-hand sales, scaled from its recall period to a year."""
    layout = release.layout
    if release.lacking("spending") or not any(part.holds == "spending" for part in layout.tables.values()):
        message = f"{release.origin}: {layout.title} has no spending tables, so net_spending_rial is NULL"
        release.findings.append(note("tables_absent", message))
        return None
    cells = len(households) * _DIVISIONS
    totals, listed = np.zeros(cells), np.zeros(cells, bool)
    for rows in release.rows("spending", households):
        net = np.nan_to_num(rows.answers.number("value")) - np.nan_to_num(rows.answers.number("sales"))
        cell = rows.household * _DIVISIONS + (_divisions(rows) if layout.coicop else 0)
        rows.refuse_if_doubled(pd.DataFrame({"cell": cell, "net": net}))
        totals += np.bincount(cell, net, cells) * (12 // rows.part.recall_months)
        listed[cell] = True
    household, division = np.divmod(np.flatnonzero(listed), _DIVISIONS)
    if silent := len(households) - len(np.unique(household)):
        message = f"{release.origin}: {silent:,} households have no row of spending, so their total is NULL"
        release.findings.append(warning("no_spending", message, rows=silent))
    return pd.DataFrame({"household": household, "division": division, "net_spending_rial": totals[listed]})


def _divisions(rows: Rows) -> np.ndarray:
    """The first two digits of the item's code. Failing those, the division of its table, or else 0."""

    def decoder(code: str) -> int | None:
        first = code.zfill(_ITEM_DIGITS)[:2]
        valid = len(code) <= _ITEM_DIGITS and is_digits(first) and 1 <= int(first) < _DIVISIONS
        return int(first) if valid else None

    return np.nan_to_num(rows.answers.decode("item", decoder), nan=rows.part.division or 0).astype(np.int64)
