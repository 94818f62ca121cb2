"""Annual employment for every sector, from its benchmarks and the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.findings import Finding, warning
from ...common.settings.employment import EmploymentSettings
from .curves import WITH_INDICATOR, draw, stretches
from .plan import Plan, make_plans
from .sector import Annual, Sector


@dataclass(frozen=True, kw_only=True)
class Employment:
    by_sector: pd.DataFrame  # the columns of results.employment
    total: pd.DataFrame  # those of results.employment_total
    findings: list[Finding]


def interpolate(
    sectors: Sequence[Sector], settings: EmploymentSettings | None = None, *, series: Mapping[str, Annual] | None = None
) -> Employment:
    """Estimate every year of every sector. `series` are what the settings may name as indicators."""
    settings = settings or EmploymentSettings()
    findings: list[Finding] = []
    plans = make_plans(sectors, settings, series or {})
    guard = settings.guard_pct / 100 if settings.guard else None
    by_sector = pd.concat([_rows(plan, guard, findings) for plan in plans], ignore_index=True)
    years = by_sector.groupby("year").agg(
        employed=("employed", "sum"), is_benchmark=("is_benchmark", "all"), sectors=("sector", "size")
    )
    total = years[years["sectors"] == len(plans)].drop(columns="sectors").reset_index()
    return Employment(by_sector=by_sector, total=total, findings=findings)


def _rows(plan: Plan, guard: float | None, findings: list[Finding]) -> pd.DataFrame:
    length = len(plan.years)
    stretch = stretches(plan.knots, length)
    is_benchmark = np.isin(np.arange(length), plan.knots)
    employed = np.empty(length)
    employed[plan.knots] = plan.levels
    method, used = np.full(length, "benchmark", dtype=object), np.full(length, None, dtype=object)
    for index, choice in enumerate(plan.choices):
        years = np.flatnonzero((stretch == index) & ~is_benchmark)
        name = (choice.indicator or next(iter(plan.own), None)) if choice.method in WITH_INDICATOR else None
        curve = draw(choice.method, plan.knots, plan.levels, length, plan.indicators[name] if name else None, guard)
        employed[years] = curve.values[years]
        method[years], used[years] = ("constant_growth", None) if index in curve.refused else (choice.method, name)
        if index in curve.refused and len(years):
            span = f"{plan.years[years[0]]}-{plan.years[years[-1]]}"
            message = f"{plan.name}, {span}: constant growth stands in for {choice.method}: {curve.refused[index]}"
            findings.append(warning("method_applies", message, table="results.employment", rows=len(years)))
    exact = np.where(is_benchmark, employed, np.nan)
    return pd.DataFrame(
        {
            "year": plan.years,
            "sector": plan.name,
            "employed": employed,
            "lower": exact,
            "upper": exact,
            "method": method,
            "is_benchmark": is_benchmark,
            "indicator": used,
        }
    )
