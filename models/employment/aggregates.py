"""What an office knows of sums of sectors: a total, counts and shares of groups, and a total on another basis."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ...common.errors import DataError, UsageError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...common.settings.employment import EmploymentSettings
from .industries import BROAD_GROUPS, industry_of
from .panel import Panel
from .plan import hint, name_key
from .sector import TABLE, Annual, Flags, Floats, listed

SHARE, COUNT = "employed_pct.", "employed."
# In shares of the total: how far published parts may miss their whole, and the least that is left for the unclassified.
ROUNDING, SMALLEST_REST = 0.015, 0.0025


@dataclass(frozen=True, kw_only=True)
class Figure:
    """In one year, the persons in some sectors, or their share of those in others."""

    series: str
    at: int  # position among the panel's years
    value: float
    members: Flags
    among: Flags | None = None  # None for a count
    is_total: bool = False

    def measure(self, employed: Floats) -> float:
        persons = employed[:, self.at]
        return persons[self.members].sum() / (1 if self.among is None else persons[self.among].sum())

    def shown(self, value: float) -> str:
        return f"{value:,.0f}" if self.among is None else f"{value:.1%}"


def is_aggregate(series: str, settings: EmploymentSettings) -> bool:
    """Whether a series is one that sums of sectors must follow, other than the total."""
    return name_key(series) == name_key(settings.total_growth) or (settings.group_figures and names_a_group(series))


def names_a_group(series: str) -> bool:
    return name_key(series).startswith((SHARE, COUNT))


def growth_of_total(aggregates: Mapping[str, Annual], settings: EmploymentSettings) -> Annual:
    for name, values in aggregates.items():
        if name_key(name) == name_key(settings.total_growth):
            if wrong := [year for year, value in values.items() if not 0 < value < np.inf]:
                raise DataError(f"{name} is {values[wrong[0]]:g} in {wrong[0]}; it must be a positive level")
            return values
    return {}


def known_figures(
    panel: Panel, employed: Floats, total: Annual, aggregates: Mapping[str, Annual], settings: EmploymentSettings
) -> tuple[list[Figure], list[Finding]]:
    """The figures that can be used, each year's total first."""
    groups, findings = _groups(panel, aggregates, settings)
    everybody, figures, incomplete = np.ones(len(panel.plans), bool), [], {}
    for at, year in enumerate(panel.years):
        own = [
            _figure(name, at, year, aggregates[name][year], groups[name]) for name in groups if year in aggregates[name]
        ]
        if year in total:
            if not 0 < total[year] < np.inf:
                raise DataError(f"the total of {year} is {total[year]:g}; it must be a positive number of persons")
            own.insert(0, Figure(series=settings.total, at=at, value=total[year], members=everybody, is_total=True))
        absent, usable = np.isnan(employed[:, at]), []
        for figure in own:
            if (figure.members if figure.among is None else figure.among)[absent].any():
                incomplete.setdefault(Phrase("the total") if figure.is_total else figure.series, []).append(year)
            else:
                usable.append(figure)
        figures += _made_to_add_up(usable, panel.pooled, any(employed[~panel.pooled, at] > 0), year)
    for name, years in incomplete.items():
        message = Phrase(
            "{series} is not used in {years}, since some sector lacks those years", series=name, years=listed(years)
        )
        findings.append(warning("total_applies", message, table=TABLE, rows=len(years)))
    for name in groups:
        if not any(year in panel.years for year in aggregates[name]):
            findings.append(_unused(name, Phrase("none of its years lies in {years}", years=listed(panel.years))))
    return figures, findings


def _figure(series: str, at: int, year: int, value: float, members: Flags) -> Figure:
    if name_key(series).startswith(COUNT):
        if not 0 < value < np.inf:
            raise DataError(f"{series} is {value:g} in {year}; it must be a positive number of persons")
        return Figure(series=series, at=at, value=value, members=members)
    if not 0 < value <= 100:
        raise DataError(f"{series} is {value:g} in {year}; a share must be above 0 and at most 100")
    return Figure(series=series, at=at, value=value / 100, members=members, among=np.ones_like(members))


