"""The panel of two successive survey years, its link rates and its transitions."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...common.choices import CHOICES
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.settings.statistics import StatisticsSettings
from .attrition import attrition_factors
from .breakdowns import Breakdown, breakdowns_of, choice_age_groups
from .columns import ACTIVITIES, ADULT_AGE, Floats, Ints, Mask, numbers, positions, with_weight
from .coverage import NATIONAL, coverage_columns, coverage_of, label_of
from .design import design_of
from .estimators import share
from .linking import Links, Outcome, link_heis, link_lfs
from .sample import design_findings, not_national, respondents_of
from .tabulate import Tabulator

__all__ = ["NoPanel", "Panel", "build_panel"]

# Of the people whose household's key recurs, about 5% link by chance when keys are reused, and most when they are not.
MIN_CREDIBLE_PCT = 25


@dataclass(frozen=True, kw_only=True)
class Panel:
    people: pd.DataFrame
    link_rates: pd.DataFrame
    transitions: pd.DataFrame
    labour_flows: pd.DataFrame
    findings: list[Finding]


@dataclass(frozen=True)
class NoPanel:
    reason: Finding


def build_panel(
    first: pd.DataFrame, second: pd.DataFrame, *, source: str, year: int, settings: StatisticsSettings
) -> Panel | NoPanel:
    """Link the persons of `year` to those of the next. The caller has checked that both are of one frame."""
    label = label_of(source, year, year + 1)
    first = _in_common_places(with_weight(first), second)
    if first.empty:
        message = Phrase("{survey}: the two samples have no province, area and quarter in common.", survey=label)
        return NoPanel(warning("no_panel", message))
    links = link_lfs(first, second) if source == "lfs" else link_heis(first, second)
    if doubt := _doubt(links.outcome):
        return NoPanel(warning("no_panel", Phrase("{survey} has no panel: {why}", survey=label, why=doubt)))

    eligible, linked = links.outcome != Outcome.NOT_DUE, links.outcome == Outcome.LINKED
    coverage, design, groups = coverage_of(first, source, year), design_of(first), breakdowns_of(first)
    findings = design_findings(label, design)
    if coverage != NATIONAL:  # the year that falls short has its own warning
        findings.append(note("not_national", not_national(label, coverage)))
    message = Phrase(
        "{survey}: {count:,} of {total:,} records are linked; results.link_rates has the rest.",
        survey=label,
        count=linked.sum(),
        total=eligible.sum(),
    )
    findings.append(note("panel_linked", message, table=f"core.{source}_panel", rows=int(linked.sum())))

    if second["substitute"].isna().all():
        message = Phrase(
            "{survey}: substitute households are not marked, so some links join strangers of the same sex and age. "
            "Put the whole release of {year} in the inbox.",
            survey=label,
            year=year + 1,
        )
        # The LFS's links rest on birth years too, and its extracts often lack the column.
        findings.append((warning if source == "heis" else note)("substitutes_unknown", message))

    choice, activity = positions(first["choice"], CHOICES), positions(first["activity"], ACTIVITIES)
    factor = np.ones(len(first))
    if settings.reweight_attrition:
        traits = [choice, activity, *(groups[name].code for name in ("sex", "age", "area", "education"))]
        factor = np.where(linked, attrition_factors(design.weight, eligible, linked, traits), 1.0)
    # The design is that of the whole first year, of which the linked are a domain.
    design = replace(design, weight=design.weight * factor)
    sample = Tabulator(
        label=label,
        design=design,
        breakdowns=groups,
        precision=settings.precision,
        respondent=respondents_of(first, source),
        findings=findings,
    )

    age = numbers(first["age"])
    ages = choice_age_groups(age)
    of_age = linked & (ages.code >= 0) & (choice_age_groups(numbers(second["age"])).code[links.partner] >= 0)
    next_choice = positions(second["choice"], CHOICES)[links.partner]
    known = sample.answered(
        of_age, (choice >= 0) & (next_choice >= 0), Phrase("choice at both interviews"), Phrase("transitions")
    )
    transitions = _moves(sample.with_ages(ages), known, choice, next_choice, CHOICES)

    next_activity = positions(second["activity"], ACTIVITIES)[links.partner]
    classified = (activity >= 0) & (next_activity >= 0)
    known = sample.answered(
        linked & (age >= ADULT_AGE), classified, Phrase("activity at both interviews"), Phrase("labour flows")
    )
    flows = _moves(sample, known, activity, next_activity, ACTIVITIES)

    tags = {"source": source, "year": year, **coverage_columns(coverage)}
    weighting = "attrition" if settings.reweight_attrition else "survey"
    return Panel(
        people=_linked_people(first, second, links, factor, source).assign(year=year, **coverage_columns(coverage)),
        link_rates=_link_rates(links.outcome, groups).assign(**tags),
        transitions=transitions.assign(**tags, weighting=weighting),
        labour_flows=flows.assign(**tags, weighting=weighting),
        findings=findings,
    )


def _in_common_places(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """People in a province, area or quarter that the second file lacks were not lost: the panel does not cover them."""
    common = np.ones(len(first), dtype=bool)
    for name in ("province", "urban", "quarter"):
        if name in second and second[name].notna().any():
            place = numbers(first[name])
            common &= np.isnan(place) | np.isin(place, pd.unique(numbers(second[name])))
    return first if common.all() else first[common].reset_index(drop=True)


def _doubt(outcome: Ints) -> Phrase | None:
    sought = int(((outcome > Outcome.HOUSEHOLD_ABSENT) & (outcome != Outcome.SUBSTITUTE)).sum())
    linked = int((outcome == Outcome.LINKED).sum())
    if not sought:
        return Phrase("no household that was due again is in the second year.")
    if 100 * linked < MIN_CREDIBLE_PCT * sought:
        return Phrase(
            "only {count:,} of the {total:,} people in households with the same key could be recognised. "
            "The sample was probably redrawn and its keys reused, or the columns that identify people are empty.",
            count=linked,
            total=sought,
        )
    return None


def _moves(sample: Tabulator, known: Mask, origin: Ints, destination: Ints, states: tuple[str, ...]) -> pd.DataFrame:
    arrived = {state: destination == place for place, state in enumerate(states)}
    parts = [
        sample.table(known & (origin == place), {to: share(there) for to, there in arrived.items()}).assign(
            origin=state
        )
        for place, state in enumerate(states)
    ]
    return pd.concat(parts, ignore_index=True).rename(columns={"measure": "destination", "estimate": "share_pct"})


def _link_rates(outcome: Ints, groups: dict[str, Breakdown]) -> pd.DataFrame:
    names = [case.name.lower() for case in Outcome if case != Outcome.NOT_DUE]
    parts = []
    for breakdown, (code, categories) in groups.items():
        cell = (code * len(names) + outcome)[(code >= 0) & (outcome != Outcome.NOT_DUE)]
        counts = np.bincount(cell, minlength=len(categories) * len(names)).reshape(-1, len(names))
        part = pd.DataFrame(counts, columns=names)
        parts.append(part.assign(breakdown=breakdown, category=list(categories), eligible=counts.sum(axis=1)))
    rates = pd.concat(parts, ignore_index=True)
    rates = rates[rates["eligible"] > 0].reset_index(drop=True)
    return rates.assign(
        key_matches=rates["substitute"] + rates["inconsistent"] + rates["linked"],
        link_rate_pct=100 * rates["linked"] / rates["eligible"],
    )


def _linked_people(
    first: pd.DataFrame, second: pd.DataFrame, links: Links, factor: Floats, source: str
) -> pd.DataFrame:
    rows = np.flatnonzero(links.outcome == Outcome.LINKED)
    before, after = first.iloc[rows].reset_index(drop=True), second.iloc[links.partner[rows]].reset_index(drop=True)
    kept = ["household_id", "member", "female", "age", "urban", "province", "education", "education_years"]
    people = before[[*kept, "stratum", "cluster"]].assign(
        next_member=after["member"],
        next_age=after["age"],
        origin=before["choice"],
        destination=after["choice"],
        weight=before["weight"] * factor[rows],
        attrition_factor=factor[rows],
        matched_on=np.where(links.by_member[rows], "member", "age" if source == "heis" else "birth_date"),
    )
    for name in ("activity", "isic_section", *(["earnings_rial"] if source == "heis" else [])):
        people[f"origin_{name}"], people[f"destination_{name}"] = before[name], after[name]
    if source == "heis":
        return people
    return people.assign(visit=before["visit"], next_household_id=after["household_id"])
