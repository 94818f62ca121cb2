"""The moments that one estimation fits: each as a ratio of the model's totals, and its gap in standard errors."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...common.choices import CHOICES
from ...common.errors import DataError
from ...common.phrases import Phrase, joined
from . import study
from . import totals as at
from .arrays import AGE_GROUPS, AREAS, GROUPS, SCHOOL_AGE, SCHOOLING_GROUPS, SEXES, Floats
from .economy import Economy
from .moments import as_table
from .tangents import Slopes

CROSS_SECTION = ("choice_share", "log_earnings_mean", "log_earnings_variance")
PANEL = ("transition", "second_transition", "earnings_correlation")
KINDS, SHARES = (*CROSS_SECTION, *PANEL), ("choice_share", "transition", "second_transition")
LABELS = ("kind", "sex", "area", "age_from", "age_to", "schooling_from", "schooling_to", "earlier", "origin", "choice")
PRINTED_COVERAGE = Phrase("national, as printed by the study")
_FEW = 0.05  # records added to every count, so that an empty cell has a variance


@dataclass(frozen=True, kw_only=True, eq=False)
class Targets:
    """A moment is (top − x y) / √((xx − x²)(yy − y²)) + offset, where each letter is a sum of totals over `base`.

    Only variances and correlations have x and y, and only correlations have the root.
    """

    rows: pd.DataFrame
    data: Floats
    kind: Floats  # a place in KINDS
    series: Floats  # the same number for the same cell in different years
    is_share: Floats
    size: Floats  # effective, where the moment is a share
    variance: Floats  # where it is not
    offset: Floats
    sums: Any  # sparse: (base, top, x, y, xx, yy, each by moment) × flattened totals

    @property
    def expected_square(self) -> Floats:
        """What sampling alone makes of each squared gap; a cell's shares have one degree of freedom less."""
        return np.where(self.is_share, np.where(self.data > 0, 1 - self.data, 0), 1) + 1e-9

    def _evaluate(self, totals: Floats) -> tuple[Floats, Floats]:
        """The moments, and their derivatives by each of the six sums."""
        sums = (self.sums @ totals.ravel()).reshape(6, -1)
        top, x, y, xx, yy = means = sums[1:] / (base := sums[0] + 1e-30)
        rooted = self.kind == KINDS.index("earnings_correlation")
        vx, vy = (np.where(rooted, np.maximum(v, 1e-9), 1) for v in (xx - x**2, yy - y**2))
        value = (top - x * y) / (root := np.sqrt(vx * vy))
        by_xx, by_yy = -(rooted * value) / (2 * vx), -(rooted * value) / (2 * vy)
        rates = np.array([1 / root, -y / root - 2 * x * by_xx, -x / root - 2 * y * by_yy, by_xx, by_yy]) / base
        return value + self.offset, np.vstack([-(rates * means).sum(axis=0), rates])

    def model(self, totals: Floats) -> Floats:
        return self._evaluate(totals)[0]

    def model_slopes(self, totals: Floats, slopes: Slopes) -> Floats:
        rates, count, width = self._evaluate(totals)[1], len(self.data), totals[0].size
        mix = sparse.csr_array((rates.ravel(), (np.arange(rates.size) % count, np.arange(rates.size))))
        by_total, found = (mix @ self.sums).astype(np.float32), np.zeros((slopes.count, count))
        for g, (directions, part) in enumerate(zip(slopes.directions, slopes.recorded, strict=True)):
            found[directions] += (by_total[:, g * width : (g + 1) * width] @ part.reshape(width, -1)).T[
                : len(directions)
            ]
        return found.T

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
    found: dict[str, str] = {}
    for source, rows in table.loc[table["kind"] == "transition"].groupby("source"):
        places = joined(rows["coverage"].fillna(Phrase("unknown places")).unique(), "; ")
        first, last = rows["year"].min(), rows["year"].max() + 1
        found[str(source)] = Phrase("{places}, {first}-{last}", places=places, first=first, last=last)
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


def is_national(table: pd.DataFrame, source: str) -> bool:
    moves = table.loc[(table["kind"] == "transition") & (table["source"] == source)]
    return bool(moves["national"].fillna(False).all())


def main_source(table: pd.DataFrame, wanted: tuple[str, ...]) -> str | None:
    """Of `wanted`: the first national panel of three waves, or else of two, or else the first that can be used."""
    known, three_waves = sources_in(table), set(table.loc[table["kind"] == "second_transition", "source"])
    usable = [source for source in wanted if source in known]
    national = [source for source in usable if source != "printed" and is_national(table, source)]
    return next(iter([source for source in national if source in three_waves] + national + usable), None)


