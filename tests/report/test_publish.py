"""What `karnama publish` writes, read back by other libraries than the ones that wrote it."""

import re

import openpyxl
import pandas as pd
import pytest
import sdmx
from pysdmx.io import get_datasets, read_sdmx

from karnama.cli.main import main

SECRET = 77.7  # the unemployment rate of three people in Fars


@pytest.fixture
def lake(made_up):
    thin = made_up.survey(1398)
    for row in thin["results.labour_indicators"]:
        if row["category"] == "Fars":
            row |= {"sample_size": 3} | ({"estimate": SECRET} if row["indicator"] == "unemployment_pct" else {})
        row["reliable"] = row["category"] != "65+"
    made_up.add_everything().add("lfs-1398", thin).add("x", {}, error=f"row 7 holds {SECRET}")
    made_up.add("heis-1399", made_up.survey(1399, "heis", 10.26, coverage="Alborz", caveat="=1+1"), synthetic=True)
    return made_up.publish().lake


def publish(lake, *options):
    out = lake.root.parent / "out"
    assert main(["publish", "--lake", str(lake.root), "--out", str(out), *map(str, options)]) == 0
    return out


def table(out, title):
    [sheet] = (s for s in openpyxl.load_workbook(out / "yearbook.xlsx") if title in s["A1"].value)
    return sheet, {row[0].value: row[1:] for row in sheet.iter_rows(min_row=4)}


def test_a_yearbook_table_has_years_by_groups_with_its_unit_marks_and_source(lake):
    sheet, lines = table(publish(lake), "Unemployment rate: Labour Force Survey, 1396–1398")
    assert sheet["A1"].value.startswith("Table 1.1.") and "% of the labour force" in sheet["A2"].value
    assert [cell.value for cell in sheet[4][1:4]] == [1396, 1397, 1398]
    assert [cell.value for cell in lines["Women"][:3]] == [14, 14, 14]
    assert [cell.value for cell in lines["Fars"][:3]] == [18, 18, "×"]
    assert [cell.value for cell in lines["Tehran"][:3]] == [17, 17, "×"]
    assert ["(" in cell.number_format for cell in lines["65 and over"][:3]] == [False, False, True]
    assert any("fewer than 10 respondents" in str(label) for label in lines)
    assert any(str(label).startswith("Source: ") for label in lines)


def test_figures_are_rounded_marked_and_users_text_stays_text(lake):
    sheet, lines = table(publish(lake), "Unemployment rate: Household")
    assert lines["Total"][0].value == 10.3
    assert sheet["A1"].value.endswith("Alborz")
    assert sheet["A3"].value == "Synthetic data · Not national: Alborz · Not the official figures"
    assert [cell.data_type for cell in sheet["A"] if cell.value == "=1+1"] == ["s"]


@pytest.mark.parametrize("lang", ["en", "fa"])
def test_the_contents_lead_to_every_table(lake, lang):
    contents, *sheets = openpyxl.load_workbook(publish(lake, "--lang", lang) / "yearbook.xlsx")
    links = [cell.hyperlink.location for cell in contents["B"] if cell.hyperlink]
    assert links == [f"'{sheet.title}'!A1" for sheet in sheets]
    assert {bool(sheet.sheet_view.rightToLeft) for sheet in (contents, *sheets)} == {lang == "fa"}
    if lang == "fa":
        cells = (cell for sheet in (contents, *sheets) for row in sheet.values for cell in row if isinstance(cell, str))
        names = {"SDMX", "employment", "nairu", "cge", "projection", "mobility", "iran"}  # of files and of a matrix
        assert {word for cell in cells for word in re.findall("[A-Za-z]{3,}", cell)} <= names


