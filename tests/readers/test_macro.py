"""The inbox's macro/ folder, through the refresh."""

import shutil

import pandas as pd
import pytest
from file_forms import as_xlsx, as_zip

from karnama.common.errors import DataError
from karnama.common.settings import Settings
from karnama.data_lake.lake import Lake
from karnama.flows.local import refresh_locally
from karnama.tasks.adapters.macro_layouts import long_tables
from karnama.tasks.adapters.macro_rows import typed_rows
from karnama.tasks.steps.macro import GROUPS

SERIES = [
    {"series": name, "year": year, "value": value} for name, year, value in [("cpi", 1390, 1.5), ("gdp", 1391, 20)]
]
EMPLOYED = [{"sector": name, "year": 1390, "value": value} for name, value in [("agriculture", 3000), ("oil", 20)]]
PEOPLE = [{"age": 0, "female": female, "year": 1390, "value": value} for female, value in [(False, 1100), (True, 1000)]]


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("a", "series,year,value\ncpi,1390,1.5\ngdp,1390,NA\ngdp,1391,20\n", SERIES),
        ("a", "Year;CPI;GDP;note\n2011;1,5;;revised\n2012;;20;\n", SERIES),
        ("a", ",cpi,gdp\n1390,1.5,\n1391,,20\n", SERIES),
        ("a", "name,90,91\ncpi,1.5,..\ngdp,,20\n", SERIES),
        ("a", "Country,Series Name,2011 [YR2011],2012 [YR2012]\nIran,cpi,1.5,\nIran,gdp,,20\n", SERIES),
        ("a", "متغیر,سال,مقدار\ncpi,۱۳۹۰,۱/۵\ngdp,۱۳۹۱,۲۰\n", SERIES),
        ("a", as_zip({"CPI.csv": "year,value\n1390,1.5", "gdp.csv": "year,gdp\n1391,20"}), SERIES),
        ("a", as_xlsx([["Prices"], ["", "1390", "1391"], ["cpi", "1.5", ""], ["gdp", "", "20"]]), SERIES),
        ("population", "year,population\n1390,5\n", [{"series": "population", "year": 1390, "value": 5}]),
        ("employment", "year,employed\n1390,5\n", [{"series": "employed", "year": 1390, "value": 5}]),
        ("series", 'year,sector,employed\n1390,Agriculture,"3,000"\n1390,oil,20\n1390,Total,3020\n', EMPLOYED),
        ("a", "sector,1390\nagriculture,3000\noil,20\n", EMPLOYED),
        ("employment", "year,agriculture,oil,total\n1390,3000,20,3020\n", EMPLOYED),
        ("benchmarks", ",1385,1390\nagriculture,,3000\noil,-,20\n", EMPLOYED),
        ("a", "year,age,sex,persons\n1390,0,M,1100\n1390,0,F,1000\n1390,0,both,2100\n", PEOPLE),
        ("a", "سال;سن;مرد;زن\n1390;0;1.100;1.000\n", PEOPLE),
        ("a", "age,sex,2011\n0,1,1100\n0,2,1000\n", PEOPLE),
        ("a", "year,sex,0,100+\n1390,male,1100,\n1390,female,1000,\n", PEOPLE),
        ("a", "year,age,female,persons,source_file\n1390,0,false,1100,x\n1390,0,true,1000,x\n", PEOPLE),
    ],
    ids=range(19),
)
def test_every_layout_gives_the_same_rows(saved, name, data, expected):
    tables, _ = long_tables(saved(data), f"macro/{name}.csv")
    rows = pd.concat(typed_rows(table)[0] for table in tables)
    assert rows[list(expected[0])].to_dict("records") == expected


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("period,sector,employed\n2001Q1,oil,1\n", "row 2, column period: '2001Q1' is a quarter"),
        ("series,1390,1391\ncpi,1,x\n", "row 2, column 1391: 'x' is not a number"),
        ("series,year,value\n??? ??,1390,1\n", "has lost letters"),
        ("year,age,sex,persons\n1390,0-4,male,1\n", "column age: '0-4' is not a single year of age"),
        ("year,age,sex,persons\n1390,0,0,1\n", "column sex: '0' is not male or female"),
        ("year,age,persons\n1390,0,1\n", "has no column sex"),
        ("year,sector,employed\n1390,oil,-1\n", "'-1' is negative"),
        ("year,sector,va_real\n1390,oil,1\n", "has no column employed"),
    ],
)
def test_a_bad_table_is_named(saved, data, message):
    with pytest.raises(DataError, match=f"^macro/a.csv: .*{message}"):
        typed_rows(long_tables(saved(data), "macro/a.csv")[0][0])


class Macro:
    def __init__(self, root):
        self.folder, self.lake = root / "inbox" / "macro", root / "lake"
        self.folder.mkdir(parents=True)

    def refresh(self, **files):
        """Write each file, or remove it if its text is None."""
        for name, text in files.items():
            path = self.folder / f"{name}.csv"
            path.unlink() if text is None else path.write_text(text)
        settings = Settings(run={"settle_seconds": 0})
        return refresh_locally(self.folder.parent, self.lake, settings=settings, groups=GROUPS)

    def rows(self, query="SELECT series, year, value FROM core.series"):
        return list(Lake(self.lake).snapshot().sql(query).itertuples(index=False, name=None))

    def warnings(self):
        return [name for (name,) in self.rows("SELECT check_name FROM meta.checks WHERE NOT passed")]


