"""The sum over sectors: its uncertainty, and making the sectors add up to a total that is known."""

from dataclasses import replace

import numpy as np

from ...common.errors import DataError
from ...common.findings import Finding, warning
from .paths import Paths
from .sector import TABLE, Annual, Flags, Floats, listed

ROUNDING = 1e-4  # a total may differ from the sum of counted sectors by this share


def covariance_with_total(errors: Floats, correlation: float) -> Floats:
    """Of each sector's error in persons (on axis 0) with the sum of all, if any two have the same correlation."""
    return errors * ((1 - correlation) * errors + correlation * errors.sum(axis=0))


def meet_total(paths: Paths, years: range, total: Annual, correlation: float) -> tuple[Paths, Flags, list[Finding]]:
    """The paths made to add up, the years in which they do, and warnings on the others.

    The less certain a sector, the more of the gap it takes; a benchmark takes none. Years without a total get
    the adjustment of their neighbours, fading out towards the benchmarks, so that no step appears.
    """
    adjustment = np.where(paths.is_benchmark, 0, np.nan)
    deviation, is_given = paths.deviation.copy(), np.zeros(len(years), bool)
    disagreeing, incomplete = [], []
    for year in sorted(set(total).intersection(years)):
        at = year - years.start
        employed = paths.employed[:, at]
        if not 0 < total[year] < np.inf:
            raise DataError(f"the total of {year} is {total[year]:g}; it must be a positive number of persons")
        if np.isnan(employed).any():
            incomplete.append(year)
            continue
        errors = employed * deviation[:, at]
        free = errors > 0
        if not free.any():
            is_given[at] = abs(employed.sum() / total[year] - 1) <= ROUNDING
            if not is_given[at]:
                disagreeing.append(f"{year} ({total[year]:,.0f} against {employed.sum():,.0f})")
            continue
        left_over = total[year] - employed[~free].sum()
        if left_over <= 0 or not 0.5 < total[year] / employed.sum() < 2:
            raise DataError(
                f"the total of {year} is {total[year]:,.6g}, but the sectors come to about {employed.sum():,.6g}, of "
                f"which {employed[~free].sum():,.6g} are counted; is it in another unit, or for other sectors?"
            )
        gain = covariance_with_total(errors[free], correlation)
        adjustment[free, at] = _stretch(employed[free], gain / employed[free], left_over)
        deviation[free, at] = np.sqrt(np.maximum(errors[free] ** 2 - gain**2 / gain.sum(), 0)) / employed[free]
        is_given[at] = True

    position = np.arange(len(years))
    spread = [np.interp(position, position[~np.isnan(row)], row[~np.isnan(row)]) for row in adjustment]
    findings = []
    if disagreeing:
        message = f"the total is not the sum of the benchmarks, which are kept, in {', '.join(disagreeing)}"
        findings.append(warning("total_agrees_with_benchmarks", message, table=TABLE, rows=len(disagreeing)))
    if incomplete:
        message = f"the total is not used in {listed(incomplete)}, since some sector lacks those years"
        findings.append(warning("total_applies", message, table=TABLE, rows=len(incomplete)))
    return replace(paths, employed=paths.employed * np.exp(spread), deviation=deviation), is_given, findings


def _stretch(employed: Floats, direction: Floats, wanted: float) -> Floats:
    """λ × direction such that Σ employed × exp(λ × direction) = wanted. In logs, no sector can turn negative."""
    direction, step = direction / direction.max(), 0.0
    for _ in range(100):  # Newton's method on a convex, rising function
        moved = employed * np.exp(step * direction)
        gap = np.log(moved.sum() / wanted)
        if abs(gap) < 1e-14:
            break
        step -= gap * moved.sum() / (moved @ direction)
    return step * direction
