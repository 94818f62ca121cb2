"""An estimate as tables: parameters with standard errors, costs, fit and what identifies them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...common.choices import CHOICES, SECTORS
from ...common.errors import ModelError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...common.settings.mobility import UNITS, MobilitySettings
from .arrays import Floats
from .elasticities import elasticity_table
from .estimation import Checkpoint, Estimate, assess, holding, problem_of
from .fit import cell_fit, errors, summed_fit
from .identification import FACTOR, Identification, Z
from .inputs import economy_of
from .movers import borne_by_movers
from .parameters import COSTS, KAPPAS, MOVES, NAMES, SECTOR_COSTS, scales, unused, vector
from .targets import is_national, main_source, sources_in

WEAK_ERROR, LEAST_LOADING, DIRECTIONS = 0.5, 0.2, 3
MOST_SHARE_ERROR_PCT, MOST_STAYING_ERROR_PCT, MOST_MISFIT = 2, 5, 2
_MOVES = {"origin": [CHOICES[k] for k, _ in MOVES], "destination": [CHOICES[j] for _, j in MOVES]}


def parameter_table(found: Identification, truth: Mapping[str, float]) -> pd.DataFrame:
    """The parameters that the specification has."""
    estimate, problem = found.estimate, found.estimate.problem
    error = estimate.parameter_errors
    weak = error > WEAK_ERROR * scales(problem.economy.mean_earnings)
    weak[COSTS] = ~found.identified
    bound = problem.steps[estimate.at_bound].any(axis=0)
    columns = {
        "parameter": NAMES,
        "unit": list(UNITS.values()),
        "estimate": estimate.theta,
        "std_error": error,
        "status": np.select([bound, np.isnan(error), weak], ["at_bound", "held", "weak"], "estimated"),
        "start": problem.start(found.start),
        "true_value": [truth.get(name, np.nan) for name in NAMES],
    }
    return pd.DataFrame(columns).drop(unused(problem.economy.specification))


def _weak_directions(estimate: Estimate) -> pd.DataFrame:
    axes, spreads = estimate.axes
    rows = [
        (rank + 1, NAMES[place], loading, error, error > WEAK_ERROR)
        for rank, error in enumerate(spreads)
        for place, loading in zip(estimate.problem.steps.argmax(axis=1), axes[:, rank], strict=True)
        if (rank < DIRECTIONS or error > WEAK_ERROR) and abs(loading) >= LEAST_LOADING
    ]
    return pd.DataFrame(rows, columns=["direction", "parameter", "loading", "std_error", "weak"])


def cost_range(theta: Floats) -> tuple[float, float]:
    """The factors by which the groups that pay least and most differ from the one whose costs are quoted."""
    return float(np.exp(np.minimum(theta[KAPPAS], 0).sum())), float(np.exp(np.maximum(theta[KAPPAS], 0).sum()))


def _cost_table(estimate: Estimate, parameters: pd.DataFrame) -> pd.DataFrame:
    rows, mean_earnings = parameters.loc[COSTS].reset_index(drop=True), estimate.problem.economy.mean_earnings
    cost, (least, most) = np.exp(rows["estimate"]), cost_range(estimate.theta)
    gross, net = (part[tuple(zip(*MOVES, strict=True))] for part in borne_by_movers(estimate.solution))
    columns = {
        "cost_rial": cost,
        "cost_in_annual_earnings": cost / mean_earnings,
        "std_error": cost * rows["std_error"],
        "log_cost": rows["estimate"],
        "log_std_error": rows["std_error"],
        "lowest_cost_rial": cost * least,
        "highest_cost_rial": cost * most,
        "identified": rows["status"] == "estimated",
        "true_cost_rial": np.exp(rows["true_value"]),
        "movers_cost_in_annual_earnings": gross,
        "net_cost_in_annual_earnings": net,
        "net_cost_rial": net * mean_earnings,
    }
    return pd.DataFrame(_MOVES | columns)


def _probes(found: Identification) -> pd.DataFrame:
    """The other points at which the objective was minimised."""
    own = found.estimate
    points: list[tuple[str, Floats, Any]] = [
        (f"start_{n + 1}", end.theta[COSTS], found.rise(end)) for n, end in found.ends
    ]
    if found.profile is not None:
        points += [
            ("halved", own.theta[COSTS] - np.log(FACTOR), found.profile[:, 0]),
            ("doubled", own.theta[COSTS] + np.log(FACTOR), found.profile[:, 1]),
        ]
    parts = [
        pd.DataFrame(_MOVES).assign(
            probe=name, cost_in_annual_earnings=np.exp(logs) / own.problem.economy.mean_earnings, objective_rise=rise
        )
        for name, logs, rise in points
    ]
    return pd.concat(parts).dropna() if parts else pd.DataFrame()


def _caveats(summary: Mapping[str, Any], parameters: pd.DataFrame, source: str) -> Iterator[Finding]:
    """Only the main estimation warns, and only of what other data or settings could mend."""
    alert = warning if summary["main"] else note
    if not summary["national"]:
        text = Phrase(
            "The {survey} transitions cover only {coverage}, while shares and earnings are the whole HEIS's.",
            survey=source.upper(),
            coverage=summary["coverage"],
        )
        yield alert("mobility_coverage", text)
    if not summary["corrected"] and source != "printed":
        text = Phrase(
            "The {survey} transitions are taken as recorded, so a miscoding counts as a move and costs are too low. "
            "Correcting that needs three yearly waves and the preferred specification.",
            survey=source.upper(),
        )
        yield alert("mobility_miscoding", text)
    if summary["borrowed_shocks"]:
        text = Phrase(
            "On {source} transitions the sizes of the school and home shocks are those of the panel of three waves, "
            "and the standard errors take them as known.",
            source=source,
        )
        yield note("mobility_shocks", text)
    if summary["share_error_pct"] > MOST_SHARE_ERROR_PCT or summary["staying_error_pct"] > MOST_STAYING_ERROR_PCT:
        text = Phrase(
            "On {source} transitions the model misses yearly choice shares by {shares:.1f} points and staying "
            "rates by {staying:.1f}, on average.",
            source=source,
            shares=summary["share_error_pct"],
            staying=summary["staying_error_pct"],
        )
        yield alert("mobility_fit", text)
    if summary["misfit"] > MOST_MISFIT:
        text = Phrase(
            "On {source} transitions the model misses its moments by {errors:.1f} sampling errors on average, so "
            "it is an approximation, and the standard errors are widened for that.",
            source=source,
            errors=summary["misfit"] ** 0.5,
        )
        yield note("mobility_misfit", text)
    if vague := parameters.loc[parameters["status"].isin(["weak", "at_bound"]), "parameter"].tolist():
        text = Phrase(
            "On {source} transitions these parameters are weakly identified or at a bound: {names}.",
            source=source,
            names=", ".join(vague),
        )
        yield note("mobility_identification", text)


def estimate_tables(
    found: Identification, table: pd.DataFrame, settings: MobilitySettings
) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    """The tables, by what follows results.mobility_ in their names. Only the main estimation has costs."""
    estimate, problem = found.estimate, found.estimate.problem
    source, economy, solution = problem.source, problem.economy, estimate.solution
    cells, parameters = (
        cell_fit(problem.targets, estimate.here.model),
        parameter_table(found, settings.estimation.true_values),
    )
    summary = errors(estimate) | {
        "main": source == main_source(table, settings.transitions),
        "coverage": sources_in(table)[source],
        "national": is_national(table, source),
        "specification": settings.model.specification,
        "corrected": economy.specification.miscoding,
        "borrowed_shocks": bool(found.borrowed),
        "deflator": next(iter(table["deflator"].dropna()), None),
        "types": economy.specification.types,
        "first_year": economy.years[0],
        "last_year": economy.years[-1],
        "mean_earnings_rial": economy.mean_earnings,
        "tradable_labour_share": economy.labour_share[0],
        "non_tradable_labour_share": economy.labour_share[1],
        "moments": len(cells),
        "parameters": len(problem.steps),
        "iterations": estimate.state.iterations,
        "market_gap": solution.market_gap,
        "economy": economy.digest,
    }
    prices = [(economy.years[t], CHOICES[j], np.exp(price)) for (t, j), price in np.ndenumerate(solution.log_prices)]
    findings, response = list(_caveats(summary, parameters, source)), elasticity_table(estimate)
    precise = Z * response["std_error"] < (1 - 1 / FACTOR) * response["elasticity"]
    identified = precise & found.identified[np.isin(COSTS, SECTOR_COSTS)].all()
    tables = {
        "parameters": parameters,
        "estimations": pd.DataFrame([summary | {"caveat": joined((f.message for f in findings), " ") or None}]),
        "skill_prices": pd.DataFrame(prices, columns=["year", "sector", "skill_price_rial"]),
        "fit": summed_fit(cells),
        "cell_fit": cells.drop(columns="persons"),
        "weak_directions": _weak_directions(estimate),
        "elasticities": response.assign(main=summary["main"], identified=identified),
        "identification": _probes(found),
    }
    if summary["main"]:
        tables["costs"] = _cost_table(estimate, parameters).assign(
            **{name: summary[name] for name in ("coverage", "national", "deflator")}
        )
    return {name: rows.assign(transitions=source) for name, rows in tables.items() if len(rows)}, findings


def restored(tables: Mapping[str, pd.DataFrame], table: pd.DataFrame, settings: MobilitySettings) -> Estimate:
    """The estimate that gave one source's parameters, estimations and skill_prices."""
    summary, rows = tables["estimations"].iloc[0], tables["parameters"].set_index("parameter")
    economy = economy_of(table, settings.model, source := summary["transitions"])
    if economy.digest != summary["economy"]:
        raise ModelError(
            f"mobility-{source} has no estimate for the present data and settings, so nothing was run on it"
        )
    held = {str(name): value for name, value in rows.loc[rows["status"] == "held", "estimate"].items()}
    estimation = holding(settings.estimation.model_copy(update={"hold": {}, "free_habits": True}), held)
    # The model may have other equilibria, so the estimated one is taken up again.
    prices = tables["skill_prices"].pivot(index="year", columns="sector", values="skill_price_rial")[list(SECTORS)]
    theta = vector(dict(zip(rows.index, rows["estimate"], strict=True)))
    state = Checkpoint(theta=theta.tolist(), log_prices=np.log(prices.to_numpy()).tolist())
    return assess(problem_of(table, economy, source, estimation), state)
