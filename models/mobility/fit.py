"""Data beside model, cell by cell and summed."""

import numpy as np
import pandas as pd

from .arrays import Floats, inner
from .estimation import Estimate
from .targets import CROSS_SECTION, LABELS, SHARES, Targets


def cell_fit(targets: Targets, model: Floats) -> pd.DataFrame:
    cells = targets.rows[["year", *LABELS, "persons"]]
    return cells.assign(data=targets.data, model=model, std_error=np.sqrt(targets.variance))


def summed_fit(cells: pd.DataFrame, *, pooled: bool = True) -> pd.DataFrame:
    """Shares and earnings by year, for each sex and both; a panel's moments by sex, with their years `pooled`."""
    panel = ~cells["kind"].isin(CROSS_SECTION)
    totals = {name: cells[name] * cells["persons"] for name in ("data", "model")}
    cells = cells.assign(year=cells["year"].mask(panel & pooled), **totals)
    cells = pd.concat([cells, cells.loc[~panel & (cells["sex"] != "all")].assign(sex="all")])
    keys = ["kind", "year", "sex", "earlier", "origin", "choice"]
    sums = cells.groupby(keys, dropna=False)[["data", "model", "persons"]].sum().reset_index()
    whole = sums.groupby(keys[:-1], dropna=False)["data"].transform("sum")
    base = whole.where(sums["kind"].isin(SHARES), sums["persons"])
    return sums[keys].assign(data=sums["data"] / base, model=sums["model"] / base)


def headline(fit: pd.DataFrame) -> dict[str, pd.Series]:
    """Which rows of a summed fit are yearly shares, staying rates by sex, and yearly mean log earnings."""
    both, kind = fit["sex"] == "all", fit["kind"]
    return {
        "share": both & (kind == "choice_share"),
        "staying": (kind == "transition") & (fit["origin"] == fit["choice"]),
        "earnings": both & (kind == "log_earnings_mean"),
    }


def errors(estimate: Estimate) -> dict[str, float]:
    targets, model = estimate.problem.targets, estimate.here.model
    fit, gaps = summed_fit(cell_fit(targets, model)), targets.gaps(model)[0]
    gap, rows = (fit["model"] - fit["data"]).abs(), headline(fit)
    return {
        "misfit": inner(gaps, gaps) / max(targets.expected_square.sum() - len(estimate.problem.steps), 1),
        "share_error_pct": 100 * gap[rows["share"]].mean(),
        "staying_error_pct": 100 * gap[rows["staying"]].mean(),
        "log_earnings_error": gap[rows["earnings"]].mean(),
    }
