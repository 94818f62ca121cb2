"""Tables as publishers set them, each beside the values that a careful reader would copy out. All are illustrative."""

import io
import re

import openpyxl
import pytest

from karnama.common.errors import DataError
from karnama.tasks.adapters.macro_layouts import long_tables
from karnama.tasks.adapters.macro_merge import KINDS, merge
from karnama.tasks.adapters.macro_rows import typed_rows


def as_workbook(text, *merged):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append([float(c) if re.fullmatch(r"[1-9][0-9.]*", c) else c or None for c in line.split(",")])
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file)
    return file.getvalue()


@pytest.fixture
def read(saved):
    """Gives {name: {period: value}}, and keeps the warnings."""

    def read(data, name="a"):
        [long], findings = long_tables(saved(data, name), f"macro/{name}.csv")
        rows, found = typed_rows(long)
        rows, merged = merge(KINDS[long.kind], rows.assign(source_file=name))
        read.warnings = [finding.message for finding in findings + found + merged if finding.warns]
        key, period = ("series", "period") if long.kind == "series" else ("sector", "year")
        return {name: dict(zip(own[period].astype(str), own["value"], strict=True)) for name, own in rows.groupby(key)}

    return read


GDP = {"gdp": {"1397": 7130, "1398": 6670}}
BOTH = GDP | {"cpi": {"1397": 134, "1398": 185}}
QUARTERS = {"gdp": {"1398Q3": 110, "1398Q4": 105, "1399Q1": 98, "1399Q2": 125}}
MONTHS = {"cpi": {"1398M11": 198, "1398M12": 201, "1399M01": 205, "1399M02": 210}}
PRICES = {
    f"{upper}.{lower}": {"1397": first, "1398": first + 1}
    for upper, lower, first in [("جاری", "گاز", 100), ("جاری", "نفت", 80), ("ثابت", "گاز", 50), ("ثابت", "نفت", 40)]
}
GROUPS = {"مقدار.gdp": {"1397": 7130, "1398": 6670}, "سهم.gdp": {"1398": 12.5}}
SERIES = {
    "column numbers": ("سال,gdp,cpi\n1,2,3\n1397,7130,134\n1398,6670,185", BOTH),
    "in brackets": ("سال,gdp,cpi\n,(1),(2)\n1397,7130,134\n1398,6670,185", BOTH),
    "from the right": ("سال,gdp,cpi\n3,2,1\n1397,7130,134\n1398,6670,185", BOTH),
    "above the header": ("1,2,3\nسال,gdp,cpi\n1397,7130,134\n1398,6670,185", BOTH),
    "under years": ("شرح,1397,1398\n1,2,3\ngdp,7130,6670\ncpi,134,185", BOTH),
    "on each page": ("T,,\nسال,gdp,cpi\n1,2,3\n1397,7130,134\nT,,\nسال,gdp,cpi\n1,2,3\n1398,6670,185", BOTH),
    "with row numbers": ("ردیف,شرح,1397,1398\n1,2,3,4\n1,gdp,7130,6670\n2,cpi,134,185", BOTH),
    "years that count up": ("year,a\n1,2\n2,3", {"a": {"1401": 2, "1402": 3}}),
    "values that count up": ("name,1397,1398\nb,1,2", {"b": {"1397": 1, "1398": 2}}),
    "row numbers": ("ردیف,سال,gdp\n1,1397,7130\n2,1398,6670", GDP),
    "row numbers last": ("1397,1398,شرح,ردیف\n7130,6670,gdp,1\n134,185,cpi,1-1", BOTH),
    "codes": ("کد,عنوان,واحد,1397,1398\n101,gdp,ریال,7130,6670\n205,cpi,شاخص,134,185", BOTH),
    "metadata": ("عنوان,gdp,cpi\nواحد,ریال,شاخص\nسال پایه,1390,1395\nناشر,الف,ب\n1397,7130,134\n1398,6670,185", BOTH),
    "metadata first": (
        "کد,G1,C2\nUnit,rials,index\nName,gdp,cpi\nBase year,1390,1395\n1397,7130,134\n1398,6670,185",
        BOTH,
    ),
    "metadata over header": ("واحد,ریال,شاخص\nسال,gdp,cpi\n1397,7130,134\n1398,6670,185\nمنبع,بانک,مرکز", BOTH),
    "two headers": ("T,,,,\nسال,جاری,,ثابت,\n,گاز,نفت,گاز,نفت\n1397,100,80,50,40\n1398,101,81,51,41", PRICES),
    "year below": (",جاری,,ثابت,\nسال,گاز,نفت,گاز,نفت\n1397,100,80,50,40\n1398,101,81,51,41", PRICES),
    "written out": ("سال,جاری,جاری,ثابت,ثابت\nسال,گاز,نفت,گاز,نفت\n1397,100,80,50,40\n1398,101,81,51,41", PRICES),
    "headings at the right end": ("سال,,جاری,,ثابت\n,گاز,نفت,گاز,نفت\n1397,100,80,50,40\n1398,101,81,51,41", PRICES),
    "years at the middle": (
        "name,,1398,,,,1399,,\n,Q1,Q2,Q3,Q4,Q1,Q2,Q3,Q4\ngdp,1,2,3,4,5,6,7,8",
        {"gdp": {f"{1398 + n // 4}Q{n % 4 + 1}": n + 1 for n in range(8)}},
    ),
    "years saved as amounts": ("سال,فصل,gdp\n1398.0,پاییز,110\n,زمستان,105\n1399.0,بهار,98\n,تابستان,125", QUARTERS),
    "and units": (
        "سال,جاری,,ثابت,\n,گاز,نفت,گاز,نفت\n,ریال,ریال,ریال,ریال\n1,2,3,4,5\n1397,100,80,50,40\n1398,101,81,51,41",
        PRICES,
    ),
    "sections": ("شرح,1397,1398\nجاری,,\nگاز,100,101\nنفت,80,81\nثابت,,\nگاز,50,51\nنفت,40,41", PRICES),
    "two label columns": ("قیمت,شرح,1397,1398\nجاری,گاز,100,101\n,نفت,80,81\nثابت,گاز,50,51\n,نفت,40,41", PRICES),
    "one heading for both": ("شرح,,1397,1398\nجاری,گاز,100,101\n,نفت,80,81\nثابت,گاز,50,51\n,نفت,40,41", PRICES),
    "three headers": (
        "year,u,,,,gdp\n,urban,,rural,,\n,men,women,men,women,\n1397,1,2,3,4,5",
        {
            n: {"1397": v}
            for v, n in enumerate(["u.urban.men", "u.urban.women", "u.rural.men", "u.rural.women", "gdp"], 1)
        },
    ),
    "groups over years": ("شرح,مقدار,,سهم\n,1397,1398,1398\ngdp,7130,6670,12.5", GROUPS),
    "groups, label below": (",مقدار,,سهم\nشرح,1397,1398,1398\ngdp,7130,6670,12.5", GROUPS),
    "years over groups": ("شرح,1397,1398,\n,مقدار,مقدار,سهم\ngdp,7130,6670,12.5", GROUPS),
    "one heading over years": ("شرح,سال,\n,1397,1398\ngdp,7130,6670", GDP),
    "a title with its unit": ("Table 1,,(rials)\n,1397,1398\ngdp,7130,6670", GDP),
    "reversed spans": ("سال,gdp\n1398-1397,7130\n99-1398,6670", GDP),
    "marks": ("سال,gdp(1),cpi*\n*1397,(2)7130,134 ▲\n1398(3),6670¹,□185 (p)\n(1),ارقام مقدماتی است,", BOTH),
    "marked headings": ("شرح,(1)1397,1398 (مقدماتی)\ngdp²,7130**,6670", GDP),
    "a mark that is a name": ("year,u,u*\n1397,12,11", {"u": {"1397": 12}, "u*": {"1397": 11}}),
    "no figure": ("year,gdp\n1394,××\n1395,000\n1396,*\n1397,7130\n1398,6670", GDP),
    "countries": ("country,year,gdp\nIraq,1396,1\nIran,1397,7130\nIran,1398,6670\nTurkey,1399,3", GDP),
    "codes of countries": ("place,series,1397,1398\nIRQ,cpi,1,2\nIRN,gdp,7130,6670", GDP),
    "Persian countries": ("کشور,سال,gdp\nایران,1397,7130\n,1398,6670\nعراق,1397,1\n,1398,2", GDP),
    "ILOSTAT": (
        "ref_area,source,indicator,sex,classif1,time,obs_value,obs_status\n"
        + "".join(
            f"IRN,BA:1,U,SEX_{s},AGE_Y_{a},2018,{v},\n"
            for s, a, v in [("T", "YGE15", 12), ("F", "YGE15", 19), ("T", "Y15-24", 28)]
        ),
        {"u": {"2018": 12}, "u.sex_f": {"2018": 19}, "u.age_y_y15_24": {"2018": 28}},
    ),
    "years over seasons": ("شرح,1398,,1399,\n,پاییز,زمستان,بهار,تابستان\ngdp,110,105,98,125", QUARTERS),
    "years over numbers": (",1398,,1399,\nشرح,3,4,1,2\ngdp,110,105,98,125", QUARTERS),
    "years over ordinals": ("شرح,1398,,1399,\n,سه ماهه سوم,سه‌ماهه چهارم,فصل اول,دوم\ngdp,110,105,98,125", QUARTERS),
    "with the year's own": (
        "شرح,1398,,,1399,\n,Q3,Q4,سال,Q1,Q2\ngdp,110,105,430,98,125",
        {"gdp": {"1398": 430} | QUARTERS["gdp"]},
    ),
    "year and season": ("سال,فصل,gdp\n1398,پاییز,110\n,زمستان,105\n1399,بهار,98\n,تابستان,125", QUARTERS),
    "year and period": ("سال,دوره,gdp\n1398,پاییز,110\n,زمستان,105\n1399,بهار,98\n,تابستان,125", QUARTERS),
    "season without a heading": ("سال,,gdp\n1398,پاییز,110\n,زمستان,105\n1399,بهار,98\n,تابستان,125", QUARTERS),
    "year and quarter": ("year,quarter,gdp\n1398,3,110\n1398,4,105\n1399,1,98\n1399,2,125", QUARTERS),
    "a year heads its seasons": ("دوره,gdp\n1398,\nپاییز,110\nزمستان,105\n1399,\nبهار,98\nتابستان,125", QUARTERS),
    "seasons down": ("شرح,فصل,1398,1399\ngdp,بهار,,98\n,تابستان,,125\n,پاییز,110,\n,زمستان,105,", QUARTERS),
    "quarters across": ("name,1398Q3,1398 Q4,بهار ۱۳۹۹,تابستان 99\ngdp,110,105,98,125", QUARTERS),
    "colons": ("period,gdp\n1398:3,110\n1398:4,105\n1399:1,98\n1399:2,125", QUARTERS),
    "months": ("دوره,cpi\nبهمن ۱۳۹۸,198\n1398M12,201\nفروردین ماه 1399,205\n1399m2,210", MONTHS),
    "numbered months": ("date,cpi\n1398/11,198\n1398/12,201\n1399/01,205\n1399/02,210", MONTHS),
    "months by colon": ("date,cpi\n1398:11,198\n1398:12,201\n1399:1,205\n1399:2,210", MONTHS),
    "dates": ("date,cpi\n1398/11/01,198\n1398/12/01,201\n1399/01/01,205\n1399/02/01,210", MONTHS),
    "year and month": ("سال,ماه,cpi\n1398,11,198\n,12,201\n1399,1,205\n,2,210", MONTHS),
    "months across": ("شاخص,سال,فروردین,اردیبهشت,بهمن,اسفند\ncpi,1398,,,198,201\ncpi,1399,205,210,,", MONTHS),
    "numbers with a rule": ("سال,gdp,cpi\n1,2,3=2/1\n1397,7130,134\n1398,6670,185", BOTH),
    "a second page's numbers": ("سال,gdp,cpi\n1,5,6\n1397,7130,134\n1398,6670,185", BOTH),
    "numbers from zero": ("سال,gdp,cpi\n0,1,2\n1397,7130,134\n1398,6670,185", BOTH),
    "flags": ("name,1397,1398p\ngdp,7130 e,6670p\ncpi,134 1/,185", BOTH),
    "a closing mean": ("year,gdp\n1397,7130\n1398,6670\nمیانگین,6900", GDP),
    "both calendars": ("id,سال,میلادی,gdp\n1,1397,2018,7130\n2,1398,2019,6670", GDP),
    "countries under any name": ("Area,Item,Year,Value\nIran,gdp,1397,7130\nIran,gdp,1398,6670\nIraq,gdp,1399,1", GDP),
    "SDMX": (
        "DATAFLOW,REF_AREA,MEASURE,SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nILO:DF,IRN,U,SEX_T,AGE_Y_YGE15,2018,12,0",
        {"u": {"2018": 12}},
    ),
    "Gregorian ends of Iran's years": ("date,gdp\n2019-03-20,7130\n2020-03-19,6670", GDP),
    "Gregorian starts of its quarters": (
        "date,gdp\n2019-09-23,110\n2019-12-22,105\n2020-03-20,98\n2020-06-21,125",
        QUARTERS,
    ),
    "points": ("period,gdp\n1398.3,110\n1398.4,105\n1399.1,98\n1399.2,125", QUARTERS),
    "Roman quarters": ("period,gdp\n1398-III,110\n1398-IV,105\n1399-I,98\n1399-II,125", QUARTERS),
    "months run together": ("date,cpi\n139811,198\n139812,201\n139901,205\n139902,210", MONTHS),
    "right to left": ("1399,,1398,,شرح\nتابستان,بهار,زمستان,پاییز,\n125,98,105,110,gdp", QUARTERS),
    "money is no month": ("year,M1,M2\n1397,5,9", {"m1": {"1397": 5}, "m2": {"1397": 9}}),
}


