"""The names, annual values and calendars of series."""

import numpy as np
import pandas as pd
import pytest

from karnama.common.errors import DataError
from karnama.common.settings.macro import MacroSettings
from karnama.tasks.adapters.economy_file import read_economy
from karnama.tasks.adapters.macro_layouts import long_tables
from karnama.tasks.adapters.macro_lookup import missing_series
from karnama.tasks.adapters.macro_merge import KINDS, merge
from karnama.tasks.adapters.macro_names import recognised
from karnama.tasks.adapters.macro_rows import typed_rows
from karnama.tasks.adapters.macro_series import series_tables


@pytest.fixture
def stored(saved):
    """Gives core.series by series and year, and keeps the other table and the warnings."""

    def store(*texts, **settings):
        read = [typed_rows(long_tables(saved(text), "a.csv")[0][0]) for text in texts]
        rows = merge(KINDS["series"], pd.concat([rows for rows, _ in read]).assign(source_file="a.csv"))[0]
        tables, findings = series_tables(rows, MacroSettings(**settings))
        store.parts = tables["core.subannual_series"]
        store.warnings = [found.message for found in (*findings, *(f for _, own in read for f in own)) if found.warns]
        return tables["core.series"].set_index(["series", "year"])

    return store


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("تولید ناخالص داخلی به قیمت‌های ثابت سال ۱۳۹۰ (میلیارد ریال)", "gdp_real"),
        ("توليد ناخالص داخلي به قيمت جاري", "gdp_nominal"),
        ("تولید ناخالص داخلی بدون نفت به قیمت ثابت", "gdp_real_non_oil"),
        ("نرخ بیکاری (درصد)", "unemployment_pct"),
        ("شاخص قیمت", "cpi"),
        ("شاخص بهای کالاها و خدمات مصرفی (۱۰۰=۱۳۹۵)", "cpi"),
        ("Consumer price index (2010 = 100)", "cpi"),
        ("Unemployment, total (% of total labor force) (national estimate)", "unemployment_pct"),
        ("GDP (constant LCU) [NY.GDP.MKTP.KN]", "gdp_real"),
        ("FP_CPI_TOTL", "cpi"),
        ("NY.GDP.MKTP.KD", "gdp_real"),
        ("نرخ بیکاری جمعیت ۱۵ ساله و بیشتر", "unemployment_pct"),
        *((name, None) for name in ("Unemployment rate (15-24)", "نرخ بیکاری ۱۸ ساله و بیشتر")),
        *((name, None) for name in ("FP.CPI.TOTL.ZG", "NY.GDP.MKTP.KD.ZG", "gdp", "CPI (%)", "نرخ بیکاری زنان")),
        *((name, None) for name in ("رشد تولید ناخالص داخلی", "تولید ناخالص داخلی سرانه", "شاخص قیمت تولیدکننده")),
    ],
)
def test_a_name_is_recognised_only_if_it_means_that_series(name, expected):
    found = recognised(name)
    assert (found and found.name) == expected


def test_a_recognised_series_keeps_its_own_name_too(stored):
    series = stored("به قیمت‌های ثابت,,\nسال,تولید ناخالص داخلی,نرخ بیکاری\n1397,7130,12.1")["value"]
    assert series["gdp_real", 1397] == series["تولید_ناخالص_داخلی", 1397] == 7130
    assert (series["unemployment_pct", 1397], stored.warnings) == (12.1, [])


def test_gdp_at_unknown_prices_is_a_warning_or_plainly_nominal(stored):
    assert "gdp_real" in stored("سال,تولید ناخالص داخلی\n1396,7500\n1397,7130\n1398,6670").index
    assert "does not say that its prices are constant" in stored.warnings[0]
    series = stored("سال,تولید ناخالص داخلی\n1396,15000\n1397,19000\n1398,25000")
    assert "gdp_nominal" in series.index and "gdp_real" not in series.index


def test_the_settings_choose_among_candidates(stored):
    text = "year,شاخص قیمت,consumer price index,x\n1397,1,2,3"
    assert "cpi" not in stored(text).index and "choose one" in stored.warnings[0]
    assert stored(text, names={"X": "cpi"})["value"]["cpi", 1397] == 3
    assert stored(text, names={"شاخص قیمت": "", "y": "cpi"})["value"]["cpi", 1397] == 2
    assert "no file has: y" in stored.warnings[0]


def test_a_missing_series_names_its_nearest_in_either_language():
    held = {"cpi_urban", "نرخ_بیکاری_زنان", "oil"}
    assert missing_series(["cpi", "unemployment_pct", "gdp_real", "oil"], held) == (
        "cpi (the nearest in the lake: cpi_urban), "
        "unemployment_pct (the nearest in the lake: نرخ_بیکاری_زنان), gdp_real"
    )


