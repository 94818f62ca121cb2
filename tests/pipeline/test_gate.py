"""Each kind of check fails when it should, and says where."""

import math

import pandas as pd
import pytest

from karnama.data_lake.declare import Column, Table
from karnama.data_lake.parquet import conform, from_records
from karnama.data_lake.tables import declared_tables
from karnama.expectations import suites
from karnama.expectations.cross_table import check_across

TABLE = Table(
    name="core.example",
    description="",
    key=("year", "id"),
    columns=(
        Column("year", "int16", ""),
        Column("id", "string", ""),
        Column("colour", "string", "", codes=("red", "blue")),
        Column("grade", "int8", "", codes=(1, 2)),
        Column("age", "int16", "", bounds=(0, 130)),
        Column("value", "float64", "", required=True),
    ),
)
GOOD = {"year": [1, 1, 2], "id": ["a", "b", "a"], "colour": ["red", None, "blue"], "grade": [1, None, 2]}
GOOD |= {"age": [0, None, 100], "value": [-1.0, 0.0, 1e300]}


def failed(**changes):
    findings = suites.validate(TABLE, conform(TABLE, pd.DataFrame(GOOD | changes)))
    return [(f.check, f.column, f.severity, f.rows_affected) for f in findings if not f.passed]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"age": [None] * 3, "colour": [None] * 3}, []),
        ({"id": ["a", "a", "a"]}, [("unique_key", None, "blocking", 2)]),
        ({"id": ["a", None, "a"]}, [("not_null", "id", "blocking", 1)]),
        ({"colour": ["red", "green", "green"]}, [("known_code", "colour", "blocking", 2)]),
        ({"grade": [3, None, 1]}, [("known_code", "grade", "blocking", 1)]),
        ({"age": [-1, None, 5]}, [("minimum", "age", "blocking", 1)]),
        ({"age": [131, 132, 5]}, [("maximum", "age", "blocking", 2)]),
        ({"value": [1, math.inf, 1]}, [("maximum", "value", "blocking", 1)]),
        ({"value": [math.nan] * 3}, [("not_null", "value", "blocking", 3)]),
    ],
)
def test_a_fault_fails_its_own_expectation_and_no_other(changes, expected):
    assert failed(**changes) == expected


def test_one_repeated_key_in_many_rows_is_found():
    size = 300_000
    rows = {name: [values[0]] * size for name, values in GOOD.items()}
    assert failed(**rows | {"id": [str(n) for n in range(size - 1)] + ["0"]}) == [("unique_key", None, "blocking", 2)]


def test_an_expectation_that_breaks_is_not_blamed_on_the_data():
    with pytest.raises(RuntimeError, match="could not be evaluated"):
        suites.evaluate("t", [suites.gxe.ExpectColumnMinToBeBetween(column="x", min_value=0)], pd.DataFrame({"y": [1]}))


def survey(change=lambda index: {}, households=3000):
    activities = ["unemployed"] + ["employed"] * 7 + ["inactive"] * 12
    people = [
        {"year": 1390, "household_id": str(n), "age": 30, "weight": 1.0, "activity": activities[n % 20]} | change(n)
        for n in range(3000)
    ]
    homes = [{"year": 1390, "household_id": str(n), "net_spending_rial": 10.0} for n in range(households)]
    spending = [{"year": 1390, "household_id": "0", "net_spending_rial": change(0).get("spent", 10.0)}]
    tables = {"core.heis_persons": people, "core.heis_households": homes, "core.heis_spending": spending}
    findings = check_across({name: from_records(declared_tables()[name], rows) for name, rows in tables.items()})
    return {(finding.check, finding.severity) for finding in findings if not finding.passed}


def test_checks_across_tables():
    assert survey() == set()
    assert survey(households=2999) == {("has_household", "blocking")}
    assert survey(lambda n: {"weight": None} if n == 0 else {}) == {("has_weight", "warning")}
    assert survey(lambda n: {"weight": None} if n < 20 else {}) == {("has_weight", "blocking")}
    assert survey(lambda n: {"spent": 50.0}) == {("spending_adds_up", "blocking")}
    assert survey(lambda n: {"activity": "unemployed"} if n % 20 < 3 else {}) == {("plausible_unemployment", "warning")}
    assert survey(lambda n: {"activity": "unemployed"} if n % 20 < 7 else {}) == {
        ("plausible_unemployment", "blocking")
    }


def test_a_table_without_a_key_is_judged_by_every_row():
    table = declared_tables()["core.heis_items"]
    items = pd.DataFrame({"year": 1399, "division": [1] * 5 + [14] * 3, "net_spending_rial": range(8)})
    findings = suites.validate(table, conform(table, items.reindex(columns=table.column_names)))
    assert [(f.check, f.column, f.rows_affected) for f in findings if not f.passed] == [("maximum", "division", 3)]