@pytest.mark.parametrize("case", SERIES)
def test_series_as_text_and_as_a_workbook(read, case):
    text, expected = SERIES[case]
    assert (read(text), read.warnings) == (expected, [])
    assert read(as_workbook(text)) == expected


def test_merged_cells_say_how_far_a_heading_reaches(read):
    book = as_workbook("year,u,,\n,men,women,gdp\n1397,10,19,7130", "A1:A2", "B1:C1")
    assert list(read(book)) == ["gdp", "u.men", "u.women"]


SECTORS = {
    "کشاورزی": {"1385": 3_687_000, "1390": 3_810_000},
    "صنعت": {"1385": 6_494_000, "1390": 6_860_000},
    "خدمات": {"1385": 9_800_000, "1390": 9_870_000},
}
ROWS = "کشاورزی,3687,3810\nصنعت,6494,6860\nخدمات,9800,9870\n"
LONG = "".join(
    f"{year},{name},{count / 1000:.0f}{{0}}\n" for name, own in SECTORS.items() for year, count in own.items()
)
BENCHMARKS = {
    "title": f"شاغلان (هزار نفر),,\nبخش,1385,1390\n{ROWS}کل کشور,19981,20540",
    "title alone": f"شاغلان به هزارنفر,,\nشرح,1385,1390\nجمع,19981,20540\n{ROWS}",
    "English": f"Employment in thousands,,\nsector,1385,1390\n{ROWS}",
    "corner": f"بخش (هزار نفر),1385,1390\n{ROWS}",
    "footnote": f"بخش,1385,1390\n{ROWS}واحد: 1000 نفر,,",
    "units row": f"بخش,1385,1390\n,هزار نفر,هزار نفر\n{ROWS}",
    "heading": "year,sector,Employed ('000)\n" + LONG.format(""),
    "unit column": "year,sector,employed,unit\n" + LONG.format(",thousand persons"),
    "millions": "(میلیون نفر),,\nبخش,1385,1390\nکشاورزی,3.687,3.81\nصنعت,6.494,6.86\nخدمات,9.8,9.87",
    "by column": "شاغلان (هزار نفر),,,,\nسال,کل,کشاورزی,صنعت,خدمات\n"
    "1385,19981,3687,6494,9800\n1390,20540,3810,6860,9870",
    "beside shares": "بخش,تعداد (هزار نفر),,سهم (درصد)\n,1385,1390,1390\n"
    "کشاورزی,3687,3810,18.5\nصنعت,6494,6860,33.4\nخدمات,9800,9870,48.1",
    "in 1000s": f"Employment (in 1000s),,\nsector,1385,1390\n{ROWS}",
    "thousands first": f"Thousands of employed persons,,\nsector,1385,1390\n{ROWS}",
    "over a plain heading": "Employment (thousands),,\nyear,sector,employed\n" + LONG.format(""),
    "census months": f"(هزار تن),,\nبخش,آبان 1385,آبان 1390\n{ROWS}",
    "a row of shares": f"(هزار نفر),,\nبخش,1385,1390\n{ROWS}سهم زنان,13,14",
    "a part": f"(هزار نفر),,\nبخش,1385,1390\n{ROWS}از آن: آموزش,1300,1350",
    "no unit": "towns of 100 thousand people,,\nبخش,1385,1390\n" + re.sub(r"\d+", r"\g<0>000", ROWS),
}


