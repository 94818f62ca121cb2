"""Annual employment for every sector, from its benchmarks and the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import ModelError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined, recall
from ...common.settings.employment import EmploymentSettings
from .aggregates import growth_of_total, known_figures
from .auto import average, explain
from .bands import Columns, with_bands
from .constants import DEFAULT, Constants
from .panel import Panel, make_panel
from .paths import Paths, draw_paths
from .plan import make_plans
from .reconcile import Reconciled, reconcile
from .sector import TABLE, Annual, Flags, Sector, is_residual, listed

LEVEL, JOBS_BAND = ("employed", "lower", "upper"), ("net_jobs_lower", "net_jobs_upper")
MOST_NAMES = 20  # in one finding
SLIGHT_JUMP = 0.005  # of total employment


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
    aggregates: Mapping[str, Annual] | None = None,
    constants: Constants = DEFAULT,
) -> Employment:
    """Estimate every year of every sector.

    `series` are what the settings may name as indicators. The sectors are made to add up to `total`, and to agree with
    `aggregates`: by name, the counts and shares of groups and the total on another basis.
    """
    settings, aggregates, c = settings or EmploymentSettings(), aggregates or {}, constants
    panel = make_panel(make_plans(sectors, settings, series or {}))
    auto = average(panel, c)  # every method takes its bands, and the size of a break, from it
    paths, findings = draw_paths(panel, auto, settings.guard_pct / 100 if settings.guard else None, c)
    figures, on_figures = known_figures(panel, paths.employed, total or {}, aggregates, settings)
    growth = growth_of_total(aggregates, settings)
    result = reconcile(panel, paths, figures, growth)
    paths, findings = result.paths, [*findings, *on_figures, *result.findings]
    if growth and not len(result.followed):
        message = Phrase("{series} is not used: it needs two years that every sector has", series=settings.total_growth)
        findings.append(warning("total_applies", message, table=TABLE))

    of_sectors, of_total = with_bands(panel, result, c)
    by_sector = _by_sector(panel, result, of_sectors, settings)
    if not (finite := np.isfinite(by_sector["upper"])).all():
        sector, year = by_sector.loc[~finite, ["sector", "year"]].iloc[0]
        raise ModelError(f"{sector}, {year}: the estimate overflows; check the units of the sector's benchmarks")
    summed = _total(panel, result, of_total, by_sector, settings)
    findings += _on_breaks(panel, paths)
    findings += _on_jumps(by_sector, settings.plausible_sector_pct, TABLE)
    if len(panel.plans) > 1:
        everybody = summed.assign(sector=Phrase("all sectors"))
        findings += _on_jumps(everybody, settings.plausible_total_pct, f"{TABLE}_total")
    by_auto = np.flatnonzero((paths.method == "auto").any(axis=1)).tolist()
    if bare := [panel.plans[sector].name for sector in by_auto if not panel.plans[sector].own]:
        message = Phrase(
            "no indicator for {sectors}: auto has only the benchmarks, and any indicators of other sectors",
            sectors=_first_few(bare, ", "),
        )
        findings.append(note("has_indicator", message, table=TABLE))
    return Employment(by_sector=by_sector, total=summed, choices=explain(panel, auto, by_auto), findings=findings)


def _by_sector(panel: Panel, result: Reconciled, figures: Columns, settings: EmploymentSettings) -> pd.DataFrame:
    paths, shape = result.paths, result.paths.employed.shape
    source, is_break = np.full(shape, None, object), np.zeros(shape, bool)
    for sector, plan in enumerate(panel.plans):
        source[sector, paths.is_benchmark[sector]] = plan.sources
        is_break[sector, [year - panel.years.start for year in plan.breaks]] = True
    is_break[:, 1:] |= result.basis_steps != 0
    anchors = _anchors(panel, result, settings)[:-1]
    counted = paths.is_benchmark.cumsum(axis=1)
    columns = {
        "year": np.array(panel.years),
        "sector": np.array([[plan.name] for plan in panel.plans], object),
        **{name: figures[name] for name in LEVEL},
        "method": paths.method,
        "is_benchmark": paths.is_benchmark,
        "is_extrapolated": ~paths.is_benchmark & ((counted == 0) | (counted == counted[:, -1:])),
        "indicator": paths.indicator,
        "benchmark_source": source,
        "net_jobs": figures["net_jobs"],
        "is_plausible": _is_plausible(figures, settings.plausible_sector_pct),
        "is_break": is_break,
        **{name: figures[name] for name in JOBS_BAND},
        "anchored_to": np.where(paths.is_benchmark, np.array(None), anchors),
    }
    wanted = ~np.isnan(paths.employed)
    frame = pd.DataFrame({name: np.broadcast_to(values, shape)[wanted] for name, values in columns.items()})
    return frame.astype({"indicator": "str", "benchmark_source": "str", "anchored_to": "str"})


def _total(
    panel: Panel, result: Reconciled, figures: Columns, by_sector: pd.DataFrame, settings: EmploymentSettings
) -> pd.DataFrame:
    in_some = by_sector.groupby("year")[["is_extrapolated", "is_break"]].any().reindex(panel.years, fill_value=False)
    is_benchmark = result.paths.is_benchmark.all(axis=0)
    columns = {
        "year": np.array(panel.years),
        **{name: figures[name] for name in LEVEL},
        "is_benchmark": is_benchmark,
        "is_extrapolated": np.array(in_some["is_extrapolated"]),
        "is_given": np.isin(np.arange(len(panel.years)), [figure.at for figure in result.met if figure.is_total]),
        "net_jobs": figures["net_jobs"],
        "is_plausible": _is_plausible(figures, settings.plausible_total_pct),
        "is_break": np.array(in_some["is_break"]),
        **{name: figures[name] for name in JOBS_BAND},
        "anchored_to": np.where(is_benchmark, np.array(None), _anchors(panel, result, settings)[-1]),
    }
    frame = pd.DataFrame({name: values[~np.isnan(figures["employed"])] for name, values in columns.items()})
    return frame.astype({"anchored_to": "str"})


def _anchors(panel: Panel, result: Reconciled, settings: EmploymentSettings) -> np.ndarray:
    """By year, the series that hold each sector in place, and in a last row those that hold the total."""
    names = np.full((len(panel.plans) + 1, len(panel.years)), "", object)
    for figure in result.met:
        names[np.append(figure.members, figure.is_total), figure.at] += f", {figure.series}"
    given = {figure.at for figure in result.met if figure.is_total}
    names[:, [at for at in result.followed if at not in given]] += f", {settings.total_growth}"
    return np.array([[cell[2:] or None for cell in row] for row in names], object)


def _is_plausible(figures: Columns, limit_pct: float) -> Flags:
    return ~(np.abs(figures["net_jobs"]) > (figures["employed"] - figures["net_jobs"]) * limit_pct / 100)


def _on_jumps(rows: pd.DataFrame, limit_pct: float, table: str) -> list[Finding]:
    """One warning for jumps that move the total. The rest get a note, as do the unclassified, who follow coding."""
    findings, jumps = [], rows.loc[~rows["is_plausible"]]
    share = jumps["net_jobs"].abs() / jumps["year"].map(rows.groupby("year")["employed"].sum())
    slight = jumps["sector"].map(is_residual).astype(bool) | (
        share.groupby(jumps["sector"]).transform("max") < SLIGHT_JUMP
    )
    for is_slight, own in jumps.groupby(slight):
        cases = [_jump(str(sector), years) for sector, years in own.groupby("sector", sort=False)]
        message = Phrase(
            "employment changes by more than {limit:g}% a year: {cases}",
            limit=limit_pct,
            cases=_first_few(cases, "; "),
        )
        report = note if is_slight else warning
        findings.append(report("job_creation_plausible", message, table=table, column="net_jobs", rows=len(own)))
    return findings


def _jump(sector: str, rows: pd.DataFrame) -> Phrase:
    year, jobs = rows[["year", "net_jobs"]].to_numpy()[np.argmax(np.abs(rows["net_jobs"]))]
    return Phrase(
        "{sector} in {years} (at most {jobs:+,.0f}, in {year})",
        sector=recall(sector) or sector,
        years=listed(rows["year"]),
        jobs=jobs,
        year=int(year),
    )


def _first_few(parts: Sequence[str], between: str) -> Phrase:
    shown, more = joined(parts[:MOST_NAMES], between), len(parts) - MOST_NAMES
    return Phrase("{shown} and {count} more", shown=shown, count=more) if more > 0 else shown


def _on_breaks(panel: Panel, paths: Paths) -> list[Finding]:
    findings = []
    for sector, plan in enumerate(panel.plans):
        sizes = [
            Phrase(
                "{size:+.1%} in {year}", size=np.expm1(paths.shifts[sector, year - panel.years.start - 1]), year=year
            )
            for year, shift in sorted(plan.breaks.items())
            if shift is None
        ]
        if sizes:
            message = Phrase(
                "{sector}: the change of definition is estimated at {sizes}", sector=plan.name, sizes=joined(sizes)
            )
            findings.append(note("break_estimated", message, table=TABLE, rows=len(sizes)))
    return findings
