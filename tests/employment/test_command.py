"""karnama interpolate"""

import io

import pandas as pd
import pytest

from karnama.cli.main import main

FILE = """\
sector,year,employed,value_added
Farming,2001,1000,50
Farming,2002,,54
Farming,2003,1210,55
Farming,2004,,56
industry,2001,400,20
industry,2003,484,23
industry,2004,,25
"""


@pytest.fixture
def call(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def interpolate(text, *options, encoding="utf-8"):
        (tmp_path / "in.csv").write_text(text, encoding=encoding)
        status = main(["interpolate", "in.csv", "--out", "-", *options])
        out, err = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, err

    return interpolate


def test_years_and_names_come_back_as_given(call):
    status, rows, _ = call(FILE, "--method", "constant_growth", "--total-out", "total.csv")
    assert status == 0
    assert rows.year.tolist() == [2001, 2002, 2003, 2004] * 2
    assert rows.sector.unique().tolist() == ["Farming", "industry"]
    assert rows.employed.tolist() == pytest.approx([1000, 1100, 1210, 1331, 400, 440, 484, 532.4])
    assert rows.is_extrapolated.tolist() == [False, False, False, True] * 2
    assert pd.read_csv("total.csv").employed.tolist() == pytest.approx([1400, 1540, 1694, 1863.4])


def test_auto_is_the_default_and_explains_itself(call):
    assert set(call(FILE, "--choices-out", "why.csv")[1].method) == {"benchmark", "auto"}
    assert pd.read_csv("why.csv").groupby("sector").weight_pct.sum().tolist() == pytest.approx([100, 100])


def test_a_resaved_file_gives_the_same_result(call):
    persian = FILE.replace(",", ";").translate(str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹"))
    pd.testing.assert_frame_equal(call("Employment by sector\n\n" + persian, encoding="utf-16")[1], call(FILE)[1])


def test_a_wide_table_of_benchmarks_is_read(call):
    assert call("sector,1380,1382\na,100,121\n", "--method", "linear")[1].employed.tolist() == pytest.approx(
        [100, 110.5, 121]
    )


@pytest.mark.parametrize(
    "text",
    [
        FILE.replace("industry,2001", "Total,2002,1600,\nindustry,2001"),
        "sector,year,employed,employed_total\na,2001,900,\na,2002,,1600\na,2003,990,\nb,2001,600,\nb,2003,700,\n",
    ],
)
def test_a_total_comes_as_rows_or_as_a_column(call, text):
    rows = call(text)[1]
    assert rows.employed[rows.year == 2002].sum() == pytest.approx(1600)
    assert rows.sector.nunique() == 2


WITH_GROUPS = """\
sector,year,employed,employed_total,employed_pct.agriculture,employed_ilo
farming,2000,300,,,
farming,2005,300,,,900
farming,2006,,1040,28,936
farming,2007,,,,1000
building,2000,600,,,
building,2005,700,,,900
building,2007,,,,1000
"""


def test_shares_and_a_total_on_another_basis_come_as_columns(call):
    status, rows, _ = call(WITH_GROUPS)
    rows = rows.set_index(["year", "sector"])
    assert status == 0 and rows.indicator.isna().all()
    assert rows.employed[2006].tolist() == pytest.approx([0.28 * 1040, 0.72 * 1040])
    assert rows.employed[2007].sum() == pytest.approx(1040 * 1000 / 936, rel=0.01)
    assert rows.anchored_to[2007].tolist() == ["employed_ilo"] * 2


def test_a_group_s_column_may_stand_in_the_rows_of_the_total(call):
    text = "sector,year,employed,employed.a\na,2001,90,\na,2003,99,\nb,2001,60,\nb,2003,70,\ntotal,2002,160,97\n"
    assert call(text)[1].query("year == 2002").employed.tolist() == pytest.approx([97, 63])


def test_two_values_for_one_year_are_refused(call):
    status, _, said = call(WITH_GROUPS.replace("building,2007,,,,1000", "building,2007,,,,1001"))
    assert status == 1 and "column employed_ilo has two values for 2007, 1,000 and 1,001" in said


def test_an_ilo_column_that_differs_by_sector_is_each_sector_s_head_count(call):
    rows = call(FILE.replace("value_added", "employed_ilo"))[1]
    assert rows.indicator[1] == "employed_ilo" and rows.anchored_to.isna().all()


def test_the_settings_may_name_another_sector_s_indicator(call, tmp_path):
    chosen = '[employment.sectors.industry]\nmethod = "natural_spline"\nindicator = "value_added.farming"\n'
    (tmp_path / "karnama.toml").write_text(chosen)
    assert call(FILE)[1].employed[5] == pytest.approx(400 + 84 * 4 / 5)


def test_a_benchmark_that_is_far_out_of_line_gets_a_warning(call):
    status, _, said = call("sector,year,employed\na,1365,3100\na,1375,3300\na,1385,3500000\na,1390,3600\na,1395,3700\n")
    assert status == 0 and "warning: in.csv" in said and "check the digits and the unit" in said


def test_a_column_of_words_is_passed_over_with_a_note(call):
    status, _, said = call("sector,year,employed,source\na,1380,5,census 1380\na,1385,6,survey\n")
    assert status == 0 and "column source passed over" in said


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2002,,54", "2001,,54", "row 3, column year: '2001' is repeated for Farming: row 2"),
        ("2002,,54", "1381,,54", "row 3, column year: '1381' is far from"),
        ("2002,,54", "2002,0,54", "row 3, column employed: '0' is not a positive level"),
        ("2002,,54", "2002,-7,54", "row 3, column employed: '-7' is negative"),
        ("2002,,54", "2002,,0", "row 3, column value_added: '0' is not positive"),
        ("2002,,54", "2002,,5x4", "row 3, column value_added: '5x4'"),
        ("2003,484", "2003,", "row 6, column sector: 'industry' is too short a series"),
        ("employed", "people", "has no column employed"),
    ],
)
def test_bad_input_names_the_row_and_the_cause(call, old, new, message):
    status, rows, said = call(FILE.replace(old, new))
    assert (status, rows) == (1, None)
    assert f"in.csv: {message}" in said
