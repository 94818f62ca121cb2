"""The HEIS's annual net spending, by household and COICOP division."""

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import note, warning
from .answers import is_digits, too_many
from .heis_parts import FULL_SIZE, Release, Rows

_DIVISIONS = 14  # COICOP's twelve, SCI's own 13, and 0 for the unclassified
_ITEM_DIGITS = 6


def read_spending(release: Release, households: pd.Index) -> pd.DataFrame | None:
    """Each table's purchases less its second-hand sales, scaled from its recall period to a year."""
    layout = release.layout
    parts = [part for part in layout.tables.values() if part.holds == "spending"]
    if release.lacking("spending") or not parts:
        message = f"{release.origin}: {layout.title} has no spending tables, so net_spending_rial is NULL"
        release.findings.append(note("tables_absent", message))
        return None
    cells = len(households) * _DIVISIONS
    totals, listed = np.zeros(cells), np.zeros(cells, bool)
    first_table, fed = parts[0], np.zeros(len(households), bool)
    for rows in release.rows("spending", households):
        rows.answers.require_some("value")
        net = np.nan_to_num(rows.answers.number("value")) - np.nan_to_num(rows.answers.number("sales"))
        cell = rows.household * _DIVISIONS + (_divisions(rows) if layout.coicop else 0)
        rows.refuse_if_doubled(pd.DataFrame({"cell": cell, "net": net}))
        totals += np.bincount(cell, net, cells) * (12 // rows.part.recall_months)
        listed[cell] = True
        if rows.part is first_table:
            fed[rows.household] = True
    household, division = np.divmod(np.flatnonzero(listed), _DIVISIONS)
    if silent := len(households) - len(np.unique(household)):
        message = f"{release.origin}: {silent:,} households have no row of spending, so their total is NULL"
        release.findings.append(warning("no_spending", message, rows=silent))
    # In the real files all but one household in 200 buy food, so many that do not mean a table that was cut short.
    if too_many(unfed := int((~fed).sum()), len(fed)):
        message = f"{release.origin}: {unfed:,} of {len(fed):,} households have no row in the table of food (P3S01)"
        if len(fed) >= FULL_SIZE and unfed > len(fed) / 20:
            raise DataError(f"{message}, so it has been cut short, as a spreadsheet does; export it again")
        release.findings.append(warning("no_food", message, rows=unfed))
    return pd.DataFrame({"household": household, "division": division, "net_spending_rial": totals[listed]})


def _divisions(rows: Rows) -> np.ndarray:
    """The first two digits of the item's code. Failing those, the division of its table, or else 0."""

    def decoder(code: str) -> int | None:
        first = code.zfill(_ITEM_DIGITS)[:2]
        valid = len(code) <= _ITEM_DIGITS and is_digits(first) and 1 <= int(first) < _DIVISIONS
        return int(first) if valid else None

    return np.nan_to_num(rows.answers.decode("item", decoder), nan=rows.part.division or 0).astype(np.int64)
