import pandas as pd
import pytest
from file_forms import as_xlsx, as_zip

from karnama.common.errors import DataError
from karnama.readers import open_tables, read_grid, read_table


@pytest.mark.parametrize(
    "data",
    [
        "year,GDP Real\n1390,1234.5\n1391,7\n",
        "sep=;\nyear;gdp-real\n90;1.234,5\n91;7\n",
        "# made by hand, today\nTable 3\n\nYEAR,gdp_real\n,rials\n2011,1234.5\n2012,7\nTotal,1241.5\nSource: CBI,\n",
        ",year,gdp_real\n,-,-\n0,1390,1234.5\n1,1391,7\n",
        "سال،gdp_real\r۱۳۹۰،۱٬۲۳۴٫۵\r۱۳۹۱،۷",
        as_xlsx([["National accounts"], ["year", "gdp_real"], ["1390", "1234.5"], ["1391", "7"]], margin=2),
    ],
    ids=range(6),
)
def test_what_surrounds_a_table_is_left_out(saved, data):
    table = read_table(saved(data), ("year", "gdp_real"), aliases={"year": ["سال"]})
    assert table.columns == ["year", "gdp_real"]
    assert (table.years("year").tolist(), table.numbers("gdp_real").tolist()) == ([1390, 1391], [1234.5, 7])


def test_a_sector_called_total_is_data(saved):
    table = read_table(saved("sector,year,employed,va\nfarming,1390,1,1350\nTotal,1390,3,\n"))
    assert table.names("sector") == ["farming", "total"]


def test_rows_that_stop_at_their_last_value_are_read_and_noted(saved):
    table = read_table(saved("year,a,b\n1390,1,2\n1391,3\n"))
    assert table.cells["b"] == ["2", None]
    assert "taken as blank in row 3" in table.notes[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("year,a\n1390,1\n\n1391,about 2\n", "row 4, column a: 'about 2' is not a number"),
        ("year,a\n#REF!,1\n1391,2\n", "row 2, column year: '#REF!' is not a year"),
        ("year,a\n1390,1\n1391,1,234\n1392,2\n", "row 3, column 3: '234' lies beyond the last named column"),
        ("year,a,b\n1390,1,\n1391,1,234,\n", "row 3 has 4 cells and the header 3"),
        ("year,a,b\n1390,1,\n1391,5\n", "row 3 has 2 cells and the header 3"),
        ("year;a\n1390;1,5\n1391;2.5\n1392;3,5\n", "row 3, column a: '2.5' has another decimal mark"),
        ("year;a\n1390;1.500\n", "row 2, column a: '1.500' is ambiguous"),
        ("year,a,A\n1390,1,2\n", "the columns 'a' and 'A' are both a"),
        ("year,b\n1390,1\n", "has no column a; its columns are year, b"),
        ("year,a\n", "has a header but no rows"),
        ("", "is empty"),
        (as_xlsx([["year", "a"], ["1390", "#DIV/0!"]], margin=1), "row 3, column a: '#DIV/0!' is not a number"),
        (as_xlsx([["year", "a"], ["1390", "=1+1"]]), "row 2, column a: '=formula never computed' is not a number"),
    ],
    ids=range(13),
)
def test_an_error_names_the_place_and_the_cause(saved, data, message):
    with pytest.raises(DataError, match=f"^mine: .*{message}"):
        table = read_table(saved(data), ("year", "a"), name="mine")
        table.years("year"), table.numbers("a")


def test_a_matrix_is_read_as_it_stands(saved):
    grid = read_grid(saved(";a;b\na;-;1.234,5\nb;2-;\n"))
    assert grid.rows[0] == [None, "a", "b"]
    assert str(grid.numbers([1, 2], [1, 2]).tolist()) == "[[nan, 1234.5], [-2.0, nan]]"


def test_an_opendocument_sheet(saved):
    cell = '<table:table-cell office:value-type="{0}" office:value="{1}"><text:p>{1}</text:p></table:table-cell>'
    name = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = [name.format("year") + name.format("cpi"), cell.format("float", 1390) + cell.format("float", 1.5)]
    sheet = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:body><table:table table:name="A">{sheet}</table:table></office:body>',
    }
    assert read_table(saved(as_zip(parts))).cells == {"year": ["1390"], "cpi": ["1.5"]}


def test_a_labelled_stata_value_is_its_label_here_and_its_code_in_a_survey(tmp_path):
    path = tmp_path / "a.dta"
    pd.DataFrame({"sector": pd.Categorical(["oil", "farming"]), "year": 1390}).to_stata(path, write_index=False)
    assert read_table(path).names("sector") == ["oil", "farming"]
    assert open_tables(path, tmp_path).tables[0].read()["sector"].to_pylist() == ["1", "0"]
