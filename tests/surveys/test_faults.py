"""Dirt is counted and reported. Damage stops its own year with a message that names the cause."""

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sci_files import census_table, heis_tables, heis_weights, lfs_table, write

from karnama.common.errors import SetupError


def without(tables, *starts):
    return {name: table for name, table in tables.items() if not name.startswith(starts)}


def changed(tables, name, change):
    return tables | {name: change(tables[name])}


def street(year=1398, households=60):
    return pd.concat([lfs_table(year, number) for number in range(1, households + 1)], ignore_index=True)


def spending_twice(table):
    table = pd.concat(table.assign(DYCOL06=str(value)) for value in range(20))
    return pd.concat([table, table])


HEIS = heis_tables(1390)
DAMAGED_HEIS = {
    "missing the rural half of its members: there is no table R90P1": without(HEIS, "R90"),
    "missing the urban half of one of its tables: there is no table U90P4S03": without(HEIS, "U90P4S03"),
    "missing part of its spending: there is no table U90P3S04, R90P3S04": without(HEIS, "U90P3S04", "R90P3S04"),
    "missing part of its jobs": without(HEIS, "U90P4S02", "R90P4S02"),
    "R90P1.csv: has no rows, so the rural half": changed(HEIS, "R90P1", lambda table: table[:0]),
    "have a key that does not say rural": HEIS | {"R90P1": HEIS["U90P1"]},
    "HEIS 1390 has no weights": without(HEIS, "HHW"),
    "the rural weights are missing": changed(HEIS, "HHWeights90", lambda table: table[:1]),
    "two weights for household 1070001001": HEIS | {"more weights": heis_weights(1390).assign(Weight="3")},
    "U90P1.csv: has no column DYCOL05 (age)": changed(HEIS, "U90P1", lambda table: table.drop(columns="DYCOL05")),
    "Address: '1.07E+09' is a key that a spreadsheet": changed(HEIS, "U90P1", lambda t: t.assign(Address="1.07E+09")),
    "lack the 10-digit key": changed(HEIS, "U90P1", lambda table: table.assign(Address="10702000101")),
    "U90P4S01.csv, column Address: 2 of 2 rows belong to no": changed(
        HEIS, "U90P4S01", lambda table: table.assign(Address="1070001009")
    ),
    "U90P3S01.csv: nearly every row stands twice": changed(HEIS, "U90P3S01", spending_twice),
    "two files for HEIS 1390": HEIS | {"U90P1 (1)": HEIS["U90P1"]},
}


@pytest.mark.parametrize("message", DAMAGED_HEIS)
def test_a_damaged_heis_year(inbox, ingest, message):
    write(inbox / "heis" / "1390.zip", DAMAGED_HEIS[message])
    error = ingest()["heis-1390"].error
    assert message in error and "heis/1390.zip" in error


STREET = street()
DAMAGED_LFS = {
    "has no column pkey (key)": STREET.drop(columns="pkey"),
    "has no column IW_Yearly (weight)": STREET.drop(columns="IW_Yearly"),
    "is a key that a spreadsheet": STREET.assign(pkey="9.82E+09"),
    "quarterly release": STREET.assign(pkey="980223100510"),
    "a file must hold one year": pd.concat([STREET, street(1397, 30)]),
    "are not of 1398": STREET.assign(pkey=STREET["pkey"].str[2:]),
    "300 of 600 rows repeat an earlier row": pd.concat([STREET, STREET]),
    "has no rows": STREET[:0],
    "F2_D04: 300 of 300 answers are no valid sex": STREET.assign(F2_D04="مرد"),
    "F2_D17: 180 of 180 answers are no valid education": STREET.assign(F2_D17=street(1396)["F2_D17"]),
    "F2_D07: 300 of 300 people have no age": STREET.assign(F2_D07=""),
    "differs from SCI's status in 60 of 240 rows": STREET.assign(F3_D34="2"),
    "industry codes have 4 digits": STREET.assign(F3_D10=[str(6000 + row) for row in range(300)]),
}


@pytest.mark.parametrize("message", DAMAGED_LFS)
def test_a_damaged_lfs_year(inbox, ingest, message):
    write(inbox / "lfs" / "LFS_RawData1398.csv", DAMAGED_LFS[message])
    error = ingest()["lfs-1398"].error
    assert message in error and "lfs/LFS_RawData1398.csv" in error


@pytest.mark.parametrize(("kept", "message"), [(0, "U90P3S01.csv: has no rows"), (4000, "has been cut short")])
def test_a_full_year_with_a_table_cut_short(inbox, ingest, kept, message):
    keys = pd.DataFrame({"Address": [str(1070001001 + number) for number in range(5000)]})

    def for_all(table):
        return keys.merge(table[:1].drop(columns="Address"), how="cross")

    weights = pd.concat([heis_weights(1390)[1:], keys.rename(columns={"Address": "HHID"}).assign(Weight="9")])
    tables = HEIS | {"U90P1": for_all(HEIS["U90P1"]), "U90P3S01": for_all(HEIS["U90P3S01"])[:kept]}
    write(inbox / "90.zip", without(tables, "U90P4", "R90P4") | {"HHWeights90": weights})
    assert message in ingest()["heis-1390"].error


