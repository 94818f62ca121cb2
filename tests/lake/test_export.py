"""Exported files, read back by other libraries than the ones that wrote them."""

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import toy

from karnama.data_lake.tables import declared_tables

NAMES = ["=1+1", "{=A1}", "007", "سلام"]


@pytest.fixture
def published(office):
    indicators = {"source": "lfs", "year": 1397, "category": NAMES, "estimate": [1.5, 2.5, None, -4.0]}
    toy.publish_rows(
        office.lake,
        {
            "results.labour_indicators": indicators | {"reliable": [True, False, True, True], "sample_size": 2**31 - 1},
            "core.lfs_persons": {"year": [1397], "household_id": "0012", "member": 1},
        },
        synthetic=True,
    )


@pytest.mark.parametrize(
    ("style", "suffix", "read"),
    [
        ("parquet", "parquet", pd.read_parquet),
        ("stata", "dta", lambda path: pyreadstat.read_dta(path)[0]),
        ("xlsx", "xlsx", lambda path: pd.read_excel(path, dtype={"category": str}, engine="openpyxl")),
    ],
)
def test_values_and_marks_survive(published, karnama, tmp_path, style, suffix, read):
    assert karnama("export", "--format", style, "--out", tmp_path / "out").status == 0
    [file] = (tmp_path / "out").iterdir()  # and so no microdata
    assert file.name == f"results.labour_indicators.{suffix}"
    frame = read(file)
    assert list(frame.columns) == [*declared_tables()["results.labour_indicators"].column_names, "marks"]
    assert list(frame["category"]) == NAMES
    assert list(frame["estimate"].fillna(99)) == [1.5, 2.5, 99, -4]
    assert set(frame["sample_size"]) == {2**31 - 1}
    assert list(frame["marks"]) == ["synthetic", "synthetic unreliable", "synthetic", "synthetic"]


def test_text_stays_text_in_spreadsheets(published, karnama, tmp_path):
    karnama("export", "--out", tmp_path / "all.xlsx")
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    assert {cell.data_type for row in book.worksheets[0] for cell in row if cell.value in NAMES} == {"s"}
    karnama("export", "labour_indicators", "--out", tmp_path / "one.csv")
    assert list(pd.read_csv(tmp_path / "one.csv", dtype=str)["category"]) == ["'=1+1", *NAMES[1:]]


def test_microdata_leaves_when_named_and_a_wrong_call_writes_nothing(published, karnama, office, tmp_path):
    assert karnama("export", "core.lfs_persons", "--out", tmp_path / "people.parquet").status == 0
    assert list(pd.read_parquet(tmp_path / "people.parquet")["household_id"]) == ["0012"]
    assert karnama("export", "--out", office.lake.root / "x").status == 2
    assert karnama("export", "--out", tmp_path / "x.csv", "--format", "stata").status == 2
    assert karnama("export", "lfs_persons", "labour_indicators", "--out", tmp_path / "x.csv").status == 2
    assert not (tmp_path / "x.csv").exists()


def test_thin_rows_and_their_complements_leave_whole_but_marked_and_with_a_warning(karnama, office, tmp_path):
    groups = {"breakdown": "education", "category": ["doctorate", "diploma", "master"], "sample_size": [1, 500, 40]}
    figures = {"source": "heis", "year": 1399, "indicator": "mean_weekly_hours", "estimate": [61.0, 44, 40]}
    toy.publish_rows(office.lake, {"results.labour_indicators": groups | figures})
    ended = karnama("export", "labour_indicators", "--out", tmp_path / "x.csv")
    frame = pd.read_csv(tmp_path / "x.csv")
    assert list(frame["estimate"]) == [61, 44, 40]
    assert list(frame["marks"].fillna("")) == ["confidential", "", "confidential"]
    assert "2 rows are marked confidential" in ended.err and "karnama publish" in ended.err
    (tmp_path / "k.toml").write_text("[report]\nmin_respondents = 1")
    assert not karnama("export", "--out", tmp_path / "all", "--config", tmp_path / "k.toml").err
