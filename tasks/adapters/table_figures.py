"""What an analyst's request measures in one survey year, and what must be said of it.

The records hold the request's expression as the column `_value`.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.errors import UsageError
from ...common.findings import Finding, note, warning
from ...surveys.statistics.columns import Mask, numbers
from ...surveys.statistics.coverage import NATIONAL
from ...surveys.statistics.estimators import Ranked, mean, share, total
from ...surveys.statistics.indicators import Topic
from ...surveys.statistics.sample import Figures, Sample
from ...surveys.statistics.summary import BY_HEAD, UNCHECKED_TOTAL, borders
from .survey_records import person_columns, words_of
from .table_request import SHARED_COLUMNS, Request

MOST_CATEGORIES = 200


def figures_of(sample: Sample, request: Request, inside: Mask) -> Figures | None:
    if request.topic:
        return _of_indicator(sample, request.topic, request.subject)
    return _of_column(sample, request, inside)


def _of_indicator(sample: Sample, topic: Topic, name: str) -> Figures | None:
    found = (figures for figures in topic.define(sample) if name in figures.measures)
    return next((replace(figures, measures={name: figures.measures[name]}) for figures in found), None)


def _of_column(sample: Sample, request: Request, inside: Mask) -> Figures:
    column, units = sample.people["_value"], sample.heads if request.by_household else sample.everyone
    known = units & column.notna().to_numpy()
    if request.statistic != "share":
        values = numbers(column)
        known &= np.isfinite(values)
        statistics = {"mean": mean(values), "total": total(values), "quantile": Ranked(values).quantile(request.at)}
        measures = {request.subject: statistics[request.statistic]}
    elif column.dtype == "boolean":
        measures = {request.subject: share(numbers(column) == 1)}
    else:
        code, names = pd.factorize(column.where(known & inside), sort=True)
        if len(names) > MOST_CATEGORIES:
            raise UsageError(f"{request.subject} has {len(names):,} values; ask for the share that meets a condition")
        measures = {name: share(code == place) for place, name in enumerate(names)}
    if (unknown := int((units & inside & ~known).sum())) and (known & inside).any():
        message = f"{sample.label}: {unknown:,} of {(units & inside).sum():,} records have no value, and are left out."
        sample.findings.append(note("unknown_answers", message, rows=unknown))
    return Figures(known, measures, by_household=request.by_household, by_head=request.by_household)


def why_no_figures(sample: Sample, request: Request) -> Finding:
    message = f"{sample.label} has no figures of {request.subject}."
    if request.topic and request.subject.endswith("_persons") and not sample.totals:
        message = "The HEIS's weights do not add up to the population, so its totals need statistics.rake."
    return note("figures_left_out", message)


def caveats_of(sample: Sample, figures: Figures, request: Request) -> list[Finding]:
    named = words_of(" ".join([*request.by.values(), request.where]))
    notes, warnings = list[str]([figures.caveat] if figures.caveat else []), list[str]()
    if figures.by_head:
        personal = named & set(person_columns(request.source)) - set(SHARED_COLUMNS)
        notes.append("Each record is a household." + f" {BY_HEAD}" * bool(personal))
    if any(name.startswith("province") for name in named):
        notes += [f"{sample.label}: {text}" for text in borders(sample).values()]
    if named & {"county", "county_name"}:
        warnings.append("The sample is not drawn to represent counties.")
    if "county_name" in named:
        warnings.append("Counties are split and renumbered, so in other years than your file's a name may be wrong.")
    if request.statistic == "total" or (request.topic and request.subject.endswith("_persons")):
        if not sample.totals:
            warnings.append("The HEIS's weights do not add up to the population, so totals are off without raking.")
        elif sample.coverage != NATIONAL:
            warnings.append(UNCHECKED_TOTAL)
        if named & {"quarter", "visit"}:
            warnings.append(
                "The weights are annual, so the total of one quarter or visit is about a fourth of the whole."
            )
    return [*(note("caveat", text) for text in notes), *(warning("caveat", text) for text in warnings)]
