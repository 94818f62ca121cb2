"""All the figures of one survey year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.choices import CHOICES
from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.settings.statistics import StatisticsSettings
from .breakdowns import FIVE_YEARS, age_groups, breakdowns_of, choice_age_groups
from .columns import numbers, positions, with_weight
from .coverage import NAMES, NATIONAL, coverage_columns, coverage_of, undivided
from .design import Design, design_of
from .estimators import share
from .indicators import Indicators
from .raking import raked
from .tabulate import Tabulator

__all__ = ["Summary", "summarise"]

ACTIVITY_CAVEATS = {
    "heis": "The HEIS asks about activity in one question. Not comparable with the LFS, the source of official rates.",
    "census": "The census has its own activity questions, whose codes before 1395 are inferred. Not comparable with "
    "the LFS, the source of official rates.",
}
# Only a national sample's weights can be held against core.population.
UNCHECKED_TOTAL = "The sum of the weights in an extract. It is too low if the extract lacks any of the area's records."


@dataclass(frozen=True, kw_only=True)
class Summary:
    indicators: pd.DataFrame
    choice_shares: pd.DataFrame
    age_structure: pd.DataFrame
    raked_weights: pd.DataFrame | None
    findings: list[Finding]


def summarise(
    people: pd.DataFrame,
    *,
    source: str,
    year: int,
    settings: StatisticsSettings,
    population: pd.DataFrame | None = None,
) -> Summary:
    """Estimate everything from one year of a table of persons.

    HEIS rows also carry their household's net_spending_rial, and all_earnings_rial from every current job.
    `population` is that year's rows of core.population, and is read only for raking.
    """
    label, findings = f"{NAMES[source]} {year}", list[Finding]()
    records, people = len(people), with_weight(people)
    if people.empty:
        raise DataError(f"{label}: no record has a weight, so nothing can be estimated")
    if lost := records - len(people):
        findings.append(warning("no_weight", f"{label}: {lost:,} records have no weight and are left out.", rows=lost))

    coverage, design = coverage_of(people, source, year), design_of(people)
    findings += sample_findings(label, coverage, design)
    if settings.rake:
        design = _rake(design, people, population, label, coverage, source == "heis", findings)
    is_raked = design.calibration is not None
    totals = is_raked or source != "heis"
    sample = Tabulator(
        label=label, design=design, breakdowns=breakdowns_of(people), precision=settings.precision, findings=findings
    )

    topics = Indicators(people, sample, totals)
    caveat = ACTIVITY_CAVEATS.get(source)
    if caveat:
        findings.append(note("activity_not_comparable", f"{label}: {caveat}", table="results.labour_indicators"))
    parts = [part.assign(caveat=caveat) for part in (*topics.labour_force(), *topics.jobs())]
    parts += topics.population()
    if source == "heis":
        parts += [*topics.earnings(), *topics.spending()]
    indicators = pd.concat(parts, ignore_index=True).astype({"caveat": "str"}).rename(columns={"measure": "indicator"})
    for province, later in undivided(people, source, year).items():
        border = f"{province} still includes {later}."
        findings.append(note("province_borders", f"{label}: {border}"))
        _add_caveat(indicators, indicators["category"] == province, border)
    if coverage != NATIONAL:
        _add_caveat(indicators, indicators["indicator"].str.endswith("_persons"), UNCHECKED_TOTAL)

    tags = {
        "source": source,
        "year": year,
        **coverage_columns(coverage),
        "weighting": "raked" if is_raked else "survey",
    }
    weights = None
    if is_raked:
        visit = people["visit"] if source == "lfs" else 1
        weights = people[["household_id", "member"]].assign(source=source, year=year, visit=visit, weight=design.weight)
    return Summary(
        indicators=indicators.assign(**tags),
        choice_shares=_choice_shares(people, sample).assign(**tags),
        age_structure=_age_structure(people, sample, totals).assign(**tags),
        raked_weights=weights,
        findings=findings,
    )


def sample_findings(label: str, coverage: str, design: Design) -> list[Finding]:
    findings = []
    if coverage != NATIONAL:
        findings.append(warning("not_national", f"{label} is not a national sample. Its figures cover: {coverage}."))
    if design.lonely:
        message = f"{label}: strata with one cluster ({design.lonely}) join a neighbour for the standard errors."
        findings.append(note("lonely_clusters", message))
    return findings


def _add_caveat(indicators: pd.DataFrame, rows: pd.Series, caveat: str) -> None:
    indicators.loc[rows, "caveat"] = (indicators.loc[rows, "caveat"].fillna("") + f" {caveat}").str.strip()


def _rake(
    design: Design,
    people: pd.DataFrame,
    population: pd.DataFrame | None,
    label: str,
    coverage: str,
    by_household: bool,
    findings: list[Finding],
) -> Design:
    """A sample that cannot be raked keeps its own weights, and its rows say so."""
    try:
        if coverage != NATIONAL:
            raise DataError("core.population is national and the sample is not")
        if population is None or population.empty:
            raise DataError("core.population does not have that year; add it to the inbox's macro folder")
        result = raked(design, people, population, by_household)
    except DataError as reason:
        findings.append(warning("not_raked", f"{label} keeps the survey's weights: {reason}."))
        return design
    factor = result.weight / design.weight
    message = (
        f"{label}: raked from {design.weight.sum():,.0f} to {result.weight.sum():,.0f} people, "
        f"by factors from {factor.min():.2f} to {factor.max():.2f}."
    )
    findings.append(note("raked", message))
    return result


def _choice_shares(people: pd.DataFrame, sample: Tabulator) -> pd.DataFrame:
    ages, choice = choice_age_groups(numbers(people["age"])), positions(people["choice"], CHOICES)
    known = sample.answered(ages.code >= 0, choice >= 0, "choice at 16-65", "choice shares")
    # A choice is mostly unknown for want of an industry. Dropping many workers would inflate school and home.
    workers = (ages.code >= 0) & (positions(people["activity"], ("employed",)) >= 0)
    if known.any() and (workers & (choice < 0)).any():
        known &= sample.answered(workers, choice >= 0, "sector of the employed at 16-65", "choice shares").any()
    rows = sample.with_ages(ages).table(
        known, lambda d: {name: share(d, choice == place) for place, name in enumerate(CHOICES)}
    )
    return rows.rename(columns={"measure": "choice", "estimate": "share_pct"})


def _age_structure(people: pd.DataFrame, sample: Tabulator, totals: bool) -> pd.DataFrame:
    group, labels = age_groups(numbers(people["age"]), FIVE_YEARS)
    sample = sample.only("all", "sex", "area", "province")
    known = sample.answered(np.ones(len(people), dtype=bool), group >= 0, "age", "shares by age")
    members = {label: group == place for place, label in enumerate(labels)}
    rows = sample.table(known, lambda d: {label: share(d, mask) for label, mask in members.items()})

    sizes = {
        (name, category): size
        for name, (code, categories) in sample.breakdowns.items()
        for category, size in zip(
            categories, np.bincount(code + 1, sample.design.weight, len(categories) + 1)[1:], strict=True
        )
    }
    size = np.array([sizes[cell] for cell in zip(rows["breakdown"], rows["category"], strict=True)])
    return rows.assign(
        age_from=rows["measure"].map(dict(zip(labels, FIVE_YEARS, strict=True))),
        persons=rows["estimate"] / 100 * size if totals else np.nan,
    ).rename(columns={"measure": "age_group", "estimate": "share_pct"})
