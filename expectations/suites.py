"""A table's Great Expectations suite, generated from its declaration, and the findings that running it gives."""

# Great Expectations lists no exports for its expectations.
# pyright: reportPrivateImportUsage=false

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import great_expectations.expectations as gxe
import numpy as np
import pandas as pd
import pyarrow as pa
from great_expectations.expectations.expectation import Expectation

from ..common.findings import Finding
from ..common.phrases import Phrase
from ..data_lake.declare import Column, Table
from .engine import evaluate

_FINITE = (-sys.float_info.max, sys.float_info.max)


@dataclass(frozen=True, kw_only=True)
class Rule:
    check: str
    column: str | None
    wording: str
    expectation: Expectation  # decides
    offenders: Callable[[pd.DataFrame], Any]  # only counts and shows them, after a failure


def rules_of(table: Table) -> list[Rule]:
    rules = [rule for column in table.columns for rule in _column_rules(table, column)]
    if key := list(table.key):
        rules.append(
            Rule(
                check="unique_key",
                column=None,
                wording=Phrase("({key}) must be unique", key=", ".join(key)),
                expectation=gxe.ExpectColumnProportionOfUniqueValuesToBeBetween(column="_key", min_value=1),
                offenders=lambda frame: frame.loc[frame["_key"].duplicated(keep=False), key],
            )
        )
    return rules


def validate(table: Table, rows: pa.Table) -> list[Finding]:
    if not len(rows):
        return []
    rules = rules_of(table)
    rows = rows.select(sorted({rule.column for rule in rules if rule.column} | set(table.key)))
    frame = (rows if table.key else _distinct_values(rows)).to_pandas()
    if table.key:
        # One number per key: the compound-key expectation takes seconds on a survey year.
        frame["_key"] = frame.groupby(list(table.key), sort=False, dropna=False).ngroup()
    # An empty column has no least or greatest value, and so none that is out of range.
    filled = {name for name in frame.columns if name == "_key" or rows[name].null_count < len(rows)}
    rules = [rule for rule in rules if rule.column is None or rule.column in filled or rule.check == "not_null"]
    passed = evaluate(table.name, [rule.expectation for rule in rules], frame)
    if not table.key and not all(passed):
        frame = rows.to_pandas()  # to count the offenders
    return [_finding(table, rule, ok, frame) for rule, ok in zip(rules, passed, strict=True)]


def _distinct_values(rows: pa.Table) -> pa.Table:
    """Each column's, repeated to one length. They decide its rules, and Great Expectations hashes all that it gets."""
    columns = {name: rows[name].unique() for name in rows.column_names}
    places = np.arange(max(map(len, columns.values()), default=0))
    return pa.table({name: values.take(places % len(values)) for name, values in columns.items()})


def _column_rules(table: Table, column: Column) -> Iterator[Rule]:
    """Expectations on a column's distinct, least and greatest values decide as those on every row do, but faster."""
    name = column.name
    if table.is_required(column):
        yield Rule(
            check="not_null",
            column=name,
            wording=Phrase("must never be missing"),
            expectation=gxe.ExpectColumnValuesToNotBeNull(column=name),
            offenders=lambda frame: frame.loc[frame[name].isna(), [k for k in table.key if k != name] or [name]],
        )
    if codes := column.codes:
        yield Rule(
            check="known_code",
            column=name,
            wording=Phrase("must hold only its declared codes"),
            expectation=gxe.ExpectColumnDistinctValuesToBeInSet(column=name, value_set=list(codes)),
            offenders=lambda frame: frame.loc[frame[name].notna() & ~frame[name].isin(codes), [name]],
        )
    low, high = column.bounds or (None, None)
    if column.type == "float64":
        low, high = _FINITE[0] if low is None else low, _FINITE[1] if high is None else high
    if low is not None:
        yield Rule(
            check="minimum",
            column=name,
            wording=Phrase("must not be minus infinity")
            if low in _FINITE
            else Phrase("must be at least {low:g}", low=low),
            expectation=gxe.ExpectColumnMinToBeBetween(column=name, min_value=low),
            offenders=lambda frame: frame.loc[frame[name] < low, [name]],
        )
    if high is not None:
        yield Rule(
            check="maximum",
            column=name,
            wording=Phrase("must not be infinite")
            if high in _FINITE
            else Phrase("must be at most {high:g}", high=high),
            expectation=gxe.ExpectColumnMaxToBeBetween(column=name, max_value=high),
            offenders=lambda frame: frame.loc[frame[name] > high, [name]],
        )


def _finding(table: Table, rule: Rule, passed: bool, frame: pd.DataFrame) -> Finding:
    place = Phrase("{table}, column {column}", table=table.name, column=rule.column) if rule.column else table.name
    message = Phrase("{place}: {rule}", place=place, rule=rule.wording)
    count = 0
    if not passed:
        offenders = rule.offenders(frame)
        count = len(offenders)
        examples = "; ".join(
            " ".join(_show(value) for value in row) for row in offenders.drop_duplicates().head(3).values
        )
        message = Phrase(
            "{place}: {rule}, but {count:,} of {rows:,} rows differ, such as {examples}",
            **message.values,
            count=count,
            rows=len(frame),
            examples=examples,
        )
    return Finding(
        check=rule.check,
        severity="blocking",
        passed=passed,
        message=message,
        table=table.name,
        column=rule.column,
        rows_affected=count,
    )


def _show(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) and math.isfinite(value) else str(value)
