"""Each sector's years, filled by the method that its plan gives for each interval."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...common.findings import Finding, warning
from ...common.phrases import Phrase
from .auto import Average, log_model
from .constants import Constants
from .curves import NO_INDICATOR, WITH_INDICATOR, ZERO, Curve, constant_growth, draw, stretches
from .errors import Errors
from .panel import Panel
from .plan import Choice, Plan
from .pooled import Path
from .sector import TABLE, Flags, Floats, listed

# Beside a benchmark of zero a log model says nothing. The band is that of a random walk between the two benchmarks
# whose yearly steps have this standard deviation, as a share of the larger one.
STEP_NEAR_ZERO = 0.15
CORRELATION_NEAR_ZERO = 0.8  # of neighbouring years' errors


@dataclass(frozen=True)
class Paths:
    """Arrays of sector × year. `employed` is NaN outside a sector's own years."""

    employed: Floats
    errors: Errors  # of the logs, and of the breaks
    shifts: Floats  # breaks in logs, by year-on-year change
    is_benchmark: Flags
    method: NDArray[np.object_]
    indicator: NDArray[np.object_]


def draw_paths(panel: Panel, auto: Average, guard: float | None, c: Constants) -> tuple[Paths, list[Finding]]:
    shape = auto.path.logs.shape
    paths = Paths(
        employed=np.full(shape, np.nan),
        errors=auto.errors,
        shifts=auto.path.shifts.copy(),
        is_benchmark=np.zeros(shape, bool),
        method=np.full(shape, "benchmark", object),
        indicator=np.full(shape, None, object),
    )
    log_models = _log_models(panel, c)
    findings = []
    for sector, plan in enumerate(panel.plans):
        refusals = _fill(paths, panel, sector, auto, log_models, guard)
        for (method, why), years in refusals.items():
            stand_in = Phrase("a straight line") if why == ZERO else Phrase("constant growth")
            message = Phrase(
                "{sector}, {years}: {stand_in} stands in for {method}: {why}",
                sector=plan.name,
                years=listed(years),
                stand_in=stand_in,
                method=method,
                why=why,
            )
            findings.append(warning("method_applies", message, table=TABLE, rows=len(years)))
    return replace(paths, errors=_errors(panel, paths, auto)), findings


def _fill(
    paths: Paths, panel: Panel, sector: int, auto: Average, log_models: list[Path], guard: float | None
) -> dict[tuple[str, str], list[int]]:
    """Write one sector's row, and return the years in which a method was refused, by method and reason."""
    plan, own = panel.plans[sector], panel.own_years(sector)
    length = len(plan.years)
    employed, method, indicator = paths.employed[sector, own], paths.method[sector, own], paths.indicator[sector, own]
    # Curves are drawn on one definition of employment, and the breaks are put back afterwards.
    definition = np.exp(np.append(0, auto.path.shifts[sector].cumsum()))[own]
    levels = plan.levels / definition[plan.knots]
    fallback = constant_growth(plan.knots, levels, length) * definition
    curves: dict[Choice, Curve] = {}
    refusals: dict[tuple[str, str], list[int]] = {}
    edges = [-1, *plan.knots.tolist(), length]
    for stretch, choice in enumerate(plan.choices):
        years, name, why = slice(edges[stretch] + 1, edges[stretch + 1]), plan.indicator_for(choice), None
        if plan.touches_zero(stretch) and choice.method != "linear":
            why = ZERO
        elif choice.method == "auto":
            employed[years] = np.exp(auto.path.logs[sector, own][years])
        elif choice.method == "log_model" and name is None:
            why = NO_INDICATOR
        elif choice.method == "log_model":
            fitted = log_models[_log_model_indicators(plan).index(str(name))]
            employed[years] = np.exp(fitted.logs[sector, own][years])
            changes = slice(own.start + max(years.start - 1, 0), own.start + min(years.stop, length - 1))
            paths.shifts[sector, changes] = fitted.shifts[sector, changes]
        else:
            if choice not in curves:
                curves[choice] = draw(choice.method, plan.knots, levels, length, plan.indicators.get(name or ""), guard)
            employed[years] = curves[choice].values[years] * definition[years]
            why = curves[choice].refused.get(stretch)
        if why is None:
            method[years] = choice.method
            if choice.method == "log_model" or choice.method in WITH_INDICATOR:
                indicator[years] = name
        else:
            employed[years], method[years] = fallback[years], "linear" if why == ZERO else "constant_growth"
            if plan.years[years] and choice.method != "constant_growth":
                refusals.setdefault((choice.method, why), []).extend(plan.years[years])
    if (is_auto := method == "auto").any():
        indicator[is_auto] = _with_a_value(plan, auto.followed(sector))[is_auto]
    employed[plan.knots] = plan.levels
    paths.is_benchmark[sector, own][plan.knots] = True
    return refusals


