"""Annual employment for every sector, from its benchmarks and the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import ModelError
from ...common.findings import Finding, note, warning
from ...common.settings.employment import EmploymentSettings
from .auto import average, explain
from .constants import DEFAULT, Constants
from .panel import Panel, make_panel
from .paths import Paths, draw_paths
from .plan import make_plans
from .sector import TABLE, Annual, Flags, Floats, Sector, listed
from .totals import covariance_with_total, meet_total


@dataclass(frozen=True, kw_only=True)
class Employment:
    by_sector: pd.DataFrame  # the columns of results.employment
    total: pd.DataFrame  # those of results.employment_total
    choices: pd.DataFrame  # those of results.employment_choices
    findings: list[Finding]


def interpolate(
    sectors: Sequence[Sector],
    settings: EmploymentSettings | None = None,
    *,
    series: Mapping[str, Annual] | None = None,
    total: Annual | None = None,
) -> Employment:
    """Estimate every year of every sector.

    `series` are what the settings may name as indicators. The sectors are made to add up to `total`.
    """
    return estimate(sectors, settings or EmploymentSettings(), series or {}, total or {}, DEFAULT)


def estimate(
    sectors: Sequence[Sector], settings: EmploymentSettings, series: Mapping[str, Annual], total: Annual, c: Constants
) -> Employment:
    panel = make_panel(make_plans(sectors, settings, series))
    auto = average(panel, c)  # every method takes its bands, and the size of a break, from it
    paths, findings = draw_paths(panel, auto, settings.guard_pct / 100 if settings.guard else None, c)
    is_given = np.zeros(len(panel.years), bool)
    if total:
        paths, is_given, on_total = meet_total(paths, panel.years, total, c.correlation)
        findings += on_total

    by_sector = _by_sector(panel, paths, settings.plausible_sector_pct, c)
    if not (finite := np.isfinite(by_sector["upper"])).all():
        sector, year = by_sector.loc[~finite, ["sector", "year"]].iloc[0]
        raise ModelError(f"{sector}, {year}: the estimate overflows; check the units of the sector's benchmarks")
    summed = _total(panel, paths, by_sector, is_given, settings.plausible_total_pct, c)
    findings += _on_breaks(panel, paths)
    for sector, rows in by_sector[~by_sector["is_plausible"]].groupby("sector", sort=False):
        findings.append(_implausible(str(sector), rows, settings.plausible_sector_pct, TABLE))
    if len(panel.plans) > 1 and len(rows := summed.loc[~summed["is_plausible"]]):
        findings.append(_implausible("all sectors", rows, settings.plausible_total_pct, f"{TABLE}_total"))
    by_auto = np.flatnonzero((paths.method == "auto").any(axis=1)).tolist()
    if bare := [panel.plans[sector].name for sector in by_auto if not panel.plans[sector].own]:
        names = ", ".join(bare[:20]) + (f" and {len(bare) - 20} more" if len(bare) > 20 else "")
        message = f"no indicator for {names}: auto has only the benchmarks, and any indicators of other sectors"
        findings.append(note("has_indicator", message, table=TABLE))
    return Employment(by_sector=by_sector, total=summed, choices=explain(panel, auto, by_auto), findings=findings)


def _by_sector(panel: Panel, paths: Paths, plausible_pct: float, c: Constants) -> pd.DataFrame:
    shape = paths.employed.shape
    source, is_break = np.full(shape, None, object), np.zeros(shape, bool)
    for sector, plan in enumerate(panel.plans):
        source[sector, paths.is_benchmark[sector]] = plan.sources
        is_break[sector, [year - panel.years.start for year in plan.breaks]] = True
    counted = paths.is_benchmark.cumsum(axis=1)
    columns = {
        "year": np.array(panel.years),
        "sector": np.array([[plan.name] for plan in panel.plans], object),
        **_band(paths.employed, paths.deviation, c),
        "method": paths.method,
        "is_benchmark": paths.is_benchmark,
        "is_extrapolated": ~paths.is_benchmark & ((counted == 0) | (counted == counted[:, -1:])),
        "indicator": paths.indicator,
        "benchmark_source": source,
        **_job_creation(paths.employed, _year_before(paths), plausible_pct),
        "is_break": is_break,
    }
    wanted = ~np.isnan(paths.employed)
    frame = pd.DataFrame({name: np.broadcast_to(values, shape)[wanted] for name, values in columns.items()})
    return frame.astype({"indicator": "str", "benchmark_source": "str"})


def _total(
    panel: Panel, paths: Paths, by_sector: pd.DataFrame, is_given: Flags, plausible_pct: float, c: Constants
) -> pd.DataFrame:
    employed = paths.employed.sum(axis=0)
    error = np.sqrt(covariance_with_total(paths.employed * paths.deviation, c.correlation).sum(axis=0))
    deviation = np.divide(error, employed, out=np.zeros_like(error), where=(employed > 0) & ~is_given)
    in_some = by_sector.groupby("year")[["is_extrapolated", "is_break"]].any().reindex(panel.years, fill_value=False)
    columns = {
        "year": np.array(panel.years),
        **_band(employed, deviation, c),
        "is_benchmark": paths.is_benchmark.all(axis=0),
        "is_extrapolated": np.array(in_some["is_extrapolated"]),
        "is_given": is_given,
        **_job_creation(employed, _year_before(paths).sum(axis=0), plausible_pct),
        "is_break": np.array(in_some["is_break"]),
    }
    return pd.DataFrame({name: values[~np.isnan(employed)] for name, values in columns.items()})


def _band(employed: Floats, deviation: Floats, c: Constants) -> dict[str, Floats]:
    factor = np.exp(c.band * deviation)
    return {"employed": employed, "lower": employed / factor, "upper": employed * factor}


def _year_before(paths: Paths) -> Floats:
    """Last year's employment on this year's definition."""
    return np.pad(paths.employed[:, :-1] * np.exp(paths.shifts), ((0, 0), (1, 0)), constant_values=np.nan)


def _job_creation(employed: Floats, before: Floats, plausible_pct: float) -> dict[str, np.ndarray]:
    return {"net_jobs": employed - before, "is_plausible": ~(np.abs(employed - before) > before * plausible_pct / 100)}


def _implausible(name: str, rows: pd.DataFrame, limit_pct: float, table: str) -> Finding:
    year, jobs = rows[["year", "net_jobs"]].to_numpy()[np.argmax(np.abs(rows["net_jobs"]))]
    message = (
        f"{name}: employment changes by more than {limit_pct:g}% a year in {listed(rows['year'])}; "
        f"the largest change is {jobs:+,.0f} in {year:.0f}"
    )
    return warning("job_creation_plausible", message, table=table, column="net_jobs", rows=len(rows))


def _on_breaks(panel: Panel, paths: Paths) -> list[Finding]:
    findings = []
    for sector, plan in enumerate(panel.plans):
        sizes = [
            f"{np.expm1(paths.shifts[sector, year - panel.years.start - 1]):+.1%} in {year}"
            for year, shift in sorted(plan.breaks.items())
            if shift is None
        ]
        if sizes:
            message = f"{plan.name}: the change of definition is estimated at {', '.join(sizes)}"
            findings.append(note("break_estimated", message, table=TABLE, rows=len(sizes)))
    return findings
