"""Every year's layout, on a synthetic household whose answers are known."""

import pandas as pd
import pytest
from sci_files import census_table, heis_key, heis_tables, lfs_table, write


def rows_of(made, table, *columns):
    return list(zip(*(made.column(table, column) for column in columns), strict=True))


@pytest.mark.parametrize("year", range(1376, 1404))
def test_heis(inbox, ingest, year):
    write(inbox / "heis" / "release.zip", heis_tables(year))
    made = ingest()[f"heis-{year}"]
    spending = 12 * (100 + (70 if year <= 1382 else 100)) + 300
    income = 900 + 5000 + 300 + 200 - 50 + 30 + 40 * (year >= 1378) + 80 * (year >= 1390)
    columns = ("household_id", "urban", "weight", "province", "size", "quarter", "net_spending_rial", "income_rial")
    assert set(rows_of(made, "heis_households", *columns)) == {
        (heis_key(year, True), True, 250.5, 7, 4, 3, spending, income),
        (heis_key(year, False), False, 100, 7, 4, 3, spending, income),
    }
    columns = ("relation", "female", "age", "education", "in_school", "marital", "activity", "choice", "earnings_rial")
    assert rows_of(made, "heis_persons", *columns) == 2 * [
        ("head", False, 45, "primary", False, "married", "employed", "non_tradable", 900),
        ("spouse", True, 40, "bachelor", False, "married", "employed", "tradable", 200),
        ("child", True, 17, "upper_secondary", True, "never_married", "inactive", "school", None),
        ("grandchild", False, 3, "none", False, None, None, None, None),
    ]
    assert rows_of(made, "heis_persons", "isic_section", "isco_group", "skilled", "job_status")[:4] == [
        ("construction", 9, False, "private_wage"),
        ("manufacturing", 7, True, "employer"),
        ("agriculture", 6, True, "family_worker"),
        (None, None, None, None),
    ]
    assert made.column("heis_persons", "hours_per_week")[:2] == ([46, 6] if year >= 1384 else [None, None])
    assert rows_of(made, "heis_jobs", "job", "member", "current", "isic_section", "net_income_rial")[1] == (
        (2, 2, False, "education", 5000)
    )
    by_division = dict(rows_of(made, "heis_spending", "division", "net_spending_rial"))
    assert by_division == ({0: spending} if year <= 1382 else dict.fromkeys(range(2, 13), 120) | {1: 1200, 10: 300})
    frame = next((start for start in (1397, 1392, 1389) if year >= start), None)
    assert made.column("heis_households", "frame") == [frame, frame]
    assert {finding.check for finding in made.findings if finding.warns} <= {"layout_met_records"}


@pytest.mark.parametrize("year", range(1384, 1404))
def test_lfs(inbox, ingest, year):
    write(inbox / "lfs" / "LFS_RawData.csv", lfs_table(year))
    made = ingest()[f"lfs-{year}"]
    columns = ("member", "relation", "female", "age", "birth_year", "birth_month", "education", "activity", "choice")
    assert rows_of(made, "lfs_persons", *columns) == [
        (1, "head", False, 45, year - 45, 7, "diploma", "employed", "non_tradable"),
        (2, "spouse", True, 40, year - 40, 7, "bachelor", "unemployed", "home"),
        (3, "child", True, 17, year - 17, 7, "upper_secondary", "inactive", "school"),
        (4, "non_kin", False, 3, year - 3, 7, "none", None, None),
        (5, "parent", True, 102 if year <= 1386 else 100, year - 102, None, "none", "inactive", None),
    ]
    columns = ("household_id", "urban", "province", "weight", "member_reported", "substitute", "frame")
    frame = next(start for start in (1397, 1392, 1388, 1384) if year >= start)
    assert set(rows_of(made, "lfs_persons", *columns)) == {
        (f"{year % 100:02}23100510", True, 23, 120.25, year >= 1387, False, frame)
    }
    columns = ("isic_section", "isic_division", "isco_group", "job_status", "hours_per_week")
    assert rows_of(made, "lfs_persons", *columns)[:2] == [
        ("transport_communication", 49 if year >= 1392 else 60, 8, "own_account", 48),
        (None,) * 5,
    ]
    assert [finding.rows_affected for finding in made.said("activity_rule")] == [0]
    assert not made.said("stray_code")


