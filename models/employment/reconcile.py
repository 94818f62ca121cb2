"""Moving the sectors so that they meet the known figures, and follow a total that gives only growth.

The move is the Gaussian update of the joint error, repeated because sums are not linear in logs. So the less certain
a sector, the more of a gap it takes; a benchmark takes none; and years without a figure move with their neighbours.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, product

import numpy as np
from scipy.special import softmax

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from .aggregates import Figure
from .errors import across, log_likelihood
from .panel import Panel
from .paths import Paths
from .sector import TABLE, Annual, Flags, Floats, Integers, listed

# Rounding: a count may miss its sectors by this share of itself, and a share by this much of the whole.
COUNT_ROUNDING, SHARE_ROUNDING = 1e-4, 1e-3
# A figure further than this factor from the sectors is in another unit, or is about something else.
FURTHEST_TOTAL, FURTHEST_GROUP = 2, 5
# A total on another basis is log total + a random walk + noise. Their standard deviations, and prior weights.
DRIFTS = {0.002: 0.2, 0.005: 0.4, 0.01: 0.3, 0.02: 0.09, 0.05: 0.01}
NOISES = {0.001: 0.3, 0.004: 0.4, 0.01: 0.25, 0.03: 0.05}
MOST_ROUNDS = 60


@dataclass(frozen=True)
class Reconciled:
    paths: Paths
    met: list[Figure]
    missed: list[Figure]
    followed: Integers  # positions of the years in which the growth of the other total was used
    basis_steps: Floats  # T − 1: in logs, the step between the total's basis and that of benchmarks which overrule it
    findings: list[Finding]


def reconcile(panel: Panel, paths: Paths, figures: Sequence[Figure], growth: Annual) -> Reconciled:
    binding = _independent(figures, (paths.employed > 0) & ~paths.is_benchmark)
    # Where the benchmarks overrule the total, a step from one source to the other would pass for noise in the growth.
    overruled = {
        one.at for one in figures if one.is_total and paths.is_benchmark[:, one.at].all() and not _is_met(one, paths)
    }
    usable = [at for at, persons in enumerate(paths.employed.sum(axis=0)) if persons > 0 and at not in overruled]
    seen = np.array([at for at in usable if panel.years[at] in growth], np.intp)
    seen = seen if len(seen) > 1 else seen[:0]
    for figure in binding:
        _check_size(figure, paths, panel.years[figure.at])
    if binding or len(seen):
        changes = np.diff(np.log([growth[panel.years[at]] for at in seen]))
        paths = _move(panel, paths, binding, seen, np.append(np.log([figure.value for figure in binding]), changes))

    met, missed = ([one for one in figures if _is_met(one, paths) == wanted] for wanted in (True, False))
    return Reconciled(
        paths, met, missed, seen, _basis_steps(panel, paths, met, missed), _on_missed(panel, paths, met, missed)
    )


def _is_met(figure: Figure, paths: Paths) -> bool:
    allowed = COUNT_ROUNDING * figure.value if figure.among is None else SHARE_ROUNDING
    return bool(abs(figure.measure(paths.employed) - figure.value) <= allowed)


def _basis_steps(panel: Panel, paths: Paths, met: Sequence[Figure], missed: Sequence[Figure]) -> Floats:
    """A census year among a survey's totals is on another basis. The steps into and out of it are no jobs."""
    gaps = np.full(len(panel.years), np.nan)
    gaps[[one.at for one in met if one.is_total]] = 0
    for one in missed:
        if one.is_total and (ours := one.measure(paths.employed)) > 0:
            gaps[one.at] = np.log(ours / one.value)
    steps = np.nan_to_num(np.diff(gaps))
    steps[panel.open_breaks] = 0  # the estimate of such a break has taken the step in already
    return steps


def _on_missed(panel: Panel, paths: Paths, met: Sequence[Figure], missed: Sequence[Figure]) -> list[Finding]:
    def described(one: Figure) -> str:
        given, ours = one.shown(one.value), one.shown(one.measure(paths.employed))
        return Phrase("{year} ({given} against {ours})", year=panel.years[one.at], given=given, ours=ours)

    findings = []
    if totals := [described(one) for one in missed if one.is_total]:
        message = Phrase(
            "the total is not the sum of the benchmarks, which are kept, in {years}",
            years=joined(totals),
        )
        findings.append(warning("total_agrees_with_benchmarks", message, table=TABLE, rows=len(totals)))
    if groups := [one for one in missed if not one.is_total]:
        worst = max(groups, key=lambda one: abs(one.measure(paths.employed) / one.value - 1))
        message = Phrase(
            "figures of groups are not met in {years}, where benchmarks or other figures settle them; "
            "the furthest is {series} in {case}",
            years=listed(panel.years[one.at] for one in groups),
            series=worst.series,
            case=described(worst),
        )
        # A census and a survey always differ somewhat. That matters only where a year's change runs between them.
        beside = {(one.series, one.at + side) for one in met for side in (-1, 1)}
        harmless = all(
            paths.is_benchmark[one.members, one.at].all() and (one.series, one.at) not in beside for one in groups
        )
        report = note if harmless else warning
        findings.append(report("groups_agree_with_benchmarks", message, table=TABLE, rows=len(groups)))
    return findings


