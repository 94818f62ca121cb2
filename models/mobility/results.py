"""An estimate as tables: parameters with standard errors, costs, fit and weakly identified directions."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...common.findings import Finding, warning
from ...common.settings.mobility import UNITS, MobilitySettings
from .arrays import CHOICES, Floats, inner
from .estimation import Estimate
from .parameters import COSTS, KAPPAS, MOVES, NAMES, scales
from .targets import sources_in

WEAK_ERROR, LEAST_LOADING, DIRECTIONS = 0.5, 0.2, 3
MOST_SHARE_ERROR_PCT, MOST_STAYING_ERROR_PCT, MOST_MISFIT = 2, 5, 2
_CELL = ["kind", "year", "sex", "area", "age_from", "age_to", "schooling_from", "schooling_to", "origin", "choice"]


def main_source(table: pd.DataFrame, wanted: tuple[str, ...]) -> str | None:
    """The first national panel among `wanted`, or else the first that can be used."""
    known = sources_in(table)
    usable = [source for source in wanted if source in known]
    national = [source for source in usable if source != "printed" and known[source].startswith("national,")]
    return next(iter(national + usable), None)


def _directions(estimate: Estimate) -> tuple[Floats, Floats, Floats]:
    """The parameters inside their bounds; and the axes of their covariance, widest first, with standard errors."""
    inside = ~estimate.at_bound
    precision, axes = np.linalg.eigh(estimate.information[np.ix_(inside, inside)])
    axes = axes * np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(len(axes))])
    return estimate.free[inside], axes, np.maximum(precision, 1e-12) ** -0.5


def parameter_table(estimate: Estimate, truth: Mapping[str, float]) -> pd.DataFrame:
    inside, axes, errors = _directions(estimate)
    error = np.full(len(NAMES), np.nan)
    error[inside] = np.sqrt(axes**2 @ errors**2)
    status = np.where(error > WEAK_ERROR, "weak", "estimated").astype(object)
    status[np.isnan(error)], status[estimate.free[estimate.at_bound]] = "held", "at_bound"
    columns = {
        "parameter": NAMES,
        "unit": list(UNITS.values()),
        "estimate": estimate.solution.theta,
        "std_error": error * scales(estimate.solution.economy.mean_earnings),
        "status": status,
        "start": estimate.start,
        "true_value": [truth.get(name, np.nan) for name in NAMES],
    }
    return pd.DataFrame(columns)


def _weak_directions(estimate: Estimate) -> pd.DataFrame:
    inside, axes, errors = _directions(estimate)
    rows = [
        (rank + 1, NAMES[place], loading, error, error > WEAK_ERROR)
        for rank, error in enumerate(errors)
        for place, loading in zip(inside, axes[:, rank], strict=True)
        if (rank < DIRECTIONS or error > WEAK_ERROR) and abs(loading) >= LEAST_LOADING
    ]
    return pd.DataFrame(rows, columns=["direction", "parameter", "loading", "std_error", "weak"])


def cost_range(theta: Floats) -> tuple[float, float]:
    """The factors by which the groups that pay least and most differ from the one whose costs are quoted."""
    return float(np.exp(np.minimum(theta[KAPPAS], 0).sum())), float(np.exp(np.maximum(theta[KAPPAS], 0).sum()))


def _cost_table(parameters: pd.DataFrame, mean_earnings: float) -> pd.DataFrame:
    rows = parameters.iloc[COSTS].reset_index(drop=True)
    cost, (least, most) = np.exp(rows["estimate"]), cost_range(parameters["estimate"].to_numpy())
    columns = {
        "origin": [CHOICES[origin] for origin, _ in MOVES],
        "destination": [CHOICES[choice] for _, choice in MOVES],
        "cost_rial": cost,
        "cost_in_annual_earnings": cost / mean_earnings,
        "std_error": cost * rows["std_error"],
        "log_cost": rows["estimate"],
        "log_std_error": rows["std_error"],
        "lowest_cost_rial": cost * least,
        "highest_cost_rial": cost * most,
        "identified": rows["status"] == "estimated",
        "true_cost_rial": np.exp(rows["true_value"]),
    }
    return pd.DataFrame(columns)


def _fit(cells: pd.DataFrame) -> pd.DataFrame:
    """Shares and earnings by year, for each sex and both; transitions by sex."""
    moves = cells["kind"] == "transition"
    cells = cells.assign(year=cells["year"].mask(moves), **{c: cells[c] * cells["persons"] for c in ("data", "model")})
    cells = pd.concat([cells, cells.loc[~moves & (cells["sex"] != "all")].assign(sex="all")])
    keys = ["kind", "year", "sex", "origin", "choice"]
    sums = cells.groupby(keys, dropna=False)[["data", "model", "persons"]].sum().reset_index()
    whole = sums.groupby(keys[:-1], dropna=False)["data"].transform("sum")
    base = whole.where(sums["kind"].isin(["choice_share", "transition"]), sums["persons"])
    return sums[keys].assign(data=sums["data"] / base, model=sums["model"] / base)


def _caveats(summary: Mapping[str, object], parameters: pd.DataFrame, source: str) -> list[Finding]:
    coverage, found = str(summary["coverage"]), []
    share_error, staying_error, misfit = (
        float(str(summary[n])) for n in ("share_error_pct", "staying_error_pct", "misfit")
    )
    if source != "printed" and not coverage.startswith("national,"):
        text = (
            f"The {source.upper()} transitions cover only {coverage}, while shares and earnings are the whole HEIS's."
        )
        found.append(warning("mobility_coverage", text))
    if share_error > MOST_SHARE_ERROR_PCT or staying_error > MOST_STAYING_ERROR_PCT:
        text = (
            f"On {source} transitions the model misses yearly choice shares by {share_error:.1f} points and staying "
            f"rates by {staying_error:.1f}, on average."
        )
        found.append(warning("mobility_fit", text))
    if misfit > MOST_MISFIT:
        text = (
            f"On {source} transitions the model misses its moments by {misfit**0.5:.1f} sampling errors on average, so "
            "it is an approximation, and the standard errors are widened for that."
        )
        found.append(warning("mobility_misfit", text))
    if vague := parameters.loc[parameters["status"].isin(["weak", "at_bound"]), "parameter"].tolist():
        text = f"On {source} transitions these parameters are weakly identified or at a bound: {', '.join(vague)}."
        found.append(warning("mobility_identification", text))
    return found


def estimate_tables(
    estimate: Estimate, table: pd.DataFrame, settings: MobilitySettings
) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    """The tables, by what follows results.mobility_ in their names."""
    source, targets, solution = estimate.source, estimate.targets, estimate.solution
    model, economy = targets.model(solution.totals), solution.economy
    cells = targets.rows[[*_CELL, "persons"]].assign(data=targets.data, model=model)
    fit, parameters = _fit(cells), parameter_table(estimate, settings.estimation.true_values)
    gap_pct, gaps = 100 * (fit["model"] - fit["data"]).abs(), targets.gaps(model)[0]
    summary = {
        "main": source == main_source(table, settings.transitions),
        "coverage": sources_in(table)[source],
        "first_year": economy.years[0],
        "last_year": economy.years[-1],
        "mean_earnings_rial": economy.mean_earnings,
        "tradable_labour_share": economy.labour_share[0],
        "non_tradable_labour_share": economy.labour_share[1],
        "moments": len(gaps),
        "parameters": len(estimate.free),
        "iterations": estimate.iterations,
        "misfit": inner(gaps, gaps) / max(targets.expected_square.sum() - len(estimate.free), 1),
        "share_error_pct": gap_pct[(fit["kind"] == "choice_share") & (fit["sex"] == "all")].mean(),
        "staying_error_pct": gap_pct[fit["origin"] == fit["choice"]].mean(),
        "market_gap": solution.market_gap,
        "economy": economy.digest,
    }
    prices = [(economy.years[t], CHOICES[j], np.exp(price)) for (t, j), price in np.ndenumerate(solution.log_prices)]
    findings = _caveats(summary, parameters, source)
    tables = {
        "costs": _cost_table(parameters, economy.mean_earnings).assign(coverage=summary["coverage"]),
        "parameters": parameters,
        "estimations": pd.DataFrame([summary | {"caveat": " ".join(f.message for f in findings) or None}]),
        "skill_prices": pd.DataFrame(prices, columns=["year", "sector", "skill_price_rial"]),
        "fit": fit,
        "cell_fit": cells.drop(columns="persons").assign(std_error=np.sqrt(targets.variance)),
        "weak_directions": _weak_directions(estimate),
    }
    return {name: rows.assign(transitions=source) for name, rows in tables.items()}, findings
