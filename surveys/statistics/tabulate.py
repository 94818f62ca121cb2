"""Turning estimates into rows: one for each breakdown, category and measure, marked reliable or not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.findings import Finding, note, warning
from ...common.settings.statistics import PrecisionSettings
from .breakdowns import Breakdown
from .columns import Mask
from .design import Design, Domains
from .estimators import Estimate

Measures = Callable[[Domains], Mapping[str, Estimate]]
COLUMNS = ("breakdown", "category", "measure", "estimate", "std_error", "sample_size", "clusters", "reliable")


@dataclass(frozen=True, kw_only=True)
class Tabulator:
    """One sample, ready to be tabulated. What it has to leave out is added to `findings`."""

    label: str  # the sample, for messages: LFS 1397
    design: Design
    breakdowns: Mapping[str, Breakdown]
    precision: PrecisionSettings
    findings: list[Finding] = field(default_factory=list)

    def only(self, *names: str) -> "Tabulator":
        return replace(self, breakdowns={name: self.breakdowns[name] for name in names})

    def with_ages(self, groups: Breakdown) -> "Tabulator":
        return replace(self, breakdowns={**self.breakdowns, "age": groups})

    def answered(self, population: Mask, known: Mask, answer: str, figures: str) -> Mask:
        """Those of `population` whose answer is `known`; or nobody, if they are too few to speak for the rest."""
        unknown = population & ~known
        if not unknown.any():
            return population
        weight, count = self.design.weight, int(unknown.sum())
        unknown_pct = 100 * weight[unknown].sum() / weight[population].sum()
        if not (population & known).any():
            self.findings.append(note("figures_left_out", f"{self.label} has no {answer}, so no {figures}."))
            return population & known
        fact = (
            f"{self.label}: {answer} is unknown in {count:,} of {population.sum():,} records "
            f"({unknown_pct:.2f}% by weight)"
        )
        if unknown_pct > self.precision.max_unknown_pct:
            message = f"{fact}, more than statistics.precision.max_unknown_pct allows, so there are no {figures}."
            self.findings.append(warning("figures_left_out", message, rows=count))
            return np.zeros_like(population)
        self.findings.append(note("unknown_answers", f"{fact}; the {figures} leave them out.", rows=count))
        return population & known

    def table(self, population: Mask, measures: Measures) -> pd.DataFrame:
        """`measures` for `population`, in every category that has a record."""
        columns: dict[str, list[object]] = {name: [] for name in COLUMNS}
        for breakdown, (code, categories) in self.breakdowns.items():
            code = np.where(population, code, -1)
            if not (code >= 0).any():
                continue
            domains = Domains(self.design, code, len(categories))
            for measure, estimate in measures(domains).items():
                kept = (domains.sample_size > 0) & np.isfinite(estimate.value)
                cells = (
                    np.full(len(kept), breakdown),
                    np.array(categories),
                    np.full(len(kept), measure),
                    *estimate,
                    domains.sample_size,
                    domains.clusters,
                    reliable(self.precision, *estimate, domains.sample_size, domains.clusters),
                )
                for name, values in zip(COLUMNS, cells, strict=True):
                    columns[name] += values[kept].tolist()
        types = ("str", "str", "str", "float64", "float64", "int64", "int64", "bool")
        return pd.DataFrame(
            {name: pd.Series(columns[name], dtype=kind) for name, kind in zip(COLUMNS, types, strict=True)}
        )


def reliable(precision: PrecisionSettings, value: Any, std_error: Any, sample_size: Any, clusters: Any) -> Mask:
    """Of numbers or arrays. An estimate of zero never is, nor a share of 100: a sample cannot tell none from few."""
    return (
        (sample_size >= precision.min_sample_size)
        & (clusters >= precision.min_clusters)
        & (100 * std_error < precision.max_relative_error_pct * np.abs(value))
        & ((value != 100) | (std_error != 0))
    )
