"""Files as people keep them: how they are named, packed and saved again."""

import zipfile

import pandas as pd
import pytest
import xlwt
from sci_files import heis_key, heis_tables, heis_weights, lfs_table, write

from karnama.common.settings import Settings
from karnama.flows.local import refresh_locally
from karnama.surveys.identify import year_in
from karnama.tasks.steps.surveys import GROUPS

PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")


def each_cell(change):
    return lambda table: table.map(change)


RESAVED = {
    "lost zeros": (each_cell(lambda text: str(int(text)) if text.isdigit() else text), {}),
    "floats": (each_cell(lambda text: f"{int(text)}.0" if text.isdigit() else text), {}),
    "thousands": (each_cell(lambda text: f"{int(text):,}" if text.isdigit() else text), {}),
    "guarded": (each_cell(lambda text: f'="{text}"' if text.isdigit() and text[0] == "0" else text), {}),
    "persian digits": (each_cell(lambda text: text.translate(PERSIAN)), {"encoding": "utf-8-sig"}),
    "decimal commas": (each_cell(lambda text: text.replace(".", ",")), {"sep": ";"}),
    "from R": (each_cell(lambda text: text or "NA"), {"quoting": 1}),
    "lower case": (lambda table: table.rename(columns=str.lower).map(str.lower), {"sep": "\t", "encoding": "utf-16"}),
    "padded": (each_cell(lambda text: f" {text}  "), {}),
    "columns reversed": (lambda table: table.iloc[:, ::-1], {}),
}


@pytest.mark.parametrize("form", RESAVED)
def test_saved_again_gives_the_same_tables(tmp_path, ingest, form):
    change, options = RESAVED[form]
    tables = heis_tables(1385) | {"lfs": lfs_table(1400)}
    clean = ingest(write(tmp_path / "clean", tables))
    again = ingest(write(tmp_path / "again", {name: change(table) for name, table in tables.items()}, **options))
    assert {name: (step.error, step.tables) for name, step in again.items()} == {
        name: (None, clean[name].tables) for name in ("heis-1385", "lfs-1400")
    }


def test_archives_folders_and_workbooks_agree(tmp_path, ingest):
    tables = heis_tables(1380)
    expected = ingest(write(tmp_path / "a" / "heis" / "80.zip", tables).parents[1])["heis-1380"].tables
    suffixed = {f"{name}بخش سوم" if name.startswith("R") else name.lower(): table for name, table in tables.items()}
    write(tmp_path / "b" / "heis" / "old" / "tables", suffixed)
    for area in "UR":
        half = {name: table for name, table in tables.items() if name[0] == area or name[0] + area == "HU"}
        write(tmp_path / "c" / f"{area}.zip", half)
    (tmp_path / "d").mkdir()
    with zipfile.ZipFile(tmp_path / "d" / "all years.rar", "w") as archive:
        archive.write(tmp_path / "a" / "heis" / "80.zip", "inner/80.zip")
        archive.write(write(tmp_path / "81.zip", heis_tables(1381)), "inner/81.zip")
    (tmp_path / "e").mkdir()
    with pd.ExcelWriter(tmp_path / "e" / "book.xlsx") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name, index=False)
    assert expected and all(ingest(tmp_path / folder)["heis-1380"].tables == expected for folder in "bcde")
    assert list(ingest(tmp_path / "d")) == ["heis-1380", "heis-1381"]


def test_weights_from_the_summary_workbooks(inbox, ingest):
    write(inbox / "heis" / "76.zip", heis_tables(1376, weights=False))
    for area, weight in (("U", 310.5), ("R", 95)):
        book = xlwt.Workbook()
        sheet = book.add_sheet("Sheet1")
        rows = [("ADDRESS", "C01", "weight"), (int(heis_key(1376, area == "U")), 4, weight)]
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
        book.save(inbox / "heis" / f"W_SUM_{area}76.xls")
    assert ingest()["heis-1376"].column("heis_households", "weight") == [95, 310.5]


@pytest.mark.parametrize("year", [1376, 1380])
def test_weights_from_workbooks_without_an_address(inbox, ingest, year):
    write(inbox / "heis" / "records.zip", heis_tables(year, weights=False))
    for area, weight in (("U", 310.5), ("R", 95)):
        row = {"R_U": int(area == "U"), "OSTAN": 7, "SHAHRESTAN": 2, "BLOCK": 14, "KHANEVAR": 32001, "weight": weight}
        table = pd.DataFrame([row]).drop(columns=["SHAHRESTAN"] * (year == 1376))
        table.to_excel(inbox / "heis" / f"W_SUM_{area}{year - 1300}.xlsx", index=False)
    assert ingest()[f"heis-{year}"].column("heis_households", "weight") == [95, 310.5]