@pytest.fixture
def macro(tmp_path):
    return Macro(tmp_path)


def test_a_users_series_wins_whole_over_the_world_banks_even_after_its_file_has_left(macro):
    macro.refresh(world_bank="year,cpi,gdp\n1390,100,5\n1391,130,6\n", own="year,cpi\n1390,1\n")
    assert macro.rows() == [("cpi", 1390, 1), ("gdp", 1390, 5), ("gdp", 1391, 6)]
    assert macro.rows("SELECT rows_affected FROM meta.checks WHERE check_name = 'macro_overridden'") == [(2,)]
    macro.refresh(own=None, world_bank="year,cpi,gdp\n1390,100,7\n")
    assert macro.rows() == [("cpi", 1390, 1), ("gdp", 1390, 7)]


def test_two_files_that_disagree_fail_and_the_lake_keeps_its_data(macro):
    assert not macro.refresh(a="year,cpi\n1390,1\n", b="year,cpi\n1390,1\n1391,2\n").failures
    assert macro.warnings() == ["macro_spliced"]
    [failure] = macro.refresh(b="year,cpi\n1391,2\n2011,3\n").failures
    assert "macro/a.csv, row 2 and macro/b.csv, row 3 disagree on series cpi, year 1390: 1 against 3" in failure.message
    assert macro.rows() == [("cpi", 1390, 1), ("cpi", 1391, 2)]


def test_a_rebased_series_replaces_all_years_of_the_one_that_left(macro):
    macro.refresh(old="year,cpi,gdp\n1389,50,4\n1390,100,5\n")
    macro.refresh(old=None, new="year,cpi\n1390,1\n")
    assert macro.rows() == [("cpi", 1390, 1), ("gdp", 1389, 4), ("gdp", 1390, 5)]


def test_new_sectors_for_a_year_do_not_add_to_those_that_left(macro):
    macro.refresh(old="year,sector,employed\n1385,farming,4\n1390,farming,5\n")
    macro.refresh(old=None, new="year,sector,employed\n1390,agriculture,5\n")
    assert macro.rows("SELECT year, sector FROM core.employment_benchmarks") == [
        (1385, "farming"),
        (1390, "agriculture"),
    ]


def test_an_example_file_does_not_outlive_real_data(macro):
    assert macro.refresh(series_synthetic="year,cpi,gdp\n1390,1,2\n").synthetic
    assert not macro.refresh(series_synthetic=None, real="year,cpi\n1391,3\n").synthetic
    assert macro.rows() == [("cpi", 1391, 3)]


def test_strays_are_told_of_and_a_broken_file_stops_no_other(macro):
    (macro.folder / "sources.txt").write_text("From the central bank's site\n")
    outcome = macro.refresh(good="year,cpi\n1390,1\n", bad="a,b\n1,2\n")
    assert {step.step: step.status for step in outcome.steps} == {
        "file-macro/sources.txt": "skipped",
        "file-macro/bad.csv": "failed",
        "macro-series": "done",
    }
    assert macro.rows() == [("cpi", 1390, 1)]
    assert not macro.refresh().published


def test_age_groups_are_refused_and_missing_ages_flagged(macro):
    [failure] = macro.refresh(a="year,age,male,female\n1390,0,1,1\n1390,5,1,1\n1390,10,1,1\n").failures
    assert "steps of five" in failure.message
    macro.refresh(a="year,age,male,female\n1390,0,1,1\n1390,1,1,\n")
    assert macro.warnings() == ["macro_population_gaps"]


@pytest.mark.parametrize(("employed", "persons", "warned"), [(20_000, 75_000, 0), (20, 75_000, 1), (20_000, 75, 1)])
def test_benchmarks_a_thousand_times_off_the_population_are_warned_of(macro, employed, persons, warned):
    macro.refresh(a=f"year,sector,employed\n1390,oil,{employed}\n", b=f"year,age,male,female\n1391,0,{persons},0\n")
    assert macro.warnings() == ["macro_scale"] * warned


def test_a_revised_quarterly_series_leaves_the_annual_one_of_a_file_that_has_left(macro):
    macro.refresh(old="period,cpi\n1390,5\n1390Q1,1\n1390Q2,2\n")
    macro.refresh(old=None, new="period,cpi\n1390Q1,10\n")
    assert macro.rows() == [("cpi", 1390, 5)]
    assert macro.rows("SELECT * FROM core.subannual_series") == [
        ("cpi", "quarterly", 1390, 1, "1390Q1", 10, "macro/new.csv", "solar_hijri")
    ]


def test_the_real_folder_arrives_value_for_value(macro, shared_data):
    for path in (shared_data / "inbox" / "macro").iterdir():
        shutil.copyfile(path, macro.folder / path.name)
    assert not macro.refresh().failures and not macro.warnings()
    for name, columns in {
        "series": "replace(series, '_gregorian', ''), year, value",
        "employment_benchmarks": "year, sector, employed",
        "population": "year, age, if(female, 'female', 'male'), persons",
    }.items():
        given = pd.read_csv(macro.folder / f"{name}.csv")
        supplied = " WHERE series <> 'cpi'" if name == "series" else ""
        assert sorted(macro.rows(f"SELECT {columns} FROM core.{name}{supplied}")) == sorted(
            map(tuple, given.to_numpy())
        )
