"""Moments, with their sampling variances, from survey records.

Records have year, female, urban, age, schooling, weight and cluster. People also have choice (a place in CHOICES) and
earnings. Moves have origin and choice, with the age of the second interview and the year and schooling of the first.
They may have `earlier`, the choice a year before the origin or else -1, and `earned_before` and `earnings`.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.choices import CHOICES, SCHOOL, SECTORS
from .arrays import AGE_GROUPS, AREAS, SCHOOLING_GROUPS, SEXES, Floats, group_of, inner

Row = dict[str, Any]
COLUMNS = (
    *("kind", "source", "year", "sex", "area", "age_from", "age_to", "schooling_from", "schooling_to", "origin"),
    *("choice", "value", "variance", "sample_size", "effective_size", "persons", "coverage", "national", "earlier"),
    "deflator",
)
_SPLITS = (("age", "area", "schooling"), ("age", "area"), ("age",), ())
_LEAST_KEPT, _FEWEST_MOVERS = 0.8, 5
_WHOLE = {
    "area": "all",
    "age_from": AGE_GROUPS[0][0],
    "age_to": AGE_GROUPS[-1][1],
    "schooling_from": SCHOOLING_GROUPS[0][0],
    "schooling_to": SCHOOLING_GROUPS[-1][1],
}


class _Cell(NamedTuple):
    label: Row
    rows: Floats  # places in the block
    weight: Floats  # sums to 1
    cluster: Floats

    @property
    def kish(self) -> float:
        """The effective size that unequal weights alone leave."""
        return 1 / inner(self.weight, self.weight)

    def spread(self, values: Floats) -> float:
        """The sampling variance of the mean of `values`, with clusters drawn independently, times `kish`."""
        sums = np.bincount(self.cluster, self.weight * (values - inner(self.weight, values)))
        return self.kish * inner(sums, sums) * len(sums) / max(len(sums) - 1, 1)


def _schooling(group: int) -> Row:
    return dict(zip(("schooling_from", "schooling_to"), SCHOOLING_GROUPS[group], strict=True))


def _cells(block: pd.DataFrame, least: int, splits: tuple[tuple[str, ...], ...]) -> list[_Cell]:
    """The finest of `splits` whose cells of `least` records or more hold most of the block. Others are dropped."""
    weight, cluster = block["weight"].to_numpy(float), block["cluster"].to_numpy()
    codes = {
        "age": group_of(block["age"].to_numpy(), AGE_GROUPS),
        "area": block["urban"].to_numpy(int),
        "schooling": group_of(block["schooling"].to_numpy(), SCHOOLING_GROUPS),
    }
    for split in splits:
        code = sum((10**place * codes[name] for place, name in enumerate(split)), np.zeros(len(block), int))
        sizes = np.bincount(code)
        if sizes[sizes >= least].sum() < _LEAST_KEPT * len(block):
            continue
        cells = []
        for rows in (np.flatnonzero(code == kept) for kept in np.flatnonzero(sizes >= least)):
            label = _WHOLE | {"sample_size": len(rows), "persons": weight[rows].sum()}
            if "age" in split:
                label["age_from"], label["age_to"] = AGE_GROUPS[codes["age"][rows[0]]]
            if "area" in split:
                label["area"] = AREAS[codes["area"][rows[0]]]
            if "schooling" in split:
                label |= _schooling(codes["schooling"][rows[0]])
            cells.append(_Cell(label, rows, weight[rows] / label["persons"], pd.factorize(cluster[rows])[0]))
        return cells
    return []


def _shares(cells: list[_Cell], outcome: Floats, labels: list[Row]) -> Iterator[Row]:
    """A block's cells share one design effect, since a cell's own would rise and fall with its shares."""
    shares = [np.bincount(outcome[cell.rows], cell.weight, len(labels)) for cell in cells]
    clustered = sum(len(c.rows) * c.spread(outcome[c.rows] == o) for c in cells for o in range(len(labels)))
    simple = sum(len(cell.rows) * (share @ (1 - share)) for cell, share in zip(cells, shares, strict=True))
    effect = max(clustered / simple, 1) if simple > 1e-9 else 1
    for cell, share in zip(cells, shares, strict=True):
        size = cell.kish / effect
        for label, value in zip(labels, np.minimum(share, 1), strict=True):
            yield cell.label | label | {"value": value, "variance": value * (1 - value) / size, "effective_size": size}


def _earnings(cells: list[_Cell], log_pay: Floats) -> Iterator[Row]:
    """Precision comes from the whole block, or cells whose variance happens to be low would count for more."""
    logs = [log_pay[cell.rows] for cell in cells]
    squares = [(x - inner(c.weight, x)) ** 2 * c.kish / max(c.kish - 1, 1) for c, x in zip(cells, logs, strict=True)]
    for kind, values in (("log_earnings_mean", logs), ("log_earnings_variance", squares)):
        spreads = [cell.spread(x) for cell, x in zip(cells, values, strict=True)]
        spread = np.average(spreads, weights=[len(cell.rows) for cell in cells]) if cells else 0
        for cell, x in zip(cells, values, strict=True):
            if spread > 1e-12:
                yield cell.label | {"kind": kind, "value": inner(cell.weight, x), "variance": spread / cell.kish}


def _blocks(records: pd.DataFrame, *more: str) -> Iterator[tuple[Any, pd.DataFrame]]:
    return iter(records.groupby(["year", "female", *more]))


def survey_moments(people: pd.DataFrame, least: int) -> list[Row]:
    """Shares by choice and schooling, and the mean and variance of log earnings by sector."""
    rows = []
    outcomes = [{"choice": choice} | _schooling(group) for group in range(len(SCHOOLING_GROUPS)) for choice in CHOICES]
    for (year, female), block in _blocks(people):
        label = {"source": "heis", "year": year, "sex": SEXES[int(female)]}
        choice, pay = block["choice"].to_numpy(int), block["earnings"].to_numpy(float)
        outcome = 4 * group_of(block["schooling"].to_numpy(), SCHOOLING_GROUPS) + choice
        shares = _shares(_cells(block, least, _SPLITS[1:]), outcome, outcomes)
        rows += [label | row | {"kind": "choice_share"} for row in shares]
        for place, sector in enumerate(SECTORS):
            paid = (choice == place) & (pay > 0)
            earnings = _earnings(_cells(block.loc[paid], least, _SPLITS), np.log(pay[paid]))
            rows += [label | row | {"choice": sector} for row in earnings]
    return rows


def _correlations(cells: list[_Cell], before: Floats, after: Floats) -> Iterator[Row]:
    """Precision comes from the whole block, as for earnings."""
    found = []
    for cell in cells:
        x, y = (logs[cell.rows] - inner(cell.weight, logs[cell.rows]) for logs in (before, after))
        if min(spreads := (inner(cell.weight, x**2), inner(cell.weight, y**2))) > 1e-12:
            x, y = x / spreads[0] ** 0.5, y / spreads[1] ** 0.5
            value = inner(cell.weight, x * y)
            found.append((cell, value, cell.spread(x * y - value * (x**2 + y**2) / 2)))
    spread = np.average([s for _, _, s in found], weights=[len(cell.rows) for cell, _, _ in found]) if found else 0
    for cell, value, _ in found if spread > 1e-12 else ():
        yield cell.label | {"kind": "earnings_correlation", "value": value, "variance": spread / cell.kish}


def transition_moments(moves: pd.DataFrame, source: str, least: int) -> list[Row]:
    """Moves by origin; by origin and the choice before it; and the correlation of log earnings across each move."""
    rows, outcomes = [], [{"choice": choice} for choice in CHOICES]

    def shares(block: pd.DataFrame, label: Row, least: int) -> list[Row]:
        return [label | row for row in _shares(_cells(block, least, _SPLITS), block["choice"].to_numpy(int), outcomes)]

    for (year, female, origin), block in _blocks(moves, "origin"):
        label = {"source": source, "year": year, "sex": SEXES[int(female)]}
        label |= {"origin": CHOICES[origin], "coverage": block["coverage"].iloc[0], "national": block["national"].all()}
        rows += shares(block, label | {"kind": "transition"}, least)
        for earlier in range(len(CHOICES)) if "earlier" in block else ():
            # Last year's movers are few, and it is they who tell a miscoding from a move.
            own = block.loc[block["earlier"] == earlier]
            enough = min(least, max(len(own), _FEWEST_MOVERS))
            rows += shares(own, label | {"kind": "second_transition", "earlier": CHOICES[earlier]}, enough)
        for place, sector in enumerate(SECTORS) if "earned_before" in block and origin < SCHOOL else ():
            own = block.loc[(block["choice"] == place) & (block["earned_before"] > 0) & (block["earnings"] > 0)]
            logs = (np.log(own[name].to_numpy(float)) for name in ("earned_before", "earnings"))
            rows += [label | row | {"choice": sector} for row in _correlations(_cells(own, least, _SPLITS), *logs)]
    return rows


def as_table(rows: list[Row]) -> pd.DataFrame:
    whole = ("year", "age_from", "age_to", "schooling_from", "schooling_to", "sample_size")
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(dict.fromkeys(whole, "Int32") | {"national": "boolean"})
