"""Dirt is a warning only if its rows hold enough of the people, the income or the spending to move a figure."""

import pandas as pd
import pytest
from sci_files import heis_tables, write

HOUSEHOLDS = 1500  # in each area


@pytest.fixture(scope="module")
def year():
    def many(table):
        first = table["Address"].iloc[0]
        keys = pd.DataFrame({"Address": [str(int(first) + n) for n in range(HOUSEHOLDS)]})
        return keys.merge(table[table["Address"] == first].drop(columns="Address"), how="cross")

    return {name: many(table.assign(weight="100")) for name, table in heis_tables(1399).items()}


@pytest.fixture
def spoilt(year, inbox, ingest):
    def run(*cells):
        tables = {name: table.copy() for name, table in year.items()}
        for table, row, column, text in cells:
            tables[table].loc[row, column] = text
        write(inbox / "99.zip", tables)
        return [finding for finding in ingest()["heis-1399"].findings if finding.effect_pct]

    return run


def test_one_persons_age_matters_by_their_weight(spoilt):
    (light,) = spoilt(("U99P1", 0, "DYCOL05", ""))
    assert (light.severity, light.rows_affected) == ("note", 1)
    assert light.effect_pct == pytest.approx(100 / (8 * HOUSEHOLDS))
    (heavy,) = spoilt(("U99P1", 0, "DYCOL05", ""), ("U99Data", 0, "weight", "30100"))
    assert heavy.warns and heavy.effect_pct == pytest.approx(100 * 301 / (8 * HOUSEHOLDS + 1200))


def test_one_job_matters_by_its_income_and_the_largest_comes_first(spoilt):
    nobodys = [("U99P4S01", 0, "DYCOL01", "9"), ("U99P4S01", 0, "DYCOL15", "2000000")]
    large, small = spoilt(("R99P3S01", 0, "DYCOL06", "1 0"), *nobodys)
    assert (large.check, large.warns, small.check, small.warns) == ("no_member", True, "stray_code", False)
    assert "weighted income" in large.message and 9 < large.effect_pct < 10
    assert small.effect_pct == pytest.approx(100 * 1200 / (2 * HOUSEHOLDS * 2900), rel=0.001)


def test_small_dirt_of_one_kind_adds_up_over_tables(spoilt):
    found = spoilt(*((f"{area}99P1", row, "DYCOL05", "") for area in "UR" for row in range(8)))
    assert [finding.severity for finding in found] == ["warning", "note"]


@pytest.mark.parametrize(("ragged", "severity"), [(1, "note"), (20, "warning")])
def test_rows_that_cannot_be_split_matter_by_their_share(year, inbox, ingest, ragged, severity):
    for name, table in year.items():
        table.to_csv(inbox / f"{name}.csv", index=False)
    lines = (inbox / "U99P1.csv").read_text().splitlines()
    for row in range(ragged):
        lines[-4 * row - 1] += ",1,1"
    (inbox / "U99P1.csv").write_text("\n".join(lines))
    (found,) = ingest()["heis-1399"].said("rows_left_out")
    assert (found.severity, found.rows_affected) == (severity, ragged)


def test_codes_that_recur_in_real_years_are_known(inbox, ingest):
    tables = heis_tables(1383)
    tables["U83P4S1"]["COL04"] = ["3800", "9800"]
    tables["U83P3S02"]["COL1"] = "0231"
    write(inbox / "83.zip", tables)
    made = ingest()["heis-1383"]
    assert not made.said("stray_code") and made.said("unknown_code")[0].rows_affected == 2
    assert "023111" in made.column("heis_items", "item") and "3800" in made.column("heis_jobs", "industry_code")
