"""Files that other programs wrote."""

import shutil
import subprocess

import pandas as pd
import pytest

from karnama.common.errors import DataError, SetupError
from karnama.readers import open_tables, parse_numbers, read_grids, repair_keys


@pytest.fixture
def sample(shared_data, tmp_path):
    return lambda name: open_tables(shared_data / "formats" / name, tmp_path).tables


def test_the_lfs_sample_is_the_same_from_csv_and_from_xlsx(sample):
    text, sheet = (sample(f"LFS_RawData1402.{suffix}")[0].read() for suffix in ("csv", "xlsx"))
    assert text.shape == (100, 97) and text.column_names == sheet.column_names
    for name in text.column_names:
        if name == "IW_Yearly":
            assert parse_numbers(text[name]).to_pylist() == pytest.approx(parse_numbers(sheet[name]).to_pylist())
        else:
            assert repair_keys(text[name], 10) == repair_keys(sheet[name], 10), name


def test_stata_agrees_with_pandas(sample, shared_data):
    expected = pd.read_stata(shared_data / "formats" / "HHWeights1399.dta")
    rows = sample("HHWeights1399.dta")[0].read()
    for name in expected:
        assert parse_numbers(rows[name]).to_numpy() == pytest.approx(expected[name].astype(float).to_numpy(), rel=1e-7)


def test_a_dbf_in_cp1256(sample):
    cells = {cell for row in sample("Ostan.dbf")[0].read().to_pylist() for cell in row.values()}
    assert {"کرمان", "یزد"} <= cells


@pytest.mark.parametrize("version", [3, 5])
def test_solid_rar_archives(sample, version):
    first, second = (table.read() for table in sample(f"rar{version}-solid.rar"))
    assert first == second and first[0].to_pylist() == [f"{number:03}" for number in range(1, 512)]


@pytest.mark.parametrize(
    "name", ["testV1997.mdb", "testV2010.accdb", "testUnicodeCompV2003.mdb", "ASampleDatabase.accdb"]
)
def test_access_rows_are_all_counted(sample, shared_data, mdbtools, name):
    tables = sample(name)
    assert tables
    for table in tables:
        stored = int(subprocess.check_output(["mdb-count", shared_data / "formats" / name, table.name]))
        assert len(table.read()) + table.count.reported == table.count.read == stored


def test_an_access_files_name_is_no_option_or_command(shared_data, mdbtools, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = shutil.copy(shared_data / "formats" / "testV1997.mdb", tmp_path / "--help; touch x $(touch y)")
    assert len(open_tables(path.relative_to(tmp_path), tmp_path / "scratch").tables[0].read()) == 2
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("size", [3000, 20 * 4096, 100 * 4096])
def test_an_access_file_cut_short_is_refused(shared_data, mdbtools, opened, size):
    data = (shared_data / "formats" / "ASampleDatabase.accdb").read_bytes()
    with pytest.raises(DataError, match="cut short"):
        [table.read() for table in opened(data[:size])]


def test_without_mdbtools_the_message_says_how_to_install_it(opened, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SetupError, match="apt-get install mdbtools"):
        opened(b"\x00\x01\x00\x00Standard Jet DB".ljust(4096, b"\0"))


def test_a_persian_workbook_of_many_sheets(shared_data):
    grids = read_grids(shared_data / "reference" / "iran_hormozgan_sut_1399.xlsx")
    assert len(grids) == 7 and "رشته فعالیت" in [grid.name for grid in grids]
