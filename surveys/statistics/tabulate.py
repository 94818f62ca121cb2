"""Turning estimates into rows: one for each breakdown, category and measure, marked reliable or not."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.settings.statistics import PrecisionSettings
from .breakdowns import Breakdown
from .columns import Ints, Mask
from .design import Design, Domains
from .estimators import Estimate, Statistic

_TYPES = {
    "breakdown": "str",
    "category": "str",
    "measure": "str",
    "estimate": "float64",
    "std_error": "float64",
    "sample_size": "int64",
    "clusters": "int64",
    "respondents": "int64",
    "reliable": "bool",
}


@dataclass(frozen=True, kw_only=True)
class Tabulator:
    """One sample, ready to be tabulated. What it has to leave out is added to `findings`."""

    label: str  # the sample, for messages: LFS 1397
    design: Design
    breakdowns: Mapping[str, Breakdown]
    precision: PrecisionSettings
    respondent: Ints | None = None  # by record, where several are one respondent's
    findings: list[Finding] = field(default_factory=list)

    def only(self, *names: str) -> "Tabulator":
        return replace(self, breakdowns={name: self.breakdowns[name] for name in names})

    def with_ages(self, groups: Breakdown) -> "Tabulator":
        return replace(self, breakdowns={**self.breakdowns, "age": groups})

    def answered(self, population: Mask, known: Mask, answer: Phrase, figures: Phrase) -> Mask:
        """Those of `population` whose answer is `known`; or nobody, if they are too few to speak for the rest."""
        unknown = population & ~known
        if not unknown.any():
            return population
        weight, count = self.design.weight, int(unknown.sum())
        unknown_pct = 100 * weight[unknown].sum() / weight[population].sum()
        if not (population & known).any():
            message = Phrase(
                "{survey} has no {answer}, so no {figures}.", survey=self.label, answer=answer, figures=figures
            )
            self.findings.append(note("figures_left_out", message))
            return population & known
        fact = Phrase(
            "{survey}: {answer} is unknown in {count:,} of {total:,} records ({share:.2f}% by weight)",
            survey=self.label,
            answer=answer,
            count=count,
            total=population.sum(),
            share=unknown_pct,
        )
        if unknown_pct > self.precision.max_unknown_pct:
            message = Phrase(
                "{fact}, more than statistics.precision.max_unknown_pct allows, so there are no {figures}.",
                fact=fact,
                figures=figures,
            )
            self.findings.append(warning("figures_left_out", message, rows=count))
            return np.zeros_like(population)
        message = Phrase("{fact}; the {figures} leave them out.", fact=fact, figures=figures)
        self.findings.append(note("unknown_answers", message, rows=count))
        return population & known

    def table(self, population: Mask, measures: Mapping[str, Statistic]) -> pd.DataFrame:
        """`measures` for `population`, in every category that has a record."""
        columns: dict[str, list[object]] = {name: [] for name in _TYPES}
        for breakdown, (code, categories) in self.breakdowns.items():
            code = np.where(population, code, -1)
            if not (code >= 0).any():
                continue
            domains = Domains(self.design, code, len(categories))
            for measure, statistic in measures.items():
                cells = self.cells(domains, statistic(domains))
                kept = (domains.sample_size > 0) & np.isfinite(cells["estimate"])
                names = {"breakdown": breakdown, "category": categories, "measure": measure}
                for name, values in (names | cells).items():
                    columns[name] += np.broadcast_to(values, kept.shape)[kept].tolist()
        return pd.DataFrame({name: pd.Series(columns[name], dtype=kind) for name, kind in _TYPES.items()})

    def cells(self, domains: Domains, estimate: Estimate) -> dict[str, Any]:
        """By domain, the estimate with the size of the thinnest group that it rests on."""
        groups = estimate.rests_on or (domains,)
        sample_size = np.min([group.sample_size for group in groups], axis=0)
        clusters = np.min([group.clusters for group in groups], axis=0)
        respondents = [
            group.sample_size if self.respondent is None else group.distinct(self.respondent)
            for group in ((estimate.counted,) if estimate.counted else groups)
        ]
        return {
            "estimate": estimate.value,
            "std_error": estimate.std_error,
            "sample_size": sample_size,
            "clusters": clusters,
            "respondents": np.min(respondents, axis=0),
            "reliable": reliable(self.precision, estimate.value, estimate.std_error, sample_size, clusters),
        }


def reliable(precision: PrecisionSettings, value: Any, std_error: Any, sample_size: Any, clusters: Any) -> Mask:
    """Of numbers or arrays. An estimate of zero never is, nor a share of 100: a sample cannot tell none from few."""
    return (
        (sample_size >= precision.min_sample_size)
        & (clusters >= precision.min_clusters)
        & (100 * std_error < precision.max_relative_error_pct * np.abs(value))
        & ((value != 100) | (std_error != 0))
    )
