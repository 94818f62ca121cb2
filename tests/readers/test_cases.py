"""Files saved as publishers save them, with illustrative figures, through a refresh's step and the commands."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from karnama.cli.main import main
from karnama.common.errors import DataError
from karnama.common.settings import Settings
from karnama.common.settings.macro import MacroSettings
from karnama.data_lake.lake import Lake
from karnama.flows.local import refresh_locally
from karnama.tasks.adapters.economy_file import read_economy
from karnama.tasks.steps.macro import GROUPS

CASES = Path(__file__).parent / "cases"
GDP = {"1397": 7130, "1398": 6670}
CPI = {"1397": 134, "1398": 185}
QUARTERS = [f"{year}Q{quarter}" for year in (1398, 1399) for quarter in (1, 2, 3, 4)]
SERIES = {
    "column_numbers.xlsx": {"a26": GDP, "b26": CPI},
    "groups_over_years.xlsx": {"مقدار.gdp_f05d": {"1396": 7500} | GDP, "سهم_(درصد).gdp_f05d": {"1399": 12.5}},
    "ilostat.csv": {"une_deap_sex_age_rt": {"2018": 12.1, "2019": 10.7}},
    "marked_value.csv": {"s08star": GDP | {"1399": 6900}},
    "marked_year.csv": {"s07tri": {"1397": 12.1, "1398": 10.7, "1399": 9.6}},
    "metadata_rows.xlsx": {"gdp_f24": GDP, "cpi_f24": CPI},
    "percent_format.xlsx": {"unemployment_f22": {"1397": 12.1, "1398": 10.7}},
    "reversed_span.csv": {"s10rtl": {"1398": 5, "1399": 6, "1400": 7}},
    "row_numbers.csv": {"gdp_f13": GDP | {"1399": 6900}, "cpi_f13": CPI | {"1399": 252}},
    "several_countries.csv": {"u_f17": {"2018": 12.1, "2019": 10.7, "2020": 9.6}},
    "superscript_note.xlsx": {"s09": GDP | {"1399": 6900}},
    "three_zeros.csv": {"s08fooo": GDP},
    "two_header_rows.xlsx": {
        "به_قیمت_جاری.با_نفت": {"1397": 100, "1398": 130},
        "به_قیمت_جاری.بدون_نفت": {"1397": 80, "1398": 110},
        "به_قیمت_ثابت.با_نفت": {"1397": 50, "1398": 48},
        "به_قیمت_ثابت.بدون_نفت": {"1397": 40, "1398": 41},
    },
    "two_header_rows_unique.xlsx": {
        "نرخ_بیکاری.شهری": {"1397": 13.5, "1398": 11.8},
        "نرخ_بیکاری.روستایی": {"1397": 7.9, "1398": 7.3},
        "نرخ_مشارکت.مردان": {"1397": 64.8, "1398": 71.1},
        "نرخ_مشارکت.زنان": {"1397": 16.1, "1398": 17},
    },
    "web_table.xls": {"s15": {"1398": 10.7}},
    "year_and_season.csv": {"s28": dict(zip(QUARTERS, [10.8, 10.5, 10.6, 10.6, 9.8], strict=False))},
    "years_over_quarters.xlsx": {"gdp_f04": dict(zip(QUARTERS, [100, 120, 110, 105, 98, 125, 112, 111], strict=True))},
}


@pytest.mark.parametrize("name", SERIES)
def test_a_command_reads_the_series(name):
    data = read_economy(CASES / name, list(SERIES[name]), (), MacroSettings()).data.set_index("period")
    assert {series: values.dropna().to_dict() for series, values in data.items()} == SERIES[name]


def test_a_refresh_stores_them_all_without_a_warning(tmp_path):
    (macro := tmp_path / "inbox" / "macro").mkdir(parents=True)
    for name in (*SERIES, "employment_in_thousands.xlsx"):
        shutil.copy(CASES / name, macro)
    refresh_locally(macro.parent, tmp_path / "lake", settings=Settings(run={"settle_seconds": 0}), groups=GROUPS)
    lake = Lake(tmp_path / "lake").snapshot()
    stored = lake.sql(
        "SELECT series, (year + 621 * (calendar = 'gregorian')::INT)::TEXT AS period, value FROM core.series "
        "UNION ALL SELECT series, period, value FROM core.subannual_series"
    ).set_index(["series", "period"])["value"]
    expected = {name: values for own in SERIES.values() for name, values in own.items()}
    assert {name: stored[name].to_dict() for name in expected} == expected
    assert lake.sql("SELECT employed FROM core.employment_benchmarks WHERE year = 1385")["employed"].sum() == 19_981_000
    assert lake.sql("SELECT message FROM meta.checks WHERE NOT passed").empty


def test_the_mark_of_a_note_alone_is_refused():
    with pytest.raises(DataError, match=r"row 4, column s08only: '\(1\)' may be the mark of a note"):
        read_economy(CASES / "note_alone.csv", ["s08only"], (), MacroSettings())


@pytest.mark.parametrize(
    ("name", "farmers"), [("employment_in_thousands.xlsx", 3_687_000), ("persian_stata_117.dta", 3_600_000)]
)
def test_interpolate_has_three_sectors_in_persons(tmp_path, name, farmers):
    assert main(["interpolate", str(CASES / name), "--out", str(tmp_path / "out.csv")]) == 0
    employed = pd.read_csv(tmp_path / "out.csv").set_index(["year", "sector"])["employed"][1385]
    assert (set(employed.index), employed["کشاورزی"]) == ({"کشاورزی", "صنعت", "خدمات"}, farmers)


def test_an_economy_without_taxes_solves(tmp_path):
    matrix, out = CASES / "supply_use_without_taxes", tmp_path / "out.csv"
    assert main(["cge", "--matrix", str(matrix), "--unskilled", "10", "--out", str(out)]) == 0
    assert pd.read_csv(out)["change_pct"].abs().max() > 1