def _errors(panel: Panel, paths: Paths, auto: Average) -> Errors:
    """A method's error is that of `auto`, and in each stretch its distance from `auto`."""
    modelled = (paths.employed > 0) & ~paths.is_benchmark
    further = np.zeros_like(auto.errors.own)
    for sector, plan in enumerate(panel.plans):
        own, year = panel.own_years(sector), np.arange(len(plan.years))
        employed, stretch = paths.employed[sector, own], stretches(plan.knots, len(year))
        near_zero = np.array([plan.touches_zero(one) for one in range(len(plan.choices))])[stretch]
        modelled[sector, own] &= ~near_zero
        distance = (np.log(np.where(employed > 0, employed, 1)) - auto.path.logs[sector, own]) * modelled[sector, own]
        covariance = np.outer(distance, distance)
        if near_zero.any():
            deviation = _deviation_near_zero(plan, employed) * near_zero
            covariance += np.outer(deviation, deviation) * CORRELATION_NEAR_ZERO ** np.abs(year[:, None] - year)
        further[sector, own, own] = covariance * (stretch[:, None] == stretch)
    return auto.errors.only(panel.state(modelled, panel.break_variance > 0)).plus(further)


def _log_model_indicators(plan: Plan) -> list[str]:
    names = (plan.indicator_for(choice) for choice in plan.choices if choice.method == "log_model")
    return list(dict.fromkeys(name for name in names if name))


def _log_models(panel: Panel, c: Constants) -> list[Path]:
    """One pooled fit for the first indicator that each sector wants a log model of, one for the second, and so on."""
    wanted = [_log_model_indicators(plan) for plan in panel.plans]
    fits = []
    for rank in range(max(map(len, wanted))):
        names = [
            own[rank] if rank < len(own) else next(iter(plan.own), None)
            for plan, own in zip(panel.plans, wanted, strict=True)
        ]
        fits.append(log_model(panel, names, c).path)
    return fits


def _with_a_value(plan: Plan, names: list[str]) -> NDArray[np.object_]:
    """For each year, those of the indicators that reach it."""
    listed = np.full(len(plan.years), "", object)
    for name in names:
        surveyed = plan.survey.persons if plan.survey else {}
        known = ~np.isnan(plan.indicators[name]) if name in plan.indicators else np.isin(plan.years, [*surveyed])
        listed[known & (listed != "")] += ", "
        listed[known] += name
    listed[listed == ""] = None
    return listed


def _deviation_near_zero(plan: Plan, employed: Floats) -> Floats:
    year = np.arange(len(employed))
    left = np.clip(stretches(plan.knots, len(year)) - 1, 0, len(plan.knots) - 2)
    start, end = plan.knots[left], plan.knots[left + 1]
    years_of_doubt = np.abs((year - start) * (end - year)) / (end - start)
    persons = STEP_NEAR_ZERO * np.maximum(plan.levels[left], plan.levels[left + 1]) * np.sqrt(years_of_doubt)
    return np.log1p(np.divide(persons, employed, out=np.zeros_like(persons), where=employed > 0))
