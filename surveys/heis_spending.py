"""The HEIS's spending: each item for a year, and its sums by household."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from ..common.errors import DataError
from ..common.findings import note, warning
from ..common.phrases import Phrase
from .answers import OWN_LAYOUT, TOLERATED_SHARE, is_digits, too_many
from .codes import plain, values_of
from .dirt import weigh_together
from .heis_parts import FULL_SIZE, Release, Rows
from .keys import as_text, key_of
from .schema import Layout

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
    items: pa.Table
    divisions: pd.DataFrame
    households: pd.DataFrame  # net_spending_rial and IN_KIND, for those who have any row


@dataclass(frozen=True)
class _Lines:
    """One table's rows, scaled to a year."""

    item: pa.Array
    division: np.ndarray
    way: np.ndarray  # its place among the ways of acquiring, or -1
    quantity: np.ndarray
    value: np.ndarray
    sales: np.ndarray
    net: np.ndarray


def read_spending(release: Release, households: pd.Series) -> Spending | None:
    """Each table's purchases less its second-hand sales, scaled from its recall period to a year."""
    layout = release.layout
    parts = [part for part in layout.tables.values() if part.holds == "spending"]
    if release.lacking("spending") or not parts:
        message = Phrase(
            "{file}: {survey} has no spending tables, so net_spending_rial and total_income_rial are NULL",
            **release.names,
        )
        release.findings.append(note("tables_absent", message))
        return None
    # Sums are kept table by table, while the later tables are still being exported.
    count, ways = len(households), len(values_of("acquired")) + 1
    net, listed, fed = np.zeros(count * _DIVISIONS), np.zeros(count * _DIVISIONS, bool), np.zeros(count, bool)
    by_way, tables, sizes = np.zeros(count * ways), [], []
    names = pa.array(as_text(households.index.to_numpy(), key_of(layout).length), pa.string())
    for rows in release.rows("spending", households):
        lines = _lines(rows)
        cell = rows.household * _DIVISIONS + lines.division
        rows.refuse_if_doubled(pd.DataFrame({"cell": cell, "net": lines.net}, copy=False))
        net += np.bincount(cell, _or_zero(lines.net), len(net))
        by_way += np.bincount(rows.household * ways + lines.way % ways, _or_zero(lines.value), len(by_way))
        listed[cell] = True
        fed[rows.household] |= rows.part is parts[0]
        tables.append(_items(rows, lines, names))
        sizes.append((rows.answers.dirt, np.fmax(lines.value, lines.sales) * rows.weight))
    weigh_together("spending", sizes)
    household, division = np.divmod(np.flatnonzero(listed), _DIVISIONS)
    divisions = pd.DataFrame({"household": household, "division": division, "net_spending_rial": net[listed]})
    totals = divisions.groupby("household")[["net_spending_rial"]].sum()
    _check_coverage(release, households, totals.index.to_numpy(), fed)
    return Spending(pa.concat_tables(tables), divisions, totals.join(_in_kind(release, by_way.reshape(count, ways))))


def _lines(rows: Rows) -> _Lines:
    answers, layout, times = rows.answers, rows.answers.layout, 12 // rows.part.recall_months
    answers.require_some("value")
    value, sales = answers.number("value") * times, answers.number("sales") * times
    codes: dict[str, int] = {}

    def decoder(code: str) -> int | None:
        known = _item_code(code, layout)
        return None if known is None else codes.setdefault(known, len(codes))

    # The last place is that of an item which cannot be told: it is of its table's division.
    item = np.fmin(answers.decode("item", decoder), len(codes)).astype(np.int32)
    divisions = [*(int(code[:2]) if layout.coicop else 0 for code in codes), rows.part.division or 0]
    is_rent = np.array([*(code.startswith(tuple(layout.imputed_rent)) for code in codes), False])[item]
    way = np.where(is_rent, np.int8(values_of("acquired").index("imputed_rent")), answers.category("acquired").codes)
    if answers.has("acquired"):
        unsaid = (value > 0) & ~is_rent & answers.text("acquired").is_null().to_numpy(zero_copy_only=False)
        why, remedy = Phrase("do not say how the item was acquired"), Phrase("They are no income")
        answers.report(unsaid, "acquired", "no_answer", why, remedy)
    return _Lines(
        item=pa.array([*codes, None], pa.string()).take(item),
        division=np.array(divisions, np.int8)[item],
        way=way,
        quantity=_sum(answers.number("quantity", whole=False), answers.number("grams") / 1000) * times,
        value=value,
        sales=sales,
        net=_sum(value, -sales),
    )