def _made_to_add_up(figures: list[Figure], classified: Flags, has_rest: bool, year: int) -> list[Figure]:
    """One year's figures. Groups that split all classified workers are rid of their rounding, unless they leave
    room for the unclassified: published shares are mostly of those whose industry is known."""
    total = next((figure.value for figure in figures if figure.is_total), None)

    def share(figure: Figure) -> float:
        return figure.value if figure.among is not None else figure.value / (total or np.nan)

    parts, covered = [], np.zeros_like(classified)
    for index in sorted(range(len(figures)), key=lambda index: -figures[index].members.sum()):
        figure = figures[index]
        if not figure.is_total and not np.isnan(share(figure)) and not (figure.members & covered).any():
            parts.append(index)
            covered |= figure.members
    summed, whole = sum(share(figures[index]) for index in parts), covered[classified].all()
    if not parts or (summed < 1 and not whole) or (has_rest and not covered.all() and summed < 1 - SMALLEST_REST):
        return figures
    if abs(summed - 1) > ROUNDING or not whole:
        names = ", ".join(figures[index].series for index in sorted(parts))
        must = "100%" if whole else "less than 100%"
        raise DataError(f"{names} come to {summed:.1%} of the employed in {year}; they must come to {must}")
    return [
        replace(figure, value=share(figure) / summed, among=covered) if index in parts else figure
        for index, figure in enumerate(figures)
    ]


def _groups(
    panel: Panel, aggregates: Mapping[str, Annual], settings: EmploymentSettings
) -> tuple[dict[str, Flags], list[Finding]]:
    """The sectors of each series of a group, counts before shares."""
    names = [plan.name for plan in panel.plans]
    keys = [name_key(name) for name in names]
    known = {key: np.array(keys) == key for key in keys} if aggregates else {}
    broad = [industry_of(plan.name).group if not plan.residual else "" for plan in panel.plans]
    unplaced = [name for name, group in zip(names, broad, strict=True) if group is None]
    for group in BROAD_GROUPS:
        # A sector called "industry" beside "construction" is only a part of the published group.
        if group in broad and not unplaced:
            known[group] = np.array(broad) == group
        elif broad.count(group) > 1 or (unplaced and group != "agriculture"):
            known.pop(group, None)
    for group, members in settings.groups.items():
        if strange := [name for name in members if name_key(name) not in keys]:
            raise UsageError(f"employment.groups.{group}: there is no sector '{strange[0]}'{hint(strange[0], keys)}")
        known[name_key(group)] = np.isin(keys, [name_key(name) for name in members])

    groups, findings = {}, []
    for series, group in _series_of_groups(aggregates):
        if group in known:
            groups[series] = known[group]
            message = Phrase(
                "{series} is taken to cover {sectors}", series=series, sectors=joined(compress(names, known[group]))
            )
            findings.append(note("group_members", message, table=TABLE))
        elif group in BROAD_GROUPS and unplaced:
            why = Phrase(
                "the group of {sector} is not known; list the sectors in employment.groups.{group}",
                sector=unplaced[0],
                group=group,
            )
            findings.append(_unused(series, why))
        else:
            why = Phrase(
                "no sector or group is called {group}; list its sectors in employment.groups.{group}{hint}",
                group=group,
                hint=hint(group, known),
            )
            findings.append(_unused(series, why))
    wanted = {*BROAD_GROUPS, *(group for _, group in _series_of_groups(aggregates))}
    for group in settings.groups if settings.group_figures else ():
        if name_key(group) not in wanted:
            series = [prefix + name_key(group) for prefix in (SHARE, COUNT)]
            raise UsageError(
                f"employment.groups.{group}: there is no series {' or '.join(series)}{hint(series[0], aggregates)}"
            )
    return groups, findings


def _series_of_groups(aggregates: Mapping[str, Annual]) -> Iterator[tuple[str, str]]:
    for prefix in (COUNT, SHARE):
        for series in sorted(aggregates):
            if name_key(series).startswith(prefix):
                yield series, name_key(series).removeprefix(prefix)


def _unused(series: str, why: str) -> Finding:
    return warning("group_applies", Phrase("{series} is not used: {why}", series=series, why=why), table=TABLE)