def test_a_missing_annual_series_is_made_of_complete_years(stored):
    text = "period,gdp_real,cpi,oil\n" + "".join(f"{1398 + n // 4}Q{n % 4 + 1},{n + 5},{n + 5},3\n" for n in range(7))
    assert stored(text)[["value", "made_from"]].T.to_dict("list") == {
        ("cpi", 1398): [6.5, "quarters"],
        ("gdp_real", 1398): [26, "quarters"],
    }
    series = stored(text, "year,cpi\n1390,1", annual={"oil": "sum"})["value"]
    assert (series["cpi"].to_dict(), series["oil"].to_dict()) == ({1390: 1}, {1398: 12})


def test_a_series_of_quarters_keeps_to_one_calendar(stored):
    with pytest.raises(DataError, match="both calendars"):
        stored("period,cpi\n1399Q1,1\n2020Q3,1")


BANK = (
    "Country Name,Country Code,Indicator Name,Indicator Code,2001,2002,2003\n"
    "{0},{1},GDP (constant LCU),NY.GDP.MKTP.KN,1e12,1.1e12,1.2e12\n{0},{1},Prices,FP.CPI.TOTL,365,730,1095\n"
)


def test_the_banks_download_has_irans_accounts_in_irans_years_and_its_prices_converted(stored):
    series = stored(BANK.format("Iran", "IRN"))
    assert series.loc["cpi", "value"].to_dict() == pytest.approx({1380: 365 + 79, 1381: 730 + 79})
    assert series.loc[("gdp_real", 1380), ["value", "calendar"]].tolist() == [1000, "solar_hijri"]
    assert series.loc[("prices", 1380), ["value", "calendar"]].tolist() == [365, "gregorian"]


@pytest.mark.parametrize(
    ("text", "settings", "calendar"),
    [
        ("year,cpi\n2001,5\n2002,6\n2003,7", {}, "converted"),
        ("year,cpi\n2001,5\n2002,6\n2003,7", {"convert": []}, "gregorian"),
        ("year,cpi,gdp_real\n2001,5,1\n2002,6,1\n2003,7,1", {}, "gregorian"),
        (BANK.format("Iraq", "IRQ"), {}, "gregorian"),
        ("year,cpi\n2001/02,5\n2002/03,6\n2003/04,7", {}, "solar_hijri"),
        ("year,cpi\n1380,5\n1381,6\n1382,7", {}, "solar_hijri"),
        ("year,cpi\n1380,5\n1381,6\n1382,7", {"calendars": {"cpi": "gregorian"}}, "converted"),
    ],
)
def test_only_prices_that_are_out_of_step_are_converted(stored, text, settings, calendar):
    assert set(stored(text, **settings).loc["cpi", "calendar"]) == {calendar}


def test_converting_brings_the_banks_prices_closer_to_irans_own(stored, shared_data):
    series = stored((shared_data / "inbox" / "macro" / "series.csv").read_text())["value"]
    own = pd.read_csv(shared_data / "iran" / "cpi_annual.csv").set_index(["series", "year"])["value"]
    for name in ("sci_national", "sci_urban", "sci_rural"):
        gaps = pd.DataFrame({cpi: np.log(series[cpi] / own[name]).diff().abs() for cpi in ("cpi", "cpi_gregorian")})
        converted, supplied = gaps.dropna().mean()
        assert converted < 0.9 * supplied
    rise = series["cpi", 1399] / series["cpi", 1395]
    assert rise == pytest.approx(own["sci_national", 1399] / own["sci_national", 1395], rel=0.01)


def test_the_fuller_real_folder_arrives_as_it_is(stored, shared_data):
    files = [shared_data / "inbox-extra" / "macro" / name for name in ("series.csv", "quarterly.csv")]
    series = stored(*(file.read_text() for file in files))
    annual, quarterly = (sorted(pd.read_csv(file).itertuples(index=False, name=None)) for file in files)
    assert list(series["value"].reset_index().itertuples(index=False, name=None)) == annual
    assert list(stored.parts[["series", "period", "value"]].itertuples(index=False, name=None)) == quarterly
    assert (set(series["calendar"]), stored.warnings) == ({"solar_hijri"}, [])


@pytest.mark.parametrize(
    "text",
    [
        "سال,فصل,cpi,unemployment_pct\n1399,بهار,210,9.8\n,تابستان,236*,9.5",
        "سال,فصل,شاخص قیمت,نرخ بیکاری\n1399,بهار,210,9.8\n,تابستان,236,9.5",
        "شرح,1399,\n,بهار,تابستان\nشاخص قیمت,210,236\nنرخ بیکاری,9.8,9.5",
        "series,period,value\ncpi,1399Q1,210\ncpi,1399Q2,236\nunemployment_pct,1399:1,9.8\nunemployment_pct,1399:2,9.5",
    ],
)
def test_a_command_reads_its_series_from_any_layout(saved, text):
    economy = read_economy(saved(text), ["cpi", "unemployment_pct"], ["usd_free"], MacroSettings())
    assert economy.data.to_numpy().tolist() == [["1399Q1", 210, 9.8], ["1399Q2", 236, 9.5]]
