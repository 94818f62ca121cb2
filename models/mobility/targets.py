"""The moments that one estimation fits: each as a ratio of the model's totals, and its gap in standard errors."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...common.errors import DataError
from . import study
from .arrays import (
    AGE_GROUPS,
    AREAS,
    CELLS,
    CHOICES,
    CHOSEN,
    LOG_EARNED,
    LOG_EARNED_SQUARED,
    MOVES,
    SCHOOLING_GROUPS,
    SEXES,
    Floats,
)
from .moments import as_table

KINDS = ("choice_share", "log_earnings_mean", "log_earnings_variance", "transition")
PRINTED_COVERAGE = "national, as printed by the study"
_FEW = 0.05  # records added to every count, so that an empty cell has a variance


@dataclass(frozen=True, kw_only=True, eq=False)
class Targets:
    rows: pd.DataFrame
    data: Floats
    kind: Floats  # a place in KINDS
    series: Floats  # the same number for the same cell in different years
    is_share: Floats
    size: Floats  # effective, where the moment is a share
    variance: Floats  # where it is not
    # Sparse, moment × flattened totals. A moment is top / base, less (mean / base)² if it is a variance.
    top: Any
    mean: Any
    base: Any

    @property
    def expected_square(self) -> Floats:
        """What sampling alone makes of each squared gap; a cell's shares have one degree of freedom less."""
        return np.where(self.is_share, np.where(self.data > 0, 1 - self.data, 0), 1) + 1e-9

    def _parts(self, totals: Floats) -> tuple[Floats, Floats, Floats]:
        base = self.base @ totals.ravel() + 1e-30
        return self.top @ totals.ravel() / base, self.mean @ totals.ravel() / base, base

    def model(self, totals: Floats) -> Floats:
        top, mean, _ = self._parts(totals)
        return top - mean**2

    def model_slopes(self, totals: Floats, d_totals: Floats) -> Floats:
        top, mean, base = (part[:, None] for part in self._parts(totals))
        flat = d_totals.reshape(totals.size, -1)
        return (self.top @ flat - 2 * mean * (self.mean @ flat) - (top - 2 * mean**2) * (self.base @ flat)) / base

    def gaps(self, model: Floats) -> tuple[Floats, Floats]:
        """Model less data in standard errors, and its derivative by the model's moment.

        A cell's shares add up to one, and the inverse of their covariance weights each by n / p. Taking p as a third
        of the data's share and two thirds of the model's (Cressie and Read, 1984) leaves no bias from rare moves.
        """
        blend = np.maximum((self.data + 2 * model) / 3, 0) + _FEW / self.size
        error = np.sqrt(np.where(self.is_share, blend / self.size, self.variance))
        gap = model - self.data
        return gap / error, np.where(self.is_share, 1 - gap / (3 * blend), 1) / error


def sources_in(table: pd.DataFrame) -> dict[str, str]:
    """The sources of transitions that can be used, each with what it covers."""
    found = {}
    for source, rows in table.loc[table["kind"] == "transition"].groupby("source"):
        places = rows["coverage"].fillna("unknown places").unique()
        first, last = rows["year"].min(), rows["year"].max() + 1
        found[str(source)] = f"{'; '.join(places)}, {first}-{last}"
    return found | {"printed": PRINTED_COVERAGE}


def _printed(size: int) -> pd.DataFrame:
    whole = {"kind": "transition", "source": "printed", "area": "all", "effective_size": size, "persons": 1.0}
    whole |= {"age_from": AGE_GROUPS[0][0], "age_to": AGE_GROUPS[-1][1]}
    whole |= {"schooling_from": 0, "schooling_to": SCHOOLING_GROUPS[-1][1]}
    rows = [
        whole
        | {"sex": SEXES[s], "origin": CHOICES[k], "choice": CHOICES[j], "value": p, "variance": p * (1 - p) / size}
        for (s, k, j), p in np.ndenumerate(study.TRANSITIONS_PCT / 100)
    ]
    return as_table(rows)