STRAYS = {
    "other keys": pd.DataFrame({"HHID": ["9023100510", "9023100511"], "weight": "3"}),
    "short keys": pd.DataFrame({"HHID": ["1", "2"], "weight": "3"}),
    "rounded keys": pd.DataFrame({"HHID": ["9.02E+9"], "weight": "3"}),
    "no rows": pd.DataFrame(columns=["HHID", "weight"]),
    "the LFS's key": pd.DataFrame({"pkey": ["9023100510"], "weight": "3"}),
}


@pytest.mark.parametrize("folder", ["lfs", "heis"])
@pytest.mark.parametrize("stray", STRAYS)
def test_a_stray_table_of_weights_fails_no_year(inbox, ingest, folder, stray):
    write(inbox / "heis" / "90.zip", heis_tables(1390))
    write(inbox / "lfs" / "LFS_RawData.csv", lfs_table(1390))
    write(inbox / folder / "weights_1390.csv", STRAYS[stray])
    steps = ingest()
    assert steps["heis-1390"].column("heis_households", "weight") == [250.5, 100]
    assert not any(step.error for step in steps.values())


def test_weights_in_another_surveys_folder_serve_only_a_year_without_any(inbox, ingest):
    write(inbox / "heis" / "90.zip", heis_tables(1390))
    write(inbox / "heis" / "91.zip", heis_tables(1391, weights=False))
    write(inbox / "lfs" / "all.csv", pd.concat([heis_weights(1390), heis_weights(1391)]).assign(Weight="7"))
    write(inbox / "lfs" / "undated.csv", STRAYS["other keys"])
    steps = ingest()
    assert [steps[f"heis-{year}"].column("heis_households", "weight") for year in (1390, 1391)] == [
        [250.5, 100],
        [7, 7],
    ]
    assert steps["survey-lfs/undated.csv"].skipped


def test_one_file_of_weights_serves_many_years(inbox, ingest):
    write(inbox / "heis" / "90.zip", heis_tables(1390, weights=False))
    write(inbox / "heis" / "all.csv", pd.concat([heis_weights(1389).assign(Weight="1"), heis_weights(1390)]))
    steps = ingest()
    assert steps["heis-1390"].column("heis_households", "weight") == [250.5, 100]
    assert steps["heis-1389-weights"].skipped


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("lfs/LFSRawData_84_990826.zip", 1384),
        ("lfs/lfs98_raw data990721.zip", 1398),
        ("lfs/LFS_RawData1400_14010130(1)-14030403093417.zip", 1400),
        ("heis/rawdata_hazinedaramad_1402-14030714125607.zip", 1402),
        ("heis/1376-1395/weights.zip: W_SUM_R۷۷.xls: Sheet1", 1377),
        ("census/Samplefard2_final.rar", None),
    ],
)
def test_years_in_names(name, year):
    assert year_in(name) == year


def test_content_outranks_name_and_folder(inbox, ingest):
    write(inbox / "heis" / "LFS_RawData1397.csv", lfs_table(1398))
    assert "named for 1397" in ingest()["lfs-1398"].said("year_in_name")[0].message


def test_strays_are_passed_over(inbox, ingest):
    write(inbox / "heis" / "1399", heis_tables(1399))
    write(inbox / "heis" / "budget 1402.csv", pd.DataFrame({"item": ["paper"], "cost": ["3"]}))
    (inbox / "heis" / "1399" / "manifest.json").write_text('{"year": 1399}')
    steps = ingest()
    assert steps.pop("heis-1399").tables
    assert len(steps) == 2 and all(step.skipped for step in steps.values())


def test_a_failed_download_is_refused_whatever_else_its_name_says(inbox, ingest):
    (inbox / "heis").mkdir()
    (inbox / "heis" / "1399 revised.zip").write_text("Access denied")
    assert "heis/1399 revised.zip" in ingest()["heis-1399"].error


def test_an_unreadable_stray_in_the_archive_does_not_stop_its_year(inbox, ingest):
    with zipfile.ZipFile(write(inbox / "heis" / "99.zip", heis_tables(1399)), "a") as archive:
        archive.writestr("about.txt", '"never closed, and,\nso on')
    assert "about" in ingest()["heis-1399"].said("passed_over")[0].message


def test_a_refresh_keeps_good_years_and_opens_nothing_twice(inbox, tmp_path, monkeypatch):
    def refresh():
        settings = Settings(run={"settle_seconds": 0})
        outcome = refresh_locally(inbox, tmp_path / "lake", settings=settings, models="none", groups=GROUPS)
        return {step.step: step.status for step in outcome.steps}

    first = write(inbox / "lfs" / "1397.csv", lfs_table(1397))
    second = write(inbox / "lfs" / "1398.csv", lfs_table(1398))
    assert refresh() == {"lfs-1397": "done", "lfs-1398": "done"}
    with monkeypatch.context() as patch:
        patch.setattr("karnama.readers.opening.open_tables", None)
        assert refresh() == {"lfs-1397": "unchanged", "lfs-1398": "unchanged"}
    first.unlink()
    second.write_bytes(b"PK\x03\x04 cut short")
    assert refresh() == {"lfs-1397": "kept", "lfs-1398": "failed"}