def _items(rows: Rows, lines: _Lines, names: pa.Array) -> pa.Table:
    count = len(rows.household)
    return pa.table(
        {
            "year": np.full(count, rows.answers.layout.year, np.int16),
            "household_id": names.take(rows.household),
            "item": lines.item,
            "division": lines.division,
            "acquired": pa.array(values_of("acquired")).take(pa.array(lines.way, mask=lines.way < 0)),
            "recall_months": np.full(count, rows.part.recall_months, np.int8),
            "quantity": lines.quantity,
            "net_spending_rial": lines.net,
            "sales_rial": _or_zero(lines.sales),
        }
    )


def _item_code(code: str, layout: Layout) -> str | None:
    code = layout.item_aliases.get(plain(code), code)
    if not layout.coicop:
        return code if code.isascii() and code.isalnum() else None
    first = code.zfill(_ITEM_DIGITS)[:2]
    valid = len(code) <= _ITEM_DIGITS and is_digits(first) and 1 <= int(first) < _DIVISIONS
    return code.zfill(_ITEM_DIGITS) if valid else None


def _sum(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """A blank counts as nothing, unless both are blank."""
    return np.where(np.isnan(one), other, one + _or_zero(other))


def _or_zero(amounts: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(amounts), 0, amounts)


def _in_kind(release: Release, by_way: np.ndarray) -> pd.DataFrame:
    """`by_way` has each household's spending by the way of acquiring, and last that which names none.

    Second-hand sales are not taken off, since SCI's published means do not take them off.
    """
    layout, spent = release.layout, pd.DataFrame(by_way, columns=[*values_of("acquired"), "unsaid"])
    if not layout.imputed_rent:
        message = Phrase(
            "{survey}: it is not known which items are imputed rent, so total_income_rial is NULL", survey=layout.title
        )
        release.findings.append(note("income_in_kind", message))
    elif (unsaid := spent["unsaid"].sum()) > TOLERATED_SHARE * by_way.sum():
        message = Phrase(
            "{file}: {share:.0f}% of the spending does not say how it was acquired, so total_income_rial is NULL; "
            "use the whole tables, or {advice}",
            file=release.origin,
            share=100 * unsaid / by_way.sum(),
            advice=OWN_LAYOUT,
        )
        release.findings.append(warning("income_in_kind", message))
    else:
        return pd.DataFrame({column: spent[ways].sum(axis=1) for column, ways in IN_KIND.items()})
    return pd.DataFrame(np.nan, spent.index, list(IN_KIND))


def _check_coverage(release: Release, households: pd.Series, spenders: np.ndarray, fed: np.ndarray) -> None:
    silent = ~np.isin(np.arange(len(households)), spenders)
    message = Phrase(
        "{file}: {count:,} households have no row of spending, so their total is NULL",
        file=release.origin,
        count=silent.sum(),
    )
    release.report_households(silent, households, "no_spending", message)
    # In the real files all but one household in 200 buy food, so many that do not mean a table that was cut short.
    if too_many(unfed := int((~fed).sum()), len(fed)):
        message = Phrase(
            "{file}: {count:,} of {total:,} households have no row in the table of food (P3S01)",
            file=release.origin,
            count=unfed,
            total=len(fed),
        )
        if len(fed) >= FULL_SIZE and unfed > len(fed) / 20:
            raise DataError(f"{message}, so it has been cut short, as a spreadsheet does; export it again")
        release.findings.append(warning("no_food", message, rows=unfed))