def test_without_mdbtools_the_year_says_how_to_install_them(inbox, ingest, monkeypatch):
    (inbox / "heis").mkdir()
    (inbox / "heis" / "Data99.mdb").write_bytes(b"\x00\x01\x00\x00Standard Jet DB".ljust(4096, b"\x00"))
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SetupError, match="install mdbtools"):
        ingest()


def test_rows_pasted_twice_are_seen_without_member_numbers(inbox, ingest):
    write(inbox / "lfs.csv", pd.concat([street(1385, 3)] * 2))
    assert "rows are repeated" in ingest()["lfs-1385"].error


def test_two_files_for_one_year_fail_that_year_alone(inbox, ingest):
    for name, year in (("lfs/a.csv", 1397), ("lfs/b.csv", 1397), ("lfs/c.csv", 1398)):
        write(inbox / name, lfs_table(year))
    for name in ("census/a.csv", "census/b.csv"):
        write(inbox / name, census_table(1395))
    steps = ingest()
    assert "two files for LFS 1397: lfs/a.csv and lfs/b.csv" in steps["lfs-1397"].error
    assert "two files for census 1395" in steps["census-1395"].error
    assert steps["lfs-1398"].tables


def test_files_that_cannot_be_placed(inbox, ingest):
    write(inbox / "heis" / "1391.zip", {"members": pd.DataFrame({"a": ["1"], "b": ["2"]})})
    write(inbox / "heis" / "weights.csv", heis_weights(1390).drop(columns="Year"))
    write(inbox / "lfs" / "export.csv", STREET.assign(pkey="9.82E+09"))
    (inbox / "heis" / "1392.zip").touch()
    (inbox / "heis" / "download.zip").write_bytes(b"PK\x03\x04 cut short")
    errors = {name: step.error for name, step in ingest().items()}
    assert "lacks tables named as SCI names them" in errors["heis-1391"]
    assert "heis/1392.zip: is empty" in errors["heis-1392"]
    assert "nothing tells the year" in errors["survey-heis/weights.csv"]
    assert "a spreadsheet" in errors["survey-lfs/export.csv"]
    assert "damaged" in errors["survey-heis/download.zip"]


def test_a_damaged_table_stops_the_year_of_its_folder(inbox, ingest):
    write(inbox / "heis" / "1390", HEIS)
    (inbox / "heis" / "1390" / "U90P4S03.csv").write_bytes(b"\x00\x01\x02" * 100)
    assert "U90P4S03.csv" in ingest()["heis-1390"].error


def test_stray_codes_are_counted_and_their_rows_kept(inbox, ingest):
    table = street()
    table.loc[[0, 5], "F2_D17"] = "77"
    table.loc[[10, 15], "F3_D10"] = ["x0000", "04000"]
    write(inbox / "lfs.csv", table)
    made = ingest()["lfs-1398"]
    assert {(it.column, it.rows_affected) for it in made.said("stray_code")} == {("F2_D17", 2), ("F3_D10", 1)}
    assert ("F3_D10", 1) in {(it.column, it.rows_affected) for it in made.said("unknown_code")}
    assert made.column("lfs_persons", "education")[:15:5] == [None, None, "diploma"]
    assert made.column("lfs_persons", "choice")[5:25:5] == ["non_tradable", None, None, "non_tradable"]


def test_a_repeated_member_number_is_a_copy_or_another_person(inbox, ingest):
    write(inbox / "lfs.csv", pd.concat([STREET, STREET[:1], STREET[2:3].assign(F2_D07="15")]))
    made = ingest()["lfs-1398"]
    assert made.column("lfs_persons", "age")[:7] == [45, 40, 17, 3, 100, 15, 45]
    assert [made.said(check)[0].rows_affected for check in ("repeated_row", "member_renumbered")] == [1, 1]


def test_absent_tables_leave_nulls_and_not_zeros(inbox, ingest):
    write(inbox / "90.zip", without(HEIS, "U90P3", "R90P3", "U90P4", "R90P4"))
    made = ingest()["heis-1390"]
    assert (
        made.column("heis_households", "net_spending_rial")
        == made.column("heis_households", "income_rial")
        == [None] * 2
    )
    assert set(made.column("heis_persons", "choice")) == {None} and len(made.said("tables_absent")) == 3


def test_without_industries_nobody_has_a_choice(inbox, ingest):
    write(inbox / "lfs.csv", STREET.assign(F3_D10=""))
    made = ingest()["lfs-1398"]
    assert set(made.column("lfs_persons", "choice")) == {None} and made.said("no_industry")


SPOILED = st.tuples(
    st.integers(0, 59),
    st.sampled_from(list(STREET.columns)),
    st.sampled_from(["", "&", "-1", "1.5", "9" * 25, "ک", "²", "0"]),
)


@settings(max_examples=30, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(SPOILED, min_size=1, max_size=4))
def test_rows_read_are_rows_kept_and_rows_reported(inbox, ingest, cells):
    table = STREET[:60].copy()
    for row, column, text in cells:
        table.loc[row, column] = text
    write(inbox / "lfs.csv", table)
    made = ingest()["lfs-1398"]
    reported = sum(finding.rows_affected for check in ("bad_key", "repeated_row") for finding in made.said(check))
    assert len(made.tables["lfs_persons"]) + reported == 60
