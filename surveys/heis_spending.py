"""The HEIS's spending: each item for a year, and its sums by household."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.errors import DataError
from ..common.findings import note, warning
from .answers import OWN_LAYOUT, TOLERATED_SHARE, is_digits, too_many
from .codes import plain
from .dirt import weigh_together
from .heis_parts import FULL_SIZE, Release, Rows

_DIVISIONS = 14  # COICOP's twelve, SCI's own 13, and 0 for the unclassified
_ITEM_DIGITS = 6
# What a household uses without buying it is income too.
IN_KIND = {
    "imputed_rent_rial": ["imputed_rent"],
    "pay_in_kind_rial": ["public_pay", "cooperative_pay", "private_pay"],
    "own_produce_rial": ["home_made", "own_farm", "own_business"],
    "gifts_rial": ["gift"],
}


@dataclass(frozen=True)
class Spending:
    items: pd.DataFrame
    divisions: pd.DataFrame
    households: pd.DataFrame  # net_spending_rial and IN_KIND, for those who have any row


def read_spending(release: Release, households: pd.Series) -> Spending | None:
    """Each table's purchases less its second-hand sales, scaled from its recall period to a year."""
    layout = release.layout
    parts = [part for part in layout.tables.values() if part.holds == "spending"]
    if release.lacking("spending") or not parts:
        message = (
            f"{release.origin}: {layout.title} has no spending tables, so net_spending_rial and total_income_rial "
            "are NULL"
        )
        release.findings.append(note("tables_absent", message))
        return None
    tables, sizes, codes, fed = [], [], {}, np.zeros(len(households), bool)
    for rows in release.rows("spending", households):
        items, gross = _items(rows, codes)
        tables.append(items)
        sizes.append((rows.answers.dirt, gross * rows.weight))
        if rows.part is parts[0]:
            fed[rows.household] = True
    weigh_together("spending", sizes)
    items = pd.concat(tables, ignore_index=True)
    items = items.take(np.argsort(items["household"].to_numpy(), kind="stable"))
    items["item"] = pd.Categorical.from_codes(items["item"].to_numpy(), dtype=pd.CategoricalDtype(list(codes)))

    cell = items["household"].to_numpy() * _DIVISIONS + items["division"].to_numpy()
    listed = np.flatnonzero(np.bincount(cell))
    net = np.bincount(cell, items["net_spending_rial"].fillna(0))[listed]
    household, division = np.divmod(listed, _DIVISIONS)
    divisions = pd.DataFrame({"household": household, "division": division, "net_spending_rial": net})
    totals = divisions.groupby("household")[["net_spending_rial"]].sum()
    _check_coverage(release, households, totals.index.to_numpy(), fed)
    return Spending(items, divisions, totals.join(_in_kind(release, items, households)))


def _items(rows: Rows, codes: dict[str, int]) -> tuple[pd.DataFrame, np.ndarray]:
    """The table's rows, with each item as its place in `codes`, which grows; and what each cost in a year."""
    answers, times = rows.answers, 12 // rows.part.recall_months
    answers.require_some("value")
    gross, sales = answers.number("value") * times, answers.number("sales") * times

    def decoder(code: str) -> int | None:
        code = _item_code(code, rows)
        return None if code is None else codes.setdefault(code, len(codes))

    item = np.nan_to_num(answers.decode("item", decoder), nan=-1).astype(np.int32)
    # The last place is that of an item which cannot be told: it is of its table's division.
    division = np.array([*(int(code[:2]) if answers.layout.coicop else 0 for code in codes), rows.part.division or 0])
    is_rent = np.array([*(code.startswith(tuple(answers.layout.imputed_rent)) for code in codes), False])[item]
    acquired = answers.category("acquired")
    acquired[is_rent] = "imputed_rent"
    if answers.has("acquired"):
        unsaid = (gross > 0) & ~is_rent & answers.text("acquired").is_null().to_numpy(zero_copy_only=False)
        answers.report(unsaid, "acquired", "no_answer", "do not say how the item was acquired", "They are no income")
    items = pd.DataFrame(
        {
            "household": rows.household.astype(np.int32),
            "item": item,
            "division": division.astype(np.int8)[item],
            "acquired": acquired,
            "recall_months": np.int8(rows.part.recall_months),
            "quantity": _sum(answers.number("quantity", whole=False), answers.number("grams") / 1000) * times,
            "net_spending_rial": _sum(gross, -sales),
            "sales_rial": np.nan_to_num(sales),
        }
    )
    rows.refuse_if_doubled(items[["household", "division", "net_spending_rial"]])
    # A row that only records a sale cost nothing; one whose amount cannot be read cost something unknown.
    return items, np.where(np.isnan(sales), gross, np.fmax(gross, sales))


def _item_code(code: str, rows: Rows) -> str | None:
    layout = rows.answers.layout
    code = layout.item_aliases.get(plain(code), code)
    if not layout.coicop:
        return code if code.isascii() and code.isalnum() else None
    first = code.zfill(_ITEM_DIGITS)[:2]
    valid = len(code) <= _ITEM_DIGITS and is_digits(first) and 1 <= int(first) < _DIVISIONS
    return code.zfill(_ITEM_DIGITS) if valid else None


def _sum(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """A blank counts as nothing, unless both are blank."""
    return np.where(np.isnan(one), other, np.where(np.isnan(other), one, one + other))


def _in_kind(release: Release, items: pd.DataFrame, households: pd.Series) -> pd.DataFrame:
    """Second-hand sales are not taken off, since SCI's published means do not take them off."""
    layout, household = release.layout, items["household"].to_numpy()
    gross = (items["net_spending_rial"] + items["sales_rial"]).fillna(0).to_numpy()
    parts = pd.DataFrame(np.nan, range(len(households)), list(IN_KIND))
    if not layout.imputed_rent:
        message = f"{layout.title}: it is not known which items are imputed rent, so total_income_rial is NULL"
        release.findings.append(note("income_in_kind", message))
        return parts
    if (unsaid := gross[items["acquired"].isna()].sum()) > TOLERATED_SHARE * gross.sum():
        message = (
            f"{release.origin}: {unsaid / gross.sum():.0%} of the spending does not say how it was acquired, so "
            f"total_income_rial is NULL; use the whole tables, or {OWN_LAYOUT}"
        )
        release.findings.append(warning("income_in_kind", message))
        return parts
    for column, ways in IN_KIND.items():
        received = items["acquired"].isin(ways).to_numpy()
        parts[column] = np.bincount(household[received], gross[received], len(households))
    return parts


def _check_coverage(release: Release, households: pd.Series, spenders: np.ndarray, fed: np.ndarray) -> None:
    silent = ~np.isin(np.arange(len(households)), spenders)
    message = f"{release.origin}: {silent.sum():,} households have no row of spending, so their total is NULL"
    release.report_households(silent, households, "no_spending", message)
    # In the real files all but one household in 200 buy food, so many that do not mean a table that was cut short.
    if too_many(unfed := int((~fed).sum()), len(fed)):
        message = f"{release.origin}: {unfed:,} of {len(fed):,} households have no row in the table of food (P3S01)"
        if len(fed) >= FULL_SIZE and unfed > len(fed) / 20:
            raise DataError(f"{message}, so it has been cut short, as a spreadsheet does; export it again")
        release.findings.append(warning("no_food", message, rows=unfed))