def _within(rows: pd.DataFrame, name: str, groups: tuple[tuple[int, int], ...]) -> Floats:
    first, last = (rows[f"{name}_{end}"].to_numpy(int)[:, None] for end in ("from", "to"))
    lows, highs = np.array(groups).T
    if (odd := ~((first == lows).any(axis=1) & (last == highs).any(axis=1) & (first <= last)[:, 0])).any():
        allowed = ", ".join(f"{low}-{high}" for low, high in groups)
        raise DataError(f"a moment has {name} {first[odd][0, 0]}-{last[odd][0, 0]}; cells are made of {allowed}")
    return (first <= lows) & (highs <= last)


def _matrix(*masks: Floats) -> Any:
    """Row by row, the outer product of the masks, flattened."""
    row, column = np.nonzero(masks[0])
    width = masks[0].shape[1]
    for mask in masks[1:]:
        kept, place = np.nonzero(mask[row])
        row, column, width = row[kept], column[kept] * mask.shape[1] + place, width * mask.shape[1]
    return sparse.csr_array((np.ones(len(row)), (row, column)), shape=(len(masks[0]), width))


def targets_of(table: pd.DataFrame, source: str, years: range, printed_size: int) -> Targets:
    own = table["kind"].isin(KINDS[:3]) | ((table["kind"] == "transition") & (table["source"] == source))
    rows = pd.concat([table.loc[own], *([_printed(printed_size)] if source == "printed" else [])], ignore_index=True)
    if absent := [kind for kind in KINDS if not (rows["kind"] == kind).any()]:
        raise DataError(f"the mobility model has no moments of kind {absent[0]} for its estimation on {source}")
    kind, choice, origin = (
        pd.Index(names).get_indexer(pd.Index(rows[column]))
        for column, names in (("kind", KINDS), ("choice", CHOICES), ("origin", CHOICES))
    )
    share, variance, move = kind == 0, kind == 2, kind == 3
    year = rows["year"].to_numpy(float, na_value=np.nan)[:, None] + move[:, None]
    in_year = np.isnan(year) | (year == np.array(years))
    if not in_year.any(axis=1).all():
        outside = year[~in_year.any(axis=1)][0, 0]
        raise DataError(f"a moment belongs to {outside:.0f}, but the model explains only {years[0]}-{years[-1]}")
    sex, area = (rows[name].to_numpy(str)[:, None] for name in ("sex", "area"))
    ages, schooling = _within(rows, "age", AGE_GROUPS), _within(rows, "schooling", SCHOOLING_GROUPS)
    cell = (in_year, (sex == "all") | (sex == np.array(SEXES)), (area == "all") | (area == np.array(AREAS)), ages)

    def totals(first: Floats, count: Floats | int = 1) -> Floats:
        return (first[:, None] <= np.arange(CELLS[-1])) & (np.arange(CELLS[-1]) < (first + count)[:, None])

    top = np.select([share, move, variance], [CHOSEN, MOVES + 4 * origin, LOG_EARNED_SQUARED], LOG_EARNED) + choice
    base = np.select([share, move], [CHOSEN, MOVES + 4 * origin], CHOSEN + choice)
    labels = ["kind", "sex", "area", "age_from", "age_to", "schooling_from", "schooling_to", "origin", "choice"]
    return Targets(
        rows=rows,
        data=rows["value"].to_numpy(float),
        kind=kind,
        series=rows.groupby(labels, dropna=False).ngroup().to_numpy(),
        is_share=share | move,
        size=np.where(share | move, rows["effective_size"].to_numpy(float, na_value=np.nan), 1),
        variance=rows["variance"].to_numpy(float, na_value=np.nan),
        top=_matrix(*cell, schooling, totals(top)),
        mean=_matrix(*cell, schooling, totals(LOG_EARNED + choice, variance)),
        base=_matrix(*cell, schooling | share[:, None], totals(base, np.where(share | move, 4, 1))),
    )