@pytest.mark.parametrize("year", [1385, 1398])
def test_the_activity_rule_stands_in_for_a_missing_status(inbox, ingest, year):
    write(inbox / "lfs.csv", lfs_table(year).drop(columns="ActivityStatus"))
    made = ingest()[f"lfs-{year}"]
    assert made.column("lfs_persons", "activity") == ["employed", "unemployed", "inactive", None, "inactive"]


def test_lfs_quarters_follow_the_rotation(inbox, ingest):
    """Household 10 enters in the frame's first spring, 16 a quarter later, and 1 came a year before the frame."""
    seen = {(1, 4): 1, (10, 1): 1, (10, 2): 2, (16, 2): 3, (25, 1): 4}
    write(inbox / "lfs.csv", pd.concat(lfs_table(1392, *interview) for interview in seen))
    assert ingest()["lfs-1392"].column("lfs_persons", "quarter")[::5] == list(seen.values())


def test_lfs_quarters_are_withheld_if_the_rotation_does_not_fit(inbox, ingest):
    write(inbox / "lfs.csv", pd.concat([lfs_table(1388, 10, 1), lfs_table(1388, 1, 1)]))
    made = ingest()["lfs-1388"]
    assert set(made.column("lfs_persons", "quarter")) == {None}
    assert made.said("quarter_rotation")[0].warns


@pytest.mark.parametrize(
    ("year", "name"), [(1385, "fard07"), (1390, "Samplefard2_final"), (1390, "people"), (1395, "sample")]
)
def test_census(inbox, ingest, year, name):
    write(inbox / "census" / "release.zip", {name: census_table(year)})
    made = ingest()[f"census-{year}"]
    assert rows_of(made, "census_persons", "member", "female", "age", "education", "in_school", "activity") == [
        (1, False, 45, "primary", False, "employed"),
        (2, True, 17, "upper_secondary", True, "inactive"),
        (3, True, 0, "none", False, None),
    ]
    assert set(rows_of(made, "census_persons", "province", "urban", "weight")) == {
        (7, None if year == 1385 else False, 25.5)
    }
    work = [(None, None)] * 2 if year == 1395 else [("construction", "non_tradable"), (None, "school")]
    assert rows_of(made, "census_persons", "isic_section", "choice")[:2] == work
    assert made.said("whole_sample")[0].warns and not made.said("stray_code")


def test_the_1385_census_is_put_together_from_its_provinces(inbox, ingest):
    for name in ("fard07", "fard23", "fard2301"):
        write(inbox / "census" / "1385" / f"{name}.zip", {"Table1": census_table(1385)})
    write(inbox / "census" / "1385" / "kh07.zip", {"kh07": pd.DataFrame({"Address": ["1"], "rooms": ["2"]})})
    steps = ingest()
    people = set(rows_of(steps["census-1385"], "census_persons", "household_id", "province"))
    assert people == {(f"{part}-{'7001' * 6}", int(part[:2])) for part in ("07", "23", "2301")}
    assert steps["survey-census/1385/kh07.zip"].skipped


def test_layouts_say_what_they_rest_on(inbox, ingest):
    write(inbox / "a.zip", heis_tables(1378))
    write(inbox / "b.zip", heis_tables(1399))
    steps = ingest()
    assert "no real record" in steps["heis-1378"].said("layout_met_records")[0].message
    assert steps["heis-1378"].said("layout_inferred") and not steps["heis-1399"].said("layout_inferred")
    assert not steps["heis-1399"].said("layout_met_records")[0].warns


def test_the_tradable_divisions_are_a_setting(inbox, ingest):
    write(inbox / "lfs.csv", lfs_table(1398))
    assert ingest(tradable_isic4="1-33, 49")["lfs-1398"].column("lfs_persons", "choice")[0] == "tradable"


def test_earnings_in_one_sector_add_up(inbox, ingest):
    tables = heis_tables(1399)
    farm = tables["U99P4S02"].iloc[:1]
    tables["U99P4S02"] = pd.concat([tables["U99P4S02"], farm.assign(DYCOL04="10710", DYCOL15="700")])
    write(inbox / "99.zip", tables)
    head = rows_of(ingest()["heis-1399"], "heis_persons", "choice", "earnings_rial", "isic_division")[0]
    assert head == ("tradable", 1000, 10)
