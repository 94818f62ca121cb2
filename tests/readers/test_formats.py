"""What a file shows, where that is not what it stores."""

import io
import os
import sys

import pandas as pd
import pyreadstat
import pytest
import xlsxwriter
import xlwt
from file_forms import as_zip

from karnama.common.errors import DataError
from karnama.readers import limits, open_tables, read_table
from karnama.readers.programs import output_of

FORMATS = {"0.0%": 12.1, "[$-3000401]0%;[Red]-0%": 12.1, '0.0"%"': 0.121, r"0.0\%": 0.121, "0.00": 0.121}


def xlsx(**options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        sheet.write(1, 1, "a")
        sheet.write_rich_string(2, 1, "6900", book.add_format({"font_script": 1}), "(12)")
        for row, code in enumerate(FORMATS, 3):
            sheet.write(row, 1, 0.121, book.add_format({"num_format": code}))
    return file.getvalue()


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    sheet.write(1, 1, "a")
    sheet.write_rich_text(2, 1, ["6900", ("12", xlwt.easyfont("escapement superscript"))])
    for row, code in enumerate(FORMATS, 3):
        sheet.write(row, 1, 0.121, xlwt.easyxf(num_format_str=code))
    book.save(file)
    return file.getvalue()


def ods():
    cell = '<table:table-cell office:value-type="{}"{}><text:p>{}</text:p></table:table-cell>'
    cell = f"<table:table-row>{cell}</table:table-row>"
    rows = [cell.format("string", "", text) for text in ("a", '6900<text:span text:style-name="T1">1</text:span>')]
    rows += [cell.format("percentage" if v > 1 else "float", ' office:value="0.121"', "") for v in FORMATS.values()]
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style"))
    style = '<style:style style:name="T1"><style:text-properties style:text-position="super 58%"/></style:style>'
    table = f'<office:body><table:table table:name="A">{"".join(rows)}</table:table></office:body>'
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<manifest/>"}
    return as_zip(
        parts | {"content.xml": f"<office:document-content {spaces}>{style}{table}</office:document-content>"}
    )


def xml():
    styles = "".join(
        f"<Style ss:ID='s{at}'><NumberFormat ss:Format='{code}'/></Style>" for at, code in enumerate(FORMATS)
    )
    cells = ["<Cell ss:Index='2'><Data>a</Data></Cell>", "<Cell ss:Index='2'><Data>6900<Sup>1</Sup></Data></Cell>"]
    cells += [f"<Cell/><Cell ss:StyleID='s{at}'><Data ss:Type='Number'>0.121</Data></Cell>" for at in range(5)]
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f"<?xml version='1.0'?><Workbook xmlns='{space}' xmlns:ss='{space}'><Styles>{styles}</Styles>"
        f"<Worksheet ss:Name='A'><Table>{''.join(f'<Row>{cell}</Row>' for cell in cells)}</Table>"
        "</Worksheet></Workbook>"
    )


@pytest.mark.parametrize("book", [xlsx, lambda: xlsx(constant_memory=True), xls, ods, xml])
def test_percentages_and_raised_marks_are_read_as_shown(saved, book):
    assert read_table(saved(book())).numbers("a").tolist() == [6900, *FORMATS.values()]


PAGE = """<html><head><title>1390</title><script>t = "<table>"</script></head><body><table><tr><td>
<h1>هزار نفر</h1><TABLE><tr><th rowspan=2>سال<th colspan="2">نرخ<br>بیکاری<th rowspan=2>gdp
<tr><th>مرد<th>زن
<tr><td>1398<td>9.6<sup>1</sup><td>&nbsp;<td><b>6,670.5</b></TABLE></td></tr></table></body></html>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1256"])
def test_a_web_page_under_an_excel_name(saved, encoding):
    table = read_table(saved(PAGE.replace("ی", "ي").encode(encoding), "a.xls"))
    assert table.cells == {"سال": ["1398"], "نرخ_بیکاری.مرد": ["9.6¹"], "نرخ_بیکاری.زن": [None], "gdp": ["6,670.5"]}
    assert table.titles == ("هزار نفر",)


@pytest.mark.parametrize("mark", ['<span style="vertical-align: super">1</span>', "<sup><a>[</a>1<a>]</a></sup>"])
def test_a_page_may_raise_a_mark_in_other_ways(saved, mark):
    assert read_table(saved(f"<table><tr><th>a<tr><td>6900{mark}<tr><td>1</table>")).numbers("a").tolist() == [6900, 1]


def test_a_quarter_that_excel_took_for_a_duration(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "period")
        sheet.write_column(1, 0, [(1399 + n / 60) / 24 for n in (3, 4)], book.add_format({"num_format": "[h]:mm"}))
    assert list(map(str, read_table(tmp_path / "a.xlsx").periods("period"))) == ["1399Q3", "1399Q4"]


@pytest.mark.parametrize(("page", "cause"), [(PAGE[:-60], "cut short"), ("<html>Not found</html>", "without a table")])
def test_a_failed_download_is_named(saved, page, cause):
    with pytest.raises(DataError, match=cause):
        read_table(saved(page, "a.xls"))


@pytest.mark.parametrize(("name", "encoding"), [("كشاورزي", "cp1256"), ("کشاورزی", "utf-8"), ("Pêche", "cp1252")])
@pytest.mark.parametrize("version", [114, 117])
def test_old_stata_files_hold_any_code_page(tmp_path, name, encoding, version):
    path, written = tmp_path / "a.dta", name.encode(encoding).decode("latin-1")
    frame = pd.DataFrame({"text": [written], "label": pd.Categorical([written])})
    frame.to_stata(path, write_index=False, version=version)
    expected = [name if name.isascii() or encoding == "cp1252" else "کشاورزی"]
    assert read_table(path).cells == {"text": expected, "label": expected}


def test_spss_in_utf8(tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"text": ["کشاورزی"]}), tmp_path / "a.sav")
    assert read_table(tmp_path / "a.sav").cells == {"text": ["کشاورزی"]}


@pytest.mark.parametrize(
    ("name", "cause", "readable"),
    [
        ("calculated_column.accdb", "column both_long is calculated", {"men": ["1700", "1750"]}),
        ("large_number.accdb", "column Address has the type Large Number", None),
        ("edited_rows.mdb", "has 2,494 rows, but mdbtools reads 2,961", None),
    ],
)
def test_what_mdbtools_would_misread_is_refused(shared_data, mdbtools, tmp_path, name, cause, readable):
    [table] = open_tables(shared_data.parent / "cases" / name, tmp_path)
    with pytest.raises(DataError, match=cause):
        table.read()
    assert not readable or table.read(list(readable)).to_pydict() == readable


@pytest.mark.parametrize("program", ["import time; time.sleep(60)", "while True: print('row')"])
def test_an_outside_program_is_stopped_at_the_limit(monkeypatch, program):
    monkeypatch.setattr(limits, "PROGRAM_SECONDS", 0.3)
    with pytest.raises(DataError, match=r"^a.mdb: python\S* was stopped at the limit of 0.3 seconds"):
        for _ in output_of([sys.executable, "-c", program], os.environ, "a.mdb"):
            pass


def test_too_many_cells_are_refused_before_the_rows_are_split(saved, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_TABLE_CELLS", 1000)
    assert len(read_table(saved("a,b,,\n" + "1,2,,\n" * 400 + ",,,\n" * 900))) == 400
    with pytest.raises(DataError, match="more than the limit of 1,000 cells"):
        read_table(saved("a,b\n" + "1,2\n" * 100 + '"never closed\n' + "1,2\n" * 600))
