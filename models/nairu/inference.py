"""The parameter table, and whether the gap matters, from the curvature at the estimate."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.phrases import Phrase
from .fit import Fit
from .parameters import Parameters
from .sample import SERIES_WORDS
from .search import Peak

FLATTEST = 1e-8  # a flat direction then gives a huge standard error, not a negative variance

_TREND_NAMES = {
    "potential": Phrase("potential output"),
    "nairu": Phrase("the NAIRU"),
    "core_inflation": Phrase("core inflation"),
}
# For each relation: its series, the symbol of that series' lags, and the symbol of the gap's effects.
_RELATION_NAMES = {"okun": ("unemployment", "β_u", "β"), "phillips": ("inflation", "μ", "η")}


def parameter_table(fit: Fit) -> pd.DataFrame:
    """The parameters of the specification with the most weight, and then the weights.

    Standard errors come by the delta method, with any coordinate on a bound held there.
    """
    peak = fit.leading[0]
    surface, parameters, bound = peak.surface, peak.model.parameters, peak.on_bound
    values, jacobian = parameters.values(peak.z), parameters.jacobian(peak.z)
    covariance = _inverse(peak.curvature[np.ix_(~bound, ~bound)])
    rows = []
    for name, description in _descriptions(parameters):
        # A lag has no limit of its own: it is at the edge of stationarity when its partial autocorrelation is.
        own = name.replace("_lag_", "_partial_")
        slopes = jacobian[name][~bound]
        on_bound = not slopes.any() or (own in parameters.names and bound[parameters.names.index(own)])
        variance = np.nan if on_bound else slopes @ covariance @ slopes
        rows.append(
            {
                "parameter": name,
                "description": description,
                "estimate": float(values[name]),
                "std_error": np.sqrt(variance),
                "on_bound": bool(on_bound),
                "prior_weight_pct": (
                    min(100, 100 * variance / (slopes @ slopes)) if surface.priors and not on_bound else np.nan
                ),
            }
        )
    for best, weight in zip(fit.best, fit.weights, strict=True) if len(fit.weights) > 1 else ():
        description = Phrase("This specification's weight in the average; the other rows are those of the heaviest")
        name = f"weight_{best.model.specification.name}"
        rows.append({"parameter": name, "description": description, "estimate": weight, "on_bound": False})
    return pd.DataFrame(rows)


def gap_effects(fit: Fit) -> dict[str, tuple[float, int]]:
    """By series, the Wald statistic and degrees of freedom of "the gap has no effect on it at any lag".

    The statistic is averaged over the specifications.
    """
    each = [_wald_tests(peak) for peak in fit.best]
    return {
        series: (float(fit.weights @ [tests[series][0] for tests in each]), degrees)
        for series, (_, degrees) in each[0].items()
    }


def _wald_tests(peak: Peak) -> dict[str, tuple[float, int]]:
    parameters, z, free = peak.model.parameters, peak.z, ~peak.on_bound
    covariance = _inverse(peak.curvature[np.ix_(free, free)])
    statistics = {}
    for relation in parameters.relations:
        # These coordinates are centred on zero, and so are their bounds.
        effects = np.array([name.startswith(f"{relation.name}_gap_") for name in parameters.names])
        tested, estimate = effects[free], z[effects & free]
        wald = estimate @ np.linalg.solve(covariance[np.ix_(tested, tested)], estimate)
        statistics[_RELATION_NAMES[relation.name][0]] = float(wald), int(effects.sum())
    return statistics


def _inverse(curvature: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eigh(curvature)
    return (vectors / np.maximum(values, FLATTEST)) @ vectors.T


def _descriptions(parameters: Parameters) -> Iterator[tuple[str, Phrase]]:
    def shock_to(what: Phrase) -> Phrase:
        return Phrase("Standard deviation of the shock to {what}", what=what)

    yield "gap_damping", Phrase("α1: the share of the gap's amplitude that is left after one period")
    yield "gap_frequency", Phrase("α2: the frequency of the gap's cycle, in radians per period")
    yield "gap_cycle_years", Phrase("The length of that cycle, in years")
    yield "gap_sd", Phrase("Standard deviation of the gap's shock")
    if "passing_sd" in parameters.names:
        yield "gap_size", Phrase("Standard deviation of the cycle itself")
        yield "passing_sd", Phrase("Standard deviation of the passing shock to output")
    if "hysteresis" in parameters.names:
        yield "hysteresis", Phrase("λ: the log points of potential output lost as the NAIRU drifts up by a point")
    if parameters.trends["potential"] != "smooth":
        yield "potential_growth", Phrase("Mean growth of potential output, 100 × log difference per period")
    for name, kind in parameters.trends.items():
        slope = Phrase("the slope of {trend}", trend=_TREND_NAMES[name])
        yield f"{name}_sd", shock_to(_TREND_NAMES[name] if kind in ("random_walk", "drifting") else slope)
        if kind == "drifting":
            yield f"{name}_drift_sd", shock_to(slope)
        if kind in ("damped", "drifting"):
            yield f"{name}_rho", Phrase("ρ: the persistence of {slope}", slope=slope)
    for relation in parameters.relations:
        name = relation.name
        code, lag_symbol, gap_symbol = _RELATION_NAMES[name]
        own, gap = ({"symbol": symbol, "series": SERIES_WORDS[code]} for symbol in (lag_symbol, gap_symbol))
        for lag in range(1, relation.lags + 1):
            yield f"{name}_lag_{lag}", Phrase("{symbol}: the effect on {series} of its own lag {lag}", lag=lag, **own)
        if relation.lags > 1:
            yield f"{name}_lag_sum", Phrase("Σ{symbol}: the sum of the lags of {series}", **own)
        for lag in range(relation.gap_lags + 1):
            effect = Phrase("{symbol}_{lag}: the effect on {series} of the gap at lag {lag}", lag=lag, **gap)
            yield f"{name}_gap_{lag}", effect
        if relation.gap_lags:
            yield f"{name}_gap_sum", Phrase("Σ{symbol}: the sum of the gap's effects on {series}", **gap)
        yield f"{name}_sd", shock_to(SERIES_WORDS[code])
    for name in parameters.regressors:
        if name.startswith("unemployment_break"):
            yield name, Phrase("How many points the new definition added to unemployment and the NAIRU")
        elif name.endswith("_0"):
            yield name, Phrase("The effect on inflation of this price's change in the same period")
        else:
            yield name, Phrase("The effect on inflation of this price's change over the year before")
