"""The HEIS beyond its totals: items, income in kind, dwellings, substitutes and deciles."""

import numpy as np
import pandas as pd
import pytest
from sci_files import heis_key, heis_tables, write

from karnama.surveys.living_standards import deciles, equivalent_sizes

PARTS = ("imputed_rent_rial", "pay_in_kind_rial", "own_produce_rial", "gifts_rial")


def with_items(year, **replaced):
    """The urban household buys everything but the rows given, each of them an item, a way, a value and any sales."""
    tables, early = heis_tables(year), year <= 1383
    name = (lambda n: f"COL{n}") if early else (lambda n: f"DYCOL{n:02}")
    for table in [table for table in tables if table.startswith("U") and "P3S" in table]:
        section = int(table[-2:])
        way = 3 if early or section == 4 else (3 if year <= 1387 else 4) if section == 13 else 2
        tables[table][name(way)] = "1"
        if rows := replaced.get(table[-3:]):
            value = way + (4 if section <= 2 else 1)
            cells = [dict(zip(map(name, (1, way, value, value + 1)), row, strict=False)) for row in rows]
            tables[table] = pd.DataFrame(cells, columns=tables[table].columns).assign(Address=heis_key(year, True))
    return tables


def urban(made, table, *columns):
    rows = made.tables[table].to_pylist()
    return [tuple(row[column] for column in columns) for row in rows if row["household_id"][0] == "1"]


@pytest.mark.parametrize("year", [1383, 1384, 1387, 1388, 1399, 1403])
def test_total_income_adds_what_was_not_bought(inbox, ingest, year):
    food = [("011111", "1", "100"), ("011111", "2", "1"), ("011211", "6", "2"), ("011211", "8", "4")]
    housing = [("042111", "", "10"), ("42212", "1", "20"), ("041111", "1", "40"), ("042213", "3", "80")]
    durables = [("053111", "5", "1000", "300"), ("071111", "1", "", "50")]
    write(inbox / "heis.zip", with_items(year, S01=food, S04=housing, S13=durables))
    made = ingest()[f"heis-{year}"]
    ((money, total, spent, *parts),) = urban(
        made, "heis_households", "income_rial", "total_income_rial", "net_spending_rial", *PARTS
    )
    assert parts == [12 * 30, 12 * 80 + 1000, 12 * 3, 12 * 4] and total == money + sum(parts)
    items = urban(made, "heis_items", "item", "division", "acquired", "recall_months", "net_spending_rial")
    assert {("042212", 4, "imputed_rent", 1, 240), ("053111", 5, "private_pay", 12, 700)} <= set(items)
    assert ("071111", 7, "bought", 12, -50) in items and sum(item[-1] for item in items) == spent
    assert {finding.check for finding in made.findings if finding.warns} <= {"layout_met_records"}


def test_total_income_is_null_where_it_cannot_be_told(inbox, ingest):
    tables = heis_tables(1390)
    write(inbox / "90.zip", tables | {"U90P3S01": tables["U90P3S01"].drop(columns="DYCOL02")})
    write(inbox / "91.zip", {name: table for name, table in heis_tables(1391).items() if "P3S" not in name})
    write(inbox / "80.zip", heis_tables(1380))
    steps = ingest()
    for year in (1380, 1390, 1391):
        assert steps[f"heis-{year}"].column("heis_households", "total_income_rial") == [None, None]
        assert None not in steps[f"heis-{year}"].column("heis_households", "income_rial")
    assert steps["heis-1390"].said("income_in_kind")[0].warns