def targets_of(table: pd.DataFrame, source: str, economy: Economy, printed_size: int) -> Targets:
    """The HEIS's cross-sections, and those of the source's panel moments that the specification can speak to."""
    specification, years = economy.specification, economy.years
    panel = ["transition", *["second_transition"] * specification.miscoding]
    own = table["kind"].isin(CROSS_SECTION) | (table["kind"].isin(panel) & (table["source"] == source))
    if specification.types > 1:  # most recorded movers are miscoded stayers, whom only a model of miscoding can use
        own |= (table["kind"] == "earnings_correlation") & (
            specification.miscoding | (table["origin"] == table["choice"])
        )
    rows = pd.concat([table.loc[own], *([_printed(printed_size)] if source == "printed" else [])], ignore_index=True)
    # The model has nobody with more years of schooling than of life past six, and so no figure for their cells.
    empty = (rows["schooling_from"] > rows["age_to"] - SCHOOL_AGE) & (rows["kind"] != "choice_share")
    rows = rows.loc[~empty].reset_index(drop=True)
    if absent := [kind for kind in (*CROSS_SECTION, "transition") if not (rows["kind"] == kind).any()]:
        raise DataError(f"the mobility model has no moments of kind {absent[0]} for its estimation on {source}")
    kind, choice, origin, earlier = (
        pd.Index(names).get_indexer(pd.Index(rows[column]))
        for column, names in (("kind", KINDS), ("choice", CHOICES), ("origin", CHOICES), ("earlier", CHOICES))
    )
    share, mean, variance, move, path, pair = kinds = kind == np.arange(len(KINDS))[:, None]
    year = rows["year"].to_numpy(float, na_value=np.nan)[:, None] + (move | path | pair)[:, None]
    in_year = np.isnan(year) | (year == np.array(years))
    in_year[path | pair, 0] = False
    if not in_year.any(axis=1).all():
        outside = year[~in_year.any(axis=1)][0, 0]
        raise DataError(f"a moment belongs to {outside:.0f}, but the model explains only {years[0]}-{years[-1]}")
    sex, area = (rows[name].to_numpy(str)[:, None] for name in ("sex", "area"))
    female, urban = np.divmod(np.arange(len(GROUPS)), 2)
    group = ((sex == "all") | (sex == np.array(SEXES)[female])) & ((area == "all") | (area == np.array(AREAS)[urban]))
    ages, schooling = _within(rows, "age", AGE_GROUPS), _within(rows, "schooling", SCHOOLING_GROUPS)

    def summed(first: Floats, count: Floats, schooling: Floats = schooling) -> Any:
        columns: Any = (first[:, None] <= np.arange(at.COLUMNS)) & (np.arange(at.COLUMNS) < (first + count)[:, None])
        return _matrix(columns.any(axis=1)[:, None] & group, in_year, ages, schooling, columns)

    is_share, move_from, sectors = share | move | path, at.MOVES + 4 * origin, 2 * origin + choice
    path_from = at.PATHS + 16 * earlier + 4 * origin
    base = (at.CHOSEN, at.CHOSEN + choice, at.CHOSEN + choice, move_from, path_from, move_from + choice)
    top = (at.CHOSEN, at.LOG_EARNED, at.LOG_EARNED_SQUARED, move_from, path_from, at.LOG_PRODUCT + 2 * origin)
    sums = [
        summed(np.select(list(kinds), base), np.where(is_share, 4, 1), schooling | share[:, None]),
        summed(np.select(list(kinds), top) + choice, np.ones_like(kind)),
        summed(np.where(pair, at.LOG_BEFORE + sectors, at.LOG_EARNED + choice), variance | pair),
        summed(np.where(pair, at.LOG_AFTER + sectors, at.LOG_EARNED + choice), variance | pair),
        summed(at.SQUARE_BEFORE + sectors, pair),
        summed(at.SQUARE_AFTER + sectors, pair),
    ]
    return Targets(
        rows=rows,
        data=rows["value"].to_numpy(float),
        kind=kind,
        series=rows.groupby(list(LABELS), dropna=False).ngroup().to_numpy(),
        is_share=is_share,
        size=np.where(is_share, rows["effective_size"].to_numpy(float, na_value=np.nan), 1),
        variance=rows["variance"].to_numpy(float, na_value=np.nan),
        offset=mean * np.log(economy.mean_earnings),
        sums=sparse.vstack(sums, format="csr"),
    )
