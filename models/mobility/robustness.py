"""The main estimation done again: under simpler specifications, on each panel frame, and without its last years."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.choices import CHOICES
from ...common.errors import DataError, ModelError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.settings.mobility import ModelSettings
from .economy import Economy, observed_demand
from .equilibrium import solve
from .estimation import Estimate, problem_of
from .fit import cell_fit, errors, headline, summed_fit
from .forecast import fit_rule
from .identification import FACTOR, Identification, Search
from .inputs import LEAST_YEARS, economy_of, origin_years, supported
from .parameters import COSTS, MOVES, SECTOR_COSTS
from .specification import walk
from .targets import KINDS, PANEL, targets_of

HELD_OUT = 3  # years
Checked = tuple[list[pd.DataFrame], list[Finding]]


def _costs(estimate: Estimate) -> pd.DataFrame:
    years = np.exp(estimate.theta[COSTS]) / estimate.problem.economy.mean_earnings
    columns = {
        "origin": [CHOICES[origin] for origin, _ in MOVES],
        "destination": [CHOICES[choice] for _, choice in MOVES],
        "cost_in_annual_earnings": years,
        "std_error": years * estimate.parameter_errors[COSTS],
        "precise": Identification(estimate=estimate).identified,
    }
    return pd.DataFrame(columns)


def specifications(table: pd.DataFrame, main: Estimate, model: ModelSettings, search: Search) -> Checked:
    """Each is estimated afresh, as it would be if it were the only one. A change that lacks data is left out."""
    source, parts, findings, last = main.problem.source, [], [], None
    for stage, (change, wanted) in enumerate(walk(model), start=1):
        if (specification := supported(wanted, table, source)) == last:
            continue
        last, found = specification, main
        if specification != main.problem.economy.specification:
            problem = problem_of(table, economy_of(table, model, source, wanted), source, main.problem.settings)
            try:
                found = search(change, problem, problem.start)
            except ModelError:
                message = Phrase("The mobility model does not converge at the specification {name}.", name=change)
                findings.append(note("mobility_specifications", message))
                continue
        fit = errors(found) | {"parameters": len(found.problem.steps), "at_bound": int(found.at_bound.sum())}
        parts.append(_costs(found).assign(stage=stage, change=change, **fit))
    return parts, findings


def _dated(table: pd.DataFrame) -> pd.Series:
    """The last year that each moment speaks of."""
    return table["year"] + table["kind"].isin(PANEL)


def frames(table: pd.DataFrame, main: Estimate, model: ModelSettings, search: Search) -> Checked:
    """A frame is a run of linked years. The estimations share what is given, and no moment that is fitted."""
    source, parts = main.problem.source, []
    years = origin_years(table, "transition", source)
    if len(runs := np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)) < 2:
        return [], [note("mobility_frames", Phrase("The mobility model's panel has one frame, so none are compared."))]
    findings, unlike = [], False
    for run in runs:
        span = run[0], run[-1] + 1
        own = table.loc[~table["kind"].isin(KINDS) | ((table["year"] >= span[0]) & (_dated(table) <= span[1]))]
        try:
            problem = problem_of(own, economy_of(own, model, source), source, main.problem.settings)
            found = search(f"frame {run[0]}", problem, problem.start)
        except (DataError, ModelError):
            message = Phrase(
                "The mobility model does not converge on the frame of {first}-{last}.", first=span[0], last=span[1]
            )
            findings.append(note("mobility_frames", message))
            continue
        corrected = problem.economy.specification.miscoding
        unlike |= corrected != main.problem.economy.specification.miscoding
        parts.append(_costs(found).assign(first_year=span[0], last_year=span[1], corrected=corrected))
    between = np.array([part.loc[np.isin(COSTS, SECTOR_COSTS), "cost_in_annual_earnings"] for part in parts])
    if len(parts) > 1 and (factor := (between.max(axis=0) / between.min(axis=0)).max()) > FACTOR:
        message = Phrase(
            "Estimated on each panel frame apart, a cost between the sectors differs by a factor of {factor:.1f}. "
            "Quote the range in results.mobility_frames.",
            factor=factor,
        )
        findings.append(warning("mobility_frames", message))
    if unlike:
        message = Phrase("A frame of two waves cannot be corrected for miscoding, so its mobility costs are too low.")
        findings.append(note("mobility_frames", message))
    return parts, findings


def _forecasts(fitted: Estimate, whole: Economy) -> Iterator[tuple[str, Economy]]:
    """The later years with only their population and value added known; and with the survey's wage bill too."""
    known = fitted.problem.economy
    count, more = len(known.years), len(whole.years) - len(known.years)
    entrants = np.concatenate([known.entrants, np.repeat(known.entrants[-1:], more, axis=0)])
    given = {"mean_earnings": known.mean_earnings, "labour_share": known.labour_share, "entrants": entrants}
    grown = known.wage_bill[-1] * whole.value_added[count:] / whole.value_added[count - 1]
    for name, later in (("predicted", grown), ("predicted_given_wage_bill", whole.wage_bill[count:])):
        yield name, replace(whole, wage_bill=np.vstack([known.wage_bill, later]), **given)