@pytest.mark.parametrize("case", BENCHMARKS)
def test_benchmarks_are_persons_and_have_no_total(read, case):
    assert (read(BENCHMARKS[case], "employment"), read.warnings) == (SECTORS, [])


PARTS = "farms,3687,3810\nmines,191,242\nmills,3446,3063\nbuilding,2857,3555\nshops,9800,9870\n"


@pytest.mark.parametrize(
    ("table", "totals"),
    [
        (PARTS + "ایران,19981,20540", 1),
        ("everyone,19982,20539\n" + PARTS, 1),  # rounded
        (PARTS.replace("mines", "industry,6494,6860\nmines") + "ایران,19981,20540", 2),
        ("industry,6494,6860\n" + PARTS, 1),  # apart from its parts
    ],
)
def test_a_sum_of_other_rows_is_no_sector_whatever_it_is_called(read, table, totals):
    assert set(read(f"sector,1385,1390\n{table}", "employment")) == {"farms", "mines", "mills", "building", "shops"}
    assert [" equals the sum of " in text for text in read.warnings] == [True] * totals


def test_the_unit_may_stand_in_the_name_of_the_file(read):
    assert read(f"sector,1385,1390\n{ROWS}", "employment_thousands") == SECTORS


def test_a_row_by_which_the_sectors_exceed_their_total_is_a_part_of_one(read):
    assert read(f"(هزار نفر),,\nبخش,1385,1390\n{ROWS}ساختمان,2857,3555\nجمع,19981,20540", "employment") == SECTORS
    assert ["only without ساختمان" in text for text in read.warnings] == [True]