def test_quantities_pay_and_full_codes(inbox, ingest):
    tables = heis_tables(1396)
    tables["U96P3S01"][["DYCOL03", "DYCOL04"]] = "250", "00002"
    tables["U96P4S01"]["DYCOL08"] = "9"
    tables["U96P4S02"]["DYCOL04"] = "1110"
    write(inbox / "96.zip", tables)
    made = ingest()["heis-1396"]
    assert urban(made, "heis_items", "item", "quantity")[:3] == [("011111", 27), ("021111", 84), ("031111", None)]
    columns = ("industry_code", "occupation_code", "isco_revision", "gross_month_rial", "net_month_rial")
    assert urban(made, "heis_jobs", *columns)[:3:2] == [
        ("41000", "9313", 2008, 9, 7),
        ("01110", "6111", 2008, None, None),
    ]
    assert urban(made, "heis_persons", "industry_code")[0] == ("41000",)
    assert urban(made, "heis_households", "county", "equivalent_size") == [("0702", 2.3)]


@pytest.mark.parametrize(
    ("year", "cells"),
    [
        (1380, {"Q1": "5", "Q3": "80", "Q5_01": "1", "Q5_02": "", "Q6_2": "1", "Q7B": "10"}),
        (1384, {1: "6", 3: "080", 6: "1", 7: "", 27: "1", 37: "10"}),
        (1385, {1: "6", 3: "080", 6: "1", 7: "", 29: "02", 41: "11"}),
        (1386, {1: "6", 3: "080", 6: "1", 7: "", 29: "02", 42: "14"}),
        (1390, {1: "6", 4: "080", 7: "1", 8: "", 30: "02", 43: "14"}),
        (1400, {1: "6", 4: "080", 7: "True", 8: "", 31: "1", 44: "13"}),
    ],
)
def test_dwellings(inbox, ingest, year, cells):
    row = {f"DYCOL{name:02}" if year > 1382 else name: cell for name, cell in cells.items()}
    table = pd.DataFrame([{"Address": heis_key(year, True)} | row])
    write(inbox / "heis.zip", heis_tables(year) | {f"U{str(year).removeprefix('13')}P2": table})
    made = ingest()[f"heis-{year}"]
    columns = ("tenure", "floor_area_m2", "has_car", "has_motorcycle", "has_electricity", "heating_fuel", "has_fan")
    assert urban(made, "heis_households", *columns) == [("free", 80, True, False, True, "gas", None)]
    assert set(made.column("heis_households", "has_car")) == {True, None} and made.said("no_dwelling")[0].warns


def test_a_damaged_table_of_dwellings_costs_only_its_columns(inbox, ingest):
    write(inbox / "99.zip", heis_tables(1399) | {"U99P2": pd.DataFrame({"Address": ["1.07E+10"], "DYCOL01": "1"})})
    made = ingest()["heis-1399"]
    assert made.column("heis_households", "tenure") == [None, None] and made.said("dwellings_unread")[0].warns


@pytest.mark.parametrize(
    ("cells", "flags"),
    [
        ({"Takmil": "2", "Jaygozin": "1"}, (True, False)),
        ({"Takmil": "1", "Jaygozin": ""}, (False, False)),
        ({"Takmil": "2", "Jaygozin": ""}, (False, True)),
        ({}, (None, None)),
    ],
)
def test_substitutes(inbox, ingest, cells, flags):
    tables = heis_tables(1393)
    write(inbox / "93.zip", tables | {"U93Data": tables["U93Data"].assign(**cells)})
    assert urban(ingest()["heis-1393"], "heis_households", "substitute", "newcomer") == [flags]


def test_deciles_hold_a_tenth_of_the_weight_each():
    rng = np.random.default_rng(0)
    values, weights = pd.Series(rng.lognormal(size=5000).round(3)), pd.Series(rng.uniform(1, 9, 5000))
    values[0] = np.nan
    found = deciles(values, weights)
    assert np.isnan(found[0]) and values.groupby(found).max().is_monotonic_increasing
    assert list(weights.groupby(found).sum() / weights.sum()) == pytest.approx([0.1] * 10, abs=0.002)
    assert (pd.Series(found).groupby(values).nunique() == 1).all()


def test_equivalent_sizes():
    people = pd.DataFrame({"household": [0, 0, 0, 0, 1, 1, 2], "age": [40, np.nan, 14, 13, 12, 9, 80]})
    assert list(equivalent_sizes(people)) == [2.3, 1.3, 1]
