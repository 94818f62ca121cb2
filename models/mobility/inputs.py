"""The economy that a moments table describes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.settings.mobility import ModelSettings
from .arrays import AGES, CHOICES, FIRST_AGE, SCHOOLING, SECTORS, TYPES, Floats
from .economy import Economy

LEAST_YEARS = 2


def _of_kind(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    rows = table.loc[table["kind"] == kind]
    if rows.empty:
        raise DataError(f"the mobility model's moments have no rows of kind {kind}")
    return rows.assign(type=rows["sex"].astype(str) + "_" + rows["area"].astype(str))


def _grid(table: pd.DataFrame, kind: str, **axes: Iterable[Any]) -> Floats:
    """A kind's values over every combination of `axes`, none of which may be missing."""
    index = pd.MultiIndex.from_product([list(labels) for labels in axes.values()], names=list(axes))
    values = _of_kind(table, kind).set_index(list(axes))["value"].reindex(index)
    if values.isna().any():
        where = ", ".join(f"{name} {label}" for name, label in zip(axes, index[values.isna()][0], strict=True))
        raise DataError(f"the mobility model's moments have no {kind} for {where}")
    return values.to_numpy(float).reshape(index.levshape)


def _states(table: pd.DataFrame, kind: str, along: str, wanted: Floats) -> Floats:
    """Type × `wanted` × schooling × choice. An age or year that the survey lacks takes the nearest that it has."""
    rows, states = _of_kind(table, kind), np.zeros((len(TYPES), len(wanted), len(SCHOOLING), 4))
    for place, name in enumerate(TYPES):
        own = rows.loc[(rows["type"] == name) & (rows["value"] > 0)]
        if own.empty:
            raise DataError(f"the mobility model's moments have no {kind} for {name}; it needs both sexes and areas")
        known, at = np.unique(own[along].to_numpy(int), return_inverse=True)
        shares = np.zeros((len(known), len(SCHOOLING), 4))
        choice = pd.Index(CHOICES).get_indexer(pd.Index(own["choice"]))
        np.add.at(shares, (at, own["schooling_from"].to_numpy(int), choice), own["value"].to_numpy(float))
        states[place] = shares[np.abs(wanted[:, None] - known).argmin(axis=1)]
    return states / states.sum(axis=(2, 3), keepdims=True)


def economy_of(table: pd.DataFrame, settings: ModelSettings) -> Economy:
    first, last = int(_of_kind(table, "start")["year"].min()) + 1, int(_of_kind(table, "population")["year"].max())
    years = range(first, last + 1)
    if len(years) < LEAST_YEARS:
        raise DataError(f"the mobility model needs a population for {LEAST_YEARS} years after its start, {first - 1}")
    base = [int(_of_kind(table, "wage_bill")["year"].min())]
    wage_bill, workers, base_value = (
        _grid(table, kind, year=base, choice=SECTORS)[0] for kind in ("wage_bill", "workers", "value_added")
    )
    labour_share = np.array(settings.labour_shares or wage_bill / base_value)
    if labour_share.max() >= 1 or labour_share.min() < 1e-3:
        raise DataError(
            f"the survey's earnings in {base[0]} are {labour_share[0]:.3g} of tradable and {labour_share[1]:.3g} of "
            "non-tradable value added, which cannot be labour shares; check mobility.moments.series_unit_rial"
        )
    value_added = _grid(table, "value_added", year=years, choice=SECTORS)
    has_capital = (table["kind"] == "capital").any()
    return Economy(
        years=years,
        population=_grid(table, "population", year=years, type=TYPES, age_from=AGES),
        start=_states(table, "start", "age_from", np.maximum(AGES - 1, FIRST_AGE)),
        entrants=_states(table, "entrants", "year", np.array(years) - 1).swapaxes(0, 1),
        value_added=value_added,
        capital=_grid(table, "capital", year=years, choice=SECTORS) if has_capital else value_added,
        labour_share=labour_share,
        mean_earnings=float(wage_bill.sum() / workers.sum()),
        settings=settings,
    )