def holdout(table: pd.DataFrame, main: Estimate, model: ModelSettings, search: Search) -> Checked:
    """Fit without the panel's last three years or anything later, and predict those three."""
    source, first = main.problem.source, main.problem.economy.years[0]
    linked = origin_years(table, "transition", source) + 1
    last = int(linked.max(initial=0))
    cut, surveyed = last - HELD_OUT, table.loc[table["kind"] == "choice_share", "year"]
    base = table.loc[table["kind"] == "wage_bill", "year"].min()
    if cut < max(first + LEAST_YEARS, base) or linked.min() > cut or not (surveyed == cut).any():
        message = Phrase(
            "The mobility model has too few years to be tested on {count} that it has not seen.", count=HELD_OUT
        )
        return [], [note("mobility_holdout", message)]
    early, late = table.loc[_dated(table) <= cut], table.loc[_dated(table) <= last]
    problem = problem_of(early, economy_of(early, model, source), source, main.problem.settings)
    try:
        fitted = search("holdout", problem, problem.start)
        whole, base = economy_of(late, model, source, problem.economy.specification), fitted.here.solution
        targets = targets_of(late, source, whole, problem.settings.printed_sample_size)
        # People keep the forecast rule of the years that were fitted.
        rule = fit_rule(base.log_prices, base.demand.productivity(base.log_prices))
        guess, fits = np.vstack([base.log_prices, np.tile(base.log_prices[-1], (HELD_OUT, 1))]), {}
        for name, economy in _forecasts(fitted, whole):
            solution = solve(economy, replace(observed_demand(economy), rule=rule), base.theta, guess, tolerance=1e-6)
            fits[name] = summed_fit(cell_fit(targets, targets.model(solution.recorded)), pooled=False)
    except ModelError:
        message = Phrase("The mobility model does not converge on the years to {year}.", year=cut)
        return [], [note("mobility_holdout", message)]
    fit = fits["predicted"].assign(**{name: own["model"] for name, own in fits.items()})
    fit = fit.loc[headline(fit)["share"] | (fit["kind"] == "transition")].assign(year=_dated(fit))
    keys = ["kind", "sex", "origin", "choice"]
    seen = fit.loc[fit["year"] <= cut].sort_values("year").drop_duplicates(keys, keep="last")
    rows = fit.loc[fit["year"] > cut].merge(seen[keys].assign(no_change=seen["data"]), on=keys)
    return [rows.drop(columns=["model", "earlier"]).assign(last_fitted_year=cut)], []


CHECKS = {"specifications": specifications, "frames": frames, "holdout": holdout}


def check(
    name: str, table: pd.DataFrame, main: Estimate, model: ModelSettings, search: Search
) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    """The table of this name, unless the data allow none."""
    parts, findings = CHECKS[name](table, main, model, search)
    return {
        name: pd.concat(parts, ignore_index=True).assign(transitions=main.problem.source)
    } if parts else {}, findings