def test_pysdmx_reads_the_lakes_figures_and_flags_against_their_structure(lake):
    folder = publish(lake) / "sdmx"
    read_sdmx(folder / "structure.xml", validate=True)
    [dataset] = get_datasets(folder / "labour_indicators.csv", folder / "structure.xml")
    data = dataset.data
    for component in dataset.structure.components:
        assert component.id in data
        if component.enumeration:
            assert set(data[component.id]) <= {code.id for code in component.enumeration.codes}
    assert not data.duplicated([dimension.id for dimension in dataset.structure.components.dimensions]).any()
    with lake.connect() as connection:
        expected = connection.execute("SELECT estimate, year, category FROM results.labour_indicators").df()
    blank = (expected["year"] == 1398) & expected["category"].isin(["Fars", "Tehran"])
    assert list(pd.to_numeric(data["OBS_VALUE"]).fillna(-1)) == pytest.approx(
        list(expected["estimate"].mask(blank, -1))
    )
    assert list(data["CONF_STATUS"] == "C") == list(data["OBS_STATUS"] == "Q") == list(blank)
    assert set(data[data["OBS_STATUS"] == "U"]["AGE"]) == {"Y_GE65"}
    assert set(data[data["SOLAR_HIJRI_PERIOD"].astype(str) == "1398"]["TIME_PERIOD"].astype(str)) == {"2019"}
    assert "IR" not in set(data[data["COVERAGE"] == "Alborz"]["REF_AREA"])


def test_sdmx1_reads_the_moves(lake):
    folder = publish(lake) / "sdmx"
    structure = sdmx.read_sdmx(folder / "structure.xml")
    assert structure.codelist["CL_REF_AREA"]["IR_FARS"].name.localizations == {"en": "Fars", "fa": "فارس"}
    message = sdmx.read_sdmx(folder / "transitions.csv", structure=structure.dataflow["TRANSITIONS"])
    rows = {
        (o.dimension["ORIGIN"].value == o.dimension["DESTINATION"].value, float(o.value)) for o in message.data[0].obs
    }
    assert rows == {(True, 85), (False, 5)}


def everything_in(out, made_up):
    page = made_up.read(out / "report.html")
    cells = [cell for sheet in openpyxl.load_workbook(out / "yearbook.xlsx") for row in sheet.values for cell in row]
    files = [path.read_text(encoding="utf-8") for path in out.glob("sdmx/*")]
    labels = re.findall('aria-label="([^"]*)"', page.text)
    return [page.words + " ".join(labels), str([figure.csv for figure in page.figures]), str(cells), " ".join(files)]


def test_a_thin_figure_is_in_no_file_unless_the_setting_allows_it(lake, made_up):
    assert [str(SECRET) in text for text in everything_in(publish(lake), made_up)] == [False] * 4
    (config := made_up.folder / "karnama.toml").write_text("[report]\nmin_respondents = 2")
    assert [str(SECRET) in text for text in everything_in(publish(lake, "--config", config), made_up)] == [True] * 4


def test_the_reports_csv_keeps_a_withheld_row_with_nothing_in_it(lake, made_up):
    rows = [row for figure in made_up.page().figures for row in figure.csv if row.get("confidential") == "true"]
    assert {row["category"] for row in rows} == {"Fars", "Tehran"}
    assert {row[name] for row in rows for name in ("estimate", "std_error", "sample_size")} == {""}


def test_an_earlier_version_replaces_all_of_a_later_publication(made_up):
    lake = made_up.add("nairu", made_up.nairu()).publish().add("a", made_up.survey(1398)).publish().lake
    assert len(list(publish(lake).glob("sdmx/*"))) == 5
    out = publish(lake, "--version", 1)
    assert {path.name for path in out.rglob("*.*")} == {"report.html", "yearbook.xlsx"}
    assert "Version 1," in openpyxl.load_workbook(out / "yearbook.xlsx").active["A2"].value


def test_wrong_calls_write_nothing(made_up, capsys):
    lake = made_up.publish().lake
    for out, status in ((lake.root / "x", 2), (lake.pointer, 2), (made_up.folder / "out", 1)):
        assert main(["publish", "--lake", str(lake.root), "--out", str(out), "--version", "9"]) == status
    assert re.search("inside the lake.*is a file.*no version 9", capsys.readouterr().err, re.S)
    assert {path.name for path in made_up.folder.iterdir()} == {"lake"} and not (lake.root / "x").exists()