def _independent(figures: Sequence[Figure], free: Flags) -> list[Figure]:
    """Those that neither benchmarks nor earlier figures of their year already settle."""
    kept = []
    for at, own in groupby(figures, lambda figure: figure.at):
        rows = []
        for figure in own:
            row = figure.members - (0.0 if figure.among is None else figure.value * figure.among)
            movable = (free[:, at] & figure.members).any()
            if movable and np.linalg.matrix_rank(np.array([*rows, row])[:, free[:, at]], tol=1e-9) > len(rows):
                rows.append(row)
                kept.append(figure)
    return kept


def _check_size(figure: Figure, paths: Paths, year: int) -> None:
    ours, furthest = figure.measure(paths.employed), FURTHEST_TOTAL if figure.is_total else FURTHEST_GROUP
    near = 1 / furthest < figure.value / ours < furthest
    if figure.among is not None and not near:
        raise DataError(
            f"{figure.series} is {100 * figure.value:.3g}% in {year}, but its sectors hold about {ours:.1%}; "
            "is it a fraction instead of a percentage, or for other sectors?"
        )
    counted = paths.employed[figure.members & paths.is_benchmark[:, figure.at], figure.at].sum()
    if figure.among is None and (not near or figure.value <= counted):
        raise DataError(
            f"{'the total' if figure.is_total else figure.series} of {year} is {figure.value:,.6g}, but the sectors "
            f"come to about {ours:,.6g}, of which {counted:,.6g} are counted; "
            "is it in another unit, or for other sectors?"
        )


def _move(panel: Panel, paths: Paths, figures: Sequence[Figure], seen: Integers, wanted: Floats) -> Paths:
    noise, pull = None, np.zeros(len(wanted))
    for _ in range(MOST_ROUNDS):
        values, views = _linearised(panel, paths, figures, seen)
        reach = paths.errors.covariance_with(views)
        covariance = across(views, reach)
        if noise is None:
            noise = _noise(covariance, wanted - values, seen)
        gap = wanted - values - noise @ pull  # the noise explains the rest
        try:
            if np.abs(gap).max() < 1e-13:
                return replace(paths, errors=paths.errors.given(views, noise))
            step = np.linalg.solve(covariance + noise, gap)
        except np.linalg.LinAlgError:
            break
        step /= max(1, np.abs(reach @ step).max())
        pull += step
        logs, shifts = panel.split(reach @ step)
        paths = replace(paths, employed=paths.employed * np.exp(logs), shifts=paths.shifts + shifts)
    gaps = np.abs(wanted - _linearised(panel, paths, figures, seen)[0])[: len(figures)]
    at = figures[int(gaps.argmax())].at if figures else seen[0]
    names = ", ".join(figure.series for figure in figures if figure.at == at) or "the growth of the total"
    raise DataError(f"no positive employment in every sector agrees with {names} in {panel.years[at]}")


def _linearised(panel: Panel, paths: Paths, figures: Sequence[Figure], seen: Integers) -> tuple[Floats, Floats]:
    """The log of each figure and then the total's growth between the years seen, and their derivatives as views."""
    employed, count = np.nan_to_num(paths.employed), len(figures) + max(len(seen) - 1, 0)
    values, by_year, by_break = (
        np.zeros(count),
        np.zeros((*employed.shape, count)),
        np.zeros((*paths.shifts.shape, count)),
    )

    def add(row: int, sign: int, at: int, persons: Floats) -> Floats:
        values[row] += sign * np.log(persons.sum())
        by_year[:, at, row] += sign * persons / persons.sum()
        return sign * persons / persons.sum()

    for row, figure in enumerate(figures):
        add(row, 1, figure.at, employed[:, figure.at] * figure.members)
        if figure.among is not None:
            add(row, -1, figure.at, employed[:, figure.at] * figure.among)
    for row, (start, end) in enumerate(pairwise(seen), len(figures)):
        add(row, 1, end, employed[:, end])
        redefined = employed[:, start] * np.exp(paths.shifts[:, start:end].sum(axis=1))
        by_break[:, start:end, row] = add(row, -1, start, redefined)[:, None]
    return values, panel.state(by_year, by_break)


def _noise(covariance: Floats, surprise: Floats, seen: Integers) -> Floats:
    """Figures are exact. The other total's noise is learnt, mostly from the years in which ours is known."""
    if not len(seen):
        return np.zeros_like(covariance)
    differences = np.diff(np.eye(len(seen)), axis=0)
    walk, white = (
        np.pad(part, (len(surprise) - len(differences), 0))
        for part in (np.diag(np.diff(seen)), differences @ differences.T)
    )
    noises = [drift**2 * walk + noise**2 * white for drift, noise in product(DRIFTS, NOISES)]
    priors = np.log([one * other for one, other in product(DRIFTS.values(), NOISES.values())])
    weights = softmax(priors + [log_likelihood(surprise, covariance + noise) for noise in noises])
    return np.average(noises, axis=0, weights=weights)
