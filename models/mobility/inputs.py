"""The economy that a moments table describes."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.choices import CHOICES, FIRST_AGE, SECTORS
from ...common.errors import DataError
from ...common.settings.mobility import ModelSettings
from .arrays import AGES, GROUPS, SCHOOLING, Floats
from .economy import Economy
from .specification import Specification, chosen

LEAST_YEARS = 2
_TRACE = 1e-8  # in every state, since a later survey may find people of a kind that this one missed


def _of_kind(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    rows = table.loc[table["kind"] == kind]
    if rows.empty:
        raise DataError(f"the mobility model's moments have no rows of kind {kind}")
    return rows.assign(group=rows["sex"].astype(str) + "_" + rows["area"].astype(str))


def _grid(table: pd.DataFrame, kind: str, **axes: Iterable[Any]) -> Floats:
    """A kind's values over every combination of `axes`, none of which may be missing."""
    index = pd.MultiIndex.from_product([list(labels) for labels in axes.values()], names=list(axes))
    values = _of_kind(table, kind).set_index(list(axes))["value"].reindex(index)
    if values.isna().any():
        where = ", ".join(f"{name} {label}" for name, label in zip(axes, index[values.isna()][0], strict=True))
        raise DataError(f"the mobility model's moments have no {kind} for {where}")
    return values.to_numpy(float).reshape(index.levshape)


def _states(table: pd.DataFrame, kind: str, along: str, wanted: Floats) -> Floats:
    """Group × `wanted` × schooling × choice. An age or year that the survey lacks takes the nearest that it has."""
    rows, states = _of_kind(table, kind), np.zeros((len(GROUPS), len(wanted), len(SCHOOLING), 4))
    for place, name in enumerate(GROUPS):
        own = rows.loc[(rows["group"] == name) & (rows["value"] > 0)]
        if own.empty:
            raise DataError(f"the mobility model's moments have no {kind} for {name}; it needs both sexes and areas")
        known, at = np.unique(own[along].to_numpy(int), return_inverse=True)
        shares = np.zeros((len(known), len(SCHOOLING), 4))
        choice = pd.Index(CHOICES).get_indexer(pd.Index(own["choice"]))
        np.add.at(shares, (at, own["schooling_from"].to_numpy(int), choice), own["value"].to_numpy(float))
        states[place] = shares[np.abs(wanted[:, None] - known).argmin(axis=1)]
    states += _TRACE
    return states / states.sum(axis=(2, 3), keepdims=True)


def _survey_bill(table: pd.DataFrame, years: range) -> Floats:
    """Year × sector. It grows steadily between surveys, and stays as it is after the last."""
    rows, bill = _of_kind(table, "yearly_wage_bill").sort_values("year"), np.zeros((len(years), len(SECTORS)))
    for place, sector in enumerate(SECTORS):
        if (own := rows.loc[rows["choice"] == sector]).empty:
            raise DataError(f"the mobility model's moments have no yearly_wage_bill for {sector}")
        bill[:, place] = np.interp(years, own["year"].to_numpy(float), np.log(own["value"].to_numpy(float)))
    return np.exp(bill)


def origin_years(table: pd.DataFrame, kind: str, source: str) -> Floats:
    """Like all moments of earnings, their correlation is the HEIS's, whatever the source of the moves."""
    own = (table["source"] == source) | (kind == "earnings_correlation")
    return np.unique(table.loc[(table["kind"] == kind) & own, "year"].to_numpy(int))


def supported(wanted: Specification, table: pd.DataFrame, source: str) -> Specification:
    """Only three waves tell miscoding from moves, and only repeated earnings tell types from shocks."""
    return replace(
        wanted,
        survey_wage_bill=wanted.survey_wage_bill and bool((table["kind"] == "yearly_wage_bill").any()),
        miscoding=wanted.miscoding and len(origin_years(table, "second_transition", source)) > 0,
        types=wanted.types if len(origin_years(table, "earnings_correlation", source)) else 1,
    )


def economy_of(
    table: pd.DataFrame, settings: ModelSettings, source: str, wanted: Specification | None = None
) -> Economy:
    """With as much of the `wanted` specification, by default that of the settings, as the `source` supports."""
    specification = supported(wanted or chosen(settings), table, source)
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
    waves = np.ones(len(years), int)
    for count, kind, used in (
        (2, "earnings_correlation", specification.types > 1),
        (3, "second_transition", specification.miscoding),
    ):
        waves[used & np.isin(years, origin_years(table, kind, source) + 1)] = count
    return Economy(
        years=years,
        population=_grid(table, "population", year=years, group=GROUPS, age_from=AGES),
        start=_states(table, "start", "age_from", np.maximum(AGES - 1, FIRST_AGE)),
        entrants=_states(table, "entrants", "year", np.array(years) - 1).swapaxes(0, 1),
        value_added=value_added,
        capital=_grid(table, "capital", year=years, choice=SECTORS) if has_capital else value_added,
        wage_bill=_survey_bill(table, years) if specification.survey_wage_bill else labour_share * value_added,
        labour_share=labour_share,
        mean_earnings=float(wage_bill.sum() / workers.sum()),
        waves=waves,
        settings=settings,
        specification=specification,
    )
