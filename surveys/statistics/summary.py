"""All the figures of one survey year, by the usual breakdowns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.choices import CHOICES
from ...common.findings import Finding, note
from ...common.phrases import Phrase, joined, recall
from .breakdowns import FIVE_YEARS, age_groups, breakdowns_of, choice_age_groups, quarters_of
from .columns import numbers, positions
from .coverage import NATIONAL, coverage_columns, undivided
from .estimators import share
from .indicators import Topic, topics_of
from .sample import Sample
from .tabulate import Tabulator
from .work import ACTIVITY_CAVEATS

__all__ = ["Summary", "indicator_rows", "summarise"]

# Only a national sample's weights can be held against core.population.
UNCHECKED_TOTAL = Phrase(
    "The sum of the weights in an extract. It is too low if the extract lacks any of the area's records."
)
BY_HEAD = Phrase("Households are grouped by their head.")


@dataclass(frozen=True, kw_only=True)
class Summary:
    indicators: pd.DataFrame
    choice_shares: pd.DataFrame
    age_structure: pd.DataFrame
    raked_weights: pd.DataFrame | None
    findings: list[Finding]


def summary_columns(source: str) -> list[str]:
    """What `summarise` reads besides the design."""
    return ["education", "choice", *(name for topic in topics_of(source) for name in topic.columns.split())]


def summarise(sample: Sample) -> Summary:
    people, source = sample.people, sample.source
    if caveat := ACTIVITY_CAVEATS.get(source):
        message = joined([sample.label, caveat], ": ")
        sample.findings.append(note("activity_not_comparable", message, table="results.labour_indicators"))
    sample.findings += [
        note("province_borders", joined([sample.label, text], ": ")) for text in borders(sample).values()
    ]
    tabulator, weights = replace(sample.tabulator, breakdowns=breakdowns_of(people)), None
    if sample.is_raked:
        weights = people[["household_id", "member"]].assign(
            source=source,
            year=sample.year,
            visit=people["visit"] if source == "lfs" else 1,
            weight=sample.design.weight,
        )
    return Summary(
        indicators=indicator_rows(sample, topics_of(source)),
        choice_shares=_choice_shares(people, tabulator).assign(**_tags(sample)),
        age_structure=_age_structure(people, tabulator, sample.totals).assign(**_tags(sample)),
        raked_weights=weights,
        findings=sample.findings,
    )


def indicator_rows(sample: Sample, topics: Iterable[Topic]) -> pd.DataFrame:
    """Rows of results.labour_indicators."""
    usual, parts = breakdowns_of(sample.people), []
    quarters = {"quarter": quarters_of(sample.people)} if sample.source == "lfs" else {}
    for figures in (figures for topic in topics for figures in topic.define(sample)):
        breakdowns = usual | ({"age": figures.ages} if figures.ages else {}) | (quarters if figures.quarterly else {})
        tabulator = replace(sample.tabulator_of(figures), breakdowns=breakdowns).only(*(figures.only or breakdowns))
        rows = tabulator.table(figures.population, figures.measures).assign(caveat=figures.caveat)
        if figures.by_head:
            _add_caveat(rows, rows["breakdown"].isin(["sex", "age", "education"]), BY_HEAD)
        parts.append(rows)
    if not parts:
        return pd.DataFrame()
    rows = pd.concat(parts, ignore_index=True).astype({"caveat": "str"}).rename(columns={"measure": "indicator"})
    for province, text in borders(sample).items():
        _add_caveat(rows, rows["category"] == province, text)
    if sample.coverage != NATIONAL:
        _add_caveat(rows, rows["indicator"].str.endswith("_persons"), UNCHECKED_TOTAL)
    return rows.assign(**_tags(sample))


def borders(sample: Sample) -> dict[Phrase, Phrase]:
    """What must be said of each province that was later divided."""
    later = undivided(sample.people, sample.source, sample.year)
    return {
        province: Phrase("{province} still includes {later}.", province=province, later=names)
        for province, names in later.items()
    }


def _tags(sample: Sample) -> dict[str, Any]:
    weighting = "raked" if sample.is_raked else "survey"
    return {"source": sample.source, "year": sample.year, **coverage_columns(sample.coverage), "weighting": weighting}


def _add_caveat(indicators: pd.DataFrame, rows: pd.Series, caveat: Phrase) -> None:
    said = indicators.loc[rows, "caveat"].fillna("")
    indicators.loc[rows, "caveat"] = said.map({text: joined([recall(text), caveat], " ") for text in said.unique()})


def _choice_shares(people: pd.DataFrame, sample: Tabulator) -> pd.DataFrame:
    ages, choice = choice_age_groups(numbers(people["age"])), positions(people["choice"], CHOICES)
    known = sample.answered(ages.code >= 0, choice >= 0, Phrase("choice at 16-65"), Phrase("choice shares"))
    # A choice is mostly unknown for want of an industry. Dropping many workers would inflate school and home.
    workers = (ages.code >= 0) & (positions(people["activity"], ("employed",)) >= 0)
    if known.any() and (workers & (choice < 0)).any():
        known &= sample.answered(
            workers, choice >= 0, Phrase("sector of the employed at 16-65"), Phrase("choice shares")
        ).any()
    rows = sample.with_ages(ages).table(known, {name: share(choice == place) for place, name in enumerate(CHOICES)})
    return rows.rename(columns={"measure": "choice", "estimate": "share_pct"})


def _age_structure(people: pd.DataFrame, sample: Tabulator, totals: bool) -> pd.DataFrame:
    group, labels = age_groups(numbers(people["age"]), FIVE_YEARS)
    sample = sample.only("all", "sex", "area", "province")
    known = sample.answered(np.ones(len(people), dtype=bool), group >= 0, Phrase("age"), Phrase("shares by age"))
    members = {label: group == place for place, label in enumerate(labels)}
    rows = sample.table(known, {label: share(mask) for label, mask in members.items()})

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
