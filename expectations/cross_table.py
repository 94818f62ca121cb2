"""Checks across the tables of one survey year, in SQL: links, weights, totals and plausible rates."""

from collections.abc import Iterator, Mapping
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..common.findings import Finding, Severity
from ..common.phrases import Phrase
from ..data_lake import sql

HOUSEHOLDS = "core.heis_households"
PERSONS = ("core.heis_persons", "core.lfs_persons", "core.census_persons")
# Child, parent, and the columns that link them.
LINKS = (
    ("core.heis_persons", HOUSEHOLDS, "household_id"),
    ("core.heis_jobs", HOUSEHOLDS, "household_id"),
    ("core.heis_incomes", HOUSEHOLDS, "household_id"),
    ("core.heis_spending", HOUSEHOLDS, "household_id"),
)
# A few rows without a weight are dirt. More mean a wrong or partial weights file, which would bias every figure.
UNWEIGHTED_SHARE_THAT_BLOCKS = 0.001
# At age 15+: numerator, denominator, the range that Iran's provinces span with room to spare, and the range outside
# which a column must have been misread. SCI's national figures for 1384-98 are 10-14% and 37-45%.
RATES = {
    "unemployment": ("activity = 'unemployed'", "activity <> 'inactive'", (3, 30), (0.1, 60)),
    "participation": ("activity <> 'inactive'", "activity IS NOT NULL", (28, 60), (10, 90)),
}
SMALLEST_SAMPLE_THAT_BLOCKS = 1000


def check_across(tables: Mapping[str, pa.Table]) -> list[Finding]:
    if not any(name in tables for name in (HOUSEHOLDS, *PERSONS)):
        return []
    with sql.connect(threads=1) as connection:
        for name, rows in tables.items():
            connection.register(_view(name), rows)
        findings = [_link(connection, *link) for link in LINKS if link[0] in tables and link[1] in tables]
        for name in PERSONS:
            if name in tables:
                findings += [_weights(connection, name), *_rates(connection, name)]
        if HOUSEHOLDS in tables and "core.heis_spending" in tables:
            findings.append(_spending_adds_up(connection))
    return findings


def _view(table: str) -> str:
    return table.split(".")[1]


def _row(connection: DuckDBPyConnection, query: str) -> tuple[Any, ...]:
    return connection.execute(query).fetchall()[0]


def _count(check: str, table: str, column: str, rule: str, count: int, example: str, severity: Severity) -> Finding:
    message = Phrase("{table}, column {column}: {rule}", table=table, column=column, rule=rule)
    if count:
        message = Phrase(
            "{table}, column {column}: {rule}, but {count:,} rows differ, such as household {example}",
            **message.values,
            count=count,
            example=example,
        )
    return Finding(
        check=check,
        severity=severity,
        passed=not count,
        message=message,
        table=table,
        column=column,
        rows_affected=count,
    )


def _link(connection: DuckDBPyConnection, child: str, parent: str, column: str) -> Finding:
    query = f"SELECT count(*), min({column}) FROM {_view(child)} ANTI JOIN {_view(parent)} USING (year, {column})"
    count, example = _row(connection, query)
    return _count(
        "has_household", child, column, f"every row must have its household in {parent}", count, example, "blocking"
    )


def _weights(connection: DuckDBPyConnection, table: str) -> Finding:
    lacking = "FILTER (coalesce(weight, 0) <= 0)"
    query = f"SELECT count(*) {lacking}, min(household_id) {lacking}, count(*) FROM {_view(table)}"
    count, example, total = _row(connection, query)
    severity = "warning" if 0 < count <= UNWEIGHTED_SHARE_THAT_BLOCKS * total else "blocking"
    return _count("has_weight", table, "weight", "every person must have a positive weight", count, example, severity)


def _spending_adds_up(connection: DuckDBPyConnection) -> Finding:
    query = """
        SELECT count(*), min(household_id)
        FROM heis_households
        JOIN (SELECT household_id, sum(net_spending_rial) AS total FROM heis_spending GROUP BY 1) USING (household_id)
        WHERE net_spending_rial IS NULL OR abs(net_spending_rial - total) > 1
    """
    count, example = _row(connection, query)
    rule = "must equal the sum of the household's rows in core.heis_spending"
    return _count("spending_adds_up", HOUSEHOLDS, "net_spending_rial", rule, count, example, "blocking")


def _rates(connection: DuckDBPyConnection, table: str) -> Iterator[Finding]:
    for name, (numerator, denominator, usual, possible) in RATES.items():
        query = f"""
            SELECT 100 * coalesce(sum(weight) FILTER ({numerator}), 0) / sum(weight), count(*)
            FROM {_view(table)} WHERE age >= 15 AND weight > 0 AND {denominator}
        """
        rate, sample = _row(connection, query)
        if sample:  # some censuses do not tell the unemployed from the inactive, and leave activity missing
            absurd = sample >= SMALLEST_SAMPLE_THAT_BLOCKS and not possible[0] <= rate <= possible[1]
            yield Finding(
                check=f"plausible_{name}",
                severity="blocking" if absurd else "warning",
                passed=usual[0] <= rate <= usual[1],
                message=Phrase(
                    "{table}, column activity: {name} at age 15+ is {rate:.1f}% in {rows:,} rows; "
                    "{low}-{high}% is plausible",
                    table=table,
                    name=name,
                    rate=rate,
                    rows=sample,
                    low=usual[0],
                    high=usual[1],
                ),
                table=table,
                column="activity",
            )
