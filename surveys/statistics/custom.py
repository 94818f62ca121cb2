"""A table of the analyst's own: one statistic by any columns in any domain, and its change between two years."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .columns import Floats, Ints, Mask
from .design import Design, Domains, design_of
from .intervals import interval, p_value, share_interval
from .sample import Figures, Sample

__all__ = ["Cells", "cells_of", "change_between"]

LEVEL_COLUMNS = ("estimate", "std_error", "lower", "upper", "sample_size", "reliable")
CHANGE_COLUMNS = ("before", "after", "estimate", "std_error", "lower", "upper", "p_value", "sample_size", "reliable")


@dataclass(frozen=True, kw_only=True)
class Cells:
    """One year of a table."""

    groups: pd.DataFrame  # a row for each cell: what it is a cell of
    figures: pd.DataFrame  # likewise: LEVEL_COLUMNS, and degrees of freedom
    deviations: Callable[[], Floats]  # clusters × cells
    clusters: Callable[[], pd.DataFrame]  # the stratum and the name of each


def cells_of(
    sample: Sample, figures: Figures, by: pd.DataFrame, inside: Mask, *, measure: str | None = None, scale: float = 1
) -> Cells:
    """`figures` times `scale`, for those `inside`. With several measures, a column called `measure` names them."""
    members = figures.population & inside
    code, groups = _groups(by, members)
    domains, tabulator = Domains(sample.design, code, len(groups)), sample.tabulator_of(figures)
    estimates, parts = [statistic(domains).times(scale) for statistic in figures.measures.values()], []
    for estimate in estimates:
        cells = tabulator.cells(domains, estimate)
        value, error = estimate.value, estimate.std_error
        freedom = np.minimum(cells["clusters"] - 1, sample.design.degrees_of_freedom)
        if estimate.is_share:
            lower, upper = share_interval(value, error, freedom, cells["respondents"])
        else:
            lower, upper = interval(value, error, freedom)
        lower = np.maximum(lower, estimate.floor)
        parts.append(pd.DataFrame(cells).assign(lower=lower, upper=upper, freedom=freedom))
    if measure:
        groups = pd.concat([groups.assign(**{measure: name}) for name in figures.measures], ignore_index=True)
    rows = pd.concat(parts, ignore_index=True)
    known = np.isfinite(rows["estimate"].to_numpy())
    return Cells(
        groups=groups.loc[known].reset_index(drop=True),
        figures=rows.loc[known].reset_index(drop=True),
        deviations=lambda: sample.design.deviations(np.hstack([one.linearised() for one in estimates])[:, known]),
        clusters=lambda: _clusters(sample),
    )


def change_between(first: Cells, second: Cells, overlapping: bool) -> pd.DataFrame:
    """The second year less the first, in the cells that both have.

    The two variances add up, less twice the covariance in the clusters that `overlapping` samples share. Each year is
    centred in its own strata. Pooled first, the clusters that rotate out and in would lie far apart in any total.
    """
    keys = [*first.groups.columns, "_any"]
    left, right = (cells.groups.assign(_any=0, _row=cells.groups.index) for cells in (first, second))
    pairs = left.merge(right, on=keys, suffixes=("", "_later"))
    rows, later_rows = pairs["_row"].to_numpy(), pairs["_row_later"].to_numpy()
    before, after = (
        {name: column.to_numpy()[chosen] for name, column in cells.figures.items()}
        for cells, chosen in ((first, rows), (second, later_rows))
    )
    error = np.hypot(before["std_error"], after["std_error"])
    if overlapping:
        cluster = design_of(pd.concat([first.clusters(), second.clusters()], ignore_index=True)).cluster
        parts = np.zeros((cluster.max() + 1, len(pairs)))
        np.add.at(parts, cluster, np.vstack([-first.deviations()[:, rows], second.deviations()[:, later_rows]]))
        error = np.where(np.isfinite(error), np.linalg.norm(parts, axis=0), np.nan)
    change, freedom = after["estimate"] - before["estimate"], np.minimum(before["freedom"], after["freedom"])
    values = (
        *(before["estimate"], after["estimate"], change, error),
        *interval(change, error, freedom),
        p_value(change, error, freedom),
        np.minimum(before["sample_size"], after["sample_size"]),
        before["reliable"] & after["reliable"],
    )
    return pairs.loc[:, keys[:-1]].assign(**dict(zip(CHANGE_COLUMNS, values, strict=True)))


def _groups(by: pd.DataFrame, members: Mask) -> tuple[Ints, pd.DataFrame]:
    """Each record's cell, or -1, and the cells that occur. An unknown value makes a group of its own."""
    rows = np.flatnonzero(members)
    cell = np.zeros(len(rows), dtype=np.intp)
    for _, column in by.items():
        code = pd.factorize(column)[0][rows] + 1
        cell = pd.factorize(cell * (code.max(initial=0) + 1) + code)[0]
    example = np.zeros(cell.max(initial=-1) + 1, dtype=np.intp)
    example[cell] = rows
    cells = np.full(len(members), -1)
    cells[rows] = cell
    return cells, by.iloc[example].reset_index(drop=True)


def _clusters(sample: Sample) -> pd.DataFrame:
    design: Design = sample.design
    example = np.zeros(len(design.stratum), dtype=np.intp)
    example[design.cluster] = np.arange(len(design.cluster))
    return sample.people.iloc[example][["stratum", "cluster", "household_id", "weight"]]