def test_round_numbers_that_add_up_by_chance_stay(read):
    assert len(read("sector,1385,1390\na,100,110\nb,200,220\nc,300,330\nd,900,950", "employment")) == 4


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (f"sector,1385,1390\n{PARTS}ایران,20300,20800", "within 3% of the sum of all other sectors"),
        (f"sector,1385,1390\n{PARTS}industry,6600,7000\ntotal,20100,20700", "more than their total"),
        ("year,gdp\n1397,7130\n1398,6670\n1399,69001", "gdp is 69,001 in 1399, beside 6,670 in 1398"),
        ("year,gdp\n1396,7500\n1397,713\n1398,6670\n1399,6900", "gdp is 713 in 1397"),
        ("year,gdp\n1396,7500\n1397,0\n1398,6670\n1399,6900", "gdp is 0 in 1397"),
        ("year,u\n1395,12.4\n1396,12.1\n1397,0.12\n1398,0.107\n1399,0.096", "u is 0.12 in 1397"),
        ("year,g\n1394,-1.3\n1395,8.8\n1396,2.8\n1397,-230\n1398,-3.1", "g is -230 in 1397"),
        ("sector,1375,1385,1390\nfarms,3357263,3687,3902403\nshops,6484000,9800000,9870000", "farms is 3,687 in 1385"),
        (f"Thousand posts by sector,,\nsector,1385,1390\n{ROWS}", "is read as persons"),
        ("(thousands),\nsector,1390\nfarms,3810000\nshops,9870000", "more people than the world has"),
        ("sector,1390\nfarms,18.6\nmills,33.4\nshops,48", "add up to 100"),
        ("year,cpi\n1394,227\nnew base,\n1395,100", "several headings"),
        ("country,year,gdp\nIraq,1397,5", "not Iran's"),
    ],
)
def test_what_may_be_wrong_is_warned_of(read, table, warning):
    read(table, "employment" if "sector" in table else "a")
    assert [warning in text for text in read.warnings] == [True]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("year,gdp\n1398,6670\n1399,(1)", r"row 3, column gdp: '\(1\)' may be the mark of a note"),
        ("year,gdp\n1398,(2.5)\n1399,(۲)", "may be the mark of a note"),
        ("year,gdp\n1398,6670\n1399,00", "may be zero or stand for no figure"),
        ("year,gdp\n1398,6670\n,6900", "row 3, column year: a blank"),
        ("country,year,gdp\nIraq,1398,1\nOman,1399,2", "several places .Iraq, Oman., and Iran is not among them"),
        ("شرح,1397,1398\ngdp,1,2\nشرح,1399,1400\ncpi,3,4", "row 3 heads a second table"),
        ("period,gdp\nspring 2020,1\nsummer 2020,2", "'spring 2020' is not a year or a quarter"),
        ("period,gdp\n1399-1,1\n1399-2,2", "is not a year or a quarter"),
        ("period,gdp\n2001-05,1\n2006-10,2", "is not a year or a quarter"),
        ("سال,فصل,gdp\n1398,بهار,1\n,شش ماهه,2", "'شش ماهه' is not a season"),
        ("سال,فصل,gdp\n,بهار,1\n1398,تابستان,2", "row 2, column سال: a blank"),
        ("series,year,value,unit\ngdp,1398,7,billion\ngdp,1399,7000,million", "is in several units"),
        ("سهم شاغلان (درصد),\nبخش,1390\nfarms,18\nshops,48", "says that it gives shares"),
        ("year,gdp\n1397,7130\n1,2\n1398,6670", "'1' is no year here"),
        ("date,gdp\n1398/01/01,1\n1398/07/01,2", "is not a year or a quarter"),
        ("date,gdp\n2019-03-20,1\n2020-03-20,2", "is not a year or a quarter"),
        ("سال,فصل,gdp\n1398,پاییز,1\n,زمستان,2\n,بهار,3\n1399,تابستان,4", "row 4, .*'بهار' begins a new year"),
        ("name,,1398,,,,1399\n,Q1,Q2,Q3,Q4,Q1,Q2\ngdp,1,2,3,4,5,6", "column 6: 'Q1' begins a new year"),
        ("year,sector,employed\n1390,farms,18%", "is a share"),
        ("بخش,مرد,زن\n,1390,1390\nfarms,5,1", "counts each sector under مرد, زن"),
    ],
)
def test_a_doubt_is_refused_with_its_cause(read, table, cause):
    with pytest.raises(DataError, match=cause):
        read(table)


def test_a_population_in_thousands(saved):
    text = "Population (thousands)\nage,male,,female,\n,1390,1395,1390,1395\n0,1.1,1.2,1,1.15\nکل کشور,9,9,9,9"
    [long], _ = long_tables(saved(text), "macro/a.csv")
    rows = typed_rows(long)[0]
    assert rows[["year", "female", "value"]].to_numpy().tolist() == [
        [1390, False, 1100],
        [1395, False, 1200],
        [1390, True, 1000],
        [1395, True, 1150],
    ]


@pytest.mark.parametrize("mark", ",.")
def test_a_year_with_a_thousands_separator(read, mark):
    assert read(f"year;u\n1{mark}999;5\n2{mark}000;6") == {"u": {"1999": 5, "2000": 6}}
